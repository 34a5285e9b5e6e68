/** The pieces of work that any thread can do. Their inputs and results are plain data. */

import type { Domain } from "../language/domain.ts";
import { Validator } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import {
  type Derivation,
  type DeriveOptions,
  deriveWith,
  type Goal,
} from "../saturation/derive.ts";
import { Scheduler } from "../saturation/scheduler.ts";
import { PlainRule } from "../terms/plain_rule.ts";

export type Job =
  | { kind: "validate"; chunks: Goal[][] }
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
  const toRule = ({ lhs, rhs }: Goal) => new PlainRule(lhs, rhs);
  const rules = job.kind === "derive" ? job.rules.map(toRule) : [];
  for (let index; (index = Atomics.add(counter, 0, 1)) < taskCount(job);) {
    if (job.kind === "derive") {
      const scheduler = Scheduler.saturating(job.options);
      report(index, deriveWith(domain, rules, job.goals[index], scheduler, job.options.mode));
      continue;
    }
    // A solver for each chunk keeps its answers independent of which thread had which chunk.
    using validator = new Validator(domain);
    const verdicts: Verdict[] = [];
    for (const goal of job.chunks[index]) verdicts.push(await validator.validate(toRule(goal)));
    report(index, verdicts);
  }
}
