import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import {
  programOptimizer,
  readKnown,
  refuteExactly,
  withRangeInName,
} from "../../engine/internal.ts";
import {
  audit,
  type AuditOptions,
  InputError,
  type RunOptions,
  showTerm,
  Source,
  type WrongOutput,
  type WrongRewrite,
} from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { repeated, seconds, whole } from "../flags/values.ts";
import { asArgument, openDomain } from "../input/arguments.ts";
import {
  checkJournalOptions,
  dbOption,
  digest,
  forceOption,
  openJournal,
  resumeOption,
} from "../input/journal.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { auditJson, showEnding, showFault } from "../output/audit_report.ts";
import { deliver, deliverJson } from "../output/deliver.ts";
import { STAGE_PROGRESS } from "../output/stages.ts";
import { note, outcome, print, warn } from "../output/terminal.ts";

export function auditCommand(): AnyCommand {
  return readingCommand(
    "audit",
    "Run an optimizer on many terms, and find its wrong, failed and missed rewrites.",
    "audit --domain sql -- python examples/optimizers/sqlglot_adapter.py",
    "audit --domain sql --run -- python examples/optimizers/datafusion_adapter.py",
    "audit --domain i32 --known known.rules --format github -- ./my-optimizer --stdin",
  )
    .argument(
      "<command...>",
      "reads a term from each line, and prints the rewritten term or an empty line",
    )
    .addOption(flags.domainOption())
    .addOption(
      new Option(
        "--run",
        "the command is an engine: send it whole programs as JSON, and check its output",
      ).conflicts("ranges"),
    )
    .option(
      "--dialect <name>",
      "with --run: how the engine writes what differs, such as integer division",
    )
    .option(
      "--budget <n>",
      "how many terms to try (default: 500,000, or 90 s of a slow optimizer; 12,000 programs with --run)",
      whole(1, 1e9),
    )
    .option("--terms <file>", "your own terms, to try and to learn from (repeatable)", repeated)
    .option(
      "--known <file>",
      "terms, rules or patterns of the faults that are known, which then pass (repeatable)",
      repeated,
    )
    .option("--ranges", "give variables ranges, as in x:0..7, x:1.. and x:..-1")
    .option("--no-missed", "look only for faults, and not for missed rules")
    .option("--patience <seconds>", "how long one answer may take", seconds, 3)
    .addOption(flags.testedOption()).addOption(flags.costsOption()).addOption(flags.effortOption())
    .addOption(flags.outOption())
    .addOption(flags.reportFormatOption())
    .addOption(flags.jsonOption()).addOption(dbOption()).addOption(resumeOption()).addOption(
      forceOption(),
    ).addOption(flags.timeoutOption())
    .action(async (words, options) => {
      checkJournalOptions(options);
      const { run: isEngine, dialect } = options;
      if (dialect !== undefined && !isEngine) throw new InputError("--dialect needs --run");
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const terms = (options.terms ?? []).flatMap((path) => files.terms(path, withRangeInName))
        .map(({ term }) => asArgument(term));
      const known = (options.known ?? [])
        .flatMap((path) => readKnown(Source.read(path), domain, files.names)).map(asArgument);
      const settings = {
        "command": words.join(" "),
        "--budget": String(options.budget ?? "not given"),
        "--terms": digest(showTerm(terms)),
        ...options.ranges && { "--ranges": "given" },
        ...isEngine && { "--run": "given", "--dialect": dialect ?? "not given" },
      };
      using journal = await openJournal(domain, "audit", settings, options);
      const { jobs = navigator.hardwareConcurrency } = threads("");
      using adapter = programOptimizer(words, options.patience, jobs);
      const isLive = !options.json && options.out === undefined;
      const reports: string[] = [];
      const how: AuditOptions<WrongRewrite | WrongOutput> & RunOptions = {
        onStageProgress: STAGE_PROGRESS.onStageProgress,
        onFault(fault) {
          if (fault.isKnown) return;
          const report = showFault(fault, options.format);
          if (isLive) return print(report);
          reports.push(report);
          note(showFault(fault).split("\n")[0]);
        },
        budget: options.budget,
        ranges: options.ranges,
        missed: options.missed,
        keep: (rule) => !options.exact || !refuteExactly(domain, rule),
        terms,
        known,
        allowTested: options.allowTested,
        costs: files.costs(options.costs),
        effort: options.effort,
        jobs,
        timeout: flags.secondsLeft(options),
        journal,
      };
      const run = (request: object) => adapter(JSON.stringify(request));
      const found =
        await (isEngine ? audit(domain, { run, dialect }, how) : audit(domain, adapter, how));
      outcome.negative = !found.passed;
      if (!isEngine && found.tried.changed === 0 && found.passed) {
        warn("the optimizer changed no term, so there was no rewrite to check");
      }
      if (options.json) return deliverJson(auditJson(domain, found), options);
      deliver(reports.join("") + showEnding(found, options), options);
    });
}
