/** The paper's recipe for trigonometry, which fast-forwards over seven workloads. */

import {
  Filter,
  type Recipe,
  type Rule,
  showTerm,
  subterms,
  type Term,
  Workload,
} from "../engine/mod.ts";

const without = (...patterns: string[]) => Filter.Not(Filter.Or(...patterns.map(Filter.Contains)));
const apply = (ops: string, values: string) =>
  Workload.of("(OP VAL)").plug("OP", ops).plug("VAL", values);
const sums = (terms: Workload) => Workload.of("(+ E E) (- E E)").plug("E", terms);
const halved = (terms: Workload) => Workload.of("X (/ X 2)").plug("X", terms);
const squared = (terms: Workload) => Workload.of("(sqr X)").plug("X", terms);

const [ALL, SIN_COS, NUMBERS] = ["sin cos tan", "sin cos", "-2 -1 0 1 2"];

const constants = apply(ALL, "0 (/ PI 6) (/ PI 4) (/ PI 3) (/ PI 2) PI (* PI 2)")
  .filter(without("(tan (/ PI 2))")).union("0 1");
const transformed = apply(ALL, "a (~ a) (+ PI a) (- PI a) (+ a a)");
const symmetries = constants.union(transformed, Workload.of("(~ X)").plug("X", transformed));
const coangles = apply(SIN_COS, "a (+ (/ PI 2) a) (- (/ PI 2) a) (* 2 a)");
const shifted = Workload.of("X (- 1 X) (+ 1 X)").plug("X", coangles);
const twoAngles = apply(SIN_COS, "a b (+ a b) (- a b)");
const products = (terms: Workload) =>
  Workload.of("(* X X)").plug("X", terms)
    .filter(without("(* (sin ?x) (sin ?x))", "(* (cos ?x) (cos ?x))"));

/** The seven workloads of the paper's section on developer experience. */
export const PAPER_WORKLOADS: Record<string, Workload> = {
  "constants": constants,
  "symmetry and periodicity": symmetries,
  "sums of squares": symmetries
    .filter(without("(sin (+ ?x ?x))", "(cos (+ ?x ?x))", "(tan (+ ?x ?x))"))
    .union(sums(squared(apply(ALL, "a b")))),
  "coangles": coangles.union(NUMBERS),
  "power reduction": halved(shifted.union(squared(apply(SIN_COS, "a")))).union(NUMBERS),
  "products to sums": halved(sums(twoAngles).union(products(twoAngles))).union(NUMBERS),
  "sums": twoAngles.filter(without("(cos (- ?a ?b))", "(sin (- ?a ?b))"))
    .union(sums(products(apply(SIN_COS, "a b"))).filter(without("(+ ?x ?x)")), NUMBERS),
};

/** The sines, cosines and tangents in a term. */
function applications(term: Term): string[] {
  const found = subterms(term).filter((t) =>
    typeof t !== "string" && ALL.split(" ").includes(t[0] as string)
  );
  return [...new Set(found.map(showTerm))].sort();
}

/** With the same sines, cosines and tangents on both sides, a rule is likely plain arithmetic. */
export const isTrigonometric = ({ lhs, rhs }: Rule): boolean =>
  `${applications(lhs)}` !== `${applications(rhs)}`;

export const paper: Recipe = async (run) => {
  for (const [name, workload] of Object.entries(PAPER_WORKLOADS)) {
    await run.fastForward(name, workload, { keep: isTrigonometric });
  }
};
