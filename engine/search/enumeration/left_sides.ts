/**
 * The left sides for which `rearrangements.ts` seeks right sides: each operator, as in `(filter p t)`,
 * and each one within another, as in `(filter p (join k q l r))`, with their special cases.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  isLiteral,
  type Leaf,
  literalsIn,
  mapArguments,
  mapLeaves,
  showExpr,
  substitute,
  type Substitution,
  variablesIn,
} from "../../language/expr.ts";
import { freeNames } from "../../language/instances.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import type { Alphabet } from "./alphabet.ts";
import { holes, plug, plugOnce } from "./templates.ts";

export interface LeftSide {
  term: Expr;
  /** Whether it has a variable twice, or a constant that no parameter needs. Only a smaller right side is then wanted. */
  isSpecial: boolean;
}

/** Smallest first. Variables are plain ones, as in a workload. */
export function leftSides(domain: Domain, { operators, constants }: Alphabet): LeftSide[] {
  // A parameter with few values, such as an axis, also comes as each literal. An operator gets one at most.
  const fillers = (sort: Sort) => [
    ...holes(domain)(sort),
    ...(sort.spec.values ?? []).flatMap((value) => domain.literalOf(value, sort) ?? []),
  ];
  const hasFewLiterals = ({ args }: Expr) => args.filter(isLiteral).length <= 1;
  const single = plug(operators, fillers).filter(hasFewLiterals);
  const nested = plugOnce(operators, single, fillers).filter(hasFewLiterals);
  const sides = [...single, ...nested].flatMap((template) => {
    const names = freeNames(domain, 2 * template.atoms);
    const fresh = (leaf: Expr) =>
      isLiteral(leaf) ? leaf : domain.variable(names.shift()!, leaf.sort);
    const term = mapLeaves(template, fresh);
    const special = specialCases(domain, term, applicationsOf(term) === 1 ? constants : []);
    return [
      ...[term, ...twinned(term, fresh)].map((term) => ({ term, isSpecial: false })),
      ...special.map((term) => ({ term, isSpecial: true })),
    ];
  });
  return sortedBy(sides, ({ term }) => applicationsOf(term));
}

/** Whether a sort is of plain numbers or has few values, as a stride or an axis. Such a parameter seldom takes another's place. */
export function isSetting({ spec, corners }: Sort): boolean {
  return spec.values !== undefined ||
    (spec.literal !== undefined && typeof corners[0] === "number");
}

const operandsOf = (term: Expr): Expr[] => term.args.filter(({ sort }) => sort === term.sort);

/** `f(g(a, b), c)` as `f(g(a, b), g(d, e))`, with `fresh` variables for the second one's operands. */
function twinned(term: Expr, fresh: (leaf: Expr) => Expr): Expr[] {
  const [inner, last, ...more] = operandsOf(term);
  if (!last || more.length > 0 || operandsOf(inner).length !== 2) return [];
  const twin = mapArguments(inner, (arg) => arg.sort === inner.sort ? fresh(arg) : arg);
  return [mapArguments(term, (arg) => arg === last ? twin : arg)];
}

/** `f(g(a, b))` as `f(g(f(a), b))` and `f(g(a, f(b)))`. */
function repeatedWithin(term: Expr): Expr[] {
  const [inner, other] = operandsOf(term);
  if (!inner || other) return [];
  const around = (part: Expr) => mapArguments(term, (arg) => arg === inner ? part : arg);
  return operandsOf(inner).map((operand) =>
    around(mapArguments(inner, (arg) => arg === operand ? around(operand) : arg))
  );
}

/**
 * The term with two variables made one, as `(union t t)`; with a constant for a variable; with a view
 * of an operand for one, such as its shape; and with its root again within.
 */
function specialCases(domain: Domain, term: Expr, constants: readonly Leaf[]): Expr[] {
  // Where rules have no conditions, literals are not worth trying beside every repeated variable.
  if (!domain.spec.facts && literalsIn(term).length > 0) return [];
  const variables = variablesIn(term).filter(({ sort }) => !isSetting(sort));
  const views = applicationsOf(term) > 1
    ? []
    : domain.operators.filter(({ takes, gives }) =>
      takes.length === 1 && takes[0] === term.sort && gives !== term.sort &&
      gives !== domain.truthSort
    );
  const derived = plug(views, () => operandsOf(term));
  const replacements = variables.flatMap((variable, i) =>
    [...variables.slice(0, i), ...constants, ...derived]
      .filter(({ sort }) => sort === variable.sort)
      .map((other): Substitution => new Map([[variable, other]]))
  );
  // `f(a, b, f(c, d, t))` also comes as `f(a, b, f(a, b, t))`.
  const inner = term.args.find(({ operator }) => operator === term.operator);
  const twice = term.args.flatMap((arg, i): [Expr, Expr][] =>
    inner && arg.kind === "variable" && inner.args[i].kind === "variable"
      ? [[inner.args[i], arg]]
      : []
  );
  if (twice.length > 1) replacements.push(new Map(twice));
  const terms = replacements.map((replacement) => substitute(term, replacement));
  return distinctBy([...terms, ...repeatedWithin(term)], showExpr);
}
