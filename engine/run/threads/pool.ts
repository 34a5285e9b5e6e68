/**
 * Spreads work over threads. In goes a list of tasks, such as 1,000 rules to validate. Out come
 * their results, in order, and the same as on one thread.
 *
 * Functions cannot cross between threads, so each helper loads the domain anew, and tasks are plain
 * data (`tasks.ts`). Every thread takes the next task from a shared counter until none is left.
 */

import { Worker } from "node:worker_threads";
import { scratchDirectory } from "../../../storage/connection.ts";
import type { ValidateOptions } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import type { Generalized, GeneralizeOptions } from "../../find/generalization/generalize.ts";
import type { Domain, DomainRules } from "../../language/domain.ts";
import { type Expr, labelledTerm } from "../../language/expr.ts";
import type { Agreement } from "../../language/spec.ts";
import { type Goal, plainGoal, type PlainRule } from "../../language/terms/plain_rule.ts";
import type { Term } from "../../language/terms/term.ts";
import type { Derivation, DeriveOptions } from "../../rewrite/saturation/derive.ts";
import {
  type Simplified,
  simplifierOf,
  type SimplifyOptions,
} from "../../rewrite/simplification/simplify.ts";
import { entryPoint } from "../../support/entry_points.ts";
import { InputError } from "../../support/errors.ts";
import {
  type InputOf,
  type Job,
  type Kind,
  type ResultOf,
  type SettingsOf,
  work,
} from "./tasks.ts";

export interface ThreadOptions {
  /** How many threads to use; the default is the cores. A domain with no `origin` gets one. */
  jobs?: number;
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

export interface HelperOutput {
  results: [index: number, result: unknown][];
  error?: string;
}

const RULES_PER_CHUNK = 32;
/** A helper takes a while to start, so a job this short does without. */
const TASKS_PER_THREAD = 2;

/** Stays between jobs, with its Z3 and its prepared statements, and does not keep the process alive. */
class Helper {
  readonly #worker: Worker;
  readonly #waiting: PromiseWithResolvers<HelperOutput>[] = [];

  constructor(workerData: HelperSetup) {
    this.#worker = new Worker(entryPoint("engine/run/threads/helper_thread"), { workerData });
    this.#worker.on("message", (output: HelperOutput) => {
      this.#waiting.shift()!.resolve(output);
      if (this.#waiting.length === 0) this.#worker.unref();
    }).on("error", (error: Error) => {
      team = undefined;
      for (const { reject } of this.#waiting.splice(0)) reject(error);
    });
  }

  help(input: HelperInput): Promise<HelperOutput> {
    const reply = Promise.withResolvers<HelperOutput>();
    this.#waiting.push(reply);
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

/** The result of one kind of task for each input. */
export async function runTasks<K extends Kind>(
  domain: Domain,
  kind: K,
  settings: SettingsOf<K>,
  inputs: InputOf<K>[],
  { jobs = navigator.hardwareConcurrency, onProgress }: ThreadOptions,
): Promise<ResultOf<K>[]> {
  const job: Job = { kind, settings, inputs, counter: new Int32Array(new SharedArrayBuffer(4)) };
  jobsUnderWay++;
  try {
    const helpers = helpersFor(
      domain,
      Math.min(jobs, Math.floor(inputs.length / TASKS_PER_THREAD)) - 1,
    );
    const replies = helpers.map((helper) => helper.help({ job, scratch: scratchDirectory }));
    const results: unknown[] = [];
    await work(domain, job, (index, result) => {
      results[index] = result;
      onProgress?.(index + 1, inputs.length);
    });
    for (const output of await Promise.all(replies)) {
      if (output.error) throw new InputError(output.error);
      for (const [index, result] of output.results) results[index] = result;
    }
    return results as ResultOf<K>[];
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
  const chunks = Array.from(
    { length: Math.ceil(all.length / RULES_PER_CHUNK) },
    (_, i) => all.slice(i * RULES_PER_CHUNK, (i + 1) * RULES_PER_CHUNK),
  );
  return (await runTasks(domain, "validate", { effort: options.effort }, chunks, options)).flat();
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
  return await runTasks(rules.domain, "derive", settings, Array.from(goals, plainGoal), options);
}

/** `simplify`, for each of some parsed terms. */
export async function simplifyAll(
  rules: DomainRules,
  terms: readonly Term[],
  options: SimplifyOptions & ThreadOptions = {},
): Promise<Simplified[]> {
  const { scheduler, iterations, nodes, matches, assume, steps, costs } = options;
  const settings = {
    rules: Array.from(rules, plainGoal),
    options: { scheduler, iterations, nodes, matches, assume, steps, costs: costs?.table },
    count: terms.length,
  };
  const results = await runTasks(rules.domain, "simplify", settings, [...terms], options);
  return results.map((result, i) =>
    result ?? simplifierOf(rules.domain, [...rules], options, terms.length)(terms[i])
  );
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

/** `generalize`, for each example. */
export async function generalizeAll<R extends PlainRule>(
  domain: Domain,
  examples: readonly R[],
  options: GeneralizeOptions & ThreadOptions = {},
): Promise<Generalized<R>[]> {
  const { effort, greedy, costs } = options;
  const found = await runTasks(
    domain,
    "generalize",
    { effort, greedy, costs: costs?.table },
    examples.map(plainGoal),
    options,
  );
  return found.map((result, i) => ({ ...result, rule: examples[i].with(result.rule) }));
}
