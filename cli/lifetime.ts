/** Starts `watch_thread.ts`, which ends the process on Ctrl-C or when its launcher has died. */

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { entryPoint } from "../engine/support/entry_points.ts";

export interface Watch {
  /** What to say on Ctrl-C. */
  advice?: string;
  /** The process that started this one, and that it must not outlive. */
  launcher?: number;
}

/** Resolves once the watch has begun. */
export async function watch(workerData: Watch): Promise<void> {
  await once(new Worker(entryPoint("cli/watch_thread"), { workerData }), "message");
}
