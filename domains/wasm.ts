/**
 * The numeric instructions of WebAssembly 2.0, written as folded WAT: `(f32.add x (f32.const 1))`.
 * An instruction that traps has no value, and NaNs with different bits count as one value.
 */

import {
  defineDomain,
  type Domain,
  FloatFormat,
  floatSort,
  Fraction,
  type SortedDomainSpec,
  type SortedOperator,
  type SortSpec,
} from "../engine/mod.ts";
import { call } from "./math/integers.ts";
import { BY_CASES_AND_POLYNOMIALS, machineIntegers } from "./math/machine_integers.ts";
import { withNanBits } from "./math/nan_bits.ts";
import { FOLD_WASM } from "./math/rust_wasm.ts";

type Entry = [name: string, operator: SortedOperator];
type Smt = (...args: string[]) => string;

const WIDTHS = [32, 64] as const;
const FORMATS = { 32: FloatFormat.SINGLE, 64: FloatFormat.DOUBLE };
const INTEGERS = { 32: machineIntegers(32), 64: machineIntegers(64) };
const FLOATS = { 32: floatSort(FORMATS[32]), 64: floatSort(FORMATS[64]) };
const [FALSE, TRUE] = ["#x00000000", "#x00000001"];

/**
 * For instructions whose names differ between the two: the name in WebAssembly, and that in the
 * domain `i32`.
 */
const OWN_NAMES: Record<string, string> = {
  div_s: "sdiv",
  div_u: "udiv",
  rem_s: "srem",
  rem_u: "urem",
  shr_s: "ashr",
  shr_u: "lshr",
};

/** A literal is one atom, `i32.const 1`, which is read and printed in brackets. */
function withTypedLiterals<V>(name: string, sort: SortSpec<V>): SortSpec<V> {
  const prefix = `${name}.const `;
  return {
    ...sort,
    literal: (text) =>
      text.startsWith(prefix)
        ? sort.literal!(text.slice(prefix.length).replace(/^\+|(?<=\w)_(?=\w)/g, ""))
        : undefined,
    show: (value) => prefix + (sort.show?.(value) ?? value),
    range: undefined,
  };
}

/** Turns a test into an instruction that gives the `i32` 1 or 0. */
function comparison(
  takes: string,
  { evaluate, smt, meaning }: Omit<SortedOperator, "signature">,
): SortedOperator {
  return {
    signature: `${takes} -> i32`,
    evaluate: (a, b) => evaluate!(a, b) ? 1n : 0n,
    smt: (...args) => `(ite ${smt!(...args)} ${TRUE} ${FALSE})`,
    meaning,
  };
}

function integerOperators(width: 32 | 64): Entry[] {
  const [sort, { operators }] = [`i${width}`, INTEGERS[width]];
  const shared = (name: string) =>
    [operators[OWN_NAMES[name] ?? name.replace(/^(..)_(.)$/, "$2$1")]].flat()[0];
  const arithmetic =
    "add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr clz ctz popcnt".split(
      " ",
    );
  const tests = "eq ne lt_s lt_u le_s le_u gt_s gt_u ge_s ge_u".split(" ");
  return [
    ...arithmetic.map((
      name,
    ): Entry => [name, {
      ...shared(name),
      signature: String(shared(name).signature).replaceAll("Int", sort),
    }]),
    [
      "eqz",
      comparison(sort, {
        evaluate: (a) => a === 0n,
        smt: (a) => `(= ${a} (_ bv0 ${width}))`,
        meaning: "is zero",
      }),
    ] as Entry,
    ...tests.map((name): Entry => [name, comparison(`${sort} ${sort}`, shared(name))]),
    ...[8, 16, 32].filter((bits) => bits < width).map((bits): Entry => [`extend${bits}_s`, {
      signature: `${sort} -> ${sort}`,
      evaluate: (a) => BigInt.asIntN(bits, a),
      smt: (a) => `((_ sign_extend ${width - bits}) ((_ extract ${bits - 1} 0) ${a}))`,
      meaning: `the low ${bits} bits, with their sign`,
    }]),
  ].map(([name, operator]) => [`${sort}.${name}`, operator]);
}

