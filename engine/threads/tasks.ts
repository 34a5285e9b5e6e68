/** The chunks of work that any thread can do. Their inputs and results are plain data. */

import type { Domain } from "../language/domain.ts";
import { Validator } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import { type Derivation, deriveChecked, type DeriveOptions } from "../saturation/derive.ts";
import { type Goal, PlainRule } from "../terms/plain_rule.ts";

export type Job =
  | { kind: "validate"; chunks: Goal[][]; effort?: number }
  | { kind: "derive"; rules: Goal[]; goals: Goal[]; options: DeriveOptions };

export type TaskResult = Verdict[] | Derivation;

export function taskCount(job: Job): number {
  return job.kind === "validate" ? job.chunks.length : job.goals.length;
}

/** Takes task after task of a job, until the counter that all threads share says none is left. */
export async function work(
  domain: Domain,
  job: Job,
  counter: Int32Array,
  report: (index: number, result: TaskResult) => void,
): Promise<void> {
  const toRule = (goal: Goal) => PlainRule.from(goal);
  const rules = job.kind === "derive" ? job.rules.map(toRule) : [];
  const next = () => Atomics.add(counter, 0, 1);
  for (let index = next(); index < taskCount(job); index = next()) {
    if (job.kind === "derive") {
      report(index, deriveChecked(domain, rules, job.goals[index], job.options));
      continue;
    }
    // A solver for each chunk keeps its answers independent of which thread had which chunk.
    using validator = new Validator(domain, job);
    const verdicts: Verdict[] = [];
    for (const goal of job.chunks[index]) verdicts.push(await validator.validate(toRule(goal)));
    report(index, verdicts);
  }
}
