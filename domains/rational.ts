/** Exact rational arithmetic, in which a quotient by zero has no value. */

import {
  defineDomain,
  type Domain,
  type DomainSpec,
  Fraction,
  measure,
  type Operator,
} from "../engine/mod.ts";
import { FOLD_FRACTIONS } from "./math/rust.ts";
import { proveReal } from "./prover/prove.ts";

/**
 * The paper writes negation as `~`, and the absolute value as `fabs`. Users may write `-` and
 * `abs`.
 */
export const ARITHMETIC_ALIASES: DomainSpec<unknown>["aliases"] = [
  { from: "-", arity: 1, to: "~" },
  { from: "abs", arity: 1, to: "fabs" },
];

const binary = (
  name: string,
  meaning: string,
  evaluate: (a: Fraction, b: Fraction) => Fraction | undefined,
): Operator<Fraction> => ({ arity: 2, evaluate, smt: (a, b) => `(${name} ${a} ${b})`, meaning });

/** The cases of a normal form multiply with a rule's size, so larger rules go straight to Z3. */
const MOST_ATOMS = 24;

export const rational: Domain = defineDomain<Fraction>({
  name: "rational",
  description: "exact rational numbers; both sides of a rule are defined at the same inputs",
  corners: [0, 1, -1, 2, -3].map((n) => Fraction.of(n)),
  random: (random) => Fraction.of(Math.round((random() - 0.5) * 24), random() < 0.7 ? 1 : 2),
  constants: ["-1", "0", "1"],
  literal: Fraction.parse,
  aliases: ARITHMETIC_ALIASES,
  fold: ["~", "fabs", "+", "-", "*", "/", "if"],
  fingerprint: String,
  truth: ({ sign }) => sign !== 0,
  rust: FOLD_FRACTIONS,
  // What holds of all reals holds of fractions.
  prove: (lhs, rhs, claim) =>
    measure("atoms", [lhs, rhs, claim?.condition ?? []]) <= MOST_ATOMS
      ? proveReal(lhs, rhs, claim)
      : "it is too large",
  smt: {
    truth: (a) => `(distinct ${a} 0.0)`,
    sort: "Real",
    literal: ({ n, d }) => `(/ ${n < 0n ? `(- ${-n}.0)` : `${n}.0`} ${d}.0)`,
    tactic: "qfnra-nlsat",
    proveFirst: true,
  },
  operators: {
    "~": { arity: 1, evaluate: (a) => a.neg(), smt: (a) => `(- ${a})`, meaning: "negation" },
    "fabs": {
      arity: 1,
      evaluate: (a) => a.abs(),
      smt: (a) => `(ite (< ${a} 0.0) (- ${a}) ${a})`,
      meaning: "absolute value",
    },
    "+": binary("+", "sum", (a, b) => a.add(b)),
    "-": binary("-", "difference", (a, b) => a.sub(b)),
    "*": binary("*", "product", (a, b) => a.mul(b)),
    "/": {
      ...binary(
        "/",
        "quotient; undefined if the divisor is 0",
        (a, b) => b.sign ? a.div(b) : undefined,
      ),
      smtDefined: ([, b]) => `(not (= ${b} 0.0))`,
    },
    "if": {
      arity: 3,
      lazy: true,
      picks: (c) => c.sign ? 1 : 2,
      evaluate: (c, a, b) => c && (c.sign ? a : b),
      smt: (c, a, b) => `(ite (= ${c} 0.0) ${b} ${a})`,
      smtDefined: ([c], [hasC, hasA, hasB]) => `(and ${hasC} (ite (= ${c} 0.0) ${hasB} ${hasA}))`,
      meaning:
        "the second argument if the first is nonzero, else the third; the other is not evaluated",
    },
  },
}, "rational");
