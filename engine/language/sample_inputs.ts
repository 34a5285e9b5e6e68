/** The inputs at which terms are tried. All are seeded, so every run sees the same ones. */

import type { Domain } from "./domain.ts";
import type { Random } from "./spec.ts";

export type Input = readonly unknown[];

/** A Weyl sequence through an integer hash. */
export function seeded(seed: number): Random {
  return () => {
    let x = seed = (seed + 0x9e3779b9) | 0;
    x = Math.imul(x ^ (x >>> 16), 0x21f0aaad);
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
    return ((x ^ (x >>> 15)) >>> 0) / 2 ** 32;
  };
}

export function* product<T>(values: readonly T[], count: number): Generator<T[]> {
  for (let n = 0; n < values.length ** count; n++) {
    const tuple: T[] = [];
    for (let rest = n; tuple.length < count; rest = Math.floor(rest / values.length)) {
      tuple.push(values[rest % values.length]);
    }
    yield tuple;
  }
}

/** How many inputs there are for `count` variables. */
export function inputCount(domain: Domain, count: number): number {
  return (domain.spec.values?.length ?? Infinity) ** count;
}

/** Up to `corners` combinations of corner values, then `drawn` random inputs; or all, if fewer. */
export function sampleInputs(
  domain: Domain,
  count: number,
  corners: number,
  drawn: number,
): Input[] {
  if (count === 0) return [[]];
  if (inputCount(domain, count) <= corners + drawn) return [...product(domain.spec.values!, count)];
  const random = seeded(corners + count);
  const corner = () => domain.corners[Math.floor(random() * domain.corners.length)];
  const inputs = (length: number, draw: (row: number) => unknown) =>
    Array.from({ length }, (_, row) => Array.from({ length: count }, () => draw(row)));
  return [
    ...domain.corners.length ** count <= corners
      ? product(domain.corners, count)
      : inputs(corners, corner),
    ...inputs(drawn, (row) => row % 2 === 1 && random() < 0.3 ? corner() : domain.random(random)),
  ];
}
