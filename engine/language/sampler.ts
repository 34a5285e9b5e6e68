/**
 * Draws the inputs at which terms are tested. Every random choice in the engine comes from a seeded
 * `Sampler`, so every run sees the same inputs. The functions after the class mix random values
 * with corner values, such as 0 and −1, at which rules tend to fail.
 */

import { sortedBy } from "../support/collections.ts";
import type { Domain } from "./domain.ts";
import type { Input } from "./evaluate.ts";
import { type Expr, leavesOf, sortsOf, type Variable } from "./expr.ts";
import { apply, type NamedOperator } from "./operator.ts";
import { product } from "./signature.ts";
import type { Sort } from "./sort.ts";
import type { Random } from "./spec.ts";

export interface SortedInput {
  sorts: readonly Sort[];
  values: Input;
}

export class Sampler {
  constructor(private seed: number) {}

  /** A number in [0, 1): a Weyl sequence through an integer hash. */
  readonly random: Random = () => {
    this.seed = (this.seed + 0x9e3779b9) | 0;
    let x = Math.imul(this.seed ^ (this.seed >>> 16), 0x21f0aaad);
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
    return ((x ^ (x >>> 15)) >>> 0) / 2 ** 32;
  };

  chance(odds: number): boolean {
    return this.random() < odds;
  }

  pick<T>(items: readonly T[]): T {
    return pick(items, this.random);
  }

  shuffled<T>(items: Iterable<T>): T[] {
    return sortedBy(items, this.random);
  }

  corner(sort: Sort): unknown {
    return this.pick(sort.corners);
  }

  /** A corner value with the probability `cornerOdds`, and else a random value. */
  value(sort: Sort, cornerOdds?: number): unknown {
    return cornerOdds !== undefined && this.chance(cornerOdds)
      ? this.corner(sort)
      : sort.random(this.random);
  }

  /** One of the `known` values with the probability `odds`, and else a corner value. */
  knownOrCorner(sort: Sort, known: readonly unknown[], odds: number): unknown {
    return known.length > 0 && this.chance(odds) ? this.pick(known) : this.corner(sort);
  }

  /**
   * If `isWanted`, copies the value of one variable to another. A condition such as `(== a b)`
   * would hardly ever hold at random values.
   */
  equated(sorts: readonly Sort[], input: Input, isWanted: boolean): Input {
    const [i, j] = [this.pick([...sorts.keys()]), this.pick([...sorts.keys()])];
    return isWanted && sorts[i] === sorts[j] ? input.with(i, input[j]) : input;
  }

  /**
   * Sets one variable to the result of an operator on the others, so that a condition such as
   * `(== c (+ a b))` sometimes holds.
   */
  derived(sorts: readonly Sort[], input: Input, operators: readonly NamedOperator[]): Input {
    const place = this.pick([...sorts.keys()]);
    const fitting = operators.filter(({ takes, gives, evaluate }) =>
      evaluate && gives === sorts[place] && takes.length > 0 &&
      takes.every((sort) => sorts.includes(sort))
    );
    if (fitting.length === 0) return input;
    const operator = this.pick(fitting);
    const args = operator.takes.map((sort) =>
      this.chance(0.2) ? this.corner(sort) : this.pick(input.filter((_, i) => sorts[i] === sort))
    );
    const value = apply(operator, args);
    return operator.gives.admits(value) ? input.with(place, value) : input;
  }
}

export function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random() * items.length)];
}

/** How many inputs there are for variables of these sorts. */
export function inputCount(sorts: readonly Sort[]): number {
  return sorts.reduce((count, { spec }) => count * (spec.values?.length ?? Infinity), 1);
}

export function allInputs(sorts: readonly Sort[]): Generator<Input> {
  return product(sorts.map(({ spec }) => spec.values!));
}

const rows = (length: number, draw: (row: number) => Input) =>
  Array.from({ length }, (_, row) => draw(row));

/**
 * Up to `corners` combinations of corner values, and then `drawn` random inputs. If the sorts have
 * no more inputs than that, it gives them all.
 */
export function sampleInputs(sorts: readonly Sort[], corners: number, drawn: number): Input[] {
  if (inputCount(sorts) <= corners + drawn) return [...allInputs(sorts)];
  const sampler = new Sampler(corners + sorts.length);
  const hasFewCorners = sorts.reduce((count, sort) => count * sort.corners.length, 1) <= corners;
  return [
    ...hasFewCorners
      ? product(sorts.map((sort) => sort.corners))
      : rows(corners, () => sorts.map((sort) => sampler.corner(sort))),
    ...rows(
      drawn,
      (row) => sorts.map((sort) => sampler.value(sort, row % 2 === 1 ? 0.3 : undefined)),
    ),
  ];
}

