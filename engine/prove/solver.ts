/** Z3, on a thread that is started on first need, and replaced if it aborts or is given up on. */

import { Worker } from "node:worker_threads";
import { parseSmt, printQuery, type Query } from "../smt/smt_term.ts";
import type { SolverSpec } from "../language/spec.ts";
import type { Term } from "../language/terms/term.ts";
import { watching } from "../support/checkpoint.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import { timedWait } from "../support/stopwatch.ts";
import { installedSolver, runInstalled, type SolverName } from "./installed_solver.ts";
import type { Z3Reply, Z3Request } from "./z3_thread.ts";

const DEFAULT_RLIMIT = 2_000_000;
/** Z3 reads `rlimit` as a 32-bit number. */
const LARGEST_RLIMIT = 2 ** 32 - 1;

/** Some tactics report the limit on work as an error. */
const OUT_OF_WORK = /^\(error "[^"]*(resource limit|canceled)/;

export type Answer =
  | { status: "unsat" }
  | /** `fault` says what went wrong, if it was more than the limit on work. */ {
    status: "unknown";
    fault?: string;
  }
  | { status: "sat"; model: Term[] };

export interface CheckOptions {
  /** Tried in turn; undefined is Z3's default. They are the domain's unless given. */
  tactics?: (string | undefined)[];
  /** Multiplies the limit on work. */
  effort?: number;
}

class Aborted extends Error {}

/** Replies come in the order of the requests. */
class Z3Thread {
  static readonly running: (Z3Thread | undefined)[] = [];
  readonly #worker = new Worker(entryPoint("engine/prove/z3_thread"));
  readonly #waiting: ((reply: Z3Reply | Error) => void)[] = [];

  constructor(private number: number) {
    this.#worker.on("error", (error: Error) => this.stop(error)).on("message", (reply: Z3Reply) => {
      if ("aborted" in reply || /\(error "[^"]*(out of memory|max\. memory)/.test(reply.text)) {
        return this.stop(new Aborted());
      }
      this.#waiting.shift()?.(reply);
      if (this.#waiting.length === 0) this.#worker.unref();
    });
  }

  get isRunning(): boolean {
    return Z3Thread.running[this.number] === this;
  }

  ask(request: Z3Request): Promise<Z3Reply | Error> {
    this.#worker.ref();
    this.#worker.postMessage(request);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** WebAssembly cannot be interrupted, so a query under way runs on unheard until its `rlimit`. */
  stop(reason: Error): void {
    if (this.isRunning) Z3Thread.running[this.number] = undefined;
    this.#worker.unref();
    void this.#worker.terminate();
    for (const resolve of this.#waiting.splice(0)) resolve(reason);
  }
}

/** The queries for a thread take turns, so that an abort costs only the one that caused it. */
const lastQueries: Promise<unknown>[] = [];

/**
 * One Z3 context. Its answers can depend on its earlier queries, so work that must come out the
 * same however it is divided takes a new solver at fixed points.
 */
export class Solver implements Disposable {
  readonly #context = crypto.randomUUID();
  /** The thread that has this solver's context. */
  #thread?: Z3Thread;

  /** `effort` multiplies the limit on work. */
  constructor(private spec: SolverSpec, private effort = 1, private threadNumber = 0) {}

  /** Checks a query, which declares `v0` and on, `count` in all. */
  check(
    query: Query | string,
    count: number,
    { tactics = [this.spec.tactic, ...this.spec.fallbacks ?? []], effort = 1 }: CheckOptions = {},
  ): Promise<Answer> {
    const commands = typeof query === "string" ? query : printQuery(query);
    const usual = this.spec.rlimit ?? DEFAULT_RLIMIT;
    const limit = Math.min(LARGEST_RLIMIT, Math.ceil(usual * this.effort * effort));
    const answer = (lastQueries[this.threadNumber] ?? Promise.resolve()).then(
      async (): Promise<Answer> => {
        const installed = installedSolver();
        if (installed) return await this.#askInstalled(installed, commands, count, limit);
        try {
          for (const tactic of tactics) {
            const answer = await this.#attempt(commands, count, limit, tactic);
            if (answer.status !== "unknown") return answer;
          }
          return { status: "unknown" };
        } catch (error) {
          if (error instanceof Aborted) return { status: "unknown", fault: "Z3 ran out of memory" };
          throw error;
        }
      },
    );
    lastQueries[this.threadNumber] = answer.catch(() => {});
    return timedWait("solver", answer);
  }

  /** Tactics belong to one version of Z3, so an installed solver gets none. */
  async #askInstalled(
    name: SolverName,
    commands: string,
    count: number,
    limit: number,
  ): Promise<Answer> {
    const script = `${this.spec.prelude ?? ""}\n${commands}\n(check-sat)\n${
      count > 0 ? askingValues(count) : ""
    }`;
    const stopper = new AbortController();
    const reply = await watching(
      runInstalled(name, script, limit, stopper.signal),
      (error) => stopper.abort(error),
    );
    const [status, ...rest] = reply.split(/\r?\n/);
    if (status === "unsat" || status === "unknown") return { status };
    if (status === "sat") return { status, model: count > 0 ? valuesIn(rest.join("\n")) : [] };
    if (OUT_OF_WORK.test(status)) return { status: "unknown" };
    const words = reply.replace(/\s+/g, " ").slice(0, 300);
    return {
      status: "unknown",
      fault: words ? `${name} said: ${words}` : `${name} ended with no answer`,
    };
  }

  async #attempt(commands: string, count: number, limit: number, tactic?: string): Promise<Answer> {
    const { prelude = "" } = this.spec;
    const check = tactic ? `(check-sat-using ${tactic})` : "(check-sat)";
    const start = this.#thread?.isRunning ? "(pop)" : prelude;
    const status = await this.#send(
      `${start} (push) (set-option :rlimit ${limit}) ${commands} ${check} (set-option :rlimit 0)`,
    );
    if (status === "unsat" || status === "unknown") return { status };
    if (OUT_OF_WORK.test(status)) return { status: "unknown" };
    if (status !== "sat") {
      const cause = status.split("\n")[0].replace(/line \d+ column \d+: /, "").slice(0, 300);
      throw new InputError(`Z3 answered ${cause}, so the domain's SMT encoding is at fault`);
    }
    return { status, model: count > 0 ? valuesIn(await this.#send(askingValues(count))) : [] };
  }

  async #send(commands: string): Promise<string> {
    const number = this.threadNumber;
    Z3Thread.running[number] ??= new Z3Thread(number);
    const thread = Z3Thread.running[number];
    this.#thread = thread;
    const reply = await watching(
      thread.ask({ context: this.#context, commands }),
      (error) => thread.stop(error),
    );
    if ("text" in reply) return reply.text;
    throw reply;
  }

  [Symbol.dispose](): void {
    if (this.#thread?.isRunning) {
      void this.#thread.ask({ context: this.#context });
    }
    this.#thread = undefined;
  }
}

function askingValues(count: number): string {
  return `(get-value (${Array.from({ length: count }, (_, i) => `v${i}`).join(" ")}))`;
}

function valuesIn(reply: string): Term[] {
  return (parseSmt(reply) as Term[][]).map(([, value]) => value);
}
