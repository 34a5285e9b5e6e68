/**
 * Which terms are certain to have a value. A valid rule speaks only of inputs at which its variables
 * have values, and under `refines` its left side too. `(/ ?a ?a) ==> 1` and `(/ 0 ?a) ==> 0` are both
 * valid, and on the term `(/ 0 0)` they would merge 0 with 1. This file works out what must have a
 * value for a rule to be an equality. Every answer errs towards "may have no value".
 */

import { attempt } from "../support/errors.ts";
import { hasValue } from "./comparison.ts";
import { hasOnlyConsts } from "./computed.ts";
import { type Domain, heeding } from "./domain.ts";
import { type Input, valueAt } from "./evaluate.ts";
import {
  type Application,
  type Expr,
  isConstant,
  isLeaf,
  isLiteralVariable,
  mapArguments,
  showExpr,
  subtermsOf,
  variablesIn,
} from "./expr.ts";
import { Instance, partsToProve } from "./instances.ts";
import { apply, type NamedOperator } from "./operator.ts";
import { allInputs, inputCount, inputsNear, sampleInputs } from "./sampler.ts";
import type { Sort } from "./sort.ts";

/** A rule with at most so many inputs is tried at all of them. */
const MOST_INPUTS = 4096;

/** By sort, values that terms can have and variables may never be given: the constants, and a result of each operator. */
function valuesOfTerms(domain: Domain): Map<Sort, { value: unknown }[]> {
  const constants = (domain.spec.constants ?? []).map((text) => domain.leaf(text));
  const results = domain.operators.map((operator) => ({
    sort: operator.gives,
    value: sampleInputs(operator.takes, 8, 0).map((input) => apply(operator, input)).find(hasValue),
  }));
  return Map.groupBy(
    [...constants, ...results].filter(({ value }) => hasValue(value)),
    ({ sort }) => sort,
  );
}

const hasNoProofs = ({ spec, encoding }: Domain) => !spec.prove && !spec.obligations && !encoding;

/** Samples. Where they are all that a domain has, also a few with one value changed to one of `valuesOfTerms`. */
function trialInputs(domain: Domain, takes: readonly Sort[]): Input[] {
  const samples = sampleInputs(takes, 343, 20);
  if (!hasNoProofs(domain)) return samples;
  const others = domain.once(valuesOfTerms);
  return samples.concat(
    [samples[0], ...samples.slice(-3)].flatMap((input) =>
      takes.flatMap((sort, i) => (others.get(sort) ?? []).map(({ value }) => input.with(i, value)))
    ),
  );
}

/** Whether an operator has a value wherever all its arguments have one. */
export function isTotal(domain: Domain, operator: NamedOperator): boolean {
  operator.known.isTotal ??= !operator.partial &&
    // The `smtDefined` of an `if` only says which branch must have a value.
    (operator.smtDefined === undefined || operator.picks !== undefined) &&
    (!domain.evaluates || !operator.evaluate ||
      trialInputs(domain, operator.takes).every((input) => apply(operator, input) !== undefined));
  return operator.known.isTotal;
}

/** The arguments without whose value an operator has none. Of an `if`, that is only the test. */
export function strictPlaces({ lazy, picks, takes }: NamedOperator): number[] {
  if (!lazy) return [...takes.keys()];
  return picks ? [0] : [];
}

/** Which argument a literal test chooses, as `true` chooses the second of `(if true a b)`. */
export function chosenPlace({ operator, args: [test] }: Expr): number | undefined {
  return operator?.picks && isConstant(test) && hasValue(test.value)
    ? operator.picks(test.value)
    : undefined;
}

function withoutUntakenBranches(term: Expr): Expr {
  const place = chosenPlace(term);
  return place === undefined
    ? mapArguments(term, withoutUntakenBranches)
    : withoutUntakenBranches(term.args[place]);
}

/** The term, and each of its parts without whose value it has none. */
function strictParts(term: Expr): Expr[] {
  if (isLeaf(term)) return [term];
  return [term, ...strictPlaces(term.operator).flatMap((place) => strictParts(term.args[place]))];
}

/**
 * What a term's root asks of its arguments, as text, or undefined if it asks nothing. `(udiv a b)` and
 * `(urem c b)` both ask that `b` is not 0, and `(udiv a 2)` asks nothing.
 */
function demandOf(domain: Domain, term: Expr): string | undefined {
  const operator = term.kind === "named" ? term.definition : term.operator;
  if (!operator || isTotal(domain, operator)) return undefined;
  const formula = operator.lazy || operator.partial
    ? undefined
    : operator.smtDefined?.(term.args.map((_, i) => `<${i}>`), term.args.map(() => "true"));
  const matters = (place: number) => formula?.includes(`<${place}>`) ?? true;
  const isFixed = term.args.every((arg, i) => !matters(i) || variablesIn(arg).length === 0);
  if (isFixed && domain.canEvaluate(term)) {
    const args = term.args.map((arg, i) => matters(i) ? valueAt(arg, [], []) : arg.sort.corners[0]);
    if (hasValue(apply(operator, args))) return undefined;
  }
  return formula?.replace(/<(\d+)>/g, (_, place) => showExpr(term.args[place])) ?? showExpr(term);
}

