/**
 * Which operators belong together. Real rules mix `and` with `or` and `not`, or `min` with `max`, and
 * seldom `clz` with `udiv`. No table says so. Two operators are close if their small terms have few
 * different values, since most of those terms can then be made smaller: all terms of `and` and `or`
 * on two variables come to four, and those of `sub` and `udiv` to hundreds.
 */

import { compareResults } from "../../../language/comparison.ts";
import type { Domain } from "../../../language/domain.ts";
import { sortsOf } from "../../../language/expr.ts";
import { apply, type NamedOperator } from "../../../language/operator.ts";
import { mixedInputs, sampleInputs } from "../../../language/sampler.ts";
import { Bank } from "../../../search/enumeration/bank.ts";
import { Enumerator } from "../../../search/enumeration/enumerator.ts";
import { packed } from "../../../search/kernels/packed.ts";
import { sum } from "../../../support/collections.ts";

const SIZES = [1, 2, 3];
const INPUTS = 48;
const OTHER_UNARY = 0.15;

/** How sharply closeness decides the first operator of a term, and each further one. */
const POWER = { alone: 0.6, together: 1.8 };

export class Affinity {
  /** By the indexes of two operators. It is between 0 and 1, and undefined for those that are not compared. */
  readonly #closeness: number[][];
  readonly #alone: number[];
  readonly #usual: number;

  constructor(plain: Domain, operators: readonly NamedOperator[]) {
    const domain = packed(plain);
    const compared = operators.filter(isCompared).map(({ index }) => domain.operators[index]);
    this.#closeness = domain.operators.map(() => []);
    for (const [i, one] of compared.entries()) {
      for (const other of compared.slice(i + 1).filter((other) => canMeet(one, other))) {
        const closeness = appeal(one) * appeal(other) / differentTerms(plain, [one, other]);
        this.#closeness[one.index][other.index] =
          this.#closeness[other.index][one.index] =
            closeness;
      }
    }
    this.#usual = mean(this.#closeness.flat()) ?? 1;
    this.#alone = this.#closeness.map((row) => mean(row.flat()) ?? this.#usual);
  }

  /** How likely an operator is to join a term that has the `others`; with none, to start one. */
  weight({ index }: NamedOperator, others: readonly NamedOperator[]): number {
    if (others.length === 0) return this.#alone[index] ** POWER.alone;
    let product = 1;
    for (const other of others) {
      product *= this.#closeness[index][other.index] ?? this.#alone[index];
    }
    return product ** (POWER.together / others.length);
  }
}

const mean = (numbers: number[]) => numbers.length > 0 ? sum(numbers) / numbers.length : undefined;

/** A choice such as `select` goes with anything. Tables and tensors fit no bank. */
function isCompared({ takes }: NamedOperator): boolean {
  return takes.length <= 2 && takes.every(({ spec }) => spec.literal);
}

/** Any operator of one operand makes few terms. Rules move one that undoes itself, as `not` does, and seldom any other. */
function appeal(operator: NamedOperator): number {
  const { takes: [sort], gives, arity } = operator;
  if (arity > 1) return 1;
  const undoesItself = sort === gives &&
    sampleInputs([sort], 16, 16).every(([value]) =>
      compareResults(apply(operator, [apply(operator, [value])]), value, sort) === "equal"
    );
  return undoesItself ? 1 : OTHER_UNARY;
}

function canMeet(one: NamedOperator, other: NamedOperator): boolean {
  return one.arity + other.arity > 2 &&
    (one.takes.includes(other.gives) || other.takes.includes(one.gives));
}

/** How many of the small terms of some operators differ. With `<` and `and`, the variables are numbers and not truth values. */
export function differentTerms(plain: Domain, given: readonly NamedOperator[]): number {
  const domain = packed(plain);
  const operators = given.map(({ index }) => domain.operators[index]);
  const converts = operators.filter(({ takes, gives }) => !takes.includes(gives));
  const sorts = new Set((converts.length > 0 ? converts : operators).flatMap(({ takes }) => takes));
  const variables = [...sorts].flatMap((sort) =>
    ["a", "b"].map((name) => domain.fresh(name, sort))
  );
  const bank = new Bank(domain, variables, { inputs: mixedInputs(sortsOf(variables), INPUTS) });
  const alphabet = {
    variables,
    constants: [],
    operators,
    weights: new Map(),
    metric: "lists" as const,
  };
  const enumerator = new Enumerator(bank, alphabet);
  for (const size of SIZES) enumerator.build({ size, weight: 0 });
  return enumerator.terms.size;
}
