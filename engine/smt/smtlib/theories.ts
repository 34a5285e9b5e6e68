/** The functions of SMT-LIB 2.7's theories Core, Ints, Reals, Reals_Ints, FixedSizeBitVectors and FloatingPoint. */

import { UNSURE } from "../../language/spec.ts";
import { Fraction } from "../../support/fraction.ts";
import { ABBREVIATIONS } from "./abbreviations.ts";
import { FLOAT_THEORY } from "./floats.ts";
import {
  bitVec,
  BOOL,
  INT,
  REAL,
  type Resolver,
  type Run,
  sameValue,
  type SmtType,
  WIDEST,
} from "./types.ts";

const [BINARY, UNARY, MANY]: ((count: number) => boolean)[] = [
  (n: number) => n === 2,
  (n: number) => n === 1,
  (n: number) => n >= 2,
];
const folding = (f: Run): Run => (a, b, ...rest) =>
  rest.reduce((x, y) => x === UNSURE ? x : f(x, y), f(a, b));
const chained = (f: Run): Run => (a, b, ...rest) =>
  f(a, b) && rest.every((arg, i) => f(rest[i - 1] ?? b, arg));

/** A function whose arguments all have one sort. `make` sees that sort. */
function uniform(
  kinds: string,
  fits: (count: number) => boolean,
  make: (type: SmtType & { width: number }) => Run,
  gives?: SmtType,
): Resolver {
  return (types, indices) => {
    const [type] = types;
    const isFit = indices.length === 0 && fits(types.length) && kinds.includes(type.kind) &&
      types.every(({ text }) => text === type.text);
    return isFit
      ? { gives: gives ?? type, run: make(type as SmtType & { width: number }) }
      : undefined;
  };
}

const either = (...resolvers: Resolver[]): Resolver => (types, indices) =>
  resolvers.values().map((resolve) => resolve(types, indices)).find(Boolean);

const arithmetic = (integers: Run, reals: Run, fits = MANY) =>
  uniform(
    "Int Real",
    fits,
    ({ kind }) =>
      fits === UNARY
        ? kind === "Int" ? integers : reals
        : folding(kind === "Int" ? integers : reals),
  );

const ordering = (holds: Run) =>
  uniform(
    "Int Real",
    MANY,
    ({ kind }) => chained(kind === "Int" ? holds : (a, b) => holds(a.sub(b).sign, 0)),
    BOOL,
  );

function modulo(a: bigint, b: bigint): bigint {
  return a % b >= 0n ? a % b : a % b + (b > 0n ? b : -b);
}

/** `f` also gets the width, and each argument read as signed. Its result wraps. */
function bits(
  f: (a: bigint, b: bigint, width: bigint, signed: (n: bigint) => bigint) => bigint,
  fits = BINARY,
): Resolver {
  return uniform("BitVec", fits, ({ width }) => {
    const [size, signed] = [BigInt(width), (n: bigint) => BigInt.asIntN(width, n)];
    const run: Run = (a, b) => BigInt.asUintN(width, f(a, b, size, signed));
    return (a, b, ...rest) => rest.reduce((x, y) => run(x, y), run(a, b));
  });
}

function indexed(
  count: number,
  make: (width: number, ...indices: number[]) => [width: number, run: Run] | false,
): Resolver {
  return ([type, ...others], indices) => {
    const made = type?.kind === "BitVec" && others.length === 0 && indices.length === count &&
      make(type.width, ...indices);
    return made && made[0] >= 1 && made[0] <= WIDEST
      ? { gives: bitVec(made[0]), run: made[1] }
      : undefined;
  };
}

const rotation = (direction: number) =>
  indexed(1, (width, n) => {
    const left = BigInt((direction * n % width + width) % width);
    return [width, (a) => BigInt.asUintN(width, a << left | a >> (BigInt(width) - left))];
  });

const ORDERS: [string, string, Run][] = [
  ["<", "lt", (a, b) => a < b],
  ["<=", "le", (a, b) => a <= b],
  [">", "gt", (a, b) => a > b],
  [">=", "ge", (a, b) => a >= b],
];
const ANY = "Bool Int Real BitVec Float Data";

/**
 * By name. `ite`, `and`, `or` and `=>` are in `combinators.ts`, since they may have a result where
 * the standard leaves an argument open.
 */
