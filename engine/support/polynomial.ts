/**
 * Polynomials with integer coefficients, in a normal form. A monomial is a string such as `x*x*y`,
 * which also serves as the name of an SMT variable, so a solver can treat a polynomial as a linear
 * sum.
 *
 * The prover for the reals has a more general polynomial, with fractions as exponents. The bounded
 * check of tensors is slower with that one.
 */

import { compareText } from "./collections.ts";

/** Coefficients by monomial. A monomial is its variables, sorted and joined by `*`; 1 is "". */
export type Polynomial = ReadonlyMap<string, bigint>;

export class TooManyMonomials extends Error {}

const MOST_MONOMIALS = 400;

export function constant(n: bigint): Polynomial {
  return new Map(n === 0n ? [] : [["", n]]);
}

export function variable(name: string): Polynomial {
  return new Map([[name, 1n]]);
}

export function isConstant(polynomial: Polynomial): boolean {
  return polynomial.keys().every((monomial) => monomial === "");
}

function collect(terms: Iterable<readonly [string, bigint]>): Polynomial {
  const sum = new Map<string, bigint>();
  for (const [monomial, n] of terms) sum.set(monomial, (sum.get(monomial) ?? 0n) + n);
  if (sum.size > MOST_MONOMIALS) throw new TooManyMonomials();
  return new Map([...sum].filter(([, n]) => n !== 0n).sort(([a], [b]) => compareText(a, b)));
}

export function negated(a: Polynomial): Polynomial {
  return new Map(a.entries().map(([monomial, n]) => [monomial, -n]));
}

export function plus(a: Polynomial, b: Polynomial): Polynomial {
  return collect([...a, ...b]);
}

export function minus(a: Polynomial, b: Polynomial): Polynomial {
  return plus(a, negated(b));
}

export function times(a: Polynomial, b: Polynomial): Polynomial {
  const joined = (m: string, n: string) => `${m}*${n}`.split("*").filter(Boolean).sort().join("*");
  return collect(
    [...a].flatMap(([m, x]) => Array.from(b, ([n, y]) => [joined(m, n), x * y] as const)),
  );
}

/** What a monomial is multiplied by: for `x` in `x*y + 2x + z`, that is `y + 2`. */
export function cofactor(polynomial: Polynomial, monomial: string): Polynomial {
  return collect([...polynomial].flatMap(([own, n]) => {
    const variables = own.split("*");
    for (const variable of monomial.split("*")) {
      if (!variables.includes(variable)) return [];
      variables.splice(variables.indexOf(variable), 1);
    }
    return [[variables.join("*"), n] as const];
  }));
}

/**
 * The polynomial `m` for which `a` is `m` times `b`. It tries the cofactor of each monomial of `b`,
 * so it may miss an answer, but gives no wrong one.
 */
export function exactQuotient(a: Polynomial, b: Polynomial): Polynomial | undefined {
  for (const [monomial, n] of b) {
    const guess = collect(cofactor(a, monomial).entries().map(([own, k]) => [own, k / n]));
    if (minus(a, times(guess, b)).size === 0) return guess;
  }
}

/** As an SMT-LIB sum, with each monomial as one name: 2xy + 1 is `(+ 1 (* 2 x*y))`. */
export function show(polynomial: Polynomial): string {
  const number = (n: bigint) => n < 0n ? `(- ${-n})` : `${n}`;
  const parts = Array.from(
    polynomial,
    ([m, n]) => m === "" ? number(n) : n === 1n ? m : `(* ${number(n)} ${m})`,
  );
  return parts.length > 1 ? `(+ ${parts.join(" ")})` : parts[0] ?? "0";
}

/**
 * Adds a polynomial to a set that is keyed by `show`. A constant is skipped, and so is `-p` if `p`
 * is there.
 */
export function note(set: Map<string, Polynomial>, polynomial: Polynomial): void {
  if (isConstant(polynomial) || set.has(show(negated(polynomial)))) return;
  set.set(show(polynomial), polynomial);
}
