/** `enumo derive` and `enumo prove`: which goals follow from some rules, on all threads. */

import { type Context, contextOf, type Settings } from "../language/context.ts";
import type { DomainRules } from "../language/domain.ts";
import { instancesOf } from "../language/instances.ts";
import { type Goal, plainGoal, PlainRule } from "../language/terms/plain_rule.ts";
import { Validator } from "../prove/validator.ts";
import {
  type Derivation,
  deriveChecked,
  type DeriveOptions,
  deriveWith,
} from "../rewrite/saturation/derive.ts";
import { mayAddNoValue } from "../rewrite/saturation/marking.ts";
import { schedulerOf } from "../rewrite/saturation/scheduler.ts";
import { runTasks, type Task } from "../stages/threads.ts";

interface Options extends DeriveOptions {
  /**
   * Under `where-defined`, the paper derives `(pow 0 ?a) ==> 0` by way of `(log 0)`, which has no value.
   * With this, such a derivation counts too, if the goal is proved valid.
   */
  asInPaper?: boolean;
}

async function isValid(context: Context, goal: Goal): Promise<boolean> {
  using validator = new Validator(context, "verify");
  for (const instance of instancesOf(context.domain, goal)) {
    if ((await validator.validate(instance)).status !== "valid") return false;
  }
  return true;
}

export const deriveTask: Task<{ rules: Goal[]; options: Options }, Goal, Derivation> = {
  name: "derive",
  start(context, { rules: goals, options }) {
    const { domain } = context;
    const rules = goals.map((goal) => PlainRule.from(goal));
    const derivesInPaper = (goal: Goal) =>
      options.asInPaper && domain.agreement === "where-defined" &&
      rules.some((rule) => mayAddNoValue(domain, rule, true)) &&
      deriveWith(domain, rules, goal, schedulerOf(options), options.mode).derived;
    return async (goal) => {
      const result = deriveChecked(domain, rules, goal, options);
      if (result.derived || result.conflict) return result;
      // Only a solver knows that, say, `(udiv x (or y 1))` has a value at every input.
      const lacksOnlyValues = result.stop === "no value" || derivesInPaper(goal);
      return lacksOnlyValues && await isValid(context, goal)
        ? { derived: true, stop: "goal" }
        : result;
    };
  },
};

export async function deriveAll(
  rules: DomainRules,
  goals: Iterable<Goal>,
  options: Options & Settings = {},
): Promise<Derivation[]> {
  const { mode, scheduler, iterations, nodes, matches, asInPaper } = options;
  const shared = {
    rules: Array.from(rules, plainGoal),
    options: { mode, scheduler, iterations, nodes, matches, asInPaper },
  };
  const context = contextOf(rules.domain, options);
  const done = await runTasks(context, deriveTask, shared, Array.from(goals, plainGoal));
  return done.map((result) => result ?? { derived: false, stop: "timeout" });
}