export const THEORIES: ReadonlyMap<string, Resolver> = new Map(Object.entries(
  {
    ...FLOAT_THEORY,
    ...ABBREVIATIONS,
    "not": uniform("Bool", UNARY, () => (a) => !a),
    "xor": uniform("Bool", MANY, () => folding((a, b) => a !== b)),
    "=": uniform(ANY, MANY, () => chained(sameValue), BOOL),
    "distinct": uniform(
      ANY,
      MANY,
      () => (...args) => args.every((a, i) => args.slice(0, i).every((b) => !sameValue(a, b))),
      BOOL,
    ),

    "+": arithmetic((a, b) => a + b, (a, b) => a.add(b)),
    "-": either(
      arithmetic((a) => -a, (a) => a.neg(), UNARY),
      arithmetic((a, b) => a - b, (a, b) => a.sub(b)),
    ),
    "*": arithmetic((a, b) => a * b, (a, b) => a.mul(b)),
    "/": uniform("Real", MANY, () => folding((a, b) => b.sign === 0 ? UNSURE : a.div(b))),
    "div": uniform(
      "Int",
      MANY,
      () => folding((a: bigint, b: bigint) => b === 0n ? UNSURE : (a - modulo(a, b)) / b),
    ),
    "mod": uniform("Int", BINARY, () => (a, b) => b === 0n ? UNSURE : modulo(a, b)),
    "abs": arithmetic((a) => a < 0n ? -a : a, (a) => a.abs(), UNARY),
    // Z3 reads "divisible" only in some builds.
    "divisible": ([type, ...others], [n, ...more]) =>
      type === INT && others.length + more.length === 0 && n > 0
        ? { gives: BOOL, run: (a) => a % BigInt(n) === 0n, spell: ([a]) => `(= (mod ${a} ${n}) 0)` }
        : undefined,
    "to_real": uniform("Int", UNARY, () => (a) => Fraction.of(a), REAL),
    "to_int": uniform("Real", UNARY, () => (a) => a.floor(), INT),
    "is_int": uniform("Real", UNARY, () => (a) => a.isInteger, BOOL),

    "bvnot": bits((a) => ~a, UNARY),
    "bvneg": bits((a) => -a, UNARY),
    "bvand": bits((a, b) => a & b, MANY),
    "bvor": bits((a, b) => a | b, MANY),
    "bvxor": bits((a, b) => a ^ b, MANY),
    "bvnand": bits((a, b) => ~(a & b)),
    "bvnor": bits((a, b) => ~(a | b)),
    "bvxnor": bits((a, b) => ~(a ^ b)),
    "bvadd": bits((a, b) => a + b, MANY),
    "bvsub": bits((a, b) => a - b),
    "bvmul": bits((a, b) => a * b, MANY),
    "bvudiv": bits((a, b) => b === 0n ? -1n : a / b),
    "bvurem": bits((a, b) => b === 0n ? a : a % b),
    "bvsdiv": bits((a, b, _, s) => b === 0n ? s(a) < 0n ? 1n : -1n : s(a) / s(b)),
    "bvsrem": bits((a, b, _, s) => b === 0n ? a : s(a) % s(b)),
    "bvsmod": bits((a, b, _, s) => b === 0n ? a : (s(a) % s(b) + s(b)) % s(b)),
    "bvshl": bits((a, b, width) => b < width ? a << b : 0n),
    "bvlshr": bits((a, b, width) => b < width ? a >> b : 0n),
    "bvashr": bits((a, b, width, s) => s(a) >> (b < width ? b : width)),
    "bvcomp": uniform("BitVec", BINARY, () => (a, b) => a === b ? 1n : 0n, bitVec(1)),
    // These are the names that solvers used before the standard had any.
    "bv2nat": ABBREVIATIONS.ubv_to_int,
    "int2bv": ABBREVIATIONS.int_to_bv,
    "concat": (types, indices) => {
      const widths = types.map((type) => type.kind === "BitVec" ? type.width : Infinity);
      const total = widths.reduce((a, b) => a + b, 0);
      if (indices.length > 0 || types.length < 2 || total > WIDEST) return undefined;
      return {
        gives: bitVec(total),
        run: (...args) => args.reduce((a, b, i) => a << BigInt(widths[i]) | b),
      };
    },
    "extract": indexed(
      2,
      (width, high, low) =>
        high < width && [high - low + 1, (a) => BigInt.asUintN(high - low + 1, a >> BigInt(low))],
    ),
    "repeat": indexed(
      1,
      (
        width,
        n,
      ) => [width * n, (a) => a * ((1n << BigInt(width * n)) - 1n) / ((1n << BigInt(width)) - 1n)],
    ),
    "zero_extend": indexed(1, (width, n) => [width + n, (a) => a]),
    "sign_extend": indexed(
      1,
      (width, n) => [width + n, (a) => BigInt.asUintN(width + n, BigInt.asIntN(width, a))],
    ),
    "rotate_left": rotation(1),
    "rotate_right": rotation(-1),
    ...Object.fromEntries(ORDERS.flatMap(([symbol, suffix, holds]) => [
      [symbol, ordering(holds)],
      [
        `bvu${suffix}`,
        uniform("BitVec", BINARY, () => holds, BOOL),
      ],
      [
        `bvs${suffix}`,
        uniform(
          "BitVec",
          BINARY,
          ({ width }) => (a, b) => holds(BigInt.asIntN(width, a), BigInt.asIntN(width, b)),
          BOOL,
        ),
      ],
    ])),
  } satisfies Record<string, Resolver>,
));
