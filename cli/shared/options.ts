/** The options that several commands have in common. */

import {
  Command,
  type CommandUnknownOpts,
  InvalidArgumentError,
  Option,
} from "@commander-js/extra-typings";
import { InputError } from "../../engine/errors.ts";
import { FORMATS } from "../../engine/formats/write.ts";
import { statIfAny } from "../../engine/source.ts";
import { inputLimits, type Limits, useScratchDirectory } from "../../mod.ts";
import { setJobs } from "./jobs.ts";
import { checkDestination, checkWritable } from "./output.ts";
import { startProfile } from "./profile.ts";
import { setQuiet } from "./terminal.ts";

export type AnyCommand = CommandUnknownOpts;

/** Deeper terms would overflow the stack. */
const DEEPEST = 1000;

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_]*$/.test(text) ? Number(text.replaceAll("_", "")) : NaN;
    if (value >= least && value <= most) return value;
    const range = most < Number.MAX_SAFE_INTEGER
      ? `from ${least} to ${most}`
      : `of at least ${least}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) < 2e6) return Number(text);
  throw new InvalidArgumentError("Expected a positive number of seconds.");
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  enumo ${line}`).join("\n")}`;
}

const general = <Usage extends string>(usage: Usage, description: string) =>
  new Option(usage, description).helpGroup("General options:");

/** A command with the general options, which take effect before its action. */
export function command(name: string, description: string, ...usages: string[]) {
  return new Command(name).description(description).addHelpText("after", examples(...usages))
    .addOption(general("-q, --quiet", "show no progress"))
    .addOption(
      general("-j, --jobs <n>", "threads to use (default: the cores)").argParser(whole(1, 1024)),
    )
    .addOption(general("--profile", "show the slowest rules and SQL statements, on one thread"))
    .addOption(general("--scratch <dir>", "keep working e-graphs on disk, in this directory"))
    .addOption(
      general("--max-bytes <n>", "largest file to read").argParser(whole(1)).default(
        inputLimits.bytes,
      ),
    )
    .addOption(
      general("--max-depth <n>", "deepest term to read").argParser(whole(1, DEEPEST)).default(
        inputLimits.depth,
      ),
    )
    .addOption(
      general("--max-terms <n>", "largest workload").argParser(whole(1)).default(inputLimits.terms),
    )
    .hook("preAction", (self) => {
      const { quiet, jobs, profile, scratch, maxBytes, maxDepth, maxTerms } = self.opts();
      setQuiet(Boolean(quiet));
      Object.assign(inputLimits, { bytes: maxBytes, depth: maxDepth, terms: maxTerms });
      if (scratch !== undefined) {
        if (!statIfAny(scratch)?.isDirectory) throw new InputError(`${scratch}: no such directory`);
        checkWritable(scratch, scratch);
      }
      useScratchDirectory(scratch);
      setJobs(profile ? 1 : jobs ?? navigator.hardwareConcurrency, scratch);
      if (profile) startProfile();
      checkDestination((self as AnyCommand).getOptionValue("out") as string | undefined);
    });
}

export const domainOption = () =>
  new Option("-d, --domain <name|file>", "a built-in domain, or a TypeScript file")
    .makeOptionMandatory();

export const rulesOption = () =>
  new Option("--rules <file>", "the rules to use (repeatable)").argParser(repeated)
    .makeOptionMandatory();

export const priorOption = () =>
  new Option("--prior <file>", "rules to take as known (repeatable)").argParser(repeated);

export const skipOption = () =>
  new Option("--skip-malformed", "warn of rules that cannot be read, instead of stopping");

export const renameOption = () =>
  new Option("--rename <old=new>", "read an operator under another name (repeatable)").argParser(
    repeated,
  );

export const outOption = () => new Option("-o, --out <file>", "write the result to a file");

export const formatOption = () =>
  new Option("--format <name>", "how to write rules").choices(FORMATS).conflicts("json");

export const jsonOption = () => new Option("--json", "write the result as JSON");

export const testedOption = () =>
  new Option("--allow-tested", "where the domain offers no proof, keep rules that pass every test");

export const modeOption = () =>
  new Option("--mode <mode>", "start from the left side alone, or from both")
    .choices(["lhs", "lhs-rhs"] as const).default("lhs-rhs" as const);

export const iterationsOption = (limits: Limits) =>
  new Option("--iterations <n>", "limit on iterations").argParser(whole(0)).default(
    limits.iterations,
  );

export const nodesOption = (limits: Limits) =>
  new Option("--nodes <n>", "limit on e-nodes").argParser(whole(1)).default(limits.nodes);

export const matchesOption = (limits: Limits) =>
  new Option("--matches <n>", "limit on matches, per rule and iteration").argParser(whole(1))
    .default(limits.matches);

export const stageOption = () => new Option("--stage <number|name>", "look at this stage only");

/** Parses to a function that picks the shard's items. */
export const shardOption = () =>
  new Option("--shard <i/n>", "take every n-th rule, starting with the i-th").argParser((text) => {
    const [, i, n] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
    if (i >= 1 && i <= n) return <T>(items: T[]): T[] => items.filter((_, k) => k % n === i - 1);
    throw new InvalidArgumentError("Expected I/N with I from 1 to N, as in 2/8.");
  });
