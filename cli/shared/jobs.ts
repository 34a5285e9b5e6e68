/** Spreads validation and derivation over threads, with the same results as on one. */

import {
  type Derivation,
  type DeriveOptions,
  type Domain,
  type Goal,
  InputError,
  type Rule,
  type Verdict,
} from "../../mod.ts";
import { Worker } from "node:worker_threads";
import { entryPoint } from "./layout.ts";
import { type Job, taskCount, type TaskResult, work } from "./tasks.ts";
import { progress } from "./terminal.ts";

export interface WorkerInput {
  /** As given to `--domain`. */
  domainName: string;
  job: Job;
  counter: Int32Array;
  scratch?: string;
}

export interface WorkerOutput {
  results: [index: number, result: TaskResult][];
  error?: string;
}

const RULES_PER_CHUNK = 32;
/** A helper takes a while to start, so a job this short does without. */
const TASKS_PER_THREAD = 2;

let settings: { threads: number; scratch?: string } = { threads: 1 };

export function setJobs(threads: number, scratch?: string): void {
  settings = { threads, scratch };
}

function startHelper(input: WorkerInput): Promise<WorkerOutput> {
  return new Promise((resolve, reject) => {
    new Worker(entryPoint("worker"), { workerData: input }).on("message", resolve).on(
      "error",
      reject,
    );
  });
}

async function runJob(domain: Domain, domainName: string, job: Job): Promise<TaskResult[]> {
  const total = taskCount(job);
  const counter = new Int32Array(new SharedArrayBuffer(4));
  const input = { domainName, job, counter, scratch: settings.scratch };
  const length = Math.max(0, Math.min(settings.threads, Math.floor(total / TASKS_PER_THREAD)) - 1);
  const helpers = Array.from({ length }, () => startHelper(input));
  const results: TaskResult[] = [];
  await work(domain, job, counter, (index, result) => {
    results[index] = result;
    progress(job.kind, index + 1, total);
  });
  for (const output of await Promise.all(helpers)) {
    if (output.error) throw new InputError(output.error);
    for (const [index, result] of output.results) results[index] = result;
  }
  return results;
}

const sides = ({ lhs, rhs }: Rule): Goal => ({ lhs, rhs });

export async function validateAll(
  domain: Domain,
  domainName: string,
  rules: Rule[],
): Promise<Verdict[]> {
  const chunks = Array.from(
    { length: Math.ceil(rules.length / RULES_PER_CHUNK) },
    (_, i) => rules.slice(i * RULES_PER_CHUNK, (i + 1) * RULES_PER_CHUNK).map(sides),
  );
  return (await runJob(domain, domainName, { kind: "validate", chunks }) as Verdict[][]).flat();
}

export async function deriveAll(
  domain: Domain,
  domainName: string,
  rules: Rule[],
  goals: Rule[],
  options: DeriveOptions,
): Promise<Derivation[]> {
  const job: Job = { kind: "derive", rules: rules.map(sides), goals: goals.map(sides), options };
  return await runJob(domain, domainName, job) as Derivation[];
}
