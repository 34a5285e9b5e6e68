/**
 * Computed subterms. In `(add (add ?x ?c:const) ?d:const) ==> (add ?x (add ?c ?d))`, the subterm
 * `(add ?c ?d)` has only variables for literals. The rule adds its value, and not its nodes.
 */

import type { Domain } from "./domain.ts";
import { valueAt } from "./evaluate.ts";
import {
  type Expr,
  isLeaf,
  isLiteralVariable,
  type Literal,
  mapArguments,
  variablesIn,
} from "./expr.ts";

/** Whether a term has variables, and all of them are marked `:const`. */
export function hasOnlyConsts(term: Expr): boolean {
  const variables = variablesIn(term);
  return variables.length > 0 && variables.every(isLiteralVariable);
}

/** Replaces each outermost computed subterm. A bare `?c:const` does not count as one. */
export function mapComputed(term: Expr, replace: (computed: Expr) => Expr): Expr {
  if (isLeaf(term)) return term;
  return hasOnlyConsts(term)
    ? replace(term)
    : mapArguments(term, (arg) => mapComputed(arg, replace));
}

export function computedWithin(term: Expr): Expr[] {
  if (isLeaf(term)) return [];
  return hasOnlyConsts(term) ? [term] : term.args.flatMap(computedWithin);
}

/** The literal for the value of a term with no variable; undefined if it has none. */
export function computeLiteral(domain: Domain, term: Expr): Literal | undefined {
  return domain.literalOf(valueAt(term, [], []), term.sort);
}
