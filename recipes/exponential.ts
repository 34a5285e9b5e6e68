/**
 * The paper's recipe for exponentials, which fast-forwards over one group of functions at a time.
 */

import { EXP_LAWS } from "../domains/exponential.ts";
import { Filter, type Recipe, type Rule, Ruleset, Workload } from "../engine/mod.ts";

const noTowers = Filter.Not(
  Filter.Or(Filter.Contains("(exp (exp ?x))"), Filter.Contains("(log (log ?x))")),
);

function twoLevels(unary: string, binary: string): Workload {
  const level = Workload.of("E (UOP E) (BOP E E)").plug("UOP", unary).plug("BOP", binary);
  return level.plug("E", level.plug("E", "a b c")).filter(noTowers);
}

/**
 * Rejects a bare variable as a left side. `?a ==> (pow ?a 1)` also fires on 0, which leads to
 * `(pow 0 0)`, a term with no value.
 */
const hasStructure = ({ lhs }: Rule) => typeof lhs !== "string" || lhs[0] !== "?";

export const paper: Recipe = async (run) => {
  await run.minimize("laws of exp and log", Ruleset.of(run.domain, ...EXP_LAWS), {
    minimizeLimits: { iterations: 0 },
  });
  const assume = ["a", "b", "c"].flatMap((x) =>
    [[x, `(exp (log ${x}))`], [x, `(log (exp ${x}))`]] as const
  );
  const stage = (name: string, workload: Workload) =>
    run.fastForward(name, workload, { assume, keep: hasStructure });
  const canonical = Filter.Canon("a", "b", "c");

  const constants = Workload.of("K (OP K) (pow a K) (pow K a)").plug("OP", "exp log sqrt cbrt");
  await stage("constants", constants.plug("K", "0 1").union("a"));
  await stage("exp", twoLevels("exp", "+ *"));
  await stage("log", twoLevels("log", "+"));
  await stage("roots", twoLevels("exp log sqrt cbrt", "+ *"));
  await stage("powers", twoLevels("exp log sqrt cbrt", "+ * pow"));
  await stage("quotients", twoLevels("sqrt cbrt", "/").filter(canonical));
};
