/** Halide's integer expressions: unbounded, with nonzero as true, and predicates giving 0 or 1. */

import { defineDomain, type Domain, type Operator } from "../engine/mod.ts";

type Op = Operator<bigint>;

const bit = (truth: boolean) => truth ? 1n : 0n;
const smtBit = (truth: string) => `(ite ${truth} 1 0)`;
const smtTrue = (a: string) => `(not (= ${a} 0))`;

const arithmetic = (name: string, meaning: string, evaluate: Op["evaluate"]): Op => (
  { arity: 2, evaluate, smt: (a, b) => `(${name} ${a} ${b})`, meaning }
);

const comparison = (
  name: string,
  meaning: string,
  holds: (a: bigint, b: bigint) => boolean,
): Op => ({
  arity: 2,
  evaluate: (a, b) => bit(holds(a, b)),
  smt: (a, b) => smtBit(`(${name} ${a} ${b})`),
  meaning: `1 if ${meaning}, else 0`,
});

const connective = (
  name: string,
  meaning: string,
  holds: (a: boolean, b: boolean) => boolean,
): Op => ({
  arity: 2,
  evaluate: (a, b) => bit(holds(a !== 0n, b !== 0n)),
  smt: (a, b) => smtBit(`(${name} ${smtTrue(a)} ${smtTrue(b)})`),
  meaning: `logical ${meaning}: nonzero is true, and the result is 0 or 1`,
});

/** The remainder is never negative, as with SMT-LIB's `div`. */
function euclidean(a: bigint, b: bigint): bigint {
  if (b === 0n) return 0n;
  return a % b >= 0n ? a / b : a / b - (b > 0n ? 1n : -1n);
}

export const halide: Domain = defineDomain<bigint>({
  name: "halide",
  description: "unbounded integers, as in Halide's simplifier",
  corners: [0n, 1n, -1n, 2n, -2n],
  random: (random) => BigInt(Math.round((random() - 0.5) * (random() < 0.7 ? 14 : 200))),
  constants: ["-1", "0", "1"],
  literal: (text) => /^-?\d+$/.test(text) ? BigInt(text) : undefined,
  smt: { sort: "Int", literal: (n) => n < 0n ? `(- ${-n})` : `${n}`, rlimit: 500_000 },
  operators: {
    "-": [
      { arity: 1, evaluate: (a) => -a, smt: (a) => `(- ${a})`, meaning: "negation" },
      arithmetic("-", "difference", (a, b) => a - b),
    ],
    "!": {
      arity: 1,
      evaluate: (a) => bit(a === 0n),
      smt: (a) => smtBit(`(= ${a} 0)`),
      meaning: "1 if the argument is 0, else 0",
    },
    "+": arithmetic("+", "sum", (a, b) => a + b),
    "*": arithmetic("*", "product", (a, b) => a * b),
    "/": {
      arity: 2,
      evaluate: euclidean,
      smt: (a, b) => `(ite (= ${b} 0) 0 (div ${a} ${b}))`,
      meaning: "Euclidean quotient; 0 if the divisor is 0",
    },
    "min": {
      arity: 2,
      evaluate: (a, b) => a < b ? a : b,
      smt: (a, b) => `(ite (< ${a} ${b}) ${a} ${b})`,
      meaning: "minimum",
    },
    "max": {
      arity: 2,
      evaluate: (a, b) => a < b ? b : a,
      smt: (a, b) => `(ite (< ${a} ${b}) ${b} ${a})`,
      meaning: "maximum",
    },
    "<": comparison("<", "less", (a, b) => a < b),
    "<=": comparison("<=", "less or equal", (a, b) => a <= b),
    "==": comparison("=", "equal", (a, b) => a === b),
    "!=": comparison("distinct", "different", (a, b) => a !== b),
    "&&": connective("and", "and", (a, b) => a && b),
    "||": connective("or", "or", (a, b) => a || b),
    "^": connective("xor", "exclusive or", (a, b) => a !== b),
    "->": connective("=>", "implication", (a, b) => !a || b),
    "select": {
      arity: 3,
      evaluate: (c, a, b) => c !== 0n ? a : b,
      smt: (c, a, b) => `(ite (= ${c} 0) ${b} ${a})`,
      meaning: "the second argument if the first is nonzero, else the third",
    },
  },
}, "halide");
