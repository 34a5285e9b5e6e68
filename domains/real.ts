/** Herbie's language over the real numbers, with truth values for conditions. */

import { defineDomain, type Domain, Fraction, type SortedOperator, UNSURE } from "../engine/mod.ts";
import { ratio, type Real, sign, sub, timesPi } from "./math/ball.ts";
import { drawReal, elementary, REAL_NUMBERS, signsOf } from "./math/elementary.ts";
import { call } from "./math/integers.ts";
import { CONNECTIVES, TRUTH_VALUES } from "./math/logic.ts";
import { FOLD_FRACTIONS } from "./math/rust.ts";
import { proveReal } from "./prover/prove.ts";
const FUNCTIONS = "+ - * / neg fabs sqrt cbrt exp log pow sin cos tan asin acos atan atan2 " +
  "sinh cosh tanh asinh acosh atanh copysign fmin fmax hypot fma log1p expm1 PI E";

const comparison = (smt: string, meaning: string, ...signs: number[]): SortedOperator => ({
  signature: "Real Real -> Bool",
  evaluate(a, b) {
    const order = sign(sub(a, b));
    return order === undefined ? UNSURE : signs.includes(order);
  },
  smt: call(smt),
  meaning,
});

const equality = (meaning: string, wanted: boolean): SortedOperator[] => [
  comparison(wanted ? "=" : "distinct", meaning, ...wanted ? [0] : [-1, 1]),
  {
    signature: "Bool Bool -> Bool",
    evaluate: (a, b) => (a === b) === wanted,
    smt: call(wanted ? "=" : "distinct"),
    meaning,
  },
];

const partial = (test: (...args: string[]) => string): Pick<SortedOperator, "smtDefined"> => ({
  smtDefined: (args) => test(...args),
});
const magnitude = (a: string) => `(ite (< ${a} 0.0) (- ${a}) ${a})`;

/**
 * SMT encodings. Piecewise polynomial operators have exact ones. The others, such as `log`, are
 * uninterpreted functions, of which Z3 knows only where they have a value.
 */
const SMT: Record<string, Pick<SortedOperator, "smt" | "smtDefined">> = {
  "+": { smt: call("+") },
  "-": { smt: call("-") },
  "*": { smt: call("*") },
  "/": { smt: call("/"), ...partial((_, b) => `(distinct ${b} 0.0)`) },
  "neg": { smt: call("-") },
  "fabs": { smt: magnitude },
  "fmin": { smt: (a, b) => `(ite (< ${a} ${b}) ${a} ${b})` },
  "fmax": { smt: (a, b) => `(ite (< ${a} ${b}) ${b} ${a})` },
  "fma": { smt: (a, b, c) => `(+ (* ${a} ${b}) ${c})` },
  "copysign": { smt: (a, b) => `(ite (< ${b} 0.0) (- ${magnitude(a)}) ${magnitude(a)})` },
  "sqrt": partial((a) => `(>= ${a} 0.0)`),
  "log": partial((a) => `(> ${a} 0.0)`),
  "log1p": partial((a) => `(> ${a} (- 1.0))`),
  "asin": partial((a) => `(<= ${magnitude(a)} 1.0)`),
  "acos": partial((a) => `(<= ${magnitude(a)} 1.0)`),
  "acosh": partial((a) => `(>= ${a} 1.0)`),
  "atanh": partial((a) => `(< ${magnitude(a)} 1.0)`),
  "atan2": partial((y, x) => `(not (= ${y} ${x} 0.0))`),
  "tan": partial((a) => `(distinct (real_cos ${a}) 0.0)`),
  "pow": partial((a, b) => `(or (> ${a} 0.0) (ite (= ${a} 0.0) (> ${b} 0.0) (real_whole ${b})))`),
};

const functions = Object.entries(elementary(...FUNCTIONS.split(" ")));

const PRELUDE = [
  ...functions.filter(([name]) => !SMT[name]?.smt).map(([name, { arity }]) =>
    `(declare-fun real_${name} (${"Real ".repeat(arity)}) Real)`
  ),
  "(declare-fun real_whole (Real) Bool)",
].join("\n");

function smtNumber(value: Real): string {
  const { n, d } = value.pis ?? value.exact ?? Fraction.ofDouble(value.mid);
  const number = `(/ ${n < 0n ? `(- ${-n}.0)` : `${n}.0`} ${d}.0)`;
  return value.pis ? `(* ${number} real_PI)` : number;
}

export const real: Domain = defineDomain({
  name: "real",
  description: "Herbie's real numbers; a right side has a value wherever its left side has",
  sorts: {
    Real: {
      ...REAL_NUMBERS,
      corners: [
        ...REAL_NUMBERS.corners,
        ratio(-1, 2),
        ...[1, 2, 4].map((d) => timesPi(Fraction.of(1, d))),
      ],
      // The scale varies: `(asin a)` has a value only up to 1, and `(log (- a 4))` only above 4.
      random: (random) => drawReal(random, [3, 3, 0.9, 0.9, 12][Math.floor(random() * 5)]),
      smt: { sort: "Real", literal: smtNumber },
    },
    Bool: TRUTH_VALUES,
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
  solver: { lastResort: true, prelude: PRELUDE, rlimit: 100_000 },
  inputOnly: ["if"],
  operators: {
    ...Object.fromEntries(
      functions.map((
        [name, { arity, ...meanings }],
      ) => [name, {
        ...meanings,
        smt: arity > 0 ? call(`real_${name}`) : () => `real_${name}`,
        ...SMT[name],
        signature: `${"Real ".repeat(arity)}-> Real`,
      }]),
    ),
    "if": {
      signature: "Bool ?s ?s -> ?s",
      lazy: true,
      picks: (test) => test ? 1 : 2,
      evaluate: (test, a, b) => test === undefined ? undefined : test ? a : b,
      smt: call("ite"),
      smtDefined: ([test], [hasTest, hasA, hasB]) =>
        `(and ${hasTest} (ite ${test} ${hasA} ${hasB}))`,
      meaning:
        "the second argument if the first is true, else the third; the other is not evaluated",
    },
    "<": comparison("<", "less", -1),
    "<=": comparison("<=", "less or equal", -1, 0),
    ">": comparison(">", "greater", 1),
    ">=": comparison(">=", "greater or equal", 0, 1),
    "==": equality("equal", true),
    "!=": equality("different", false),
    ...CONNECTIVES,
  },
}, "real");
