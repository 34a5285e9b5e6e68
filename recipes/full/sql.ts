/** Expressions first, as in any language of scalars. Then plans, each left side with inputs of its own. */

import type { Recipe } from "../../engine/mod.ts";

export const fullSql: Recipe = async (run) => {
  await run.explore({
    ops: "and or not = <> < <= > >= + - neg is-null not-distinct coalesce nullif if",
    budget: 300,
    literals: false,
  });
  const onPlans = run.domain.operators.filter(({ takes }) =>
    takes.some(({ name }) => name === "Plan")
  ).map(({ name }) => name);
  const ops = new Set(onPlans).difference(new Set(run.domain.spec.inputOnly));
  await run.explore({ ops: [...ops, "and"].join(" "), budget: 670 });
};
