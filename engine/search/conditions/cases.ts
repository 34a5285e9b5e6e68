/**
 * Conditions that a rule itself suggests. `(and (lshr x c) d) ==> (lshr x c)` is true for every `x`
 * just if it is true for -1, so its best condition is that case: `(eq (and (lshr -1 c) d) (lshr -1 c))`.
 * No search among small terms would reach one so long.
 */

import { compareResults } from "../../language/comparison.ts";
import { computedWithin } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { valueAt } from "../../language/evaluate.ts";
import {
  applied,
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  showExpr,
  sortsOf,
  variablesIn,
} from "../../language/expr.ts";
import { isTest } from "../../language/properties.ts";
import { sampleInputs } from "../../language/sampler.ts";
import { distinctBy } from "../../support/collections.ts";

/** A longer case is no condition that a person would write. */
const MOST_ATOMS = 12;

/** The rule's two sides with a corner value for x, as terms over the literals. For a comparison, its two operands. */
export function casesOf(domain: Domain, lhs: Expr, rhs: Expr): [Expr, Expr][] {
  const others = variablesIn(lhs).filter((variable) => !isLiteralVariable(variable));
  const sort = others[0]?.sort;
  const corners = sort?.corners.flatMap((value) => domain.literalOf(value, sort) ?? []) ?? [];
  const values = [...corners, ...computedWithin(rhs).filter((term) => term.sort === sort)];
  const pairs = values.map((value) => {
    const at = (term: Expr): Expr => {
      if (isLeaf(term)) return term.sort === sort && others.some((x) => x === term) ? value : term;
      const args = term.args.map(at);
      return domain.fold(term.operator, args) ?? withoutIdentity(applied(term.operator, args));
    };
    const compares = !isLeaf(lhs) && lhs.args.length === 2 && isTest(domain, lhs.operator);
    return (compares ? lhs.args : [lhs, rhs]).map(at) as [Expr, Expr];
  });
  return distinctBy(pairs, showExpr).filter(([a, b]) =>
    a.atoms + b.atoms <= MOST_ATOMS && variablesIn([a, b]).every(isLiteralVariable)
  );
}

/** `c` for `(xor c 0)`. */
function withoutIdentity(term: Expr): Expr {
  const variables = variablesIn(term);
  const inputs = term.args.some(isLiteral) ? sampleInputs(sortsOf(variables), 8, 8) : [];
  const isSame = (arg: Expr) =>
    arg.sort === term.sort &&
    inputs.every((input) =>
      compareResults(valueAt(arg, variables, input), valueAt(term, variables, input), term.sort) ===
        "equal"
    );
  return inputs.length > 0 && term.args.find(isSame) || term;
}
