/**
 * A value with a shape, such as a tensor, holds its cells as scalars. A scalar is an exact number, or a
 * symbol that stands for any. So one evaluator serves to test a rule at some cells, and to prove it for all.
 *
 * Sums and products of symbols are polynomials in normal form: `x.add(y)` is the same as `y.add(x)`.
 * What else a scalar needs, it asks of the `Symbols` that made it.
 */

import { Fraction } from "../../support/fraction.ts";
import { type Monomial, MOST_MONOMIALS, Polynomial } from "../../support/polynomial.ts";

/** A set of signs, with one bit for each. */
export const SIGN = { negative: 1, zero: 2, positive: 4, any: 7 } as const;

export interface Symbols {
  /** A symbol for an SMT-LIB term. */
  define(term: string, isInteger?: boolean): Scalar;
  /** Whether `a - b` has one of the signs. Each answer is tried in turn. */
  decide(a: Scalar, b: Scalar, signs: number): boolean;
  /** Counts work. */
  spend(steps: number): void;
}

interface Formula {
  symbols: Symbols;
  polynomial: Polynomial;
}

type Operand = Scalar | number;

/** Nearly every cell of a test is a whole number this near to 0. Each has one scalar, and needs no `bigint` arithmetic. */
const MOST_SMALL = 256;

export class Scalar {
  static readonly #SMALL = Array.from({ length: 2 * MOST_SMALL + 1 }, (_, i) => {
    const scalar = new Scalar(Fraction.of(i - MOST_SMALL));
    scalar.#small = i - MOST_SMALL;
    return scalar;
  });

  #text?: string;
  #small?: number;

  /** `value` is the number, unless this is symbolic. */
  private constructor(readonly value?: Fraction, private formula?: Formula) {}

  /** A whole number, or a quotient of two. */
  static of(top: Operand | bigint, bottom: number | bigint = 1n): Scalar {
    if (top instanceof Scalar) return top;
    const isSmall = bottom === 1n && top >= -MOST_SMALL && top <= MOST_SMALL;
    return isSmall && Scalar.#SMALL[Number(top) + MOST_SMALL] ||
      new Scalar(Fraction.of(top, bottom));
  }

  /** Reads `-3`, `1/2` or `0.25`. */
  static parse(text: string): Scalar | undefined {
    const value = Fraction.parse(text);
    return value && Scalar.of(value.n, value.d);
  }

  /** @internal */
  static symbol(name: string, symbols: Symbols): Scalar {
    return new Scalar(undefined, { symbols, polynomial: Polynomial.variable(name) });
  }

  add(other: Operand): Scalar {
    const that = Scalar.of(other);
    if (this.#small !== undefined && that.#small !== undefined) {
      return Scalar.of(this.#small + that.#small);
    }
    if (this.value && that.value) return new Scalar(this.value.add(that.value));
    return this.#with(that, this.#polynomial.add(that.#polynomial));
  }

  sub(other: Operand): Scalar {
    return this.add(Scalar.of(other).mul(-1));
  }

  mul(other: Operand): Scalar {
    const that = Scalar.of(other);
    if (this.#small !== undefined && that.#small !== undefined) {
      return Scalar.of(this.#small * that.#small);
    }
    if (this.value && that.value) return new Scalar(this.value.mul(that.value));
    return this.#with(that, this.#polynomial.mul(that.#polynomial));
  }

  /** The quotient of two whole numbers, toward zero. The divisor must not be 0. */
  quotient(other: Operand): Scalar {
    const that = Scalar.of(other);
    if (this.value && that.value) return Scalar.of(this.value.n / that.value.n);
    return this.#symbols(that).define(
      `(let ((a ${this.smt}) (b ${that.smt})) (ite (< a 0) (- (div (- a) b)) (div a b)))`,
      true,
    );
  }

  /** Unlike a choice by `isLess`, this does not double the cases that a proof goes through. */
  max(other: Operand): Scalar {
    const that = Scalar.of(other);
    const sign = this.#knownSign(that);
    if (sign !== undefined) return sign === SIGN.negative ? that : this;
    const [a, b] = [this.smt, that.smt].sort();
    return this.#symbols(that).define(`(ite (< ${a} ${b}) ${b} ${a})`);
  }

  min(other: Operand): Scalar {
    return this.mul(-1).max(Scalar.of(other).mul(-1)).mul(-1);
  }

  isLess(other: Operand): boolean {
    return this.#compare(Scalar.of(other), SIGN.negative);
  }

  equals(other: Operand): boolean {
    if (this === other) return true;
    const that = Scalar.of(other);
    if (this.#small !== undefined && that.#small !== undefined) return this === that;
    if (!this.value || !that.value) return this.#compare(that, SIGN.zero);
    return this.value.equals(that.value);
  }

  #compare(that: Scalar, signs: number): boolean {
    const sign = this.#knownSign(that);
    return sign === undefined
      ? this.#symbols(that).decide(this, that, signs)
      : (sign & signs) !== 0;
  }

  /** The sign of the difference, if that is a number. */
  #knownSign(that: Scalar): number | undefined {
    if (this.value && that.value) {
      const areSmall = this.#small !== undefined && that.#small !== undefined;
      const a = areSmall ? this.#small! : this.value.n * that.value.d;
      const b = areSmall ? that.#small! : that.value.n * this.value.d;
      return a < b ? SIGN.negative : a === b ? SIGN.zero : SIGN.positive;
    }
    if (this.value || that.value) return undefined;
    if (this.#polynomial.length === 1 && that.#polynomial.length === 1) {
      return this.smt === that.smt ? SIGN.zero : undefined;
    }
    const difference = this.sub(that);
    return difference.value && difference.#knownSign(Scalar.of(0));
  }

  get #polynomial(): Polynomial {
    return this.formula?.polynomial ?? Polynomial.constant(this.value!);
  }

  #symbols(that: Scalar): Symbols {
    return (this.formula ?? that.formula)!.symbols;
  }

  #with(that: Scalar, polynomial: Polynomial): Scalar {
    const symbols = this.#symbols(that);
    symbols.spend(polynomial.atMost(MOST_MONOMIALS).length);
    const { constant } = polynomial;
    return constant
      ? Scalar.of(constant.n, constant.d)
      : new Scalar(undefined, { symbols, polynomial });
  }

  /** @internal As an SMT-LIB term. */
  get smt(): string {
    this.#text ??= this.#polynomial.toString(smtProduct);
    return this.#text;
  }

  toString(): string {
    return this.value?.toString() ?? this.smt;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** `(* x x y)` for x²y. */
function smtProduct({ key, powers }: Monomial): string {
  const factors = [...powers].flatMap(([name, { n }]) => Array(Number(n)).fill(name));
  return factors.length > 1 ? `(* ${factors.join(" ")})` : key;
}
