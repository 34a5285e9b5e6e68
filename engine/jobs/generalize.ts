/** `enumo generalize`: the most general rule for each of many examples, on all threads. */

import { contextOf, type Settings } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { type Goal, Rule } from "../language/terms/rule.ts";
import { TIMED_OUT } from "../prove/verdict.ts";
import { generalize, type Generalized } from "../search/generalization/generalize.ts";
import { runTasks, type Task } from "../stages/threads.ts";

export const generalizeTask: Task<undefined, Goal, Omit<Generalized, "rule"> & { rule: Goal }> = {
  name: "generalize",
  start: (context) => (goal) => generalize(context.domain, Rule.from(goal), context),
};

/** `onResult` gets each result as it comes. */
export async function generalizeAll(
  domain: Domain,
  examples: readonly Rule[],
  options: Settings & { onResult?(index: number, result: Generalized): void } = {},
): Promise<Generalized[]> {
  const results = examples.map((rule): Generalized => (
    { rule, verdict: TIMED_OUT, general: false }
  ));
  await runTasks(contextOf(domain, options), generalizeTask, undefined, examples, (i, found) => {
    results[i] = { ...found, rule: Rule.from(found.rule) };
    options.onResult?.(i, results[i]);
  });
  return results;
}
