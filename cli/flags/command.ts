/** What every command has: examples, and the general options. */

import { Command, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import {
  AGREEMENTS,
  inputLimits,
  SOLVERS,
  useScratchDirectory,
  useSolver,
} from "../../engine/internal.ts";
import { statIfAny } from "../../engine/support/files.ts";
import { InputError, Limits, type Settings } from "../../mod.ts";
import type { OutputOptions } from "../output/deliver.ts";
import { checkDestination, checkWritable } from "../output/destination.ts";
import { startProfile } from "../output/profile.ts";
import { progress, setQuiet } from "../output/terminal.ts";
import {
  domainOption,
  iterationsOption,
  matchesOption,
  nodesOption,
  rulesOption,
  secondsLeft,
  timeoutOption,
} from "./common.ts";
import { repeated, whole } from "./values.ts";

export type AnyCommand = CommandUnknownOpts;

/** Deeper terms would overflow the stack. */
const DEEPEST = 1000;

let threadCount: number | undefined;

/** How the library is to spread some work, and to show its progress. */
export function threads(label: string, options: { timeout?: number } = {}): Settings {
  return {
    jobs: threadCount,
    timeout: secondsLeft(options),
    onProgress: (done, total) => progress(label, done, total),
  };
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
    .addOption(
      general("--agreement <name>", "what a rule's sides owe each other where one has no value")
        .choices(AGREEMENTS),
    )
    .addOption(
      general("--solver <name>", "prove with this installed program (default: the embedded Z3)")
        .choices(SOLVERS),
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
      if (self.opts().solver) useSolver(self.opts().solver);
      Object.assign(inputLimits, { bytes: maxBytes, depth: maxDepth, terms: maxTerms });
      if (scratch !== undefined) {
        if (!statIfAny(scratch)?.isDirectory) throw new InputError(`${scratch}: no such directory`);
        checkWritable(scratch, scratch);
      }
      useScratchDirectory(scratch);
      threadCount = profile ? 1 : jobs;
      if (profile) startProfile();
      const { out, format } = (self as AnyCommand).opts() as OutputOptions;
      checkDestination(out, format === "egg-project");
    });
}

/** A command that reads rule files. */
export function readingCommand(name: string, description: string, ...usages: string[]) {
  return command(name, description, ...usages)
    .option("--names <file>", "what your operators and conditions mean (repeatable)", repeated)
    .option("--rename <old=new>", "read an operator under another name (repeatable)", repeated)
    .option("--skip-malformed", "warn of rules that cannot be read, instead of stopping")
    .option("--skip-false", "leave out the given rules that are plainly false, instead of stopping")
    .option("--exact", "refuse the rules that hold only up to something, such as a NaN's bits");
}

/**
 * By command, the shared options that it never reads: `verify` reports false rules, and skips none.
 */
const POINTLESS: Record<string, string[]> = {
  verify: ["--skip-false"],
  audit: ["--skip-false"],
  why: ["--skip-false", "--skip-malformed", "--exact"],
  sql: ["--agreement"],
  report: ["--agreement"],
  domains: ["--agreement"],
  completions: ["--agreement"],
};

/** Hides such options and refuses them, so that nobody relies on one that is never read. */
export function refusePointless(command: AnyCommand): void {
  for (const option of command.options) {
    if (!POINTLESS[command.name()]?.includes(option.long!)) continue;
    option.hideHelp();
    command.on(`option:${option.name()}`, () => {
      throw new InputError(`${option.long} has no effect on ${command.name()}; leave it out`);
    });
  }
}

/** A command that runs rules on terms. */
export function saturatingCommand(name: string, description: string, ...usages: string[]) {
  const usual = [Limits.derivation, Limits.egg];
  return readingCommand(name, description, ...usages)
    .addOption(domainOption()).addOption(rulesOption()).addOption(timeoutOption())
    .addOption(
      new Option("--scheduler <name>", "ours, or egg's with its limits and bans").choices(
        ["saturating", "egg"] as const,
      ).default("saturating" as const),
    )
    .addOption(iterationsOption(...usual)).addOption(nodesOption(...usual)).addOption(
      matchesOption(...usual),
    );
}
