/**
 * Asks Z3 whether a query is satisfiable, within a limit on work. Z3 runs on a thread that starts on first
 * need, and is replaced if it runs out of memory or time.
 */

import { Worker } from "node:worker_threads";
import { parseSmt, printQuery, type Query } from "../smt/smt_term.ts";
import type { SolverSpec } from "../language/spec.ts";
import type { Term } from "../language/terms/term.ts";
import { checkpoint, currentDeadline, watching } from "../support/checkpoint.ts";
import { entryPoint } from "../support/entry_points.ts";
import { InputError } from "../support/errors.ts";
import { timedWait } from "../support/stopwatch.ts";
import { installedSolver, runInstalled, type SolverName } from "./installed_solver.ts";
import { TooSlow } from "./time_limit.ts";
import type { Z3Reply, Z3Request } from "./z3_thread.ts";

const DEFAULT_RLIMIT = 2_000_000;
/** Z3 reads `rlimit` as a 32-bit number. */
const LARGEST_RLIMIT = 2 ** 32 - 1;

/**
 * Z3's work on a query depends on the queries that its context has seen, by a factor of two or more. So a
 * solver with much effort gives the shared context only a small share of its limit, and then asks again
 * in a new one, where the answer depends on the query alone. A proof that a search finds is thus either far
 * within the limit of `verify`, or exactly the one that `verify` will find.
 */
const SHARED_CONTEXT = { mostEffort: 2 / 3, share: 1 / 8 };

/** The backstop for work that Z3 does not count. A unit that it does count takes 0.4 to 3 microseconds. */
const millisecondsFor = (limit: number): number => 8000 + limit / 250;

/** Some tactics report the limit on work as an error. */
const OUT_OF_WORK = /^\(error "[^"]*(resource limit|canceled)/;

export type Answer =
  | { status: "unsat" }
  /** `fault` says what went wrong, unless Z3 just reached its limit on work. */
  | { status: "unknown"; fault?: string }
  | { status: "sat"; model: Term[] };

export interface CheckOptions {
  /** Tried in turn; undefined is Z3's default. They are the domain's unless given. */
  tactics?: (string | undefined)[];
  /** Multiplies the limit on work. */
  effort?: number;
}

class OutOfMemory extends Error {}

/** Replies come in the order of the requests. */
class Z3Thread {
  static readonly running: (Z3Thread | undefined)[] = [];
  readonly #worker = new Worker(entryPoint("engine/prove/z3_thread"));
  readonly #waiting: ((reply: Z3Reply | Error) => void)[] = [];

