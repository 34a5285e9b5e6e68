/** The thread that Z3 runs on, so that neither a long query nor an abort can hold up the rest. */

import { parentPort } from "node:worker_threads";
import { init } from "z3-solver";
import { endedAt, TooSlow } from "./time_limit.ts";

/** Runs commands in a context, which is made on first use; without commands, frees it. */
export interface Z3Request {
  context: string;
  commands?: string;
  /** How long Z3 may take. Loading it does not count. */
  milliseconds: number;
}

/** After an abort the module is unusable. */
export type Z3Reply = { text: string } | { aborted: "time" | "memory" };

// This build of Z3 looks a function up in its WebAssembly table at each call that may throw, only to
// assert that the entry is as it was. That takes a seventh of Z3's time. Nothing else on this thread has
// a table, and Z3's never changes, so each entry is looked up once.
const { get } = WebAssembly.Table.prototype;
let entries: ReturnType<typeof get>[] | undefined;
WebAssembly.Table.prototype.get = function (index: number) {
  entries ??= new Array(this.length);
  return entries[index] ??= get.call(this, index);
};

const silent = () => {};
const loading = init({ print: silent, printErr: silent }).then(({ em }) => em);
const contexts = new Map<string, number>();

type Z3 = Awaited<typeof loading>;

function open(z3: Z3): number {
  const config = z3._Z3_mk_config();
  const context = z3._Z3_mk_context(config);
  z3._Z3_del_config(config);
  z3._set_noop_error_handler(context);
  return context;
}

function serve(z3: Z3, { context, commands }: Z3Request): string {
  if (commands === undefined) {
    if (contexts.has(context)) z3._Z3_del_context(contexts.get(context));
    contexts.delete(context);
    return "";
  }
  if (!contexts.has(context)) contexts.set(context, open(z3));
  // The library's asynchronous wrapper lends another thread a string that may be overwritten
  // before it is read, so this calls the C function itself.
  const args = [contexts.get(context), commands];
  return z3.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], args).trim();
}

// A message that comes before there is a listener is lost, so the listener does the waiting.
parentPort!.on("message", async (request: Z3Request) => {
  const z3 = await loading;
  try {
    parentPort!.postMessage({
      text: endedAt(Date.now() + request.milliseconds, () => serve(z3, request)),
    });
  } catch (error) {
    parentPort!.postMessage({ aborted: error instanceof TooSlow ? "time" : "memory" });
  }
});
