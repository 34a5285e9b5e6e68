import * as flags from "../flags/common.ts";
import { plural } from "../../engine/support/errors.ts";
import { derive, explainVerdict, Limits, loadDomain, refute, sufficientRules } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { termArgument } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { outcome, warn } from "../output/terminal.ts";
import { explainMiss } from "./derive.ts";

export function proveCommand(): AnyCommand {
  return command(
    "prove",
    "Show two terms equal with a ruleset, and name a few rules that suffice.",
    `prove --domain bool --rules bool.rules "(~ (& x y))" "(| (~ y) (~ x))"`,
  )
    .argument("<lhs>", "an s-expression")
    .argument("<rhs>", "another")
    .addOption(flags.domainOption()).addOption(flags.rulesOption()).addOption(flags.modeOption())
    .addOption(flags.iterationsOption(Limits.derivation))
    .addOption(flags.nodesOption(Limits.derivation))
    .addOption(flags.matchesOption(Limits.derivation))
    .addOption(flags.skipOption()).addOption(flags.renameOption()).addOption(flags.jsonOption())
    .action(async (left, right, options) => {
      const { domain } = await loadDomain(options.domain);
      const rules = new RuleFiles(domain, options).ruleset(options.rules);
      const goal = {
        lhs: termArgument(domain, left, "lhs"),
        rhs: termArgument(domain, right, "rhs"),
      };
      const result = derive(rules, goal, options);
      const used = result.derived ? sufficientRules(rules, goal, options) : [];
      const counterexample = refute(domain, goal);
      const difference = counterexample && explainVerdict(counterexample);
      outcome.negative = !result.derived;
      if (result.derived && difference) {
        warn(`the terms differ, though the rules merge them: ${difference}`);
      }
      if (options.json) {
        const { stop, conflict } = result;
        return deliverJson(
          {
            proved: result.derived,
            rules: used.map(String),
            stop,
            conflict,
            difference,
            timings: timings(),
          },
        );
      }
      const lines = result.derived ? [`# proved with ${plural(used.length, "rule")}`, ...used] : [
        `# not proved (${explainMiss(result)})`,
        ...difference ? [`# the terms differ: ${difference}`] : [],
      ];
      deliver(`${lines.join("\n")}\n`);
    });
}
