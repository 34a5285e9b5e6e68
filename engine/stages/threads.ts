/**
 * Spreads work over threads. In go a task and its inputs, such as "validate" and 1,000 rules. Out
 * come the results, in order, and the same as on one thread.
 *
 * Functions cannot cross between threads, so each helper loads the domain anew and finds the task by
 * its name, and all else is plain data. Every thread takes the next input from a shared counter
 * until none is left.
 */

import { Worker } from "node:worker_threads";
import { scratchDirectory } from "../../storage/connection.ts";
import type { Context, Settings } from "../language/context.ts";
import type { CostTable } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import type { Agreement } from "../language/spec.ts";
import { checkpoint, until, watching } from "../support/checkpoint.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";

/** A kind of work that any thread can do. Helpers know those that `jobs/helper_thread.ts` lists. */
export interface Task<Shared, Input, Result> {
  name: string;
  /**
   * Takes what all inputs share, and gives the function for one input. A task that proves things
   * starts a solver for each input, so that no answer depends on which thread had which.
   */
  start(context: Context, shared: Shared): (input: Input) => Result | Promise<Result>;
}

/** The inputs of one call of `runTasks`, as all threads see them. */
export interface Queue<Shared = unknown, Input = unknown> {
  shared: Shared;
  inputs: readonly Input[];
  /** The number of the next input that no thread has taken. */
  counter: Int32Array;
  /** Whether somebody wants each result as it comes. */
  isWatched: boolean;
}

export interface HelperSetup {
  origin: string;
  agreement: Agreement;
}

export interface HelperInput {
  task: string;
  queue: Queue;
  settings: Omit<Settings, "costs">;
  costs: CostTable;
  scratch?: string;
}

/** A helper sends one of these for each input that is `done`, and a last one without `done`. */
export interface HelperOutput {
  done?: [index: number, result: unknown];
  error?: string;
}

type Report = (index: number, result: unknown) => void;

/** A helper takes a while to start, so there is at most one thread for so many inputs. */
const INPUTS_PER_THREAD = 2;

/**
 * A worker thread. It keeps its Z3 and its statements between jobs, and lets the process exit when
 * idle.
 */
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

  /** Stops the thread, in the middle of an input too. */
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

/** The task's result for each input. One that is not done by the deadline has none. */
export async function runTasks<Shared, Input, Result>(
  context: Context,
  task: Task<Shared, Input, Result>,
  shared: Shared,
  inputs: readonly Input[],
  onResult?: (index: number, result: Result) => void,
): Promise<(Result | undefined)[]> {
  const { domain, costs, onProgress, ...settings } = context;
  const counter = new Int32Array(new SharedArrayBuffer(4));
  const queue = { shared, inputs, counter, isWatched: onResult !== undefined };
  const results: (Result | undefined)[] = inputs.map(() => undefined);
  const report: Report = (index, result) => {
    results[index] = result as Result;
    onResult?.(index, result as Result);
  };
  jobsUnderWay++;
  try {
    const threads = Math.min(context.jobs, Math.floor(inputs.length / INPUTS_PER_THREAD));
    const input = {
      task: task.name,
      queue,
      settings,
      costs: costs.table,
      scratch: scratchDirectory,
    };
    const replies = Promise.all(
      helpersFor(domain, threads - 1).map((helper) => helper.help(input, report)),
    );
    await workThrough(context, task, queue, (index, result) => {
      report(index, result);
      onProgress(index + 1, inputs.length);
    });
    const { promise: stopped, reject } = Promise.withResolvers<never>();
    for (const { error } of await watching(Promise.race([replies, stopped]), reject)) {
      if (error) throw new InputError(error);
    }
    return results;
  } catch (error) {
    Atomics.store(counter, 0, inputs.length);
    if (jobsUnderWay === 1) dismissTeam();
    throw error;
  } finally {
    jobsUnderWay--;
  }
}

/** Takes input after input from the queue, until none is left. */
export async function workThrough<Shared, Input>(
  context: Context,
  task: Task<Shared, Input, unknown>,
  { shared, inputs, counter, isWatched }: Queue<Shared, Input>,
  report: Report,
): Promise<void> {
  const resultOf = task.start(context, shared);
  const next = () => Atomics.add(counter, 0, 1);
  await until(context.deadline, async () => {
    for (let index = next(); index < inputs.length; index = next()) {
      checkpoint();
      report(index, await resultOf(inputs[index]));
      // A thread hears of the others' results only when it lets its event loop turn.
      if (isWatched) await new Promise((resolve) => setTimeout(resolve));
    }
  });
}
