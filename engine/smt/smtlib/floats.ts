/** The functions of SMT-LIB's theory FloatingPoint. They round to nearest even, and conversions also toward zero. */

import { UNSURE } from "../../language/spec.ts";
import { FloatFormat } from "../../support/float_format.ts";
import { Fraction } from "../../support/fraction.ts";
import {
  bitVec,
  BOOL,
  floatOf,
  REAL,
  type Resolver,
  type SmtType,
  type TheoryFunction,
  WIDEST,
} from "./types.ts";

/** The names of the modes that are supported. A mode is a sort of its own, so each use knows which it has. */
export const ROUNDING_MODES: ReadonlyMap<string, SmtType> = new Map(
  [["RNE", "roundNearestTiesToEven"], ["RTZ", "roundTowardZero"]].flatMap((names) =>
    names.map((name) => [name, { kind: "Mode", text: names[0] }] as const)
  ),
);
export const OTHER_MODES =
  "RNA RTP RTN roundNearestTiesToAway roundTowardPositive roundTowardNegative".split(" ");
export const MODE_REFUSAL =
  "rounding is RNE, or RTZ in a conversion, and is written where it is used";

type Numeric = (...args: number[]) => unknown;

/** A function of `count` floats of one format, or of two or more if that is infinite. */
function ofFloats(
  count: number,
  make: (format: FloatFormat) => Numeric,
  gives?: SmtType,
): Resolver {
  return (types, indices) => {
    const [type] = types;
    const fits = indices.length === 0 &&
      (types.length === count || (count === Infinity && types.length > 1)) &&
      types.every(({ text }) => text === type.text);
    return fits && type.kind === "Float"
      ? { gives: gives ?? type, run: make(type.format) }
      : undefined;
  };
}

/** The same with a rounding mode in front. */
function rounding(modes: string, resolver: (towardZero: boolean) => Resolver): Resolver {
  return ([mode, ...types], indices) => {
    const found = mode?.kind === "Mode" && modes.includes(mode.text)
      ? resolver(mode.text === "RTZ")(types, indices)
      : undefined;
    return found && { ...found, run: (_, ...args) => found.run(...args) };
  };
}

const arithmetic = (count: number, f: (a: number, b: number) => number) =>
  rounding("RNE", () => ofFloats(count, ({ round }) => (a, b) => round(f(a, b))));
const property = (holds: (a: number, format: FloatFormat) => boolean) =>
  ofFloats(1, (format) => (a) => holds(a, format), BOOL);
const ordering = (holds: (a: number, b: number) => boolean) =>
  ofFloats(
    Infinity,
    () => (...args) => args.every((b, i) => i === 0 || holds(args[i - 1], b)),
    BOOL,
  );
/** Of two different zeros, the standard leaves open which is the result. */
const extreme = (f: (a: number, b: number) => number) =>
  ofFloats(
    2,
    () => (a, b) =>
      Number.isNaN(a) ? b : Number.isNaN(b) ? a : a === b && !Object.is(a, b) ? UNSURE : f(a, b),
  );

function fused(format: FloatFormat): Numeric {
  return (a, b, c) => {
    if (!Number.isFinite(a) || !Number.isFinite(b) || a === 0 || b === 0) return a * b + c;
    return Number.isFinite(c)
      ? format.fromFraction(
        Fraction.ofDouble(a).mul(Fraction.ofDouble(b)).add(Fraction.ofDouble(c)),
      )
      : c;
  };
}

function remainder(format: FloatFormat): Numeric {
  return (a, b) => {
    if (!Number.isFinite(a) || !Number.isFinite(b) || a === 0 || b === 0) return a % b;
    const [x, y] = [Fraction.ofDouble(a), Fraction.ofDouble(b)];
    const halfMore = x.div(y).add(Fraction.of(1, 2));
    const times = halfMore.floor() - (halfMore.isInteger && halfMore.n % 2n !== 0n ? 1n : 0n);
    return format.fromFraction(x.sub(y.mul(Fraction.of(times)))) || 0 * a;
  };
}

