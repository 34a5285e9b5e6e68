/**
 * Decides identities between rational expressions in sin, cos and tan of polynomial angles.
 *
 * With cis x = cos x + i sin x, each side is a quotient of polynomials in the variables, π, the
 * cis of each monomial, and roots of unity. The sides agree if their cross products have one
 * normal form. Anything else is an opaque atom, which loses proofs but never makes a false one.
 */

import type { Proof, Term } from "../../engine/mod.ts";
import { Fraction } from "./fraction.ts";
import {
  AtomNames,
  factorize,
  GiveUp,
  keyOf,
  Polynomial,
  Quotient,
  tryProof,
} from "./polynomial.ts";

/** cis 2π: its power q is the root of unity that is q of the way round. */
const TURN = "turn";
const PI_KEY = keyOf(new Map([["PI", Fraction.ONE]]));
const HALF = Fraction.of(1, 2);
const I = new Quotient(Polynomial.atom(TURN, Fraction.of(1, 4)));
const TWO = Quotient.constant(Fraction.of(2));
const LARGEST_PRIME = 1000n;

export function proveTrig(lhs: Term, rhs: Term): Proof {
  return tryProof(() => {
    const names = new AtomNames();
    const difference = normalize(lhs, names).sub(normalize(rhs, names));
    return reduceRoots(difference.top).length === 0 || "the normal forms of the sides differ";
  });
}

function normalize(term: Term, names: AtomNames): Quotient {
  if (term === "PI") return new Quotient(Polynomial.atom("PI"));
  if (term === "I") return I;
  if (typeof term === "string") {
    const value = Fraction.parse(term);
    return value ? Quotient.constant(value) : new Quotient(Polynomial.atom(names.of(term)));
  }
  const [a, b] = term.slice(1).map((arg) => normalize(arg, names));
  const sin = () => cis(a, names, 1).sub(cis(a, names, -1)).div(TWO.mul(I));
  const cos = () => cis(a, names, 1).add(cis(a, names, -1)).div(TWO);
  switch (term[0]) {
    case "~":
      return a.neg();
    case "+":
      return a.add(b);
    case "-":
      return a.sub(b);
    case "*":
      return a.mul(b);
    case "/":
      return divide(a, b);
    case "sqr":
      return a.mul(a);
    case "cis":
      return cis(a, names, 1);
    case "sin":
      return sin();
    case "cos":
      return cos();
    case "tan":
      return divide(sin(), cos());
    case "fabs": {
      const key = [a, a.neg()].map(canonical).sort()[0];
      return new Quotient(Polynomial.atom(names.of(`|${key}|`)));
    }
  }
  throw new GiveUp(`the prover does not know ${term[0]}`);
}

function canonical({ top, bottom }: Quotient): string {
  return `(${reduceRoots(top)})/(${reduceRoots(bottom)})`;
}

function divide(a: Quotient, b: Quotient): Quotient {
  return a.div(new Quotient(reduceRoots(b.top), b.bottom));
}

function cis(angle: Quotient, names: AtomNames, direction: number): Quotient {
  const sign = Fraction.of(direction);
  const polynomial = angle.polynomial;
  if (!polynomial) return new Quotient(Polynomial.atom(names.of(`cis ${canonical(angle)}`), sign));
  const powers = new Map(
    reduceRoots(polynomial).monomials.map(({ coefficient, powers }) => {
      const [key, multiple] = [keyOf(powers), coefficient.mul(sign)];
      return key === PI_KEY ? [TURN, multiple.mul(HALF)] : [names.of(`cis ${key}`), multiple];
    }),
  );
  return new Quotient(new Polynomial([{ coefficient: Fraction.ONE, powers }]));
}

/** Rewrites every root of unity in one basis, so that a sum of them is zero only if it looks so. */
function reduceRoots(polynomial: Polynomial): Polynomial {
  return polynomial.flatMap(({ coefficient, powers }) =>
    new Polynomial(
      inBasis(powers.get(TURN) ?? Fraction.ZERO).map(([sign, turn]) => ({
        coefficient: sign > 0 ? coefficient : coefficient.neg(),
        powers: new Map(powers).set(TURN, turn),
      })),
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
