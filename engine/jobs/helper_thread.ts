/** A thread that helps with the jobs of one domain, one after the other. */

import { parentPort, workerData } from "node:worker_threads";
import { useScratchDirectory } from "../../storage/connection.ts";
import { contextOf } from "../language/context.ts";
import { Costs } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import {
  type HelperInput,
  type HelperOutput,
  type HelperSetup,
  type Queue,
  type Task,
  workThrough,
} from "../stages/threads.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import { deriveTask } from "./derive.ts";
import { literalsTask } from "./explore/literals.ts";
import { rearrangeTask } from "./explore/rearrangements.ts";
import { generalizeTask } from "./generalize.ts";
import { learnTask } from "./learn/learn.ts";
import { simplifyTask } from "./simplify.ts";
import { validateTask } from "./validate.ts";

const TASKS: Task<never, never, unknown>[] = [
  validateTask,
  deriveTask,
  simplifyTask,
  generalizeTask,
  learnTask,
  literalsTask,
  rearrangeTask,
];

const { origin, agreement }: HelperSetup = workerData;

/** Functions cannot cross between threads, so this one loads the domain as a program would. */
async function load(): Promise<Domain> {
  const library = await import(entryPoint("mod").href);
  return (await library.loadDomain(origin)).domain.withAgreement(agreement);
}

let domain: Domain | undefined;

async function help({ task: name, queue, settings, costs, scratch }: HelperInput): Promise<void> {
  const output: HelperOutput = {};
  try {
    useScratchDirectory(scratch);
    domain ??= await load();
    await workThrough(
      contextOf(domain, { ...settings, costs: new Costs(costs) }),
      TASKS.find((task) => task.name === name)!,
      queue as Queue<never, never>,
      (index, result) => parentPort!.postMessage({ done: [index, result] }),
    );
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
