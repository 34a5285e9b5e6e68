/**
 * Exact rational numbers, always in lowest terms with a positive denominator.
 *
 * This is not `fraction.js`, because testing rules at sample inputs is slower with that. Also, it
 * rounds a double to a nearby fraction, where `ofDouble` has to be exact.
 */

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

export class Fraction {
  static readonly ZERO: Fraction = new Fraction(0n, 1n);
  static readonly ONE: Fraction = new Fraction(1n, 1n);

  private constructor(readonly n: bigint, readonly d: bigint) {}

  static of(numerator: bigint | number, denominator: bigint | number = 1n): Fraction {
    const [n, d] = [BigInt(numerator), BigInt(denominator)];
    if (d === 1n) return new Fraction(n, d);
    if (d === 0n) throw new RangeError("division by zero");
    const divisor = d < 0n ? -gcd(n, d) : gcd(n, d);
    return new Fraction(n / divisor, d / divisor);
  }

  /** The exact value of a finite double: 0.1 gives 3602879701896397/2⁵⁵. */
  static ofDouble(value: number): Fraction {
    if (!Number.isFinite(value)) throw new RangeError(`${value} is no fraction`);
    let doublings = 0n;
    for (; !Number.isInteger(value); doublings++) value *= 2;
    return Fraction.of(BigInt(value), 1n << doublings);
  }

  /** Reads `-3`, `1/2` or `0.25`. */
  static parse(text: string): Fraction | undefined {
    const [, whole, decimals = "", over = "1"] = /^(-?\d+)(?:\.(\d+)|\/(\d+))?$/.exec(text) ?? [];
    if (whole === undefined || BigInt(over) === 0n) return undefined;
    return Fraction.of(BigInt(whole + decimals), BigInt(over) * 10n ** BigInt(decimals.length));
  }

  get sign(): number {
    return this.n < 0n ? -1 : this.n > 0n ? 1 : 0;
  }

  get isInteger(): boolean {
    return this.d === 1n;
  }

  equals(other: Fraction): boolean {
    return this.n === other.n && this.d === other.d;
  }

  add(other: Fraction): Fraction {
    if (this.d === 1n && other.d === 1n) return new Fraction(this.n + other.n, 1n);
    return Fraction.of(this.n * other.d + other.n * this.d, this.d * other.d);
  }

  sub(other: Fraction): Fraction {
    return this.add(other.neg());
  }

  mul(other: Fraction): Fraction {
    if (this.d === 1n && other.d === 1n) return new Fraction(this.n * other.n, 1n);
    return Fraction.of(this.n * other.n, this.d * other.d);
  }

  /** Throws if `other` is zero. */
  div(other: Fraction): Fraction {
    return Fraction.of(this.n * other.d, this.d * other.n);
  }

  neg(): Fraction {
    return new Fraction(-this.n, this.d);
  }

  abs(): Fraction {
    return this.n < 0n ? this.neg() : this;
  }

  floor(): bigint {
    return (this.n - (this.n < 0n ? this.d - 1n : 0n)) / this.d;
  }

  toNumber(): number {
    return Number(this.n) / Number(this.d);
  }

  /**
   * `0.25` for 1/4. A fraction whose decimal needs over 18 places stays a fraction, as `1/3` does.
   */
  toDecimal(): string {
    if (this.d === 1n || 10n ** 18n % this.d !== 0n) return this.toString();
    const digits = String(this.abs().n * 10n ** 18n / this.d).padStart(19, "0");
    return `${this.n < 0n ? "-" : ""}${digits.slice(0, -18)}.${
      digits.slice(-18).replace(/0+$/, "")
    }`;
  }

  toString(): string {
    return this.d === 1n ? `${this.n}` : `${this.n}/${this.d}`;
  }
}

/** Reads `-3`, `0xff`, `-0x80` or `0b101`. */
export function parseInteger(text: string): bigint | undefined {
  const [, sign, digits] = /^(-?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(text) ?? [];
  return digits === undefined ? undefined : BigInt(digits) * (sign ? -1n : 1n);
}
