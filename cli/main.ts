/** Puts the commands together, and turns their ends into exit codes. */

import { Command, CommanderError } from "@commander-js/extra-typings";
import { VERSION } from "../engine/internal.ts";
import { InputError } from "../mod.ts";
import { auditCommand } from "./commands/audit.ts";
import { checkDomainCommand } from "./commands/check_domain.ts";
import { completionsCommand } from "./commands/completions.ts";
import { convertCommand } from "./commands/convert.ts";
import { deriveCommand } from "./commands/derive.ts";
import { domainsCommand } from "./commands/domains.ts";
import { generalizeCommand } from "./commands/generalize.ts";
import { graphCommand } from "./commands/graph.ts";
import { initCommand } from "./commands/init.ts";
import { learnCommand } from "./commands/learn.ts";
import { llmCommand } from "./commands/llm.ts";
import { matchCommand } from "./commands/match.ts";
import { minimizeCommand } from "./commands/minimize.ts";
import { portCommand } from "./commands/port.ts";
import { proveCommand } from "./commands/prove.ts";
import { reportCommand } from "./commands/report.ts";
import { simplifyCommand } from "./commands/simplify.ts";
import { sqlCommand } from "./commands/sql.ts";
import { synthCommand } from "./commands/synth.ts";
import { verifyCommand } from "./commands/verify.ts";
import { whyCommand } from "./commands/why.ts";
import { workloadCommand } from "./commands/workload.ts";
import { type AnyCommand, examples, refusePointless } from "./flags/command.ts";
import { watch } from "./lifetime.ts";
import { printProfile } from "./output/profile.ts";
import { complain, outcome, print, printError } from "./output/terminal.ts";

const GROUPS: Record<string, (() => AnyCommand)[]> = {
  "Finding rules:": [
    learnCommand,
    synthCommand,
    generalizeCommand,
    workloadCommand,
    llmCommand,
    domainsCommand,
  ],
  "Working with rules:": [
    verifyCommand,
    auditCommand,
    deriveCommand,
    minimizeCommand,
    portCommand,
    simplifyCommand,
    proveCommand,
    convertCommand,
  ],
  "Looking into a saved run:": [sqlCommand, matchCommand, whyCommand, graphCommand, reportCommand],
  "Setting up:": [initCommand, checkDomainCommand, completionsCommand],
};

export function program(): AnyCommand {
  const enumo = new Command("enumo")
    .description("Finds and checks rewrite rules for equality saturation.")
    .version(VERSION)
    .addHelpText(
      "after",
      examples("synth --domain trig", "verify --domain halide mine.rules", "help synth") +
        "\n\nExit codes: 0 success, 1 a negative answer, 2 bad input, 3 a fault in Enumo.",
    );
  for (const [group, commands] of Object.entries(GROUPS)) {
    enumo.commandsGroup(group);
    for (const command of commands) enumo.addCommand(command());
  }
  const configure = (command: AnyCommand) => {
    command.exitOverride().configureOutput({ writeOut: print, writeErr: printError });
    refusePointless(command);
    command.commands.forEach(configure);
  };
  configure(enumo);
  return enumo;
}

export async function main(args: string[]): Promise<number> {
  try {
    const launcher = Number(Deno.env.get("ENUMO_LAUNCHER"));
    if (launcher) void watch({ launcher });
    await program().parseAsync(args, { from: "user" });
    printProfile();
    return outcome.negative ? 1 : 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const fault = error instanceof InputError ? error : machineFault(error);
    if (fault) complain(fault);
    else printError(`enumo: internal error: ${error instanceof Error ? error.stack : error}\n`);
    return fault ? 2 : 3;
  }
}

/** The message for a limit of the machine, such as a full disk, which is no fault in Enumo. */
function machineFault(error: unknown): InputError | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error instanceof RangeError && error.message.includes("call stack")) {
    return new InputError("a term is nested too deeply to work with");
  }
  if (/GLIBC(XX)?_\d|ld-linux|Error relocating/.test(error.message)) {
    return new InputError(
      "this system cannot load the SQLite addon, which on Linux needs glibc 2.34 and GLIBCXX_3.4.29 (Ubuntu 22.04, Debian 12, RHEL 9 or later)",
    );
  }
  if (error instanceof RangeError && error.message.includes("string length")) {
    return new InputError("the result is too large to print");
  }
  const isFull = "code" in error && /^SQLITE_(FULL|IOERR|NOMEM)/.test(String(error.code));
  return isFull ? new InputError(`no room for the e-graph: ${error.message}`) : undefined;
}
