import { checkFormat } from "../engine/formats/write.ts";
import { withCheckpoints } from "../engine/checkpoint.ts";
import { isSound, minimizeJudged } from "../engine/minimize.ts";
import { Limits, type Outcome } from "../mod.ts";
import { RuleFiles } from "./shared/input.ts";
import { countVerdicts, judge, judgedJson, showJudged } from "./shared/judged.ts";
import { loadDomain } from "./shared/load.ts";
import * as flags from "./shared/options.ts";
import { deliverRules, showCounts } from "./shared/output.ts";
import { note, progress } from "./shared/terminal.ts";

export function minimizeCommand(): flags.AnyCommand {
  return flags.command(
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
      const judged = await judge(domain, options.domain, files.entries(...paths));
      const rejected = judged.filter(({ verdict }) => !isSound(verdict, { allowTested }));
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
      const rules = await withCheckpoints(
        (done, total) => total && progress("minimize", done, total),
        () => minimizeJudged(prior, verdicts, settings),
      );
      const { invalid, unknown } = countVerdicts(rejected);
      const redundant = judged.length - rejected.length - rules.size;
      const counts = { kept: rules.size, redundant, invalid, unknown, malformed: files.malformed };
      deliverRules(rules, options, outcomes, { ...counts, rejected: rejected.map(judgedJson) });
      note(showCounts(counts));
    });
}
