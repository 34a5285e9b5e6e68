/**
 * Ends a computation that has no safe point. Proofs are limited by counting work, which is the same on
 * every machine. But nobody counts inside a domain's evaluator, which may build a table of 4^12 rows, or
 * in some parts of Z3. The clock is the backstop for those: its limits are far above what counted work takes.
 */

import { createContext, Script } from "node:vm";
import { checkpoint, currentDeadline } from "../support/checkpoint.ts";

/** For one step of judging a rule, such as a round of tests. The usual step takes under a second. */
const STEP_SECONDS = 12;

export class TooSlow extends Error {}

// V8 can end a script anywhere, even in WebAssembly. Ending a worker only takes effect between events.
const script = new Script("work()");
const scope = createContext({});

/**
 * The result of `work`. Throws `TooSlow` at the `time`, or `Timeout` at the job's deadline if that is sooner.
 * No `finally` block runs then, so `work` must not open a transaction.
 */
export function endedAt<T>(time: number, work: () => T): T {
  const end = Math.min(time, currentDeadline());
  scope.work = work;
  try {
    // The margin makes sure that `Date.now` has passed the end too.
    const timeout = Math.min(2 ** 31 - 1, Math.max(0, Math.ceil(end - Date.now())) + 10);
    return script.runInContext(scope, { timeout });
  } catch (error) {
    if ((error as { code?: string })?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    checkpoint();
    throw new TooSlow();
  }
}

/** The time by which so many steps must be over, if they start now. */
export function timeAfter(steps: number, effort: number): number {
  return Date.now() + 1000 * STEP_SECONDS * steps * Math.max(1, effort);
}

/** The result of `work`, which is one step. */
export function asStep<T>(effort: number, work: () => T): T {
  return endedAt(timeAfter(1, effort), work);
}

/** The result of `work`, or undefined if it throws `TooSlow`. */
export function unlessTooSlow<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error;
  }
}

/** The items, each of which is one step to make. */
export function* inSteps<T>(effort: number, items: Iterator<T>): Generator<T> {
  for (;;) {
    const next = asStep(effort, () => items.next());
    if (next.done) return;
    yield next.value;
  }
}
