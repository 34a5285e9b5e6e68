/** `enumo derive`: which of many goals follow from some rules, on all threads. */

import { contextOf, type Settings } from "../language/context.ts";
import type { DomainRules } from "../language/domain.ts";
import { instancesOf } from "../language/instances.ts";
import { type Goal, plainGoal, PlainRule } from "../language/terms/plain_rule.ts";
import { Validator } from "../prove/validator.ts";
import {
  type Derivation,
  deriveChecked,
  type DeriveOptions,
} from "../rewrite/saturation/derive.ts";
import { runTasks, type Task } from "../stages/threads.ts";

export const deriveTask: Task<{ rules: Goal[]; options: DeriveOptions }, Goal, Derivation> = {
  name: "derive",
  start(context, shared) {
    const rules = shared.rules.map((goal) => PlainRule.from(goal));
    return async (goal) => {
      const result = deriveChecked(context.domain, rules, goal, shared.options);
      if (result.stop !== "no value") return result;
      // Only a solver knows that, say, `(sdiv x 2)` has a value at every x.
      using validator = new Validator(context, "verify");
      for (const instance of instancesOf(context.domain, goal)) {
        if ((await validator.validate(instance)).status !== "valid") return result;
      }
      return { derived: true, stop: "goal" };
    };
  },
};

export async function deriveAll(
  rules: DomainRules,
  goals: Iterable<Goal>,
  options: DeriveOptions & Settings = {},
): Promise<Derivation[]> {
  const { mode, scheduler, iterations, nodes, matches } = options;
  const shared = {
    rules: Array.from(rules, plainGoal),
    options: { mode, scheduler, iterations, nodes, matches },
  };
  const context = contextOf(rules.domain, options);
  const done = await runTasks(context, deriveTask, shared, Array.from(goals, plainGoal));
  return done.map((result) => result ?? { derived: false, stop: "timeout" });
}
