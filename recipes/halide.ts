/** The paper's recipes for Halide's expressions. */

import { Filter, Metric, type Recipe, Workload } from "../engine/mod.ts";

const variables = "a b c";
const everything = {
  variables,
  constants: "-1 0 1",
  operators: ["- !", "&& || ^ + - * min max < <= == !=", "select"],
};

export const a5: Recipe = async (run) => {
  await run.recursiveRules("all operators", everything, Metric.Atoms, 5);
};

/**
 * Terms of up to two levels, such as `(+ (* a b) (- c))`, with their variables in canonical order.
 */
function twoLevels(binary: string): Workload {
  const inner = Workload.of("V (UOP V) (BOP V V)").plug("UOP", "- !");
  return Workload.of("V (BOP E E)").plug("E", inner).plug("BOP", binary).plug("V", variables)
    .filter(Filter.Canon("a", "b", "c"));
}

export const paper: Recipe = async (run) => {
  const upTo5 = (name: string, constants: string, ...operators: string[]) =>
    run.recursiveRules(name, { variables, constants, operators }, Metric.Atoms, 5);
  await upTo5("logic", "0 1", "!", "&& || ^");
  const arithmetic = await upTo5("arithmetic", "-1 0 1", "-", "+ - * min max");
  await upTo5("predicates", "-1 0 1", "-", "< <= == !=", "select");
  await run.recursiveRules("all operators", everything, Metric.Atoms, 4);

  await run.infer("two levels of arithmetic", twoLevels("+ - * < max min"));
  await run.infer("two levels of predicates", twoLevels("&& || != <= == < max min"));

  const selects = Workload.of(
    "(select V V V) (select V (OP V V) V) (select V V (OP V V)) (select V (OP V V) (OP V V))",
    "(OP V (select V V V))",
  ).plug("V", "a b c d");
  const options = { prior: arithmetic, minimizeLimits: { iterations: 1 } };
  await run.infer("select with + - *", selects.plug("OP", "+ - *"), options);
  await run.infer("select with min max", selects.plug("OP", "min max"), options);
};
