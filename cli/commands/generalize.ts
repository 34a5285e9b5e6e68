import * as flags from "../flags/common.ts";
import { generalizeAll, isGreedy } from "../../engine/internal.ts";
import { type Generalized, type Outcome, type RuleEntry, Ruleset } from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { checkOutput, deliverRules, orderedFor, showCounts } from "../output/deliver.ts";
import { note, outcome, warn } from "../output/terminal.ts";
import { countVerdicts, entryJson, showVerified } from "../output/verdicts.ts";

export function generalizeCommand(): AnyCommand {
  return readingCommand(
    "generalize",
    "Turn each concrete rewrite into the most general rule that can be proved.",
    "generalize --domain i32 reported.rules",
    "generalize --domain int diff.rules --format egglog --out general.egg",
  )
    .argument("<files...>", "rule files with the examples; - is standard input")
    .addOption(flags.domainOption()).addOption(flags.costsOption()).addOption(flags.greedyOption())
    .addOption(flags.effortOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .addOption(flags.timeoutOption())
    .action(async (paths, options) => {
      const { domain } = await openDomain(options.domain, options);
      checkOutput(domain, options);
      const files = new RuleFiles(domain, options);
      const costs = files.costs(options.costs);
      const entries = files.skippingFalse(files.entries(...paths));
      const { effort, greedy } = options;
      const found = await generalizeAll(domain, entries.map(({ rule }) => rule), {
        effort,
        greedy,
        costs,
        ...threads("generalize", options),
        onResult: (i, { rule, general }) =>
          general && note(`${entries[i].file}:${entries[i].line}: ${rule}`),
      });
      const results = entries.map((entry, i) => ({ entry, ...found[i] }));

      const proved = results.filter(({ verdict }) => verdict.status === "valid");
      for (const { entry, verdict } of results) {
        if (verdict.status !== "valid") warn(showVerified(files.names, { ...entry, verdict }));
      }
      outcome.negative = results.some(({ verdict }) => verdict.status === "invalid");
      const all = new Ruleset(domain, proved.map(({ rule }) => rule));
      const rules = greedy ? all.filter((rule) => isGreedy(domain, rule, costs)) : all;
      for (const { entry, rule } of proved.filter(({ rule }) => !rules.has(rule))) {
        warn(`${entry.file}:${entry.line}: left out, as it does not go down in the order: ${rule}`);
      }
      const byKey = new Map(proved.toReversed().map((result) => [result.rule.key, result]));
      const examples = results.map(({ entry, rule, verdict, general, weakest }) => ({
        ...entryJson(entry),
        ...verdict,
        generalized: general ? String(rule) : null,
        weakest,
      }));
      const { invalid, unknown } = countVerdicts(results);
      const counts = {
        generalized: proved.filter(({ general }) => general).length,
        unchanged: proved.filter(({ general }) => !general).length,
        invalid,
        unknown,
      };
      deliverRules(
        rules,
        options,
        proved.map(({ rule, verdict }): Outcome => ({ rule, verdict, fate: "chosen" })),
        { ...counts, malformed: files.malformed, examples },
        {
          names: files.names,
          costs,
          ordered: true,
          ...orderedFor(domain, greedy, costs),
          commentOf: ({ key }) => commentOn(byKey.get(key)!),
        },
      );
      note(showCounts(counts));
    });
}

function commentOn({ entry, general, weakest }: Generalized & { entry: RuleEntry }): string {
  const from = `from line ${entry.line}`;
  if (!general) return `${from}, as it was: nothing more general is proved`;
  if (weakest === undefined) return from;
  return `${from}; ${weakest ? "the weakest condition" : "a weaker condition may exist"}`;
}
