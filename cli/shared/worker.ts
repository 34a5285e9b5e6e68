/** A thread that helps with one job. */

import { parentPort, workerData } from "node:worker_threads";
import { InputError, useScratchDirectory } from "../../mod.ts";
import type { WorkerInput, WorkerOutput } from "./jobs.ts";
import { loadDomain } from "./load.ts";
import { type TaskResult, work } from "./tasks.ts";

const { domainName, job, counter, scratch }: WorkerInput = workerData;
const output: WorkerOutput = { results: [] };
try {
  useScratchDirectory(scratch);
  const { domain } = await loadDomain(domainName);
  await work(
    domain,
    job,
    counter,
    (index, result: TaskResult) => output.results.push([index, result]),
  );
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  output.error = error.message;
}
parentPort!.postMessage(output);
