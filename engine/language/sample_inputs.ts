/** The inputs at which terms are tried. All are seeded, so every run sees the same ones. */

import { partsOf } from "./terms/plain_rule.ts";
import { atomsOf } from "./terms/term.ts";
import { hasValue } from "./comparison.ts";
import type { Domain } from "./domain.ts";
import type { Instance } from "./instances.ts";
import { product } from "./signature.ts";
import type { Sort } from "./sort.ts";
import type { Random } from "./spec.ts";

export type Input = readonly unknown[];

export interface SortedInput {
  sorts: readonly Sort[];
  values: Input;
}

/** A Weyl sequence through an integer hash. */
export function seeded(seed: number): Random {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    let x = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
    return ((x ^ (x >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** How many inputs there are for variables of these sorts. */
export function inputCount(sorts: readonly Sort[]): number {
  return sorts.reduce((count, { spec }) => count * (spec.values?.length ?? Infinity), 1);
}

export function allInputs(sorts: readonly Sort[]): Iterable<Input> {
  return product(sorts.map(({ spec }) => spec.values!));
}

export function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random() * items.length)];
}

/** Up to `corners` combinations of corner values, then `drawn` random inputs; or all, if fewer. */
export function sampleInputs(sorts: readonly Sort[], corners: number, drawn: number): Input[] {
  if (inputCount(sorts) <= corners + drawn) return [...allInputs(sorts)];
  const random = seeded(corners + sorts.length);
  const corner = (sort: Sort) => pick(sort.corners, random);
  const inputs = (length: number, draw: (sort: Sort, row: number) => unknown) =>
    Array.from({ length }, (_, row) => sorts.map((sort) => draw(sort, row)));
  return [
    ...sorts.reduce((count, sort) => count * sort.corners.length, 1) <= corners
      ? product(sorts.map((sort) => sort.corners))
      : inputs(corners, corner),
    ...inputs(
      drawn,
      (sort, row) => row % 2 === 1 && random() < 0.3 ? corner(sort) : sort.random(random),
    ),
  ];
}

/**
 * Inputs near an instance's own constants: those, and what one operator makes of them. A
 * narrow condition holds there, and a term such as `(log (- a 4))` starts to have a value.
 */
export function inputsNear(domain: Domain, instance: Instance, count: number): Input[] {
  const random = seeded(count);
  const pools = domain.sorts.map((): unknown[] => []);
  const keep = (sort: Sort, value: unknown) => {
    if (hasValue(value)) pools[sort.index].push(value);
  };
  for (const atom of new Set(atomsOf(partsOf(instance)))) {
    keep(domain.sortOf(atom), domain.constant(atom));
  }
  const own = pools.map((pool) => [...pool]);
  const draw = (sort: Sort, from: unknown[][]) =>
    from[sort.index].length > 0 && random() < 0.6
      ? pick(from[sort.index], random)
      : pick(sort.corners, random);
  const operators = domain.operators.filter(({ evaluate }) => evaluate);
  for (let i = 0; i < count / 2 && operators.length > 0; i++) {
    const operator = pick(operators, random);
    keep(operator.gives, domain.apply(operator, operator.takes.map((sort) => draw(sort, own))));
  }
  const { takes } = instance;
  return Array.from({ length: takes.length > 0 ? count : 0 }, (_, row) => {
    const input = takes.map((sort) =>
      random() < 0.15 ? sort.random(random) : draw(sort, row % 3 === 0 ? own : pools)
    );
    // Equal variables are rare among random inputs, and common in conditions.
    const [i, j] = [pick([...takes.keys()], random), pick([...takes.keys()], random)];
    return row % 4 === 0 && takes[i] === takes[j] ? input.with(i, input[j]) : input;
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
  variables: readonly string[],
  counterexamples: readonly SortedInput[] = [],
): Input[] {
  const random = seeded(1);
  const ours = variables.map((variable) => domain.sortOf(variable));
  const placed = counterexamples.slice(0, MOST_COUNTEREXAMPLES).flatMap(({ sorts, values }) =>
    Array.from({ length: PLACEMENTS }, (_, turn) => {
      const bySort = domain.sorts.map((sort) => {
        const given = values.filter((_, i) => sorts[i] === sort);
        const part = ours.filter((own) => own === sort).map((_, i) =>
          i < given.length ? given[i] : sort.random(random)
        );
        if (turn % 2 === 1) part.reverse();
        return part.map((_, i) => part[(i + (turn >> 1)) % part.length]);
      });
      return ours.map(({ index }) => bySort[index].shift());
    })
  );
  return [...sampleInputs(ours, 128, 32), ...placed];
}

/** Random inputs, and then ones in which variables are at corners or equal; or all, if fewer. */
export function mixedInputs(sorts: readonly Sort[], count: number): Input[] {
  const random = seeded(count);
  if (inputCount(sorts) <= count) {
    return Array.from(allInputs(sorts), (input) => ({ input, place: random() }))
      .sort((a, b) => a.place - b.place).map(({ input }) => input);
  }
  return Array.from({ length: count }, (_, row) => {
    const odds = row < 12 ? 0 : [0.25, 0.5, 0.9][row % 3];
    const input = sorts.map((sort) =>
      random() < odds ? pick(sort.corners, random) : sort.random(random)
    );
    const [i, j] = [pick([...sorts.keys()], random), pick([...sorts.keys()], random)];
    return odds > 0 && row % 4 === 0 && sorts[i] === sorts[j] ? input.with(i, input[j]) : input;
  });
}
