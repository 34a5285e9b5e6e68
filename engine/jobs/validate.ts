/** The verdicts of many rules, on all threads. */

import { contextOf, type Settings } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { isSparse } from "../language/shapes/fitting.ts";
import { type Goal, Rule } from "../language/terms/rule.ts";
import { verdictOn } from "../paper/rule.ts";
import { Validator } from "../prove/validator.ts";
import { TIMED_OUT, type Verdict } from "../prove/verdict.ts";
import { runTasks, type Task } from "../stages/threads.ts";
import { until } from "../support/checkpoint.ts";

const RULES_PER_CHUNK = 32;

/** The rules of a chunk share a solver. A time-out keeps the verdicts so far. */
export const validateTask: Task<{ exact?: boolean }, Goal[], Verdict[]> = {
  name: "validate",
  start: (context, { exact }) => async (chunk) => {
    using validator = new Validator(context, "verify");
    const verdicts: Verdict[] = [];
    await until(context.deadline, async () => {
      const rules = chunk.map(Rule.from);
      for (const [i, rule] of rules.entries()) {
        if (verdicts.at(-1)?.status === "invalid") validator.testAhead(rules.slice(i));
        verdicts.push(await verdictOn(rule, validator, exact));
      }
    });
    return verdicts;
  },
};

export async function validateAll(
  domain: Domain,
  rules: Iterable<Rule>,
  { exact, ...settings }: Settings & { exact?: boolean } = {},
): Promise<Verdict[]> {
  const all = [...rules];
  // A rule about shapes may take seconds, so those are shared out more finely.
  const size = isSparse(domain) ? 2 : RULES_PER_CHUNK;
  const chunks = Array.from(
    { length: Math.ceil(all.length / size) },
    (_, i) => all.slice(i * size, (i + 1) * size),
  );
  const done = await runTasks(contextOf(domain, settings), validateTask, { exact }, chunks);
  return chunks.flatMap((chunk, i) => chunk.map((_, j) => done[i]?.[j] ?? TIMED_OUT));
}
