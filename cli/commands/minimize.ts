import * as flags from "../flags/common.ts";
import { checkFormat, Limits, loadDomain, type Outcome, Ruleset } from "../../mod.ts";
import { type AnyCommand, command, threads } from "../flags/command.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliverRules, showCounts } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";
import { countVerdicts, judge, judgedJson, showJudged } from "../output/verdicts.ts";

export function minimizeCommand(): AnyCommand {
  return command(
    "minimize",
    "Validate rules, and drop those that follow from the others.",
    "minimize --domain halide mine.rules --out small.rules",
    "minimize --domain bv32 new.rules --prior old.rules",
  )
    .argument("<files...>", "rule files; - is standard input")
    .addOption(flags.domainOption()).addOption(flags.priorOption()).addOption(flags.testedOption())
    .addOption(flags.iterationsOption(Limits.synthesis))
    .addOption(flags.nodesOption(Limits.synthesis))
    .addOption(flags.matchesOption(Limits.synthesis))
    .addOption(flags.skipOption()).addOption(flags.renameOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const { iterations, nodes, matches, allowTested } = options;
      const { domain } = await loadDomain(options.domain);
      checkFormat(domain, options.format ?? "rules");
      const files = new RuleFiles(domain, options);
      const prior = files.prior(options.prior);
      const judged = await judge(domain, files.entries(...paths));
      const rejected = judged.filter(({ verdict }) =>
        verdict.status !== "valid" &&
        !(allowTested && verdict.status === "unknown" && verdict.tested)
      );
      for (const entry of rejected) note(showJudged(entry));

      const outcomes: Outcome[] = [];
      const verdicts = new Map(judged.map(({ rule, verdict }) => [rule, verdict]));
      const settings = {
        iterations,
        nodes,
        matches,
        allowTested,
        onOutcome: (o: Outcome) => outcomes.push(o),
      };
      const rules = await new Ruleset(domain, verdicts.keys()).minimize(prior, {
        ...settings,
        verdicts,
        ...threads("minimize"),
      });
      const { invalid, unknown } = countVerdicts(rejected);
      const redundant = judged.length - rejected.length - rules.size;
      const counts = { kept: rules.size, redundant, invalid, unknown, malformed: files.malformed };
      deliverRules(rules, options, outcomes, { ...counts, rejected: rejected.map(judgedJson) });
      note(showCounts(counts));
    });
}
