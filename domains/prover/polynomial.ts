/**
 * Polynomials with rational coefficients and rational exponents, such as 3/2 · x^(1/2) · y^(−1),
 * and their quotients. Their unknowns are called atoms here.
 */

import { Fraction } from "../../engine/mod.ts";

/** The exponent of each atom. */
export type Powers = ReadonlyMap<string, Fraction>;

export interface Monomial {
  coefficient: Fraction;
  powers: Powers;
}

/** Thrown if a proof needs something that the prover does not cover, or has grown too large. */
export class GiveUp extends Error {}

const MAX_PRODUCT = 50_000;

export function keyOf(powers: Powers): string {
  return Array.from(powers, ([atom, exponent]) => `${atom}^${exponent}`).sort().join("*");
}

export class Polynomial {
  static readonly ZERO: Polynomial = new Polynomial([]);
  static readonly ONE: Polynomial = Polynomial.constant(Fraction.ONE);
  readonly #terms = new Map<string, Monomial>();

  constructor(monomials: Iterable<Monomial>) {
    for (const monomial of monomials) {
      const powers = new Map([...monomial.powers].filter(([, exponent]) => exponent.sign !== 0));
      const key = keyOf(powers);
      const coefficient = this.#terms.get(key)?.coefficient.add(monomial.coefficient) ??
        monomial.coefficient;
      if (coefficient.sign === 0) this.#terms.delete(key);
      else this.#terms.set(key, { coefficient, powers });
    }
  }

  static constant(coefficient: Fraction): Polynomial {
    return new Polynomial([{ coefficient, powers: new Map() }]);
  }

  static atom(name: string, exponent = Fraction.ONE): Polynomial {
    return new Polynomial([{ coefficient: Fraction.ONE, powers: new Map([[name, exponent]]) }]);
  }

  /** The monomials, in an order that does not depend on how the polynomial was built. */
  get monomials(): Monomial[] {
    return [...this.#terms.keys()].sort().map((key) => this.#terms.get(key)!);
  }

  get length(): number {
    return this.#terms.size;
  }

  /** The value, if no atom occurs. */
  get constant(): Fraction | undefined {
    if (this.length === 0) return Fraction.ZERO;
    return this.length === 1 ? this.#terms.get("")?.coefficient : undefined;
  }

  /** Whether some atom, with its exponent, passes the test. */
  has(test: (atom: string, exponent: Fraction) => boolean): boolean {
    return this.#terms.values().some(({ powers }) =>
      powers.entries().some(([atom, exponent]) => test(atom, exponent))
    );
  }

  /** Scaled so that its first coefficient is 1. */
  get primitive(): Polynomial {
    return this.scale(Fraction.ONE.div(this.monomials[0].coefficient));
  }

  add(other: Polynomial): Polynomial {
    return new Polynomial([...this.#terms.values(), ...other.#terms.values()]);
  }

  sub(other: Polynomial): Polynomial {
    return this.add(other.scale(Fraction.ONE.neg()));
  }

  scale(factor: Fraction): Polynomial {
    return this.mul(Polynomial.constant(factor));
  }

  mul(other: Polynomial): Polynomial {
    if (this.length * other.length > MAX_PRODUCT) throw new GiveUp("the normal form is too large");
    return new Polynomial(
      this.#terms.values().flatMap((a) =>
        other.#terms.values().map((b) => {
          const powers = new Map(a.powers);
          for (const [atom, e] of b.powers) powers.set(atom, powers.get(atom)?.add(e) ?? e);
          return { coefficient: a.coefficient.mul(b.coefficient), powers };
        })
      ),
    );
  }

  /** Replaces each monomial. */
  flatMap(replace: (monomial: Monomial) => Polynomial): Polynomial {
    return new Polynomial(this.#terms.values().flatMap((m) => replace(m).#terms.values()));
  }

  toString(): string {
    return this.monomials.map((m) => `${m.coefficient}*${keyOf(m.powers)}`).join("+");
  }
}

export function reciprocal({ coefficient, powers }: Monomial): Polynomial {
  const inverse = new Map(Array.from(powers, ([atom, exponent]) => [atom, exponent.neg()]));
  return new Polynomial([{ coefficient: Fraction.ONE.div(coefficient), powers: inverse }]);
}

/** A quotient whose denominator is nonzero wherever the term that it stands for is defined. */
export class Quotient {
  readonly top: Polynomial;
  readonly bottom: Polynomial;

  /** A denominator of one monomial moves into the exponents. */
  constructor(top: Polynomial, bottom = Polynomial.ONE) {
    if (bottom.length === 0) throw new GiveUp("a divisor is always zero");
    const simple = bottom.length === 1 || top.length === 0;
    this.top = simple && bottom !== Polynomial.ONE ? top.mul(reciprocal(bottom.monomials[0])) : top;
    this.bottom = simple ? Polynomial.ONE : bottom;
  }

  static constant(value: Fraction): Quotient {
    return new Quotient(Polynomial.constant(value));
  }

  /** The same value as a polynomial, if the denominator is 1 or divides out to a constant. */
  get polynomial(): Polynomial | undefined {
    if (this.bottom === Polynomial.ONE) return this.top;
    const ratio = this.top.monomials[0].coefficient.div(this.bottom.monomials[0].coefficient);
    return this.top.sub(this.bottom.scale(ratio)).length === 0
      ? Polynomial.constant(ratio)
      : undefined;
  }

  add(other: Quotient): Quotient {
    if (this.bottom.sub(other.bottom).length === 0) {
      return new Quotient(this.top.add(other.top), this.bottom);
    }
    const top = this.top.mul(other.bottom).add(other.top.mul(this.bottom));
    return new Quotient(top, this.bottom.mul(other.bottom));
  }

  neg(): Quotient {
    return new Quotient(Polynomial.ZERO.sub(this.top), this.bottom);
  }

  sub(other: Quotient): Quotient {
    return this.add(other.neg());
  }

  mul(other: Quotient): Quotient {
    return new Quotient(this.top.mul(other.top), this.bottom.mul(other.bottom));
  }

  div(other: Quotient): Quotient {
    return new Quotient(this.top.mul(other.bottom), this.bottom.mul(other.top));
  }

  toString(): string {
    return `(${this.top})/(${this.bottom})`;
  }
}

/**
 * Names atoms `t0`, `t1`, … by their descriptions. Keys are built of these names, so a variable
 * that a user calls `x^2` cannot be confused with a power.
 */
export class AtomNames {
  readonly #names = new Map<string, string>();

  of(description: string): string {
    if (!this.#names.has(description)) this.#names.set(description, `t${this.#names.size}`);
    return this.#names.get(description)!;
  }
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

/** The result of `prove`, or why it gave up. */
export function tryProof(prove: () => true | string): true | string {
  try {
    return prove();
  } catch (error) {
    if (error instanceof GiveUp) return error.message;
    throw error;
  }
}
