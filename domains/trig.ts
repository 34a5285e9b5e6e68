/** Trigonometry over the reals, fast-forwarded through cis x = cos x + i sin x. */

import { defineDomain, type Domain } from "../engine/mod.ts";
import type { Real } from "./math/ball.ts";
import { ARITHMETIC, elementary, REALS } from "./math/elementary.ts";
import { RING_WITHOUT_GROWTH } from "./math/ring.ts";
import { FOLD_FRACTIONS } from "./math/rust.ts";
import { proveReal } from "./prover/prove.ts";
import { ARITHMETIC_ALIASES } from "./rational.ts";

/**
 * The trusted laws of arithmetic, which the paper calls R. Those about quotients assume a nonzero
 * divisor, so no term such as `(/ 0 0)` may enter the e-graph.
 */
const FIELD = [
  ...RING_WITHOUT_GROWTH,
  "(+ ?a (- ?b ?c)) ==> (- ?a (- ?c ?b))",
  "(+ (+ ?a ?b) (- ?a ?b)) ==> (+ ?a ?a)",
  "(- (+ ?a ?b) (- ?a ?b)) ==> (+ ?b ?b)",
  "(- (+ ?a ?b) (+ ?a ?c)) ==> (- ?b ?c)",
  "(- (- ?a ?b) (- ?a ?c)) ==> (- ?c ?b)",
  "(- (- ?a ?b) (+ ?a ?c)) ==> (~ (+ ?b ?c))",
  "(+ (~ ?a) (~ ?b)) ==> (~ (+ ?a ?b))",
  "(- (~ ?a) (~ ?b)) ==> (~ (- ?a ?b))",
  "(/ 0 ?a) ==> 0",
  "(/ ?a ?a) ==> 1",
  "(~ (/ ?a ?b)) <=> (/ (~ ?a) ?b)",
  "(/ ?a (~ ?b)) ==> (~ (/ ?a ?b))",
  "(/ (~ ?a) (~ ?b)) ==> (/ ?a ?b)",
  "(+ (/ ?a ?c) (/ ?b ?c)) ==> (/ (+ ?a ?b) ?c)",
  "(- (/ ?a ?c) (/ ?b ?c)) ==> (/ (- ?a ?b) ?c)",
  "(+ 1 (/ ?a 2)) ==> (/ (+ 2 ?a) 2)",
  "(- 1 (/ ?a 2)) ==> (/ (- 2 ?a) 2)",
  "(/ (/ ?a ?b) 2) ==> (/ ?a (* 2 ?b))",
  "(/ (+ ?a ?a) 4) ==> (/ ?a 2)",
  "(/ (+ ?a ?a) (* 4 ?b)) ==> (/ ?a (* 2 ?b))",
  "(- (/ ?a 2) (/ ?a 4)) ==> (/ ?a 4)",
];

/** The trusted laws of `cis` and `I`, which the paper calls C. */
const CIS = [
  "(cis 0) ==> 1",
  "(cis (/ PI 2)) ==> I",
  "(cis (~ (/ PI 2))) ==> (~ I)",
  "(cis PI) ==> -1",
  "(cis (* PI 2)) ==> 1",
  "(cis (+ PI ?a)) ==> (~ (cis ?a))",
  "(cis (~ (+ PI ?a))) ==> (~ (cis (~ ?a)))",
  "(cis (+ ?a ?b)) ==> (* (cis ?a) (cis ?b))",
  "(cis (- ?a ?b)) ==> (* (cis ?a) (cis (~ ?b)))",
  "(cis (~ (+ ?a ?b))) ==> (* (cis (~ ?a)) (cis (~ ?b)))",
  "(cis (~ (- ?a ?b))) ==> (* (cis (~ ?a)) (cis ?b))",
  "(cis (~ ?a)) ==> (/ 1 (cis ?a))",
  "(/ 1 I) ==> (~ I)",
  "(* I I) ==> -1",
];

/** Twice the cosine, and 2i times the sine, of an angle. */
const even = (angle: string) => `(+ (cis ${angle}) (cis (~ ${angle})))`;
const odd = (angle: string) => `(- (cis ${angle}) (cis (~ ${angle})))`;
const [sum, difference] = ["(+ ?a ?b)", "(- ?a ?b)"];

/**
 * The exploratory rules, which the paper calls E. They define the functions through `cis`. The
 * second rule for the sine is sin x = cos(π/2 − x), which needs no division by i.
 */
const DEFINITIONS = [
  `(cos ?a) <=> (/ ${even("?a")} 2)`,
  `(sin ?a) <=> (/ ${odd("?a")} (* 2 I))`,
  `(sin ?a) ==> (/ (+ (cis (- (/ PI 2) ?a)) (cis (~ (- (/ PI 2) ?a)))) 2)`,
  "(tan ?a) ==> (/ (sin ?a) (cos ?a))",
  `(* (cos ?a) (cos ?b)) ==> (/ (+ ${even(difference)} ${even(sum)}) 4)`,
  `(* (sin ?a) (sin ?b)) ==> (/ (- ${even(difference)} ${even(sum)}) 4)`,
  `(* (sin ?a) (cos ?b)) ==> (/ (+ ${odd(sum)} ${odd(difference)}) (* 4 I))`,
  `(* (cos ?a) (sin ?b)) ==> (/ (- ${odd(sum)} ${odd(difference)}) (* 4 I))`,
  "(sqr ?a) ==> (* ?a ?a)",
];

export const trig: Domain = defineDomain<Real>({
  ...REALS,
  name: "trig",
  description: "real numbers with sine, cosine and tangent; sides agree wherever both are defined",
  constants: ["0", "1", "PI"],
  aliases: ARITHMETIC_ALIASES,
  fold: Object.keys(ARITHMETIC),
  spell: (literal) => /^(-|0$)/.test(literal) ? ["~", literal.replace("-", "")] : undefined,
  rust: FOLD_FRACTIONS,
  prove: proveReal,
  fastForwarding: {
    rules: [...FIELD, ...CIS],
    exploratory: DEFINITIONS,
    forbidden: ["cis", "I", "sqr"],
  },
  operators: {
    ...elementary("sin", "cos", "tan", "PI"),
    tan: { ...elementary("tan").tan, partial: true },
    ...ARITHMETIC,
    ...elementary("sqr"),
    cis: { arity: 1 },
    I: { arity: 0 },
  },
}, "trig");
