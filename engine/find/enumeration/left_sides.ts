/** The left sides that `rearrangements.ts` looks for right sides of: each operator, and each one within another. */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  applied,
  type Expr,
  type Leaf,
  mapLeaves,
  replacedAt,
  showExpr,
  substitute,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { freeNames } from "../../language/instances.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import type { Alphabet } from "./alphabet.ts";

export interface LeftSide {
  term: Expr;
  /** Whether it has a variable twice, or a constant that no parameter needs. Only a smaller right side is news then. */
  isSpecial: boolean;
}

/** At most so many of a left side's parameters with few values, such as an axis, are given one. */
const MOST_FIXED = 2;

/** Smallest first. Variables are plain ones, as in a workload. */
export function leftSides(domain: Domain, { operators, constants }: Alphabet): LeftSide[] {
  const hole = (sort: Sort) => domain.fresh("hole", sort);
  const single = operators.map((operator) => applied(operator, operator.takes.map(hole)));
  const nested = single.flatMap((outer) =>
    outer.args.flatMap((arg, i) =>
      single.filter(({ sort }) => sort === arg.sort).map((inner) => replacedAt(outer, [i], inner))
    )
  );
  const sides = [...single, ...nested].flatMap((outline) => {
    const names = freeNames(domain, outline.atoms);
    const linear = mapLeaves(outline, ({ sort }) => domain.variable(names.shift()!, sort));
    return withParameters(domain, linear, variablesIn(linear), MOST_FIXED).flatMap((term) => [
      { term, isSpecial: false },
      ...specialCases(term, applicationsOf(term) === 1 ? constants : []).map((term) => ({
        term,
        isSpecial: true,
      })),
    ]);
  });
  return sortedBy(sides, ({ term }) => applicationsOf(term));
}

function withParameters(
  domain: Domain,
  term: Expr,
  open: readonly Variable[],
  most: number,
): Expr[] {
  return [
    term,
    ...open.flatMap((variable, i) =>
      (most > 0 && variable.sort.spec.values || []).flatMap((value) => {
        const literal = domain.literalOf(value, variable.sort);
        return literal
          ? withParameters(
            domain,
            substitute(term, new Map([[variable, literal]])),
            open.slice(i + 1),
            most - 1,
          )
          : [];
      })
    ),
  ];
}

/** The term with two variables made one, or with a constant for a variable. */
function specialCases(term: Expr, constants: readonly Leaf[]): Expr[] {
  const variables = variablesIn(term).filter(({ sort }) => !sort.spec.values);
  const replacements = variables.flatMap((variable, i) =>
    [...variables.slice(0, i), ...constants].filter(({ sort }) => sort === variable.sort).map((
      other,
    ): [Expr, Expr] => [variable, other])
  );
  // An operator within itself may have all its other arguments twice.
  const inner = term.args.find(({ operator }) => operator === term.operator);
  const twice = term.args.flatMap((arg, i): [Expr, Expr][] =>
    inner && arg.kind === "variable" && inner.args[i].kind === "variable"
      ? [[inner.args[i], arg]]
      : []
  );
  return distinctBy(
    [...replacements.map((pair) => [pair]), ...twice.length > 1 ? [twice] : []].map((pairs) =>
      substitute(term, new Map(pairs))
    ),
    showExpr,
  );
}
