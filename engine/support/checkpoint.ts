/** Safe points in long computations, at which a caller may show progress or stop the work. */

/** `done` and `total` count candidates, when that is what the work goes through. */
export type CheckpointHook = (done?: number, total?: number) => void;

let hook: CheckpointHook | undefined;

export function checkpoint(done?: number, total?: number): void {
  hook?.(done, total);
}

let calls = 0;

/** For loops whose steps are too short to look at the clock in each. */
export function occasionalCheckpoint(): void {
  calls = (calls + 1) % 256;
  if (calls === 0) hook?.();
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
