/** A thread that helps with one job. */

import { parentPort, workerData } from "node:worker_threads";
import { useScratchDirectory } from "../../storage/connection.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import type { HelperInput, HelperOutput } from "./pool.ts";
import { work } from "./tasks.ts";

const { origin, agreement, job, counter, scratch }: HelperInput = workerData;
const output: HelperOutput = { results: [] };
try {
  useScratchDirectory(scratch);
  // Functions cannot cross between threads, so this one loads the domain as a program would.
  const library = await import(entryPoint("mod").href);
  const { domain } = await library.loadDomain(origin);
  await work(
    domain.withAgreement(agreement),
    job,
    counter,
    (index, result) => output.results.push([index, result]),
  );
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  output.error = error.message;
}
parentPort!.postMessage(output);
