/**
 * Spreads work over threads. In goes a list of tasks, such as 1,000 rules to validate. Out come
 * their results, in order, and the same as on one thread.
 *
 * Functions cannot cross between threads, so each helper loads the domain anew, and tasks are plain
 * data (`tasks.ts`). Every thread takes the next task from a shared counter until none is left.
 */

import { Worker } from "node:worker_threads";
import { scratchDirectory } from "../../storage/connection.ts";
import type { Domain, DomainRules } from "../language/domain.ts";
import type { Agreement } from "../language/spec.ts";
import type { ValidateOptions } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import type { Derivation, DeriveOptions } from "../saturation/derive.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import { type Goal, plainGoal, type PlainRule } from "../terms/plain_rule.ts";
import { type Job, taskCount, type TaskResult, work } from "./tasks.ts";

export interface ThreadOptions {
  /** How many threads to use; the default is the cores. A domain with no `origin` gets one. */
  jobs?: number;
  onProgress?(done: number, total: number): void;
}

export interface HelperInput {
  origin: string;
  agreement: Agreement;
  job: Job;
  counter: Int32Array;
  scratch?: string;
}

export interface HelperOutput {
  results: [index: number, result: TaskResult][];
  error?: string;
}

const RULES_PER_CHUNK = 32;
/** A helper takes a while to start, so a job this short does without. */
const TASKS_PER_THREAD = 2;

function startHelper(workerData: HelperInput): Promise<HelperOutput> {
  return new Promise((resolve, reject) => {
    const helper = new Worker(entryPoint("engine/threads/helper_thread"), { workerData });
    helper.on("message", resolve).on("error", reject);
  });
}

async function runJob(domain: Domain, job: Job, options: ThreadOptions): Promise<TaskResult[]> {
  const { jobs = navigator.hardwareConcurrency, onProgress } = options;
  const total = taskCount(job);
  const counter = new Int32Array(new SharedArrayBuffer(4));
  const input = {
    origin: domain.origin!,
    agreement: domain.agreement,
    job,
    counter,
    scratch: scratchDirectory,
  };
  const length = domain.origin ? Math.min(jobs, Math.floor(total / TASKS_PER_THREAD)) - 1 : 0;
  const helpers = Array.from({ length }, () => startHelper(input));
  const results: TaskResult[] = [];
  await work(domain, job, counter, (index, result) => {
    results[index] = result;
    onProgress?.(index + 1, total);
  });
  for (const output of await Promise.all(helpers)) {
    if (output.error) throw new InputError(output.error);
    for (const [index, result] of output.results) results[index] = result;
  }
  return results;
}

/** The verdict of each rule. */
export async function validateAll(
  domain: Domain,
  rules: Iterable<PlainRule>,
  options: ThreadOptions & ValidateOptions = {},
): Promise<Verdict[]> {
  const all = Array.from(rules, plainGoal);
  const chunks = Array.from(
    { length: Math.ceil(all.length / RULES_PER_CHUNK) },
    (_, i) => all.slice(i * RULES_PER_CHUNK, (i + 1) * RULES_PER_CHUNK),
  );
  return (await runJob(
    domain,
    { kind: "validate", chunks, effort: options.effort },
    options,
  ) as Verdict[][]).flat();
}

/** `derive`, for each goal. */
export async function deriveAll(
  rules: DomainRules,
  goals: Iterable<Goal>,
  options: DeriveOptions & ThreadOptions = {},
): Promise<Derivation[]> {
  const { mode, scheduler, iterations, nodes, matches } = options;
  const job: Job = {
    kind: "derive",
    rules: Array.from(rules, plainGoal),
    goals: Array.from(goals, plainGoal),
    options: { mode, scheduler, iterations, nodes, matches },
  };
  return await runJob(rules.domain, job, options) as Derivation[];
}
