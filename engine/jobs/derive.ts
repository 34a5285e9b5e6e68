/** `enumo derive`: which of many goals follow from some rules, on all threads. */

import { contextOf, type Settings } from "../language/context.ts";
import type { DomainRules } from "../language/domain.ts";
import { type Goal, plainGoal, PlainRule } from "../language/terms/plain_rule.ts";
import {
  type Derivation,
  deriveChecked,
  type DeriveOptions,
} from "../rewrite/saturation/derive.ts";
import { runTasks, type Task } from "../stages/threads.ts";

export const deriveTask: Task<{ rules: Goal[]; options: DeriveOptions }, Goal, Derivation> = {
  name: "derive",
  start({ domain }, shared) {
    const rules = shared.rules.map((goal) => PlainRule.from(goal));
    return (goal) => deriveChecked(domain, rules, goal, shared.options);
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