function floatOperators(width: 32 | 64): Entry[] {
  const [sort, { round }] = [`f${width}`, FORMATS[width]];
  const op = (
    name: string,
    meaning: string,
    smt: Smt,
    f: (...args: number[]) => number,
  ): Entry => [`${sort}.${name}`, {
    signature: `${`${sort} `.repeat(f.length)}-> ${sort}`,
    evaluate: (a, b) => round(f(a, b)),
    smt,
    meaning,
  }];
  const test = (
    name: string,
    smt: Smt,
    evaluate: (a: number, b: number) => boolean,
  ): Entry => [
    `${sort}.${name}`,
    comparison(`${sort} ${sort}`, { evaluate, smt, meaning: `${name}, as in IEEE 754` }),
  ];
  // Z3 cannot prove that a float adder or multiplier commutes. With their arguments sorted, `a + b`
  // and `b + a` become the same SMT term.
  const commuting = (name: string): Smt => (...args) => `(${name} RNE ${args.sort().join(" ")})`;
  // Dividing by 4 is exactly multiplying by 0.25, but Z3 cannot prove that. So a division by a
  // literal power of two is encoded as a product.
  const quotient: Smt = (a, b) => {
    const [, sign, exponent, zeros] = /^\(fp (#b.) #b(\d+) (#b0+)\)$/.exec(b) ?? [];
    const opposite = exponent?.includes("1") ? 2 ** exponent.length - 2 - parseInt(exponent, 2) : 0;
    if (opposite < 1) return `(fp.div RNE ${a} ${b})`;
    return commuting("fp.mul")(
      a,
      `(fp ${sign} #b${opposite.toString(2).padStart(exponent.length, "0")} ${zeros})`,
    );
  };
  // SMT-LIB's `fp.min` ignores a NaN, and may give either of 0 and −0. WebAssembly gives NaN and
  // −0.
  const extreme = (before: string, sign: string): Smt => (a, b) =>
    `(ite (or (fp.isNaN ${a}) (${before} ${a} ${b}) (and (fp.eq ${a} ${b}) (${sign} ${a}))) ${a} ${b})`;
  return [
    op("add", "sum", commuting("fp.add"), (a, b) => a + b),
    op("sub", "difference", call("fp.sub RNE"), (a, b) => a - b),
    op("mul", "product", commuting("fp.mul"), (a, b) => a * b),
    op("div", "quotient", quotient, (a, b) => a / b),
    op(
      "min",
      "minimum; NaN if either is",
      extreme("fp.lt", "fp.isNegative"),
      (a, b) => Math.min(a, b),
    ),
    op(
      "max",
      "maximum; NaN if either is",
      extreme("fp.gt", "fp.isPositive"),
      (a, b) => Math.max(a, b),
    ),
    op("neg", "negation", call("fp.neg"), (a) => -a),
    op("abs", "absolute value", call("fp.abs"), Math.abs),
    op("sqrt", "square root", call("fp.sqrt RNE"), Math.sqrt),
    op("ceil", "rounded up", call("fp.roundToIntegral RTP"), Math.ceil),
    op("floor", "rounded down", call("fp.roundToIntegral RTN"), Math.floor),
    op("trunc", "rounded toward zero", call("fp.roundToIntegral RTZ"), Math.trunc),
    op(
      "nearest",
      "rounded to nearest, ties to even",
      call("fp.roundToIntegral RNE"),
      FloatFormat.nearestWhole,
    ),
    test("eq", call("fp.eq"), (a, b) => a === b),
    test("ne", (a, b) => `(not (fp.eq ${a} ${b}))`, (a, b) => a !== b),
    test("lt", call("fp.lt"), (a, b) => a < b),
    test("le", call("fp.leq"), (a, b) => a <= b),
    test("gt", call("fp.gt"), (a, b) => a > b),
    test("ge", call("fp.geq"), (a, b) => a >= b),
  ];
}

/** A conversion, whose name gives its signature: `f32.convert_i64_s` is `i64 -> f32`. */
function conversion(
  name: string,
  meaning: string,
  smt: Smt,
  evaluate: SortedOperator["evaluate"],
  more: Partial<SortedOperator> = {},
): Entry {
  return [name, {
    signature: `${/_([if]\d\d)/.exec(name)![1]} -> ${name.slice(0, 3)}`,
    meaning,
    smt,
    evaluate,
    ...more,
  }];
}

function toFloat(width: 32 | 64, name = "to_fp"): string {
  return `(_ ${name} ${FORMATS[width].exponentBits} ${FORMATS[width].precision})`;
}

function betweenIntegersAndFloats(bits: 32 | 64, width: 32 | 64, sign: "s" | "u"): Entry[] {
  const [least, limit] = sign === "s" ? [-(2 ** (bits - 1)), 2 ** (bits - 1)] : [0, 2 ** bits];
  const [float, integer] = [
    FLOATS[width].smt.literal,
    (n: bigint) => INTEGERS[bits].Int.smt!.literal(n),
  ];
  const fits = (a: number) => Math.trunc(a) >= least && a < limit;
  // A float fits if it is above `least - 1`, as −0.5 truncates to 0. Where the format cannot hold
  // that number, no float lies between it and `least`, and the bound is `least` itself.
  const hasOneLess = FORMATS[width].round(least - 1) < least;
  const smtFits = (a: string) =>
    `(and (${hasOneLess ? "fp.gt" : "fp.geq"} ${a} ${
      float(hasOneLess ? least - 1 : least)
    }) (fp.lt ${a} ${float(limit)}))`;
  const truncated = (a: number) => BigInt.asIntN(bits, BigInt(Math.trunc(a)));
  const smtTruncated = call(`(_ fp.to_${sign}bv ${bits}) RTZ`);
  const [lowest, highest] = [BigInt(least), BigInt(limit) - 1n].map((n) => BigInt.asIntN(bits, n));
  return [
    conversion(
      `i${bits}.trunc_f${width}_${sign}`,
      "toward zero; no value out of range",
      smtTruncated,
      (a) => fits(a) ? truncated(a) : undefined,
      { smtDefined: ([a]) => smtFits(a) },
    ),
    conversion(
      `i${bits}.trunc_sat_f${width}_${sign}`,
      "toward zero, within the range; 0 for NaN",
      (a) =>
        `(ite ${smtFits(a)} ${smtTruncated(a)} (ite (fp.isNaN ${a}) ${
          integer(0n)
        } (ite (fp.isNegative ${a}) ${integer(lowest)} ${integer(highest)})))`,
      (a) => fits(a) ? truncated(a) : Number.isNaN(a) ? 0n : a < 0 ? lowest : highest,
    ),
    conversion(
      `f${width}.convert_i${bits}_${sign}`,
      "the nearest float",
      call(`${toFloat(width, sign === "s" ? "to_fp" : "to_fp_unsigned")} RNE`),
      (a) => {
        const n = sign === "s" ? a : BigInt.asUintN(bits, a);
        return width === 64 || Number.isSafeInteger(Number(n))
          ? FORMATS[width].round(Number(n))
          : FORMATS[width].fromFraction(Fraction.of(n));
      },
    ),
  ];
}

const operators: Record<string, SortedOperator> = Object.fromEntries([
  ...WIDTHS.flatMap(integerOperators),
  ...WIDTHS.flatMap(floatOperators),
  conversion(
    "i32.wrap_i64",
    "the low 32 bits",
    call("(_ extract 31 0)"),
    (a) => BigInt.asIntN(32, a),
  ),
  conversion("i64.extend_i32_s", "with the sign", call("(_ sign_extend 32)"), (a) => a),
  conversion(
    "i64.extend_i32_u",
    "with zeros",
    call("(_ zero_extend 32)"),
    (a) => BigInt.asUintN(32, a),
  ),
  conversion("f32.demote_f64", "the nearest f32", call(`${toFloat(32)} RNE`), Math.fround),
  conversion("f64.promote_f32", "the same number", call(`${toFloat(64)} RNE`), (a) => a),
  ...WIDTHS.flatMap((bits) =>
    WIDTHS.flatMap((width) =>
      (["s", "u"] as const).flatMap((sign) => betweenIntegersAndFloats(bits, width, sign))
    )
  ),
  ...WIDTHS.map((width) =>
    conversion(
      `f${width}.reinterpret_i${width}`,
      "the float with these bits",
      call(toFloat(width)),
      (a) => FORMATS[width].fromBits(a),
    )
  ),
  [
    "select",
    {
      signature: "?s ?s i32 -> ?s",
      evaluate: (a, b, test) => test !== 0n ? a : b,
      smt: (a, b, test) => `(ite (= ${test} ${FALSE}) ${b} ${a})`,
      meaning: "the first argument if the third is not zero, else the second",
    } satisfies SortedOperator,
  ],
]);

/**
 * An integer sort, with extra test values for conversions. `extend8_s` changes at 128, for one. A
 * conversion to a float has rounding ties at numbers with only two or three bits set.
 */
function integerSort(width: 32 | 64): SortSpec<bigint> {
  const { Int } = INTEGERS[width];
  const bit = (random: () => number) => 1n << BigInt(Math.floor(random() * width));
  return {
    ...Int,
    corners: [...Int.corners!, 128n, 32768n, ...width === 64 ? [1n << 31n, 1n << 32n] : []],
    random: (random) =>
      random() < 0.15
        ? BigInt.asIntN(width, bit(random) + bit(random) + bit(random) % 3n)
        : Int.random!(random),
  };
}

const i32 = integerSort(32);

const sorts: SortedDomainSpec["sorts"] = {
  i32: withTypedLiterals("i32", {
    ...i32,
    truth: (value) => value !== 0n,
    smt: { ...i32.smt!, truth: (term) => `(distinct ${term} ${FALSE})` },
  }),
  i64: withTypedLiterals("i64", integerSort(64)),
  f32: withTypedLiterals("f32", FLOATS[32]),
  f64: withTypedLiterals("f64", FLOATS[64]),
};

export const wasm: Domain = defineDomain({
  name: "wasm",
  description: "WebAssembly's integers and floats, with their conversions",
  sorts,
  finer: { upTo: "a NaN's bits", spec: withNanBits(sorts, operators) },
  rust: FOLD_WASM,
  agreement: "refines",
  constants: WIDTHS.flatMap((width) => [
    ...["0", "1", "-1"].map((text) => `i${width}.const ${text}`),
    ...["0", "-0", "1", "-1", "2", "inf"].map((text) => `f${width}.const ${text}`),
  ]),
  operators,
  leftOut: Object.fromEntries(
    ["f32.copysign", "f64.copysign", "i32.reinterpret_f32", "i64.reinterpret_f64"].map((
      name,
    ) => [name, "it can see the bits of a NaN, and here all NaNs of a sort are one value"]),
  ),
  conjunction: "i32.and",
  predicates: Object.keys(operators).filter((name) => /\.(eqz?|ne|[lg][te](_.)?)$/.test(name)),
  fold: Object.keys(operators),
  solver: {
    tactic: "(if is-qfbv qfbv qffp)",
    fallbacks: [BY_CASES_AND_POLYNOMIALS],
    rlimit: 4_000_000,
  },
}, "wasm");