/** `(_ to_fp e s)` of a number, or of a bit-vector that is read as one. */
function toFloat(isSigned: boolean): Resolver {
  return rounding("RNE RTZ", (towardZero) => ([from, ...more], indices) => {
    const gives = floatOf(indices);
    if (!gives || !from || more.length > 0 || (!isSigned && from.kind !== "BitVec")) {
      return undefined;
    }
    const rounded = (value: Fraction) => gives.format.fromFraction(value, towardZero);
    switch (from.kind) {
      case "Float":
        return {
          gives,
          run: (a) => Number.isFinite(a) && a !== 0 ? rounded(Fraction.ofDouble(a)) : a,
        };
      case "BitVec":
        return {
          gives,
          run: (a) => rounded(Fraction.of(isSigned ? BigInt.asIntN(from.width, a) : a)),
        };
      case "Real":
        return { gives, run: rounded };
    }
  });
}

function toBits(isSigned: boolean): Resolver {
  return rounding("RNE RTZ", (towardZero) => (types, [width, ...more]) => {
    const run: Numeric = (a) => {
      if (!Number.isFinite(a)) return UNSURE;
      const whole = BigInt(towardZero ? Math.trunc(a) : FloatFormat.nearestWhole(a));
      return BigInt[isSigned ? "asIntN" : "asUintN"](width, whole) === whole
        ? BigInt.asUintN(width, whole)
        : UNSURE;
    };
    return width > 0 && width <= WIDEST
      ? ofFloats(1, () => run, bitVec(width))(types, more)
      : undefined;
  });
}

/** A float from its bits, which come in one vector or in three. */
function fromBits(
  gives: ReturnType<typeof floatOf>,
  types: SmtType[],
  widths: number[],
): TheoryFunction | undefined {
  if (
    !gives ||
    String(types.map(({ text }) => text)) !== String(widths.map((width) => bitVec(width).text))
  ) return undefined;
  return {
    gives,
    run: (...parts) =>
      gives.format.fromBits(parts.reduce((bits, part, i) => bits << BigInt(widths[i]) | part)),
  };
}

export const FLOAT_THEORY: Record<string, Resolver> = {
  "fp": (types) => {
    const [, exponent, fraction] = types.map((type) => type.kind === "BitVec" ? type.width : 0);
    return fromBits(floatOf([exponent, fraction + 1]), types, [1, exponent, fraction]);
  },
  "fp.abs": ofFloats(1, () => Math.abs),
  "fp.neg": ofFloats(1, () => (a) => -a),
  "fp.add": arithmetic(2, (a, b) => a + b),
  "fp.sub": arithmetic(2, (a, b) => a - b),
  "fp.mul": arithmetic(2, (a, b) => a * b),
  "fp.div": arithmetic(2, (a, b) => a / b),
  "fp.sqrt": arithmetic(1, Math.sqrt),
  "fp.fma": rounding("RNE", () => ofFloats(3, fused)),
  "fp.rem": ofFloats(2, remainder),
  "fp.roundToIntegral": rounding(
    "RNE RTZ",
    (towardZero) => ofFloats(1, () => towardZero ? Math.trunc : FloatFormat.nearestWhole),
  ),
  "fp.min": extreme(Math.min),
  "fp.max": extreme(Math.max),
  "fp.eq": ordering((a, b) => a === b),
  "fp.lt": ordering((a, b) => a < b),
  "fp.leq": ordering((a, b) => a <= b),
  "fp.gt": ordering((a, b) => a > b),
  "fp.geq": ordering((a, b) => a >= b),
  "fp.isNormal": property((a, format) =>
    Number.isFinite(a) && Math.abs(a) >= format.smallestNormal
  ),
  "fp.isSubnormal": property((a, format) => a !== 0 && Math.abs(a) < format.smallestNormal),
  "fp.isZero": property((a) => a === 0),
  "fp.isInfinite": property((a) => Math.abs(a) === Infinity),
  "fp.isNaN": property(Number.isNaN),
  "fp.isNegative": property((a) => a < 0 || Object.is(a, -0)),
  "fp.isPositive": property((a) => a > 0 || Object.is(a, 0)),
  "to_fp": (types, indices) =>
    fromBits(floatOf(indices), types, [indices[0] + indices[1]]) ?? toFloat(true)(types, indices),
  "to_fp_unsigned": toFloat(false),
  "fp.to_sbv": toBits(true),
  "fp.to_ubv": toBits(false),
  "fp.to_real": ofFloats(1, () => (a) => Number.isFinite(a) ? Fraction.ofDouble(a) : UNSURE, REAL),
};
