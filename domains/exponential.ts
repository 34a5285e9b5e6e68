/** Exponentials, logarithms, powers and roots over the reals, fast-forwarded through exp. */

import { defineDomain, type Domain } from "../engine/mod.ts";
import type { Real } from "./math/ball.ts";
import { ARITHMETIC, elementary, IF, REALS } from "./math/elementary.ts";
import { RING } from "./math/ring.ts";
import { proveReal } from "./prover/prove.ts";
import { ARITHMETIC_ALIASES } from "./rational.ts";

/** The trusted laws of rational arithmetic, which the paper calls RAT. */
const RATIONAL_LAWS: readonly string[] = [
  ...RING,
  "(/ ?a 1) ==> ?a",
  "(/ ?a ?b) <=> (* ?a (/ 1 ?b))",
  "(* ?a (/ ?b ?c)) <=> (/ (* ?a ?b) ?c)",
  "(/ (/ ?a ?b) ?c) <=> (/ ?a (* ?b ?c))",
];

/** The part of the paper's EXP that is about exp and log alone. */
export const EXP_LAWS: readonly string[] = [
  "(exp (+ ?a ?b)) <=> (* (exp ?a) (exp ?b))",
  "(exp (~ ?a)) <=> (/ 1 (exp ?a))",
  "(exp 0) ==> 1",
  "(log (exp ?a)) ==> ?a",
  "(exp (log ?a)) ==> ?a",
];

export const exponential: Domain = defineDomain<Real>({
  ...REALS,
  name: "exponential",
  description:
    "real numbers with exp, log, powers and roots; sides agree wherever both are defined",
  constants: ["0", "1"],
  aliases: ARITHMETIC_ALIASES,
  prove: proveReal,
  fastForwarding: {
    rules: [...RATIONAL_LAWS, ...EXP_LAWS],
    exploratory: [
      "(pow ?a ?b) <=> (exp (* ?b (log ?a)))",
      "(sqrt ?a) <=> (pow ?a 1/2)",
      "(cbrt ?a) <=> (pow ?a 1/3)",
    ],
    forbidden: [],
    // The exploratory rules need a positive base.
    conditional: true,
  },
  operators: {
    ...elementary("exp", "log", "sqrt", "cbrt", "pow"),
    ...ARITHMETIC,
    if: IF,
  },
}, "exponential");
