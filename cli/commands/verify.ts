import * as flags from "../flags/common.ts";
import { PROJECT_FILE, projectOf, readCosts, verify } from "../../engine/internal.ts";
import { statIfAny } from "../../engine/support/files.ts";
import { InputError, Source } from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { repeated } from "../flags/values.ts";
import { openDomain } from "../input/arguments.ts";
import { namesOf } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { outcome } from "../output/terminal.ts";
import { VerifyReport } from "../output/verify_report.ts";

/** What the command line leaves out comes from its names files, or else from the one that `init` wrote. */
function targetOf(
  files: string[],
  given: { domain?: string[]; names?: string[] },
): { paths: string[]; domain: string[]; names?: string[]; unchecked?: string[] } {
  if (files.length > 0 && given.domain) return { paths: files, domain: given.domain };
  const names = given.names ?? (statIfAny(PROJECT_FILE) ? [PROJECT_FILE] : []);
  const projects = names.map((path) => projectOf(Source.read(path)));
  const paths = files.length > 0 ? files : projects.flatMap(({ paths }) => paths);
  const domain = given.domain ?? projects.flatMap(({ domains }) => domains);
  const missing = [paths.length === 0 && "rule files", domain.length === 0 && "a --domain"];
  if (missing.some(Boolean)) {
    throw new InputError(
      `verify needs ${
        missing.filter(Boolean).join(" and ")
      }; "enumo init" records both in ${PROJECT_FILE}`,
    );
  }
  const unchecked = files.length > 0 ? [] : projects.flatMap(({ unchecked }) => unchecked);
  return { paths, domain, names, unchecked };
}

export function verifyCommand(): AnyCommand {
  return readingCommand(
    "verify",
    "Prove each rule, or give a counterexample. Fails unless every rule is proved.",
    "verify",
    "verify --domain int mine.rules --repair",
    "verify --domain int mine.rules --loops",
    "verify -d i8 -d i32 -d i64 mine.rules",
    "verify --domain i32 src --names enumo.names --format github",
  )
    .argument(
      "[files...]",
      `rule files, or directories; - is standard input (default: see ${PROJECT_FILE})`,
    )
    .addOption(flags.domainsOption())
    .option("--strict", "fail unless every rule is proved or accepted (the default)")
    .option("--no-strict", "fail only for a false rule or a loop")
    .option("--allow-tested", "accept the rules that are bounded, or pass every test")
    .option("--exclude <path>", "leave this out of a directory (repeatable)", repeated)
    .option(
      "--repair",
      "give each false rule a condition that makes it valid, and weaken the others' conditions",
    )
    .option(
      "--loops",
      "also check that greedy rewriting with the rules, in this order, comes to rest",
    )
    .addOption(flags.costsOption()).addOption(flags.effortOption()).addOption(flags.timeoutOption())
    .addOption(flags.shardOption()).addOption(flags.outOption())
    .addOption(flags.reportFormatOption())
    .addOption(flags.jsonOption())
    .action(async (files, given) => {
      const { paths, ...project } = targetOf(files, given);
      const options = { ...given, ...project };
      if (paths.indexOf("-") !== paths.lastIndexOf("-")) {
        throw new InputError("standard input can be read only once");
      }
      if (options.costs !== undefined && !options.loops) {
        throw new InputError("--costs has an effect only with --loops");
      }
      const names = await Array.fromAsync(
        new Set(options.domain),
        async (name) => namesOf((await openDomain(name, options)).domain, options),
      );
      const costs = options.costs === undefined
        ? undefined
        : readCosts(Source.read(options.costs), names[0].domain, names[0]);
      const account = await verify(names.map(({ domain }) => domain), paths, {
        ...options,
        ...threads("verify", options),
        names,
        costs,
      });

      outcome.negative = !account.passed;
      const report = new VerifyReport(account, names);
      report.warn();
      if (options.json) return deliverJson({ ...report.json(), timings: timings() }, options);
      const lines = options.format === "github" ? report.annotations() : report.text();
      deliver(lines.map((line) => `${line}\n`), options);
      report.advise();
    });
}
