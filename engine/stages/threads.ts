/**
 * Spreads work over threads. In goes a list of tasks, such as 1,000 rules to validate. Out come
 * their results, in order, and the same as on one thread.
 *
 * Functions cannot cross between threads, so each helper loads the domain anew, and tasks are plain
 * data (`tasks.ts`). Every thread takes the next task from a shared counter until none is left.
 */

import { Worker } from "node:worker_threads";
import { scratchDirectory } from "../../storage/connection.ts";
import type { ValidateOptions } from "../prove/validator.ts";
import { TIMED_OUT, type Verdict } from "../prove/verdict.ts";
import type { Generalized, GeneralizeOptions } from "../search/generalization/generalize.ts";
import type { Domain, DomainRules } from "../language/domain.ts";
import { type Expr, labelledTerm } from "../language/expr.ts";
import { isSparse } from "../language/shapes/fitting.ts";
import type { Agreement } from "../language/spec.ts";
import { type Goal, plainGoal, type PlainRule } from "../language/terms/plain_rule.ts";
import type { Term } from "../language/terms/term.ts";
import type { Derivation, DeriveOptions } from "../rewrite/saturation/derive.ts";
import {
  type Simplified,
  simplifierOf,
  type SimplifyOptions,
} from "../rewrite/simplification/simplify.ts";
import { deadlineIn, until, watching } from "../support/checkpoint.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import {
  type InputOf,
  type Job,
  type Kind,
  type ResultOf,
  type SettingsOf,
  work,
} from "../jobs/tasks.ts";

export interface ThreadOptions {
  /** How many threads to use; the default is the cores. A domain with no `origin` gets one. */
  jobs?: number;
  /** Stops after so many seconds. What is not done by then says so in its result. */
  timeout?: number;
  onProgress?(done: number, total: number): void;
}

export interface HelperSetup {
  origin: string;
  agreement: Agreement;
}

export interface HelperInput {
  job: Job;
  scratch?: string;
}

/** A helper sends one of these for each task that is `done`, and one more at the end of a job. */
export interface HelperOutput {
  done?: [index: number, result: unknown];
  error?: string;
}

type Report = (index: number, result: unknown) => void;

const RULES_PER_CHUNK = 32;
/** A helper takes a while to start, so a job this short does without. */
const TASKS_PER_THREAD = 2;

/** Stays between jobs, with its Z3 and its prepared statements, and does not keep the process alive. */
class Helper {
  readonly #worker: Worker;
  readonly #waiting: (PromiseWithResolvers<HelperOutput> & { report: Report })[] = [];

  constructor(workerData: HelperSetup) {
    this.#worker = new Worker(entryPoint("engine/jobs/helper_thread"), { workerData });
    this.#worker.on("message", (output: HelperOutput) => {
      if (output.done) return this.#waiting[0].report(...output.done);
      this.#waiting.shift()!.resolve(output);
      if (this.#waiting.length === 0) this.#worker.unref();
    }).on("error", (error: Error) => {
      team = undefined;
      for (const { reject } of this.#waiting.splice(0)) reject(error);
    });
  }

  help(input: HelperInput, report: Report): Promise<HelperOutput> {
    const reply = Promise.withResolvers<HelperOutput>();
    this.#waiting.push({ ...reply, report });
    this.#worker.ref();
    this.#worker.postMessage(input);
    return reply.promise;
  }

  /** Whatever it is doing is no longer wanted. */
  dismiss(): void {
    this.#worker.unref();
    void this.#worker.terminate();
  }
}

/** The helpers of the domain that was used last. */
let team: { domain: Domain; helpers: Helper[] } | undefined;

function dismissTeam(): void {
  for (const helper of team?.helpers ?? []) helper.dismiss();
  team = undefined;
}

function helpersFor(domain: Domain, count: number): Helper[] {
  if (count <= 0 || domain.origin === undefined) return [];
  if (team?.domain !== domain && jobsUnderWay === 1) dismissTeam();
  team ??= { domain, helpers: [] };
  if (team.domain !== domain) return [];
  while (team.helpers.length < count) {
    team.helpers.push(new Helper({ origin: domain.origin, agreement: domain.agreement }));
  }
  return team.helpers.slice(0, count);
}

let jobsUnderWay = 0;

