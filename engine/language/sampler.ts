/**
 * The inputs at which terms are tried. Every random choice in the engine is a `Sampler`'s, and each
 * is seeded, so every run sees the same inputs. The functions below it are the usual mixtures.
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

  /** A random value, or at those odds a corner. */
  value(sort: Sort, cornerOdds?: number): unknown {
    return cornerOdds !== undefined && this.chance(cornerOdds)
      ? this.corner(sort)
      : sort.random(this.random);
  }

  /** At those odds one of the `known` values, if there is any; else a corner. */
  knownOrCorner(sort: Sort, known: readonly unknown[], odds: number): unknown {
    return known.length > 0 && this.chance(odds) ? this.pick(known) : this.corner(sort);
  }

  /** The input with one variable equal to another. That is rare by chance, and common in conditions. */
  equated(sorts: readonly Sort[], input: Input, isWanted: boolean): Input {
    const [i, j] = [this.pick([...sorts.keys()]), this.pick([...sorts.keys()])];
    return isWanted && sorts[i] === sorts[j] ? input.with(i, input[j]) : input;
  }

  /** The input with one variable computed from the others, by one of the operators. */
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

/** Up to `corners` combinations of corner values, then `drawn` random inputs; or all, if fewer. */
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
 * Random inputs, and then ones in which variables are at corners or equal; or all, if fewer. With
 * `operators`, some have a variable that is computed from the others, so that narrow conditions hold.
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
 * Inputs near the constants of some terms: those, and what one operator makes of them. A narrow
 * condition holds there, and a term such as `(log (- a 4))` starts to have a value.
 */
export function inputsNear(
  domain: Domain,
  { parts, variables }: { parts: readonly Expr[]; variables: readonly Variable[] },
  count: number,
): Input[] {
  const sampler = new Sampler(count);
  const pools = domain.sorts.map((): unknown[] => []);
  const keep = (sort: Sort, value: unknown) => {
    if (sort.admits(value)) pools[sort.index].push(value);
  };
  for (const { sort, value } of new Set(leavesOf(parts))) keep(sort, value);
  const own = pools.map((pool) => [...pool]);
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
      sampler.chance(0.15) ? sampler.value(sort) : draw(sort, row % 3 === 0 ? own : pools)
    );
    return sampler.equated(sorts, input, row % 4 === 0);
  });
}

const PLACEMENTS = 6;
const MOST_COUNTEREXAMPLES = 512;

/**
 * The usual samples, and inputs that refuted rules before. A rule has its own variables, so each
 * counterexample is laid over these in several ways.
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
