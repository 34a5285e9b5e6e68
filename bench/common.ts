/** What the benchmarks share: each measurement is a process of its own. */

import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/common.ts";

export interface Timings {
  seconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
  phases: Record<string, number>;
}

/** The fields of the commands' JSON that the benchmarks read. */
export interface Result {
  size: number;
  derived: number;
  cost?: { after: number };
  total: number;
  conflicts: number;
  invalid: number;
  unknown: number;
  nodes: number;
  classes: number;
  valid: number;
  atoms: number;
  inputAtoms: number;
  results: { atoms: number }[];
  rules: { line: number; status: string; repair?: string | null }[];
  timings: Timings;
}

/** Those that the executable of a checkout is built with. */
export function v8FlagsOf(root: string): string[] {
  const flags: string[] = JSON.parse(Deno.readTextFileSync(`${root}/scripts/deno_flags.json`));
  return flags.filter((flag) => flag.startsWith("--v8-flags"));
}

const { values } = parseArgs({
  options: {
    data: { type: "string", default: join(ROOT, "../shared") },
    nodes: { type: "string" },
    only: { type: "string" },
    runs: { type: "string", default: "1" },
  },
});
const DATA = resolve(Deno.env.get("INIT_CWD") ?? ".", values.data);
export const RUNS = Number(values.runs);
const WORK = Deno.makeTempDirSync();
globalThis.addEventListener("unload", () => Deno.removeSync(WORK, { recursive: true }));

/** A file of the paper's data. */
export function data(path: string): string {
  try {
    return Deno.realPathSync(join(DATA, path));
  } catch {
    console.error(
      `${join(DATA, path)} is missing; --data names the directory with the paper's rulesets`,
    );
    Deno.exit(2);
  }
}

export const scratch = (name: string): string => join(WORK, name);

/** Writes a scratch file, and gives its path. */
export function written(name: string, lines: string[]): string {
  Deno.writeTextFileSync(scratch(name), `${lines.join("\n")}\n`);
  return scratch(name);
}

/** The lines that hold a rule or an example. */
export function linesOf(path: string): string[] {
  return Deno.readTextFileSync(path).split("\n").filter((line) => /^[({]/.test(line));
}

export const PROGRAMS = ["zlib", "lua", "stb"];

/** A file with the expressions of some programs, each with what LLVM makes of it. */
export function programs(names = PROGRAMS): string {
  const lines = names.flatMap((name) => linesOf(data(`programs/${name}.rules`)));
  return written(`${names.join("-")}.rules`, lines);
}

/** Runs the sections that `--only a,b` names, or all. */
export async function sections(all: Record<string, () => void | Promise<void>>): Promise<void> {
  for (const name of values.only?.split(",") ?? Object.keys(all)) {
    if (!all[name]) throw new Error(`the sections are ${Object.keys(all).join(", ")}`);
    await all[name]();
  }
}

/** Runs one of our programs, which prints JSON, as often as `--runs` says. Returns the fastest. */
export function measure(script: string, args: string[]): Result {
  const results = [measureOnce(script, args)];
  while (results.length < RUNS) results.push(measureOnce(script, args));
  return results.sort((a, b) => a.timings.seconds - b.timings.seconds)[0];
}

/** `root` is the checkout to run in. */
export function measureOnce(script: string, args: string[], root = ROOT): Result {
  const command = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "-q", ...v8FlagsOf(root), script, ...args],
    cwd: root,
  });
  const { code, stdout, stderr } = command.outputSync();
  if (code > 1 || stdout.length === 0) {
    throw new Error(`${args.join(" ")}:\n${new TextDecoder().decode(stderr)}`);
  }
  return JSON.parse(new TextDecoder().decode(stdout));
}

/** Runs a command, on one thread unless told otherwise. Its JSON is also kept in the file `name`. */
export function enumo(args: string[], name?: string): Result {
  const result = measure("cli.ts", [args[0], "--json", "--quiet", "--jobs=1", ...args.slice(1)]);
  if (name) Deno.writeTextFileSync(scratch(name), JSON.stringify(result));
  return result;
}

const made = new Map<string, Result & { file: string }>();

export function synth(domain: string, recipe: string): Result & { file: string } {
  const name = `${domain}-${recipe}.json`;
  if (!made.has(name)) {
    made.set(name, {
      ...enumo(["synth", "--domain", domain, "--recipe", recipe], name),
      file: scratch(name),
    });
  }
  return made.get(name)!;
}

export function derive(domain: string, rules: string[], target: string, ...more: string[]): Result {
  return enumo([
    "derive",
    "--domain",
    domain,
    ...rules.map((f) => `--rules=${f}`),
    "--target",
    target,
    ...values.nodes ? [`--nodes=${values.nodes}`] : [],
    ...more,
  ]);
}

export const ALL_CORES = `--jobs=${navigator.hardwareConcurrency}`;

/** The trusted rules that the paper adds when deriving. */
export function arithmetic(domain: string): string[] {
  return ["trig", "exponential"].includes(domain)
    ? [data(`reference/${domain}-arithmetic.rules`)]
    : [];
}

export const cpu = ({ timings }: Result): string => timings.cpuSeconds.toFixed(1);

export function heading(title: string, ...columns: string[]): void {
  console.log(`\n## ${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
}

export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