/** The result of one kind of task for each input, unless the time-out comes first. */
export async function runTasks<K extends Kind>(
  domain: Domain,
  kind: K,
  settings: SettingsOf<K>,
  inputs: InputOf<K>[],
  { jobs = navigator.hardwareConcurrency, timeout, onProgress }: ThreadOptions,
  onResult?: (index: number, result: ResultOf<K>) => void,
): Promise<(ResultOf<K> | undefined)[]> {
  const job: Job = {
    kind,
    settings,
    inputs,
    counter: new Int32Array(new SharedArrayBuffer(4)),
    deadline: deadlineIn(timeout),
    isWatched: onResult !== undefined,
  };
  jobsUnderWay++;
  try {
    const helpers = helpersFor(
      domain,
      Math.min(jobs, Math.floor(inputs.length / TASKS_PER_THREAD)) - 1,
    );
    const results: (ResultOf<K> | undefined)[] = inputs.map(() => undefined);
    const report: Report = (index, result) => {
      results[index] = result as ResultOf<K>;
      onResult?.(index, results[index]!);
    };
    const replies = Promise.all(
      helpers.map((helper) => helper.help({ job, scratch: scratchDirectory }, report)),
    );
    await work(domain, job, (index, result) => {
      report(index, result);
      onProgress?.(index + 1, inputs.length);
    });
    const { promise: stopped, reject } = Promise.withResolvers<never>();
    for (const { error } of await watching(Promise.race([replies, stopped]), reject)) {
      if (error) throw new InputError(error);
    }
    return results;
  } catch (error) {
    Atomics.store(job.counter, 0, inputs.length);
    if (jobsUnderWay === 1) dismissTeam();
    throw error;
  } finally {
    jobsUnderWay--;
  }
}

/** The verdict of each rule. */
export async function validateAll(
  domain: Domain,
  rules: Iterable<PlainRule>,
  options: ThreadOptions & ValidateOptions = {},
): Promise<Verdict[]> {
  const all = Array.from(rules, plainGoal);
  // A rule about shapes may take seconds, so those are shared out more finely.
  const size = isSparse(domain) ? 2 : RULES_PER_CHUNK;
  const chunks = Array.from(
    { length: Math.ceil(all.length / size) },
    (_, i) => all.slice(i * size, (i + 1) * size),
  );
  const settings = { effort: options.effort, deadline: deadlineIn(options.timeout) };
  const done = await runTasks(domain, "validate", settings, chunks, options);
  return chunks.flatMap((chunk, i) => chunk.map((_, j) => done[i]?.[j] ?? TIMED_OUT));
}

/** `derive`, for each goal. */
export async function deriveAll(
  rules: DomainRules,
  goals: Iterable<Goal>,
  options: DeriveOptions & ThreadOptions = {},
): Promise<Derivation[]> {
  const { mode, scheduler, iterations, nodes, matches } = options;
  const settings = {
    rules: Array.from(rules, plainGoal),
    options: { mode, scheduler, iterations, nodes, matches },
  };
  const done = await runTasks(
    rules.domain,
    "derive",
    settings,
    Array.from(goals, plainGoal),
    options,
  );
  return done.map((result) => result ?? { derived: false, stop: "timeout" });
}

/** `simplify`, for each of some parsed terms. */
export async function simplifyAll(
  rules: DomainRules,
  terms: readonly Term[],
  options: SimplifyOptions & ThreadOptions = {},
): Promise<Simplified[]> {
  const { scheduler, iterations, nodes, matches, assume, steps, parts, costs } = options;
  const settings = {
    rules: Array.from(rules, plainGoal),
    options: { scheduler, iterations, nodes, matches, assume, steps, parts, costs: costs?.table },
    count: terms.length,
  };
  const deadline = deadlineIn(options.timeout);
  const done = await runTasks(rules.domain, "simplify", settings, [...terms], options);
  const again = (term: Term) => simplifierOf(rules.domain, [...rules], options, terms.length)(term);
  const results: Simplified[] = [];
  for (const [i, term] of terms.entries()) {
    const result = done[i] === null ? await until(deadline, () => again(term)) : done[i];
    results.push(result ?? { term, stop: "timeout", iterations: 0, nodes: 0, growth: new Map() });
  }
  return results;
}

/** The same for typed terms. A term on which the rules do not come to rest stays as it is. */
export async function simplifiedTerms(
  rules: DomainRules,
  terms: readonly Expr[],
  options: SimplifyOptions & ThreadOptions,
): Promise<Expr[]> {
  const given = terms.map(labelledTerm);
  return (await simplifyAll(rules, given, options)).map(({ term }, i) =>
    rules.domain.resolve([term, given[i]])[0]
  );
}

/** `generalize`, for each example. `onResult` gets each as it comes. */
export async function generalizeAll<R extends PlainRule>(
  domain: Domain,
  examples: readonly R[],
  options: GeneralizeOptions & ThreadOptions & {
    onResult?(index: number, result: Generalized<R>): void;
  } = {},
): Promise<Generalized<R>[]> {
  const { effort, greedy, costs, onResult } = options;
  const resultOf = (i: number, found?: Generalized<Goal>): Generalized<R> =>
    found
      ? { ...found, rule: examples[i].with(found.rule) }
      : { rule: examples[i], verdict: TIMED_OUT, general: false };
  const done = await runTasks(
    domain,
    "generalize",
    { effort, greedy, costs: costs?.table },
    examples.map(plainGoal),
    options,
    onResult && ((i, found) => onResult(i, resultOf(i, found))),
  );
  return done.map((found, i) => resultOf(i, found));
}
