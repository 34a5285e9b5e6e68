/** Acts on Ctrl-C, and on the death of a launcher, while the main thread is too busy to. */

import process from "node:process";
import { parentPort, workerData } from "node:worker_threads";
import type { Watch } from "./lifetime.ts";

const { advice, launcher }: Watch = workerData;

if (advice) {
  const interrupted = () => {
    Deno.stderr.writeSync(
      new TextEncoder().encode(`${Deno.stderr.isTerminal() ? "\r\x1b[K" : ""}${advice}\n`),
    );
    // With the listener gone, the signal ends the process as a shell expects.
    Deno.removeSignalListener("SIGINT", interrupted);
    process.kill(process.pid, "SIGINT");
  };
  Deno.addSignalListener("SIGINT", interrupted);
}
setInterval(() => launcher && Deno.ppid !== launcher && process.kill(process.pid, "SIGKILL"), 200);
parentPort!.postMessage("ready");
