import * as flags from "../flags/common.ts";
import { contextOf, minimizeSound, outcomeOf, readTerms } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { Limits, Ruleset, Scheduler, Source } from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { checkOutput, deliverRules, orderedFor, showCounts } from "../output/deliver.ts";
import { note, warn } from "../output/terminal.ts";
import {
  countVerdicts,
  entryJson,
  showEntry,
  showVerified,
  verifiedJson,
  verifyEntries,
} from "../output/verdicts.ts";

export function minimizeCommand(): AnyCommand {
  return readingCommand(
    "minimize",
    "Validate rules, and drop those that follow from the others.",
    "minimize --domain int mine.rules --out small.rules",
    "minimize --domain bv32 new.rules --prior old.rules",
    "minimize --domain trig trig.rules --for mine.terms",
  )
    .argument("<files...>", "rule files; - is standard input")
    .addOption(flags.domainOption()).addOption(flags.priorOption()).addOption(flags.testedOption())
    .option("--quick", "stop at a small ruleset, which derives more than a minimal one")
    .option("--for <file>", "also drop the directions that only make e-graphs grow on these terms")
    .addOption(flags.greedyOption().conflicts(["quick", "for"])).addOption(flags.costsOption())
    .addOption(flags.effortOption())
    .addOption(flags.iterationsOption(Limits.minimizing))
    .addOption(flags.nodesOption(Limits.minimizing))
    .addOption(flags.matchesOption(Limits.minimizing))
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .addOption(flags.timeoutOption())
    .action(async (paths, options) => {
      const { iterations, nodes, matches } = Scheduler.saturating({
        ...Limits.minimizing,
        ...options,
      });
      const limits = { iterations, nodes, matches };
      const { domain } = await openDomain(options.domain, options);
      checkOutput(domain, options);
      const files = new RuleFiles(domain, options);
      const prior = files.prior(options.prior, options.greedy);
      const costs = files.costs(options.costs);
      const terms = options.for === undefined
        ? undefined
        : readTerms(Source.read(options.for), domain, files.names);
      const verified = await verifyEntries(domain, files.entries(...paths), options);
      const { sound = [], rejected = [] } = Object.groupBy(
        verified,
        ({ rule, verdict }) =>
          outcomeOf(rule, verdict, options.allowTested).fate === "chosen" ? "sound" : "rejected",
      );
      for (const entry of rejected) note(showVerified(files.names, entry));
      const given = new Ruleset(domain, sound.map(({ rule }) => rule));
      checkOutput(domain, options, given, files.naming);

      const context = contextOf(domain, { ...options, ...threads("minimize", options), costs });
      const { rules, outcomes, pruned, whyDropped } = await minimizeSound(context, sound, {
        prior,
        limits,
        quick: options.quick,
        terms,
      });
      const partial = Date.now() > context.deadline || undefined;
      if (partial) warn("the time-out came first: the rules are valid, but may not be minimal");
      const kept = new Set(rules);
      const dropped = sound.filter(({ rule }) => !kept.has(rule));
      for (const entry of dropped) {
        note(`${entry.file}:${entry.line}: ${whyDropped(entry.rule)}: ${showEntry(entry)}`);
      }
      const { invalid, unknown } = countVerdicts(rejected);
      const counts = {
        kept: rules.size,
        redundant: dropped.length,
        invalid,
        unknown,
        malformed: files.malformed,
      };
      const fields = {
        ...counts,
        partial,
        limits,
        rejected: rejected.map(verifiedJson),
        dropped: dropped.map((entry) => ({ ...entryJson(entry), reason: whyDropped(entry.rule) })),
        gain: pruned && { before: pruned.before, after: pruned.after },
      };
      deliverRules(rules, options, outcomes, fields, {
        ...files.naming,
        ...orderedFor(domain, options.greedy, costs),
        costs,
        prior,
      });
      if (pruned) {
        const { before, after } = pruned;
        note(
          `without ${
            plural(pruned.dropped.length, "direction")
          } egg would reach ${after.atoms} atoms (from ${before.atoms}) with ${after.nodes} e-nodes (from ${before.nodes})`,
        );
      }
      note(showCounts(counts));
    });
}
