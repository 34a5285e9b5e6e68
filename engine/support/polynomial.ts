/**
 * Polynomials in a normal form: `x.add(y).mul(x)` and `x.mul(x).add(y.mul(x))` have the same monomials, in
 * the same order. Coefficients are fractions, and so are exponents, as in 3/2 · x^(1/2) · y^(−1).
 */

import { compareText } from "./collections.ts";
import { Fraction } from "./fraction.ts";

/** The exponent of each variable. */
export type Powers = ReadonlyMap<string, Fraction>;

export class Monomial {
  #powers?: Powers;

  /** The `key` has the variables in order, as in `x^2*y`. That of a constant is empty. */
  constructor(readonly coefficient: Fraction, readonly key: string) {}

  get powers(): Powers {
    this.#powers ??= new Map(
      factorsOf(this.key).map((factor) => [nameIn(factor), exponentIn(factor)]),
    );
    return this.#powers;
  }
}

const factorsOf = (key: string): string[] => key === "" ? [] : key.split("*");
const nameIn = (factor: string): string => factor.includes("^") ? factor.split("^")[0] : factor;
const exponentIn = (factor: string): Fraction =>
  factor.includes("^") ? Fraction.parse(factor.split("^")[1])! : Fraction.ONE;

function keyOf(powers: Powers): string {
  return [...powers].filter(([, exponent]) => exponent.sign !== 0)
    .map(([name, exponent]) => exponent.equals(Fraction.ONE) ? name : `${name}^${exponent}`)
    .sort().join("*");
}

function productKey(a: Monomial, b: Monomial): string {
  if (a.key === "" || b.key === "") return a.key || b.key;
  const factors = factorsOf(`${a.key}*${b.key}`);
  const names = factors.map(nameIn);
  if (names.every((name, i) => names.indexOf(name) === i)) return factors.sort().join("*");
  const powers = new Map(a.powers);
  for (const [name, exponent] of b.powers) {
    powers.set(name, powers.get(name)?.add(exponent) ?? exponent);
  }
  return keyOf(powers);
}

/** The most products of monomials that one multiplication makes. */
const MOST_PRODUCTS = 50_000;

/** Provers give up on a sum of more monomials than this. */
export const MOST_MONOMIALS = 400;

export class Polynomial {
  static readonly ZERO: Polynomial = new Polynomial([]);
  static readonly ONE: Polynomial = Polynomial.constant(1);
  /** What `mul` and `atMost` throw. */
  static readonly TooLarge: new (message: string) => Error = class extends Error {};

  /** The `monomials` are in the order of their keys, and no coefficient is 0. */
  private constructor(readonly monomials: readonly Monomial[]) {}

  static constant(value: Fraction | number | bigint): Polynomial {
    return Polynomial.of([
      new Monomial(value instanceof Fraction ? value : Fraction.of(value), ""),
    ]);
  }

  /** A name is made of letters, digits and `_`. */
  static variable(name: string, exponent: Fraction = Fraction.ONE): Polynomial {
    if (!/^\w+$/.test(name)) throw new RangeError(`${name} cannot name a variable of a polynomial`);
    return Polynomial.monomial(Fraction.ONE, new Map([[name, exponent]]));
  }

  static monomial(coefficient: Fraction, powers: Powers): Polynomial {
    return Polynomial.of([new Monomial(coefficient, keyOf(powers))]);
  }

  /** The sum of some monomials. */
  static of(monomials: readonly Monomial[]): Polynomial {
    const sum: Monomial[] = [];
    for (let next of monomials.toSorted((a, b) => compareText(a.key, b.key))) {
      if (sum.at(-1)?.key === next.key) {
        next = new Monomial(sum.pop()!.coefficient.add(next.coefficient), next.key);
      }
      if (next.coefficient.sign !== 0) sum.push(next);
    }
    return new Polynomial(sum);
  }

  get length(): number {
    return this.monomials.length;
  }

  /** The value, if no variable occurs. */
  get constant(): Fraction | undefined {
    return this.monomials.every(({ key }) => key === "") ? this.coefficientOf("") : undefined;
  }

  coefficientOf(key: string): Fraction {
    return this.monomials.find((monomial) => monomial.key === key)?.coefficient ?? Fraction.ZERO;
  }

  /** Whether some variable, with its exponent, passes the test. */
  has(test: (name: string, exponent: Fraction) => boolean): boolean {
    return this.monomials.some(({ powers }) => powers.entries().some(([name, e]) => test(name, e)));
  }

  add(other: Polynomial): Polynomial {
    return Polynomial.of(this.monomials.concat(other.monomials));
  }

  sub(other: Polynomial): Polynomial {
    return this.add(other.neg());
  }

  neg(): Polynomial {
    return new Polynomial(this.monomials.map((m) => new Monomial(m.coefficient.neg(), m.key)));
  }

  scale(factor: Fraction): Polynomial {
    if (factor.sign === 0) return Polynomial.ZERO;
    return new Polynomial(
      this.monomials.map((m) => new Monomial(m.coefficient.mul(factor), m.key)),
    );
  }

  mul(other: Polynomial): Polynomial {
    if (this.length * other.length > MOST_PRODUCTS) {
      throw new Polynomial.TooLarge("the normal form is too large");
    }
    const products: Monomial[] = [];
    for (const a of this.monomials) {
      for (const b of other.monomials) {
        products.push(new Monomial(a.coefficient.mul(b.coefficient), productKey(a, b)));
      }
    }
    return Polynomial.of(products);
  }

  /** Replaces each monomial. */
  flatMap(replace: (monomial: Monomial) => Polynomial): Polynomial {
    return Polynomial.of(this.monomials.flatMap((monomial) => replace(monomial).monomials));
  }

  /** The polynomial itself, unless it has more than so many monomials. */
  atMost(length: number): Polynomial {
    if (this.length > length) throw new Polynomial.TooLarge("the normal form is too large");
    return this;
  }

  /**
   * As an SMT-LIB sum. By default a monomial's key is one name, so that a solver sees a linear sum:
   * 2xy + 1 is `(+ 1 (* 2 x*y))`.
   */
  toString(product: (monomial: Monomial) => string = ({ key }) => key): string {
    const parts = this.monomials.map((monomial) => {
      const { coefficient, key } = monomial;
      if (key === "") return smtNumber(coefficient);
      return coefficient.equals(Fraction.ONE)
        ? product(monomial)
        : `(* ${smtNumber(coefficient)} ${product(monomial)})`;
    });
    return parts.length > 1 ? `(+ ${parts.join(" ")})` : parts[0] ?? "0";
  }
}

/** The monomials that are not linear, such as `x*y` and `x^2`. */
export function productsIn({ monomials }: Polynomial): Monomial[] {
  return monomials.filter(({ key }) => /[*^]/.test(key));
}

function smtNumber(value: Fraction): string {
  if (value.sign < 0) return `(- ${smtNumber(value.neg())})`;
  return value.isInteger ? String(value) : `(/ ${value.n}.0 ${value.d}.0)`;
}
