/** An SMT solver that is installed on the machine, in place of the embedded Z3. Each query gets a process. */

import { execFile } from "node:child_process";
import { InputError } from "../support/errors.ts";

/** The name is kept in the environment, which every thread shares. */
const VARIABLE = "ENUMO_SOLVER";

/** Each program's arguments, given a limit on work in the units of Z3's `rlimit`. */
const ARGUMENTS = {
  z3: (limit: number) => ["-in", `rlimit=${limit}`],
  cvc5: (limit: number) => ["--lang=smt2", "--fp-exp", `--rlimit-per=${Math.ceil(limit / 4)}`],
  // Bitwuzla does not count its work, so it gets about the time that Z3 would take.
  bitwuzla: (limit: number) => ["--lang", "smt2", "--time-limit", String(Math.ceil(limit / 1000))],
};

export type SolverName = keyof typeof ARGUMENTS;
export const SOLVERS = Object.keys(ARGUMENTS) as readonly SolverName[];

/** Makes all later proofs use the named program. With no name they use the embedded Z3. */
export function useSolver(name?: SolverName): void {
  if (name === undefined) Deno.env.delete(VARIABLE);
  else Deno.env.set(VARIABLE, name);
}

export function installedSolver(): SolverName | undefined {
  const name = Deno.env.get(VARIABLE) || undefined;
  if (name === undefined || SOLVERS.includes(name as SolverName)) return name as SolverName;
  throw new InputError(`${VARIABLE} is one of ${SOLVERS.join(", ")}, and not ${name}`);
}

/** For messages. */
export function solverName(): string {
  return (installedSolver() ?? "z3").replace("z3", "Z3");
}

/** cvc5 does not count all its work, so each program is also ended at about the time that Z3 would take. */
const millisecondsFor = (limit: number): number => Math.ceil(2000 + limit / 1000);

/** What the program prints for a script. An abort of `signal` ends it. */
export function runInstalled(
  name: SolverName,
  script: string,
  limit: number,
  signal: AbortSignal,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = {
      signal,
      timeout: millisecondsFor(limit),
      killSignal: "SIGKILL",
      maxBuffer: Infinity,
    } as const;
    const child = execFile(name, ARGUMENTS[name](limit), options, (error, output, complaint) => {
      if (signal.aborted) return reject(signal.reason);
      if (typeof error?.code === "string") {
        const hint = error.code === "ENOENT" ? "; is it on the PATH?" : "";
        return reject(
          new InputError(`the solver ${name} could not be started${hint} (${error.message})`),
        );
      }
      if (error?.killed) return resolve("unknown");
      resolve(`${output}\n${/^(un)?sat\b/.test(output) ? "" : complaint}`.trim());
    });
    // A solver that stops at an error has not read the rest.
    child.stdin?.on("error", () => {}).end(
      `(set-option :produce-models true)\n${name === "z3" ? "" : "(set-logic ALL)\n"}${script}\n`,
    );
  });
}
