/** The options that the paper's strategies and a recipe's stages take. */

import type { ProofSettings } from "../language/context.ts";
import type { Rule } from "../language/terms/rule.ts";
import type { Term } from "../language/terms/term.ts";
import type { Limits } from "../support/limits.ts";
import type { Outcome } from "./outcome.ts";

export interface StrategyOptions extends ProofSettings {
  /** Limits for the e-graphs. */
  limits?: Partial<Limits>;
  /** Limits for the e-graphs that derive candidates, where they differ from `limits`. */
  minimizeLimits?: Partial<Limits>;
  /** Pairs of terms that start out merged. */
  assume?: readonly (readonly [Term, Term])[];
  /** Which candidates to consider; the default is all. */
  keep?(rule: Rule): boolean;
  /** Which candidates go first: those with most variables, as in the paper; the smallest; or the first. */
  prefer?: "general" | "small" | "first";
  /**
   * Candidates are tested in batches, where one's terms can help to derive another. With `confirm`,
   * a candidate is dropped only if it is derivable alone too, which is much slower.
   */
  confirm?: boolean;
  /** How many proofs may be under way while the choosing goes on; by default, none. */
  ahead?: number;
  onOutcome?(outcome: Outcome): void;
}
