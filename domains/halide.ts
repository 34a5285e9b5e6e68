/** Halide's integer expressions: unbounded, with nonzero as true, and predicates giving 0 or 1. */

import { defineDomain, type Domain, type Operator } from "../engine/mod.ts";
import { INTEGER_ARITHMETIC, INTEGERS, NEGATION } from "./math/integers.ts";

type Op = Operator<bigint>;

const bit = (truth: boolean) => truth ? 1n : 0n;
const smtBit = (truth: string) => `(ite ${truth} 1 0)`;
const smtTrue = (a: string) => `(not (= ${a} 0))`;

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

const { "-": difference, ...arithmetic } = INTEGER_ARITHMETIC;

export const halide: Domain = defineDomain<bigint>({
  name: "halide",
  description: "unbounded integers, as in Halide's simplifier",
  ...INTEGERS,
  constants: ["-1", "0", "1"],
  literal: (text) => text === "true" ? 1n : text === "false" ? 0n : INTEGERS.literal(text),
  truth: (n) => n !== 0n,
  conjunction: "&&",
  predicates: "! < <= > >= == != && || ^ ->".split(" "),
  inputOnly: ["%", ">", ">="],
  smt: { ...INTEGERS.smt, truth: smtTrue, rlimit: 500_000 },
  operators: {
    "-": [NEGATION, difference],
    "!": {
      arity: 1,
      evaluate: (a) => bit(a === 0n),
      smt: (a) => smtBit(`(= ${a} 0)`),
      meaning: "1 if the argument is 0, else 0",
    },
    ...arithmetic,
    "<": comparison("<", "less", (a, b) => a < b),
    "<=": comparison("<=", "less or equal", (a, b) => a <= b),
    ">": comparison(">", "greater", (a, b) => a > b),
    ">=": comparison(">=", "greater or equal", (a, b) => a >= b),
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
