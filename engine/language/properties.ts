/** What sample inputs show of an operator. These guide searches, and prove nothing. */

import { sortedBy } from "../support/collections.ts";
import { compareResults, hasValue } from "./comparison.ts";
import type { Domain } from "./domain.ts";
import type { Input } from "./evaluate.ts";
import { apply, type NamedOperator } from "./operator.ts";
import { sampleInputs } from "./sampler.ts";

/** Whether an operator is known to lack a value at some arguments that have theirs. */
export function canLackValue(domain: Domain, operator: NamedOperator): boolean {
  const inputs = () =>
    domain.evaluates && operator.evaluate ? sampleInputs(operator.takes, 343, 20) : [];
  operator.known.canLackValue ??= operator.partial || operator.smtDefined !== undefined ||
    !inputs().every((input) => hasValue(apply(operator, input)));
  return operator.known.canLackValue;
}

/** Whether the order of two arguments does not matter. */
export function commutes(domain: Domain, operator: NamedOperator): boolean {
  operator.known.commutes ??= mirrors(domain, operator, operator);
  return operator.known.commutes;
}

/** Whether one operator is the other with its two arguments exchanged, as `>` is `<`. */
export function mirrors(domain: Domain, one: NamedOperator, other: NamedOperator): boolean {
  const { arity, takes, gives } = one;
  const fits = arity === 2 && other.arity === 2 && gives === other.gives &&
    takes[0] === other.takes[1] && takes[1] === other.takes[0];
  const agree = ([a, b]: Input) => {
    const [x, y] = [apply(one, [a, b]), apply(other, [b, a])];
    return !domain.differ(x, y, gives) && !domain.differ(y, x, gives);
  };
  return fits && domain.evaluates && one.evaluate !== undefined && other.evaluate !== undefined &&
    sampleInputs(takes, 350, 100).every(agree);
}

/** In the order of the domain's `common`. Those that it does not list are last. */
export function commonestFirst(
  domain: Domain,
  operators: readonly NamedOperator[],
): NamedOperator[] {
  const { fold = [], common = fold } = domain.spec;
  return sortedBy(
    operators,
    ({ name }) => common.includes(name) ? common.indexOf(name) : common.length,
  );
}

/** Whether an operator always gives one of its two arguments, as `min` does. */
export function selects(operator: NamedOperator): boolean {
  const { takes, gives, arity } = operator;
  return operator.known.selects ??= arity === 2 && takes.every((sort) => sort === gives) &&
    sampleInputs(takes, 16, 16).every((input) => {
      const value = apply(operator, input);
      return hasValue(value) && input.some((arg) => gives.differ(arg, value) === false);
    });
}

/** Whether an operator changes nothing when it is applied again, as `and` does, and is no `min` or `max`. */
export function isMask(domain: Domain, operator: NamedOperator): boolean {
  const { takes, gives } = operator;
  return operator.known.isMask ??= commutes(domain, operator) && takes[0] === gives &&
    !selects(operator) &&
    sampleInputs([gives], 8, 8).every(([value]) =>
      compareResults(apply(operator, [value, value]), value, gives) === "equal"
    );
}

/** Whether an operator gives a bit-vector or a float and may lack a value, as a quotient does. Z3 is slow on those. */
export function isQuotient(operator?: NamedOperator): boolean {
  return Boolean(operator?.smtDefined && operator.gives.width > 0);
}

/** The operators, less each that is an earlier one with its arguments exchanged: `<` stays and `>` goes. */
export function unmirrored(domain: Domain, operators: readonly NamedOperator[]): NamedOperator[] {
  return operators.filter((one, i) =>
    !operators.slice(0, i).some((other) => mirrors(domain, one, other))
  );
}

/** Whether an operator compares or classifies values, as `<` and "is null" do. */
export function isTest(domain: Domain, { name, takes, gives }: NamedOperator): boolean {
  if (gives !== domain.truthSort || takes.length > 2) return false;
  return domain.spec.predicates?.includes(name) ?? takes.every((sort) => sort !== gives);
}
