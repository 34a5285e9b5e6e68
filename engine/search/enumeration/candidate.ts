import type { Expr } from "../../language/expr.ts";

/** Two terms that agree on every sample, and so may be the sides of a rule. */
export interface Candidate {
  later: Expr;
  earlier: Expr;
  /** Set if one of them has a value at some input where the other has none. */
  refines?: boolean;
}
