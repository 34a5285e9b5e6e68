/** Herbie's language over the real numbers, with truth values for conditions. */

import { defineDomain, type Domain, type SortedOperator, UNSURE } from "../engine/mod.ts";
import { Fraction } from "../engine/support/fraction.ts";
import { sign, sub, timesPi, whole } from "./math/ball.ts";
import { drawReal, elementary, REAL_NUMBERS, signsOf } from "./math/elementary.ts";
import { CONNECTIVES, TRUTH_VALUES } from "./math/logic.ts";
import { FOLD_FRACTIONS } from "./math/rust.ts";
import { proveReal } from "./prover/prove.ts";

const FUNCTIONS = "+ - * / neg fabs sqrt cbrt exp log pow sin cos tan asin acos atan atan2 " +
  "sinh cosh tanh asinh acosh atanh copysign fmin fmax hypot fma log1p expm1 PI E";

const comparison = (meaning: string, ...signs: number[]): SortedOperator => ({
  signature: "Real Real -> Bool",
  evaluate(a, b) {
    const order = sign(sub(a, b));
    return order === undefined ? UNSURE : signs.includes(order);
  },
  meaning,
});

const equality = (meaning: string, wanted: boolean): SortedOperator[] => [
  comparison(meaning, ...wanted ? [0] : [-1, 1]),
  { signature: "Bool Bool -> Bool", evaluate: (a, b) => (a === b) === wanted, meaning },
];

export const real: Domain = defineDomain({
  name: "real",
  description: "Herbie's real numbers; a right side has a value wherever its left side has",
  sorts: {
    Real: {
      ...REAL_NUMBERS,
      corners: [
        ...REAL_NUMBERS.corners,
        whole(-1, 2),
        ...[1, 2, 4].map((d) => timesPi(Fraction.of(1, d))),
      ],
      // Inverse sines need small arguments, and shifted logarithms large ones.
      random: (random) => drawReal(random, [3, 3, 0.9, 0.9, 12][Math.floor(random() * 5)]),
    },
    Bool: { ...TRUTH_VALUES, smt: undefined },
  },
  agreement: "refines",
  constants: ["0", "1", "2", "-1", "PI", "E", "true", "false"],
  aliases: [{ from: "-", arity: 1, to: "neg" }, { from: "~", arity: 1, to: "neg" }, {
    from: "abs",
    arity: 1,
    to: "fabs",
  }],
  fold: "+ - * / neg fabs < <= > >= == != && || !".split(" "),
  rust: FOLD_FRACTIONS,
  prove: proveReal,
  caseOf: signsOf,
  inputOnly: ["if"],
  operators: {
    ...Object.fromEntries(
      Object.entries(elementary(...FUNCTIONS.split(" "))).map((
        [name, { arity, ...meanings }],
      ) => [name, { ...meanings, signature: `${"Real ".repeat(arity)}-> Real` }]),
    ),
    "if": {
      signature: "Bool ?s ?s -> ?s",
      lazy: true,
      picks: (test) => test ? 1 : 2,
      evaluate: (test, a, b) => test === undefined ? undefined : test ? a : b,
      meaning:
        "the second argument if the first is true, else the third; the other is not evaluated",
    },
    "<": comparison("less", -1),
    "<=": comparison("less or equal", -1, 0),
    ">": comparison("greater", 1),
    ">=": comparison("greater or equal", 0, 1),
    "==": equality("equal", true),
    "!=": equality("different", false),
    ...Object.fromEntries(
      Object.entries(CONNECTIVES).map((
        [name, operator],
      ) => [name, { ...operator, smt: undefined }]),
    ),
  },
}, "real");