/**
 * The largest parts of `terms` whose roots may have no value, though the variables and the `given`
 * terms have one. Given `(/ a b)`, that is `(log a)` in `(+ (log a) (/ 1 b))`.
 */
export function doubtfulParts(
  domain: Domain,
  terms: readonly Expr[],
  given: readonly Expr[],
  isExempt: (part: Expr) => boolean = () => false,
): Expr[] {
  const known = given.flatMap(strictParts);
  const met = new Set(known.map((part) => demandOf(domain, part)));
  const within = (term: Expr): Expr[] => {
    if (isExempt(term)) return [];
    const demand = demandOf(domain, term);
    return demand === undefined || met.has(demand) ? term.args.flatMap(within) : [term];
  };
  return terms.flatMap(within);
}

/** Whether the right side is proved to have a value wherever the left has one and the condition holds. */
export function keepsValue(domain: Domain, instance: Instance): boolean {
  const { lhs, rhs, condition, parts, takes } = instance;
  const given = condition ? [lhs, condition] : [lhs];
  if (doubtfulParts(domain, [withoutUntakenBranches(rhs)], given).length === 0) return true;
  if (domain.canEvaluate(parts)) {
    const fails = instance.failure("refines");
    if (inputCount(takes) <= MOST_INPUTS) return ![...allInputs(takes)].some(fails);
    // A proof that fails takes long, and a corner such as 0 often shows at once that it must.
    if (domain.spec.prove && sampleInputs(takes, 16, 0).some(fails)) return false;
  }
  const { prove } = domain.spec;
  if (!prove) return false;
  const prover = domain.agreement === "where-defined" ? heeding("agreement", prove, "") : prove;
  const [left, right, holds] = partsToProve(domain, instance);
  return attempt(() => prover(left, right, { condition: holds, agreement: "refines" })) === true;
}

/** The same for a valid rule. A domain that cannot prove its rules trusts them by samples, and so does this. */
function ruleKeepsValue(domain: Domain, rule: Instance): boolean {
  if (keepsValue(domain, rule)) return true;
  const { parts, takes } = rule;
  return hasNoProofs(domain) && inputCount(takes) === Infinity && domain.canEvaluate(parts) &&
    ![...trialInputs(domain, takes), ...inputsNear(domain, rule, 300)].some(
      rule.failure("refines"),
    );
}

/** What a `where-defined` rule's right side may add with no value, such as `(log ?a)` for `(log (* ?a ?b))`. */
export function doubtfulOnRight(domain: Domain, rule: Instance, computes = true): Expr[] {
  if (domain.agreement !== "where-defined" || ruleKeepsValue(domain, rule)) return [];
  return doubtfulParts(domain, [rule.rhs], [rule.lhs], (part) => computes && hasOnlyConsts(part));
}

/**
 * What a valid rule may add with no value, at a match that has one: a part of its condition, of its right
 * side, or of a branch there. A rule that `computes` adds a computed subterm only where that has a value.
 */
export function doubtfulAdditions(domain: Domain, rule: Instance, computes = true): Expr[] {
  const { lhs, rhs, condition } = rule;
  const branches = subtermsOf(rhs).filter(isLazy).flatMap(({ args }) => args);
  const added = condition ? [condition, ...branches] : branches;
  return [
    ...doubtfulOnRight(domain, rule, computes),
    ...doubtfulParts(domain, added, [lhs], (part) => computes && hasOnlyConsts(part)),
  ];
}

const isLazy = (term: Expr): term is Application => term.operator?.lazy === true;

/**
 * The terms that must have a value for a valid rule's sides to be interchangeable, which includes having
 * no value together. `(/ ?a ?a) ==> 1` needs its left side, `(* ?a 0) ==> 0` needs `?a`, and
 * `(+ ?a ?b) ==> (+ ?b ?a)` needs nothing.
 */
export function neededValues(domain: Domain, rule: Instance, computes = true): Expr[] {
  const [left, right] = [rule.lhs, rule.rhs].map(withoutUntakenBranches);
  const live = new Instance(left, right, rule.condition);
  const variables = variablesIn(live.parts).filter((one) => !(computes && isLiteralVariable(one)));
  const [strictLeft, strictRight] = [strictParts(left), strictParts(right)];
  const onRight = doubtfulOnRight(domain, live, computes);
  if (domain.agreement === "everywhere" || ruleKeepsValue(domain, live.reverse)) {
    const isStrict = (variable: Expr) =>
      strictLeft.includes(variable) && strictRight.includes(variable);
    return [...variables.filter((variable) => !isStrict(variable)), ...onRight];
  }
  return [rule.lhs, ...variables.filter((variable) => !strictLeft.includes(variable)), ...onRight];
}
