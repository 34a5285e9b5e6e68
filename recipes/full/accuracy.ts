/**
 * Rules that make a term larger and more accurate, which is what Herbie looks for. A sum or a
 * difference of nearly equal floats loses digits, so each family pairs some sums with quotients and
 * products that may equal them.
 */

import { type Recipe, type Rule, Ruleset, type Term, type Workload } from "../../engine/mod.ts";
import { guardedCandidates } from "../guards.ts";
import { among, template } from "./shared.ts";

const OP = "+ -";
const [SUM, SQUARES, CUBES] = ["(OP a b)", "(OP (* a a) (* b b))", "(OP (pow a 3) (pow b 3))"];

const STAGES: [name: string, sums: Workload, larger: Workload][] = [
  ["opposites", template(SUM, { OP }), template("(OP a (neg b))", { OP })],
  [
    "common denominators",
    template("(OP (/ a b) (/ c d)) (OP a (/ c d)) (OP (/ a b) c)", { OP }),
    template("(/ (OP X Y) Z)", { OP, X: "a (* a d)", Y: "c (* b c)", Z: "b d (* b d)" }),
  ],
  ["differences of squares", template(SQUARES, { OP }), template(`(* (+ a b) ${SUM})`, { OP })],
  [
    "conjugates",
    template(SUM, { OP }),
    template(`(/ ${SQUARES} ${SUM}) (/ ${CUBES} (+ (* a a) (* b (OP b a))))`, { OP }),
  ],
  [
    "inverse tangents",
    template("(OP (atan a) (atan b))", { OP }),
    template(`(atan2 ${SUM} (OP 1 (* a b)))`, { OP }),
  ],
  [
    "waves of sums",
    template(`(F ${SUM})`, { OP, F: "sin cos" }),
    template("(OP (* (F a) (cos b)) (* (F a) (sin b)))", { OP, F: "sin cos" }),
  ],
  [
    "waves beside one",
    template("(OP (F a) 1) (- 1 (F a))", { OP, F: "cos cosh" }),
    template("(* K (pow (F (/ a 2)) 2))", { K: "2 -2", F: "sin cos sinh cosh" }),
  ],
  [
    "sums of exponentials",
    template("(OP (exp a) (exp X))", { OP, X: "b (neg a)" }),
    template("(* 2 (F a)) (* (exp b) (OP (exp (- a b)) 1))", { OP, F: "sinh cosh" }),
  ],
];

/** The divisor is guarded too. Herbie's e-graph holds both branches, and from 0/0 its rules merge everything. */
function guarded({ lhs, rhs }: Rule, divisor: Term): Term {
  const isSafe = ["!=", divisor, "0"];
  return ["if", isSafe, ["/", rhs[1], ["if", isSafe, divisor, "1"]], lhs];
}

export const accuracy: Recipe = async (run) => {
  // From both sides, the rules that shrink would derive all of these.
  const options = { prior: new Ruleset(run.domain, []), minimizeLimits: { iterations: 0 } };
  const stages = [];
  for (const [name, sums, larger] of STAGES) {
    const isSum = among(sums);
    stages.push(
      await run.infer(name, sums.union(larger), {
        ...options,
        keep: ({ lhs }) => isSum(lhs),
      }),
    );
  }
  await run.minimize("guards", guardedCandidates(stages, guarded), options);
};