  constructor(private number: number) {
    this.#worker.on("error", (error: Error) => this.stop(error)).on("message", (reply: Z3Reply) => {
      if ("aborted" in reply) {
        return this.stop(reply.aborted === "time" ? new TooSlow() : new OutOfMemory());
      }
      if (/\(error "[^"]*(out of memory|max\. memory)/.test(reply.text)) {
        return this.stop(new OutOfMemory());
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

  /** A query under way runs on until its own limits, and its answer is dropped. */
  stop(reason: Error): void {
    if (this.isRunning) Z3Thread.running[this.number] = undefined;
    this.#worker.unref();
    void this.#worker.terminate();
    for (const resolve of this.#waiting.splice(0)) resolve(reason);
  }
}

/** One Z3 context, which answers one query after another. */
class Z3Context implements Disposable {
  readonly #name = crypto.randomUUID();
  /** The thread that has the context. */
  #thread?: Z3Thread;

  constructor(private prelude: string, private threadNumber: number) {}

  async check(commands: string, count: number, limit: number, tactic?: string): Promise<Answer> {
    const check = tactic ? `(check-sat-using ${tactic})` : "(check-sat)";
    const start = this.#thread?.isRunning ? "(pop)" : this.prelude;
    const status = await this.#send(
      `${start} (push) (set-option :rlimit ${limit}) ${commands} ${check} (set-option :rlimit 0)`,
      limit,
    );
    if (status === "unsat" || status === "unknown") return { status };
    if (OUT_OF_WORK.test(status)) return { status: "unknown" };
    if (status !== "sat") {
      const cause = status.split("\n")[0].replace(/line \d+ column \d+: /, "").slice(0, 300);
      throw new InputError(`Z3 answered ${cause}, so the domain's SMT encoding is at fault`);
    }
    return {
      status,
      model: count > 0 ? valuesIn(await this.#send(askingValues(count), limit)) : [],
    };
  }

  async #send(commands: string, limit: number): Promise<string> {
    const number = this.threadNumber;
    Z3Thread.running[number] ??= new Z3Thread(number);
    const thread = Z3Thread.running[number];
    this.#thread = thread;
    const milliseconds = Math.min(millisecondsFor(limit), currentDeadline() - Date.now());
    const reply = await watching(
      thread.ask({ context: this.#name, commands, milliseconds }),
      (error) => thread.stop(error),
    );
    if ("text" in reply) return reply.text;
    // If it was the job's deadline that stopped Z3, the job ends here.
    checkpoint();
    throw reply;
  }

  [Symbol.dispose](): void {
    if (this.#thread?.isRunning) {
      void this.#thread.ask({ context: this.#name, milliseconds: Infinity });
    }
    this.#thread = undefined;
  }
}

/** The queries for a thread take turns, so that an abort costs only the one that caused it. */
const lastQueries: Promise<unknown>[] = [];

/**
 * An answer can depend on the solver's earlier queries. Work that must come out the same however it is
 * divided among threads takes a new solver at fixed points.
 */
export class Solver implements Disposable {
  readonly #shared: Z3Context;

  /** `effort` multiplies the limit on work. */
  constructor(private spec: SolverSpec, private effort = 1, private threadNumber = 0) {
    this.#shared = this.#newContext();
  }

  /** Checks a query, which declares `count` variables: `v0`, `v1` and so on. */
  check(
    query: Query | string,
    count: number,
    { tactics = [this.spec.tactic, ...this.spec.fallbacks ?? []], effort = 1 }: CheckOptions = {},
  ): Promise<Answer> {
    const commands = typeof query === "string" ? query : printQuery(query);
    const limit = rlimit((this.spec.rlimit ?? DEFAULT_RLIMIT) * this.effort * effort);
    const answer = (lastQueries[this.threadNumber] ?? Promise.resolve()).then(() => {
      const installed = installedSolver();
      return installed
        ? this.#askInstalled(installed, commands, count, limit)
        : this.#askEmbedded(commands, count, limit, tactics);
    });
    lastQueries[this.threadNumber] = answer.catch(() => {});
    return timedWait("solver", answer);
  }

  #newContext(): Z3Context {
    return new Z3Context(this.spec.prelude ?? "", this.threadNumber);
  }

  async #askEmbedded(
    commands: string,
    count: number,
    limit: number,
    tactics: (string | undefined)[],
  ): Promise<Answer> {
    const asksAgain = this.effort > SHARED_CONTEXT.mostEffort;
    const first = rlimit(limit * (asksAgain ? SHARED_CONTEXT.share : 1));
    try {
      for (const tactic of tactics) {
        const answer = await this.#shared.check(commands, count, first, tactic);
        if (answer.status !== "unknown") return answer;
      }
      for (const tactic of asksAgain ? tactics : []) {
        using context = this.#newContext();
        const answer = await context.check(commands, count, limit, tactic);
        if (answer.status !== "unknown") return answer;
      }
      return { status: "unknown" };
    } catch (error) {
      if (error instanceof OutOfMemory) return { status: "unknown", fault: "Z3 ran out of memory" };
      if (error instanceof TooSlow) return { status: "unknown", fault: "Z3 ran out of time" };
      throw error;
    }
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

  [Symbol.dispose](): void {
    this.#shared[Symbol.dispose]();
  }
}

function rlimit(work: number): number {
  return Math.min(LARGEST_RLIMIT, Math.ceil(work));
}

function askingValues(count: number): string {
  return `(get-value (${Array.from({ length: count }, (_, i) => `v${i}`).join(" ")}))`;
}

function valuesIn(reply: string): Term[] {
  return (parseSmt(reply) as Term[][]).map(([, value]) => value);
}
