/** Exponentials, logarithms, powers and roots over the reals, fast-forwarded through exp. */

import { defineDomain, type Domain } from "../engine/mod.ts";
import { proveExponential } from "./math/exp_prover.ts";
import { ARITHMETIC, cbrt, exp, IF, log, pow, type Real, REALS, sqrt } from "./math/real.ts";
import { RING } from "./math/ring.ts";
import { ARITHMETIC_ALIASES } from "./rational.ts";

/** The paper's RAT. */
export const RATIONAL_LAWS: readonly string[] = [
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
  prove: proveExponential,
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
    exp: { arity: 1, evaluate: exp, meaning: "e to the power" },
    log: { arity: 1, evaluate: log, meaning: "natural logarithm, of a positive number" },
    sqrt: { arity: 1, evaluate: sqrt, meaning: "square root, of a number that is not negative" },
    cbrt: { arity: 1, evaluate: cbrt, meaning: "cube root, of any number" },
    pow: {
      arity: 2,
      evaluate: pow,
      meaning: "power; a negative base needs an integer exponent, and base 0 a positive one",
    },
    ...ARITHMETIC,
    if: IF,
  },
}, "exponential");
