import { Option } from "@commander-js/extra-typings";
import process from "node:process";
import * as flags from "../flags/common.ts";
import { explainCounterexample, programOptimizer, refuteExactly } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { audit, type FailedRewrite, formatRules, showTerm, type WrongRewrite } from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { repeated, seconds, whole } from "../flags/values.ts";
import { openDomain } from "../input/arguments.ts";
import {
  checkJournalOptions,
  dbOption,
  digest,
  forceOption,
  openJournal,
  resumeOption,
} from "../input/journal.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, showCounts, timings } from "../output/deliver.ts";
import { STAGE_PROGRESS } from "../output/stages.ts";
import { note, outcome } from "../output/terminal.ts";
import { annotation } from "../output/github.ts";

export function auditCommand(): AnyCommand {
  return readingCommand(
    "audit",
    "Run an optimizer on many terms, and find its wrong, failed and missed rewrites.",
    "audit --domain sql -- python examples/optimizers/sqlglot_adapter.py",
    "audit --domain i32 --known known.rules --format github -- ./my-optimizer --stdin",
  )
    .argument(
      "<command...>",
      "reads a term from each line, and prints the rewritten term or an empty line",
    )
    .addOption(flags.domainOption())
    .option("--budget <n>", "how many terms to try (default: by the operators)", whole(1, 1e9))
    .option("--terms <file>", "your own terms, to try and to learn from (repeatable)", repeated)
    .option(
      "--known <file>",
      "terms or rules of the faults that are known, which then pass (repeatable)",
      repeated,
    )
    .option("--patience <seconds>", "how long one answer may take", seconds, 3)
    .addOption(flags.costsOption()).addOption(flags.effortOption()).addOption(flags.outOption())
    .addOption(
      new Option("--format <name>", "write annotations for GitHub Actions").choices(
        ["text", "github"] as const,
      ).conflicts("json"),
    )
    .addOption(flags.jsonOption()).addOption(dbOption()).addOption(resumeOption()).addOption(
      forceOption(),
    ).addOption(flags.timeoutOption())
    .action(async (words, options) => {
      checkJournalOptions(options);
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const [terms, known] = [options.terms, options.known].map((paths = []) =>
        paths.flatMap((path) => files.terms(path)).map(({ term }) =>
          typeof term === "string" ? showTerm(term) : term
        )
      );
      const settings = {
        "command": words.join(" "),
        "--budget": String(options.budget ?? "not given"),
        "--terms": digest(showTerm(terms)),
      };
      using journal = await openJournal(domain, "audit", settings, options);
      const { jobs = navigator.hardwareConcurrency } = threads("");
      using optimizer = programOptimizer(words, options.patience, jobs);
      // An optimizer that hangs would not notice that its input has ended.
      process.once("SIGTERM", () => {
        optimizer[Symbol.dispose]();
        process.kill(process.pid, "SIGTERM");
      });
      const found = await audit(domain, optimizer, {
        ...STAGE_PROGRESS,
        onStage: (stage) =>
          stage.kind === "audit" ? note(stage.name) : STAGE_PROGRESS.onStage!(stage),
        budget: options.budget,
        terms,
        known,
        costs: files.costs(options.costs),
        effort: options.effort,
        jobs,
        timeout: flags.secondsLeft(options),
        journal,
      });
      const missed = options.exact
        ? found.missed.filter((rule) => !refuteExactly(domain, rule))
        : found.missed;
      const isNew = ({ isKnown }: { isKnown: boolean }) => !isKnown;
      const [wrong, failed] = [found.wrong.filter(isNew), found.failed.filter(isNew)];
      const old = [...found.wrong, ...found.failed].filter(({ isKnown }) => isKnown);
      const { tried, partial } = found;
      outcome.negative = wrong.length + failed.length > 0;
      if (options.json) {
        const { rules } = JSON.parse(formatRules(missed, "json", { ordered: true }));
        return deliverJson({
          domain: domain.name,
          tried,
          partial,
          wrong,
          failed,
          known: old,
          missed: rules,
          timings: timings(),
        }, options);
      }
      const report = ([title, text]: string[]) =>
        options.format === "github"
          ? annotation("error", undefined, title, text)
          : `${title}: ${text.replaceAll("\n", "\n    ")}`;
      const summary =
        `tried ${plural(tried.terms, "term")}${
          partial ? " before the time-out" : ""
        }, of which the optimizer changed ${tried.changed} and declined ${tried.declined}: ` +
        showCounts({
          wrong: wrong.length,
          failed: failed.length,
          ...old.length > 0 && { known: old.length },
          missed: missed.size,
        });
      const lines = [
        ...[
          ...wrong.map((fault) => ["wrong rewrite", showWrong(fault)]),
          ...failed.map((fault) => ["failed", showFailed(fault)]),
        ].map(report),
        ...formatRules(missed, "rules", { ordered: true }).split("\n").filter((line) =>
          /^[^#]/.test(line)
        ).map((line) => `missed: ${line}`),
        summary,
      ];
      deliver(`${lines.join("\n")}\n`, options);
    });
}

function showWrong(
  { term, result, witness, values, script, pattern, terms, repair }: WrongRewrite,
): string {
  return [
    `${term} ==> ${result}`,
    explainCounterexample({ status: "invalid", witness, values, script }),
    `pattern: ${pattern}, in ${plural(terms, "term")}`,
    repair ? `repaired: ${repair}` : "no simple condition was found that repairs it",
  ].join("\n");
}

function showFailed({ term, reason, pattern }: FailedRewrite): string {
  return `${term}\n${reason}\npattern: ${pattern}; such terms were not tried again`;
}
