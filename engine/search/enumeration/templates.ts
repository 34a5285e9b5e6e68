/**
 * The paper's `plug`, on typed terms. A template is a term with holes, such as `(add _ (neg _))`, and
 * plugging puts each filler of the right sort in each hole. Unlike a workload's, these templates are
 * made from the domain's operators, so no text is involved.
 */

import type { Domain } from "../../language/domain.ts";
import { type Application, applied, type Expr, type Variable } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";

/** The terms that may be one argument of an operator. Those of another sort are passed over. */
export type Fillers = (sort: Sort, place: number, operator: NamedOperator) => readonly Expr[];

/** Fills each place with a hole, so that the result is a template again. */
export function holes(domain: Domain): (sort: Sort) => Variable[] {
  return (sort) => [domain.fresh("hole", sort)];
}

/** Each operator on every choice of fillers: from x and 0, `(add x x)`, `(add x 0)`, `(add 0 x)` and `(add 0 0)`. */
export function plug(operators: readonly NamedOperator[], fillers: Fillers): Application[] {
  return operators.flatMap((operator) => {
    const choices = operator.takes.map((sort, place) =>
      fillers(sort, place, operator).filter((filler) => filler.sort === sort)
    );
    return Array.from(product(choices), (args) => applied(operator, args));
  });
}

/** Each operator with one of the `inner` terms in one place and `others` in the rest: `(add (neg _) _)`, `(add _ (neg _))`. */
export function plugOnce(
  operators: readonly NamedOperator[],
  inner: readonly Expr[],
  others: Fillers,
): Application[] {
  return operators.flatMap((operator) =>
    operator.takes.flatMap((wanted, chosen) =>
      inner.some(({ sort }) => sort === wanted)
        ? plug(
          [operator],
          (sort, place) => place === chosen ? inner : others(sort, place, operator),
        )
        : []
    )
  );
}
