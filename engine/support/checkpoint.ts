/** Safe points in long computations, at which a caller may show progress or stop the work. */

/** `done` and `total` count candidates, when that is what the work goes through. */
export type CheckpointHook = (done?: number, total?: number) => void;

let hook: CheckpointHook | undefined;

/** What a safe point throws once the time is up. */
export class Timeout extends Error {}

/** By the clock that all threads share. */
let deadline = Infinity;

export function currentDeadline(): number {
  return deadline;
}

export function checkpoint(done?: number, total?: number): void {
  if (deadline !== Infinity && Date.now() > deadline) throw new Timeout();
  hook?.(done, total);
}

let calls = 0;

/** For loops whose steps are too short to look at the clock in each. */
export function occasionalCheckpoint(): void {
  calls = (calls + 1) % 256;
  if (calls === 0) checkpoint();
}

/** Calls `inner`, which may throw, at each safe point of `work`. */
export async function withCheckpoints<T>(
  inner: CheckpointHook,
  work: () => Promise<T>,
): Promise<T> {
  const outer = hook;
  hook = inner;
  try {
    return await work();
  } finally {
    hook = outer;
  }
}

/** The deadline that is so many seconds away, or none. */
export function deadlineIn(seconds = Infinity): number {
  return Date.now() + 1000 * seconds;
}

/** The result of `work`. Throws a `Timeout` if the `time` has come before it starts, or by when it ends. */
export async function before<T>(time: number, work: () => T | Promise<T>): Promise<T> {
  return await withDeadline(time, async () => {
    checkpoint();
    const result = await work();
    // Work that is spread over threads ends early at the deadline, with some results missing.
    checkpoint();
    return result;
  });
}

/** The result of `work`, or undefined if it is stopped at the first safe point after `time`. */
export async function until<T>(time: number, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await withDeadline(time, work);
  } catch (error) {
    if (!(error instanceof Timeout) || Date.now() <= time) throw error;
  }
}

async function withDeadline<T>(time: number, work: () => T | Promise<T>): Promise<T> {
  const outer = deadline;
  deadline = Math.min(outer, time);
  try {
    return await work();
  } finally {
    deadline = outer;
  }
}

/** The result of `work`, or undefined if the time is up first. */
export function inTime<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Timeout)) throw error;
  }
}

const POLL_MS = 100;

/** Waits for another thread or process, and calls `stop` if the work is to end meanwhile. */
export async function watching<T>(reply: Promise<T>, stop: (error: Error) => void): Promise<T> {
  const watch = setInterval(() => {
    try {
      checkpoint();
    } catch (error) {
      stop(error as Error);
    }
  }, POLL_MS);
  return await reply.finally(() => clearInterval(watch));
}
