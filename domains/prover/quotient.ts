/** Quotients of polynomials. The prover calls their variables atoms. */

import { Fraction, type Monomial, Polynomial } from "../../engine/mod.ts";
import { GiveUp } from "./cases.ts";

/** The polynomial, scaled so that its first coefficient is 1. */
export function monic(polynomial: Polynomial): Polynomial {
  return polynomial.scale(Fraction.ONE.div(polynomial.monomials[0].coefficient));
}

export function reciprocal({ coefficient, powers }: Monomial): Polynomial {
  const inverse = new Map(Array.from(powers, ([atom, exponent]) => [atom, exponent.neg()]));
  return Polynomial.monomial(Fraction.ONE.div(coefficient), inverse);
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
    return new Quotient(this.top.neg(), this.bottom);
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