/**
 * `count` inputs, or all if there are no more. The first are random, and in later ones variables
 * are often at corner values or equal to each other. With `operators`, some have a variable that is
 * computed from the others.
 */
export function mixedInputs(
  sorts: readonly Sort[],
  count: number,
  operators?: readonly NamedOperator[],
): Input[] {
  const [sampler, deriver] = [new Sampler(count), new Sampler(count)];
  if (inputCount(sorts) <= count) return sampler.shuffled(allInputs(sorts));
  return rows(count, (row) => {
    const odds = row < 12 ? 0 : [0.25, 0.5, 0.9][row % 3];
    const drawn = sorts.map((sort) => sampler.value(sort, odds));
    const input = sampler.equated(sorts, drawn, odds > 0 && row % 4 === 0);
    return operators && row >= 64 && row % 5 < 2 ? deriver.derived(sorts, input, operators) : input;
  });
}

/**
 * Inputs made of the constants in some terms, and of what one operator makes of those. For
 * `(log (- a 40))` that includes a = 41, which random values would seldom reach. Narrow conditions
 * such as `(== a 40)` hold there too.
 */
export function inputsNear(
  domain: Domain,
  { parts, variables }: { parts: readonly Expr[]; variables: readonly Variable[] },
  count: number,
): Input[] {
  const sampler = new Sampler(count);
  const near = domain.sorts.map((): unknown[] => []);
  const keep = (sort: Sort, value: unknown) => {
    if (sort.admits(value)) near[sort.index].push(value);
  };
  for (const { sort, value } of new Set(leavesOf(parts))) keep(sort, value);
  const own = near.map((values) => [...values]);
  const draw = (sort: Sort, from: unknown[][]) =>
    sampler.knownOrCorner(sort, from[sort.index], 0.6);
  const operators = domain.operators.filter(({ evaluate, isLong, gives }) =>
    evaluate && !isLong && (!gives.spec.draw || gives.spec.literal)
  );
  for (let i = 0; i < count / 2 && operators.length > 0; i++) {
    const operator = sampler.pick(operators);
    keep(operator.gives, apply(operator, operator.takes.map((sort) => draw(sort, own))));
  }
  const sorts = sortsOf(variables);
  return rows(sorts.length > 0 ? count : 0, (row) => {
    const input = sorts.map((sort) =>
      sampler.chance(0.15) ? sampler.value(sort) : draw(sort, row % 3 === 0 ? own : near)
    );
    return sampler.equated(sorts, input, row % 4 === 0);
  });
}

/** Corner values, random values, and values near the constants of some terms. */
export function thoroughInputs(
  domain: Domain,
  terms: { parts: readonly Expr[]; variables: readonly Variable[] },
): Input[] {
  return [...sampleInputs(sortsOf(terms.variables), 350, 100), ...inputsNear(domain, terms, 300)];
}

/** In how many orders the values of a counterexample are tried. */
const PLACEMENTS = 6;
const MOST_COUNTEREXAMPLES = 512;

/**
 * Sample inputs, followed by counterexamples to earlier rules. Those rules had other variables, so
 * the values of each are tried in several orders: (1, 0) also as (0, 1).
 */
export function usualInputs(
  domain: Domain,
  variables: readonly Variable[],
  counterexamples: readonly SortedInput[] = [],
): Input[] {
  const sampler = new Sampler(1);
  const ours = sortsOf(variables);
  const placed = counterexamples.slice(0, MOST_COUNTEREXAMPLES).flatMap(({ sorts, values }) =>
    rows(PLACEMENTS, (turn) => {
      const bySort = domain.sorts.map((sort) => {
        const given = values.filter((_, i) => sorts[i] === sort);
        const part = ours.filter((own) => own === sort).map((_, i) =>
          i < given.length ? given[i] : sampler.value(sort)
        );
        if (turn % 2 === 1) part.reverse();
        return part.map((_, i) => part[(i + (turn >> 1)) % part.length]);
      });
      return ours.map(({ index }) => bySort[index].shift());
    })
  );
  return [...sampleInputs(ours, 128, 32), ...placed];
}
