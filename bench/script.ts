/** `verify` beside what a user would write instead: `tools/to_smt.py` of the data, piped into the `z3` on the PATH. */

import { spawnSync } from "node:child_process";
import { ROOT } from "../scripts/common.ts";
import { data, heading, type Result, row, RUNS, v8FlagsOf } from "./common.ts";

const FILES = [["i32", "cranelift"], ["int", "halide"], ["int", "halide-conditional"]];

/** Z3 does not finish some nonlinear queries, so each gets two seconds. */
const SCRIPT = 'python3 "$@" | z3 -in -t:2000';

/** The output of a shell command, and the CPU time of all its threads and processes. */
function timed(command: string, args: string[]): { output: string; seconds: number } {
  const { stdout, stderr } = spawnSync(
    "bash",
    ["-c", `TIMEFORMAT="%U %S"; time { ${command}; }`, "bash", ...args],
    { cwd: ROOT, encoding: "utf8", env: { ...Deno.env.toObject(), LC_ALL: "C" }, maxBuffer: 1e9 },
  );
  if (!stdout) throw new Error(`${command}:\n${stderr}`);
  const [user, system] = stderr.trim().split(/\s/).slice(-2).map(Number);
  return { output: stdout, seconds: user + system };
}

export function compareScript(): void {
  if (spawnSync("z3", ["--version"]).status !== 0) return console.log("\nz3 is not installed.");
  const columns = ["Rules", "The script", "Ours", "Speed-up", "Unknown to it, and to us"];
  heading("verify beside a script for Z3 (CPU s)", ...columns);
  for (const [domain, name] of FILES) {
    const file = data(`field/${name}.rules`);
    const verify = ["cli.ts", "verify", "--json", "--quiet", "--jobs=1", "-d", domain, file];
    const turns = Array.from({ length: RUNS }, () => [
      timed(SCRIPT, [data("tools/to_smt.py"), domain, file]),
      timed('"$@"', [Deno.execPath(), "run", "-A", "-q", ...v8FlagsOf(ROOT), ...verify]),
    ]);
    const [theirs, ours] = [0, 1].map((i) =>
      turns.map((turn) => turn[i]).sort((a, b) => a.seconds - b.seconds)[0]
    );
    const undecided = theirs.output.trim().split("\n").filter((line) => !/^(un)?sat$/.test(line));
    row(
      name,
      theirs.seconds.toFixed(2),
      ours.seconds.toFixed(2),
      `${(theirs.seconds / ours.seconds).toFixed(2)}×`,
      `${undecided.length}, ${(JSON.parse(ours.output) as Result).unknown}`,
    );
  }
}
