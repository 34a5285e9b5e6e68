/**
 * A rule's family. Programs say one idea in many ways, so a rule that was learnt from one of them
 * carries over only with its relatives. From `(select (slt ?x ?y) ?x ?y) ==> (smin ?x ?y)` come
 * `(select (sge ?x ?y) ?x ?y) ==> (smax ?x ?y)`, `(select (ult ?x ?y) ?y ?x) ==> (umax ?x ?y)` and more.
 *
 * Each variant of the left side is paired with the first variant of the right that samples allow.
 * None is proved here.
 */

import { compareResults } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { Columns, holdsAt, type Input } from "../../language/evaluate.ts";
import {
  applied,
  type Expr,
  isConstant,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  match,
  positionsOf,
  replacedAt,
  showExpr,
  type Substitution,
  subtermAt,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { isTest, selects } from "../../language/properties.ts";
import { plug } from "../enumeration/templates.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { testInputs } from "../generalization/test_inputs.ts";
import { isOrdered } from "./template_weights.ts";

/** How many variants of each side are tried. Those with the fewest changes come first. */
const MOST_VARIANTS = { lhs: 160, rhs: 80 };
/** How many inputs have the example's literals, and how many more are drawn. */
const INPUTS = { atExample: 64, anywhere: 128 };

/** Where the condition fails, a rule and its relative must be false about as often: each at least this share of the other. */
const ALIKE = 0.6;

/** Signed and unsigned forms go by their usual names: `lshr` and `ashr`, `div_u` and `div_s`. */
function areNamedAlike(a: string, b: string): boolean {
  const unsigned = (name: string) => name.replace(/^[la](?=shr)|^s(?=div|rem|mod)|(?<=_)s$/, "u");
  return unsigned(a) === unsigned(b);
}

/** For each operator, those that a relative may have in its place, itself among them: for `smin`, the other minima and maxima. */
function alternatives(domain: Domain): Map<NamedOperator, NamedOperator[]> {
  const { operators, reversible } = usualAlphabet(domain);
  const classes = [
    operators.filter((operator) => isTest(domain, operator)),
    operators.filter(selects),
    reversible.filter(({ arity }) => arity === 2),
  ];
  const areAlternatives = (a: NamedOperator, b: NamedOperator) =>
    a.gives === b.gives && a.arity === b.arity && a.takes.every((sort, i) => sort === b.takes[i]) &&
    (areNamedAlike(a.name, b.name) ||
      classes.find((some) => some.includes(a))?.includes(b));
  return new Map(operators.map((a) => [a, operators.filter((b) => areAlternatives(a, b))]));
}

function alternativesOf(domain: Domain, operator: NamedOperator): NamedOperator[] {
  return domain.once(alternatives).get(operator) ?? [operator];
}

/** The places of two operands that a relative may have the other way round. */
function swappable(domain: Domain, operator: NamedOperator): number[] | undefined {
  const { takes, gives, arity } = operator;
  if (arity === 2 && takes[0] === takes[1]) {
    return isOrdered(domain, operator) ? undefined : [0, 1];
  }
  const arms = [...takes.keys()].filter((i) => takes[i] === gives);
  return arity === 3 && arms.length >= 2 ? arms.slice(0, 2) : undefined;
}

/**
 * Equal for a term and its variants, such as `(slt x 3)` and `(uge 5 y)`. Of a leaf it shows only
 * whether that is a constant, unless the leaf `isKept`.
 */
export function variantKey(domain: Domain, term: Expr, isKept = (_: Expr) => false): string {
  if (isLeaf(term)) {
    return isKept(term) ? term.label : isLiteralVariable(term) || isConstant(term) ? "_" : "x";
  }
  const args = term.args.map((arg) => variantKey(domain, arg, isKept));
  const [i, j] = swappable(domain, term.operator) ?? [0, 0];
  if (args[i] > args[j]) [args[i], args[j]] = [args[j], args[i]];
  return `(${alternativesOf(domain, term.operator)[0].index} ${args.join(" ")})`;
}

/** Equal for a rule and its relatives. */
export function familyOf(domain: Domain, { lhs, rhs, variables }: Instance): string {
  const isIdentity = lhs.args.every(isLeaf) && isLeaf(rhs);
  if (isIdentity) return "identities";
  const sides = [variantKey(domain, lhs, isLiteral), variantKey(domain, rhs)];
  return `${variables.length} ${sides.join(" ")}`;
}

/**
 * Each operator of some terms on a variable, and on that again or on a usual constant. The rules for
 * these, such as `(add ?x 0) ==> ?x` and `(and ?x ?x) ==> ?x`, are one family.
 */
export function identitiesOf(domain: Domain, terms: readonly Expr[]): Expr[] {
  const { constants } = usualAlphabet(domain);
  const operators = new Set(subtermsOf(terms).flatMap(({ operator }) => operator ?? []));
  const binary = [...operators].filter(({ arity }) => arity === 2);
  return plug(binary, (sort) => [domain.variable("x", sort), ...constants])
    .filter(({ args }) => !args.every(isConstant));
}

/** What the root of a term may be changed to. */
type Changes = (part: Expr) => Expr[];

/** The term itself, and then its variants. */
function variantsOf(term: Expr, changes: Changes, most: number): Expr[] {
  const found = new Map([[showExpr(term), term]]);
  for (const variant of found.values()) {
    for (const path of positionsOf(variant)) {
      for (const part of changes(subtermAt(variant, path))) {
        const changed = replacedAt(variant, path, part);
        found.getOrInsert(showExpr(changed), changed);
        if (found.size >= most) return [...found.values()];
      }
    }
  }
  return [...found.values()];
}

/** `example` is a term that the rule rewrites. */
export function* relativesOf(
  domain: Domain,
  rule: Instance,
  example: Expr,
): Generator<Instance> {
  const withAlternatives = ({ operator, args }: Expr) =>
    operator ? alternativesOf(domain, operator).map((other) => applied(other, args)) : [];
  const swapped = ({ operator, args }: Expr) => {
    const [i, j] = (operator && swappable(domain, operator)) ?? [];
    return j === undefined ? [] : [applied(operator!, args.with(i, args[j]).with(j, args[i]))];
  };
  const { lhs, rhs, condition, variables } = rule;
  const lefts = variantsOf(
    lhs,
    (part) => [...swapped(part), ...withAlternatives(part)],
    MOST_VARIANTS.lhs,
  );
  if (lefts.length === 1) return;
  const rights = isLeaf(rhs)
    ? [rhs, ...variables, ...isConstant(rhs) ? usualAlphabet(domain).constants : []]
      .filter((leaf) => leaf.sort === rhs.sort && isConstant(leaf) === isConstant(rhs))
    : variantsOf(rhs, (part) => [...withAlternatives(part), ...swapped(part)], MOST_VARIANTS.rhs);

  const { met, unmet } = columnsFor(domain, rule, example);
  const differences = (columns: Columns, left: Expr, right: Expr, most: number) => {
    const [ours, theirs] = [columns.keep(left), columns.keep(right)];
    let count = 0;
    for (let row = 0; row < ours.length && count < most; row++) {
      if (domain.differ(ours[row], theirs[row], left.sort)) count++;
    }
    return count;
  };
  const varies = (left: Expr) => {
    const values = met.keep(left);
    return values.some((value) => compareResults(value, values[0], left.sort) === "different");
  };
  const faults = differences(unmet, lhs, rhs, Infinity);
  const needsCondition = (left: Expr, right: Expr) => {
    const own = differences(unmet, left, right, Infinity);
    return own >= faults * ALIKE && own <= faults / ALIKE;
  };
  for (const left of met.inputs.length > 0 ? lefts.slice(1) : []) {
    const right = rights.find((right) => differences(met, left, right, 1) === 0);
    // A variant whose left side has become constant is true by accident. One that is false at other
    // inputs than the rule would need a condition of its own.
    if (right && varies(left) === varies(lhs) && needsCondition(left, right)) {
      yield new Instance(left, right, condition);
    }
  }
}

/** Inputs that meet the rule's condition, and others. Random literals seldom meet it, so some inputs have the example's. */
function columnsFor(
  domain: Domain,
  { lhs, parts, condition }: Instance,
  example: Expr,
): Record<"met" | "unmet", Columns> {
  const { consts = [], others = [] } = Object.groupBy(
    variablesIn(lhs),
    (variable) => isLiteralVariable(variable) ? "consts" : "others",
  );
  const variables = [...consts, ...others];
  const bound: Substitution = new Map();
  const point = match(lhs, example, bound) ? consts.map((own) => bound.get(own)!) : undefined;
  const inputs: Input[] = [
    ...point?.every(isLiteral)
      ? testInputs(domain, parts, others, { consts, point: point.map(({ value }) => value) })
        .take(INPUTS.atExample)
      : [],
    ...testInputs(domain, parts, variables).take(INPUTS.anywhere),
  ];
  const at = (holds: boolean) =>
    new Columns(
      variables,
      inputs.filter((input) => holdsAt(condition, variables, input) === holds),
      Infinity,
    );
  return { met: at(true), unmet: at(false) };
}
