/** Roots of unity, as powers of one atom. */

import { Fraction, Polynomial } from "../../engine/mod.ts";
import { GiveUp } from "./cases.ts";

/** The atom for a full turn. Its power q stands for cis 2πq: the power 1/4 is i, and 1/2 is −1. */
export const TURN = "turn";
export const root = (n: number, d: number): Polynomial =>
  Polynomial.variable(TURN, Fraction.of(n, d));

/** √2, √3 and √5 as sums of roots of unity (Gauss sums). These show that cos(π/4) is √2/2. */
export const SQUARE_ROOTS: ReadonlyMap<bigint, Polynomial> = new Map([
  [2n, root(1, 8).add(root(7, 8))],
  [3n, root(1, 12).add(root(11, 12))],
  [5n, root(1, 5).add(root(4, 5)).scale(Fraction.of(2)).add(Polynomial.ONE)],
]);

const LARGEST_PRIME = 1000n;

/**
 * Rewrites roots of unity in a basis, so that a sum of them is zero only if all its terms cancel.
 * 1 + ω + ω², for a cube root ω of 1, becomes 0.
 */
export function reduceRoots(polynomial: Polynomial): Polynomial {
  if (!polynomial.has((atom) => atom === TURN)) return polynomial;
  return polynomial.flatMap(({ coefficient, powers }) =>
    Polynomial.of(
      inBasis(powers.get(TURN) ?? Fraction.ZERO).flatMap(([sign, turn]) =>
        Polynomial.monomial(
          sign > 0 ? coefficient : coefficient.neg(),
          new Map(powers).set(TURN, turn),
        ).monomials
      ),
    )
  );
}

/**
 * A fraction of a turn is a sum of parts u/p^k, one for each prime. The basis is the roots in
 * which no part has p − 1 as its first digit in base p. Any other is minus the sum of the p − 1
 * roots that differ from it by steps of 1/p, because all p of them sum to zero.
 */
function inBasis(turn: Fraction): [sign: number, turn: Fraction][] {
  const { n, d } = turn.sub(Fraction.of(turn.floor()));
  for (const [p, k] of factorize(d)) {
    const power = p ** BigInt(k);
    if (p > LARGEST_PRIME || power > 100_000n) throw new GiveUp("a fraction of π is too fine");
    let u = 0n;
    while ((u * (d / power) - n) % power !== 0n) u++;
    if (u * p / power < p - 1n) continue;
    return Array.from({ length: Number(p) - 1 }, (_, j) => turn.sub(Fraction.of(j + 1, p)))
      .flatMap(inBasis).map(([sign, root]) => [-sign, root]);
  }
  return [[1, Fraction.of(n, d)]];
}

/** The prime factors of a positive integer, with their multiplicities. */
export function factorize(n: bigint): Map<bigint, number> {
  const factors = new Map<bigint, number>();
  for (let p = 2n; n > 1n; p++) {
    if (p > 100_000n) throw new GiveUp("a constant is too large to factor");
    if (p * p > n) p = n;
    for (; n % p === 0n; n /= p) factors.set(p, (factors.get(p) ?? 0) + 1);
  }
  return factors;
}
