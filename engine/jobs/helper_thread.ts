/** A thread that helps with the jobs of one domain, one after the other. */

import { parentPort, workerData } from "node:worker_threads";
import { useScratchDirectory } from "../../storage/connection.ts";
import type { Domain } from "../language/domain.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import type { HelperInput, HelperOutput, HelperSetup } from "../stages/threads.ts";
import { work } from "./tasks.ts";

const { origin, agreement }: HelperSetup = workerData;

/** Functions cannot cross between threads, so this one loads the domain as a program would. */
async function load(): Promise<Domain> {
  const library = await import(entryPoint("mod").href);
  return (await library.loadDomain(origin)).domain.withAgreement(agreement);
}

let domain: Domain | undefined;

async function help({ job, scratch }: HelperInput): Promise<void> {
  const output: HelperOutput = {};
  try {
    useScratchDirectory(scratch);
    domain ??= await load();
    await work(domain, job, (index, result) => parentPort!.postMessage({ done: [index, result] }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    output.error = error.message;
  }
  parentPort!.postMessage(output);
}

let lastJob = Promise.resolve();
parentPort!.on("message", (input: HelperInput) => {
  lastJob = lastJob.then(() => help(input));
});
