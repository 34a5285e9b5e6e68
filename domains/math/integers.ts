/** Unbounded integers as Halide has them, for `halide` and `int`. */

import { type Operator, parseInteger, type SortSpec } from "../../engine/mod.ts";

/** The remainder is never negative, as with SMT-LIB's `mod`; a divisor of 0 gives 0. */
function remainder(a: bigint, b: bigint): bigint {
  if (b === 0n) return 0n;
  return a % b >= 0n ? a % b : a % b + (b > 0n ? b : -b);
}

export const divides = (a: bigint, b: bigint): boolean => a !== 0n && b % a === 0n;

export const call = (name: string) => (...args: string[]): string => `(${name} ${args.join(" ")})`;

const binary = (
  meaning: string,
  evaluate: (a: bigint, b: bigint) => bigint,
  smt: (a: string, b: string) => string,
): Operator<bigint> => (
  { arity: 2, evaluate, smt, meaning }
);

export const NEGATION: Operator<bigint> = {
  arity: 1,
  evaluate: (a) => -a,
  smt: call("-"),
  meaning: "negation",
};

export const INTEGER_ARITHMETIC = {
  "-": binary("difference", (a, b) => a - b, call("-")),
  "+": binary("sum", (a, b) => a + b, call("+")),
  "*": binary("product", (a, b) => a * b, call("*")),
  "/": binary(
    "Euclidean quotient; 0 if the divisor is 0",
    (a, b) => b === 0n ? 0n : (a - remainder(a, b)) / b,
    (a, b) => `(ite (= ${b} 0) 0 (div ${a} ${b}))`,
  ),
  "min": binary("minimum", (a, b) => a < b ? a : b, (a, b) => `(ite (< ${a} ${b}) ${a} ${b})`),
  "max": binary("maximum", (a, b) => a < b ? b : a, (a, b) => `(ite (< ${a} ${b}) ${b} ${a})`),
  "%": binary(
    "Euclidean remainder; 0 if the divisor is 0",
    remainder,
    (a, b) => `(ite (= ${b} 0) 0 (mod ${a} ${b}))`,
  ),
};

/** The literals of a sort with `width` bits, signed or unsigned: for 8 bits, from −128 to 255. */
export function wordLiterals(
  width: number,
  wrap: (value: bigint) => bigint,
): Pick<SortSpec<bigint>, "literal" | "range"> {
  const [least, most] = [-(1n << BigInt(width - 1)), (1n << BigInt(width)) - 1n];
  return {
    range: `from ${least} to ${most}`,
    literal(text) {
      const value = parseInteger(text);
      return value !== undefined && value >= least && value <= most ? wrap(value) : undefined;
    },
  };
}

export const INTEGERS = {
  corners: [0n, 1n, -1n, 2n, -2n],
  random: (random) => BigInt(Math.round((random() - 0.5) * (random() < 0.7 ? 14 : 200))),
  literal: (text) => /^-?\d+$/.test(text) ? BigInt(text) : undefined,
  smt: { sort: "Int", literal: (n) => n < 0n ? `(- ${-n})` : `${n}` },
} satisfies SortSpec<bigint>;
