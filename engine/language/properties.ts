/** What sample inputs show of an operator. These guide searches, and prove nothing. */

import { sortedBy } from "../support/collections.ts";
import { hasValue } from "./comparison.ts";
import type { Domain, NamedOperator } from "./domain.ts";
import { type Input, sampleInputs } from "./sample_inputs.ts";

const lacking = new WeakMap<NamedOperator, boolean>();

/** Whether an operator is known to lack a value at some arguments that have theirs. */
export function canLackValue(domain: Domain, operator: NamedOperator): boolean {
  return lacking.getOrInsertComputed(operator, () => {
    const inputs = domain.evaluates && operator.evaluate
      ? sampleInputs(operator.takes, 343, 20)
      : [];
    return operator.smtDefined !== undefined ||
      !inputs.every((input) => hasValue(domain.apply(operator, [...input])));
  });
}

const commutativity = new WeakMap<NamedOperator, boolean>();

/** Whether the order of two arguments does not matter. */
export function commutes(domain: Domain, operator: NamedOperator): boolean {
  return commutativity.getOrInsertComputed(operator, () => mirrors(domain, operator, operator));
}

/** Whether one operator is the other with its two arguments exchanged, as `>` is `<`. */
export function mirrors(domain: Domain, one: NamedOperator, other: NamedOperator): boolean {
  const { arity, takes, gives } = one;
  const fits = arity === 2 && other.arity === 2 && gives === other.gives &&
    takes[0] === other.takes[1] && takes[1] === other.takes[0];
  const agree = ([a, b]: Input) => {
    const [x, y] = [domain.apply(one, [a, b]), domain.apply(other, [b, a])];
    return !domain.differ(x, y, gives) && !domain.differ(y, x, gives);
  };
  return fits && domain.evaluates && one.evaluate !== undefined && other.evaluate !== undefined &&
    sampleInputs(takes, 350, 100).every(agree);
}

/** In the order of the domain's `fold`, where authors list the commonest first. Those that do not fold are last. */
export function commonestFirst(
  domain: Domain,
  operators: readonly NamedOperator[],
): NamedOperator[] {
  const { fold = [] } = domain.spec;
  return sortedBy(operators, ({ name }) => fold.includes(name) ? fold.indexOf(name) : fold.length);
}
