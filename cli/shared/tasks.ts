/** The pieces of work that any thread can do. Their inputs and results are plain data. */

import { Validator } from "../../engine/validate.ts";
import {
  type Derivation,
  derive,
  type DeriveOptions,
  type Domain,
  type Goal,
  Rule,
  Ruleset,
  type Verdict,
} from "../../mod.ts";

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
  const toRule = ({ lhs, rhs }: Goal) => new Rule(lhs, rhs);
  const rules = new Ruleset(domain, job.kind === "derive" ? job.rules.map(toRule) : []);
  for (let index; (index = Atomics.add(counter, 0, 1)) < taskCount(job);) {
    if (job.kind === "derive") {
      report(index, derive(rules, job.goals[index], job.options));
      continue;
    }
    // A solver for each chunk keeps its answers independent of which thread had which chunk.
    using validator = new Validator(domain);
    const verdicts: Verdict[] = [];
    for (const goal of job.chunks[index]) verdicts.push(await validator.validate(toRule(goal)));
    report(index, verdicts);
  }
}
