/**
 * The binary float formats of IEEE 754, up to 64 bits. A value is held as a JavaScript number, so
 * NaNs with different bits are one value.
 */

import { Fraction, parseInteger } from "./fraction.ts";

const SPECIAL = new Map([["inf", Infinity], ["infinity", Infinity], ["nan", NaN]]);
const DECIMAL = /^(\d+\.?\d*|\.\d+)(?:e([+-]?\d{1,4}))?$/i;
const HEXADECIMAL = /^0x([\da-f]+\.?[\da-f]*)(?:p([+-]?\d{1,4}))?$/i;

export class FloatFormat {
  static readonly HALF: FloatFormat = new FloatFormat(5, 11, Math.f16round);
  static readonly SINGLE: FloatFormat = new FloatFormat(8, 24, Math.fround);
  static readonly DOUBLE: FloatFormat = new FloatFormat(11, 53, (value) => value);
  static readonly ALL: readonly FloatFormat[] = [this.HALF, this.SINGLE, this.DOUBLE];

  readonly width: number;
  readonly largest: number;
  readonly #bias: number;
  /** The exponent of the smallest subnormal number. */
  readonly #least: number;

  /**
   * `precision` counts the hidden bit, and `round` takes a double to the nearest value of the
   * format. `round(a + b)` is the correctly rounded sum, although it rounds twice, because a double
   * has over twice the digits of a narrower format. The same holds for `-`, `*`, `/` and square
   * roots.
   */
  private constructor(
    readonly exponentBits: number,
    readonly precision: number,
    readonly round: (value: number) => number,
  ) {
    this.width = exponentBits + precision;
    this.#bias = 2 ** (exponentBits - 1) - 1;
    this.#least = 2 - this.#bias - precision;
    this.largest = (2 - 2 ** (1 - precision)) * 2 ** this.#bias;
  }

  /** The nearest whole number, with ties to even: 2.5 gives 2. It keeps the sign of a zero. */
  static nearestWhole(value: number): number {
    const up = Math.round(value);
    const whole = up - value === 0.5 && up % 2 !== 0 ? up - 1 : up;
    return whole === 0 ? 0 * value : whole;
  }

  get smallest(): number {
    return this.fromBits(1n);
  }

  get smallestNormal(): number {
    return 2 ** (1 - this.#bias);
  }

  /**
   * The value nearest to a fraction, with ties to even, or the next one toward zero. Converting to
   * a double first would round twice, and could be off by one unit.
   */
  fromFraction({ n, d }: Fraction, towardZero = false): number {
    if (n <= 0n) return n === 0n ? 0 : -this.fromFraction(Fraction.of(-n, d), towardZero);
    const scaled = (exponent: number) =>
      exponent < 0 ? [n << BigInt(-exponent), d] : [n, d << BigInt(exponent)];
    const guess = n.toString(2).length - d.toString(2).length;
    const [top, bottom] = scaled(guess);
    const unit = Math.max(this.#least, guess - (top < bottom ? 1 : 0) - this.precision + 1);
    const [above, below] = scaled(unit);
    const [digits, twice] = [above / below, 2n * (above % below)];
    const goesUp = !towardZero && (twice > below || (twice === below && digits % 2n === 1n));
    const value = timesPowerOfTwo(Number(digits) + Number(goesUp), unit);
    return value <= this.largest ? value : towardZero ? this.largest : Infinity;
  }

  fromBits(bits: bigint): number {
    const stored = this.precision - 1;
    const fraction = Number(BigInt.asUintN(stored, bits));
    const exponent = Number(BigInt.asUintN(this.exponentBits, bits >> BigInt(stored)));
    const size = exponent === 2 * this.#bias + 1
      ? fraction === 0 ? Infinity : NaN
      : timesPowerOfTwo(
        fraction + (exponent > 0 ? 2 ** stored : 0),
        this.#least + Math.max(0, exponent - 1),
      );
    return BigInt.asIntN(this.width, bits) < 0n ? -size : size;
  }

  /** The bit pattern of a value, which must not be NaN. */
  toBits(value: number): bigint {
    const view = new DataView(new ArrayBuffer(8));
    view[`setFloat${this.width as 16 | 32 | 64}`](0, value);
    return view.getBigUint64(0) >> BigInt(64 - this.width);
  }

  /**
   * Reads `1.5e3`, `0x1.8p1`, `inf` and `nan`. A number that overflows the format gives undefined.
   */
  parse(text: string): number | undefined {
    const digits = text.replace(/^[+-]/, "");
    const [hexadecimal, decimal] = [HEXADECIMAL.exec(digits), DECIMAL.exec(digits)];
    if (digits.startsWith("nan:0x")) {
      const payload = parseInteger(digits.slice("nan:".length)) ?? 0n;
      return payload > 0n && payload < 2 ** (this.precision - 1) ? NaN : undefined;
    }
    let size = SPECIAL.get(digits.toLowerCase());
    if ((hexadecimal || decimal) && digits.length < 1200) {
      const [, mantissa, exponent = "0"] = (hexadecimal ?? decimal)!;
      const [whole, part = ""] = mantissa.split(".");
      const [base, power] = hexadecimal
        ? [2n, Number(exponent) - 4 * part.length]
        : [10n, Number(exponent) - part.length];
      const [n, scale] = [
        BigInt(`${hexadecimal ? "0x" : ""}${whole}${part}`),
        base ** BigInt(Math.abs(power)),
      ];
      size = this.fromFraction(power < 0 ? Fraction.of(n, scale) : Fraction.of(n * scale));
      if (size === Infinity) return undefined;
    }
    return size !== undefined && text[0] === "-" ? -size : size;
  }

  /** The shortest decimal that reads back as the value. */
  show(value: number): string {
    if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value < 0 ? "-inf" : "inf";
    if (Object.is(value, -0)) return "-0";
    for (let digits = 1; this.width < 64; digits++) {
      const short = Number(value.toPrecision(digits));
      if (this.round(short) === value && this.parse(String(short)) === value) return String(short);
    }
    return String(value);
  }
}

/** `value * 2 ** exponent`, in two steps: the power alone may overflow or underflow a double. */
function timesPowerOfTwo(value: number, exponent: number): number {
  const half = Math.trunc(exponent / 2);
  return value * 2 ** half * 2 ** (exponent - half);
}
