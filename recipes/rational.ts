/** The paper's recipes for fractions: two levels of operators, and then rules with a guard. */

import { Filter, type Recipe, Workload } from "../engine/mod.ts";
import { guardedCandidates } from "./guards.ts";

const grammar = Workload.of("E (UOP E) (BOP E E)").plug("UOP", "~ fabs").plug("BOP", "+ - * /");
const hasVariable = Filter.Or(Filter.Contains("a"), Filter.Contains("b"), Filter.Contains("c"));

export const paper: Recipe = async (run) => {
  const oneOperator = grammar.plug("E", "a b c 0 -1 1");
  await run.infer("one operator", oneOperator);
  await run.infer("two levels", grammar.plug("E", oneOperator).filter(hasVariable));
};

export const guarded: Recipe = async (run) => {
  await paper(run);
  const factors = Workload.of("V (* V V)").plug("V", "a b");
  const sums = Workload.of("(+ F F) (- F F)").plug("F", factors);
  await run.infer("quotients of sums", Workload.of("(/ S S)").plug("S", sums).union(sums, factors));

  const guards = guardedCandidates(
    run.stages,
    ({ lhs, rhs }, divisor) => ["if", divisor, rhs, lhs],
  );
  await run.minimize("guards", guards, { prefer: "small" });
};
