/** Z3, in this process, loaded on first need. */

import { modelLiterals } from "../language/smt.ts";
import type { SmtEncoding } from "../language/spec.ts";
import { InputError } from "../support/errors.ts";
import { timed, timedWait } from "../support/stopwatch.ts";

const DEFAULT_RLIMIT = 2_000_000;

/** The part of Z3's WebAssembly module that we call. */
interface Z3Module {
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  ccall(name: string, returns: "string", types: string[], args: unknown[]): string;
}

let loading: Promise<Z3Module> | undefined;

export type Answer =
  | { status: "unsat" | "unknown" }
  | { status: "sat"; literals: string[] };

/**
 * One Z3 context. Its answers can depend on its earlier queries, so work that must come out the
 * same however it is divided takes a new solver at fixed points.
 */
export class Solver implements Disposable {
  readonly #z3: Z3Module;
  readonly #context: number;

  private constructor(z3: Z3Module, private encoding: SmtEncoding<unknown>) {
    this.#z3 = z3;
    const config = z3._Z3_mk_config();
    this.#context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(this.#context);
  }

  static async open(encoding: SmtEncoding<unknown>): Promise<Solver> {
    loading ??= import("z3-solver").then(async ({ init }) => (await init()).em);
    const z3 = await timedWait("solver", loading);
    return timed("solver", () => new Solver(z3, encoding));
  }

  /** Checks `commands`, which declare `v0` and on, `count` in all. */
  check(commands: string, count: number): Answer {
    const { tactic, rlimit = DEFAULT_RLIMIT } = this.encoding;
    const check = tactic ? `(check-sat-using ${tactic})` : "(check-sat)";
    this.#send(`(push) (set-option :rlimit ${rlimit})`);
    try {
      const status = this.#send(`${commands} ${check}`);
      if (status === "unsat" || status === "unknown") return { status };
      if (status !== "sat") throw new InputError(`Z3 answered "${status}" to:\n${commands}`);
      const names = Array.from({ length: count }, (_, i) => `v${i}`).join(" ");
      this.#send("(set-option :rlimit 0)");
      return {
        status,
        literals: count > 0 ? modelLiterals(this.#send(`(get-value (${names}))`)) : [],
      };
    } finally {
      this.#send("(set-option :rlimit 0) (pop)");
    }
  }

  /**
   * The library's asynchronous wrapper lends another thread a string that may be overwritten
   * before it is read, so this calls the C function itself. That also starts no thread.
   */
  #send(commands: string): string {
    const args = [this.#context, commands];
    return timed(
      "solver",
      () => this.#z3.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], args).trim(),
    );
  }

  [Symbol.dispose](): void {
    this.#z3._Z3_del_context(this.#context);
  }
}
