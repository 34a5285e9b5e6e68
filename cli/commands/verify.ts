import * as flags from "../flags/common.ts";
import { loadDomain } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, showCounts, timings } from "../output/deliver.ts";
import { outcome } from "../output/terminal.ts";
import { countVerdicts, judge, judgedJson, showJudged } from "../output/verdicts.ts";

export function verifyCommand(): AnyCommand {
  return command(
    "verify",
    "Check rules, and give a counterexample to each false one.",
    "verify --domain halide mine.rules",
    "verify --domain bv32 src/rules.rs --rename sub=-- --skip-malformed --strict",
  )
    .argument("<files...>", "rule files; - is standard input")
    .addOption(flags.domainOption())
    .option("--strict", "exit with 1 also if a rule is unknown")
    .addOption(flags.shardOption()).addOption(flags.skipOption()).addOption(flags.renameOption())
    .addOption(flags.outOption()).addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const { domain } = await loadDomain(options.domain);
      const files = new RuleFiles(domain, options);
      const entries = files.entries(...paths);
      const judged = await judge(domain, options.shard?.(entries) ?? entries);
      const counts = countVerdicts(judged);
      const { malformed } = files;
      outcome.negative = counts.invalid > 0 || Boolean(options.strict && counts.unknown > 0);
      if (options.json) {
        const rules = judged.map(judgedJson);
        const head = { domain: domain.name, total: judged.length, ...counts, malformed };
        return deliverJson({ ...head, rules, timings: timings() }, options);
      }
      const lines = judged.filter(({ verdict }) => verdict.status !== "valid").map(showJudged);
      lines.push(showCounts({ ...counts, ...malformed > 0 && { malformed } }));
      deliver(`${lines.join("\n")}\n`, options);
    });
}
