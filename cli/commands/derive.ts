import * as flags from "../flags/common.ts";
import { type Attempt, deriveTargets } from "../../engine/internal.ts";
import { Scheduler } from "../../mod.ts";
import { type AnyCommand, saturatingCommand, threads } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { explainMiss } from "../output/derivations.ts";
import { outcome, warn } from "../output/terminal.ts";
import { entryJson, showEntry } from "../output/verdicts.ts";

export function deriveCommand(): AnyCommand {
  return saturatingCommand(
    "derive",
    "Say which target rules follow from a ruleset, and list those that do not.",
    "derive --domain int --rules found.rules --target mine.rules",
    "derive --domain bool --rules a.rules --rules b.rules --target mine.rules --mode lhs --check",
  )
    .requiredOption("--target <file>", "the rules to derive")
    .addOption(flags.modeOption())
    .option("--check", "exit with 1 if a target is not derived or is skipped, or if there is none")
    .addOption(flags.shardOption()).addOption(flags.outOption()).addOption(flags.jsonOption())
    .action(async (options) => {
      const { mode, scheduler } = options;
      const { iterations, nodes, matches } = Scheduler[scheduler](options);
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const rules = files.ruleset(options.rules);
      const skippedRules = files.malformed;
      const all = files.entries(options.target);
      const targets = options.shard?.(all) ?? all;

      const attempts = await deriveTargets(
        rules,
        targets.map(({ rule }) => rule),
        all.map(({ rule }) => rule),
        { ...options, ...threads("derive", options) },
      );
      const missing = targets.map((entry, i) => ({ entry, ...attempts[i] }))
        .filter(({ result }) => !result?.derived);
      for (const { entry, conflict } of missing) {
        if (conflict) warn(`${entry.file}:${entry.line}: ${files.places.showConflict(conflict)}`);
      }

      const isComplete = missing.length === 0 && all.length > 0 && files.malformed === skippedRules;
      outcome.negative = Boolean(options.check) && !isComplete;
      const [derived, total] = [targets.length - missing.length, targets.length];
      if (!options.json) {
        const lines = missing.map(({ entry, result, counterexample, isVacuous }) => {
          const why = isVacuous ? "the condition never holds" : explainMiss(result, counterexample);
          return `${entry.file}:${entry.line}: missing (${why}): ${showEntry(entry)}\n`;
        });
        return deliver(`${lines.join("")}derived ${derived} of ${total} (${mode})\n`, options);
      }
      deliverJson({
        domain: domain.name,
        mode,
        scheduler,
        limits: { iterations, nodes, matches },
        derived,
        total,
        conflicts: missing.filter(({ result }) => result?.conflict).length,
        malformed: files.malformed,
        missing: missing.map(({ entry, ...attempt }) => ({
          ...entryJson(entry),
          reason: reasonOf(attempt),
          conflict: attempt.result?.conflict,
          witness: attempt.counterexample?.witness,
          values: attempt.counterexample?.values,
          ...files.places.blameJson(attempt.conflict),
        })),
        timings: timings(),
      }, options);
    });
}

function reasonOf({ result, counterexample, isVacuous }: Attempt): string {
  if (isVacuous) return "vacuous";
  return counterexample && (!result?.conflict || result.counterexample) ? "false" : result!.stop;
}
