import * as flags from "../flags/common.ts";
import { conjoin, deriveAll, explainVerdict, sufficientRules } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { explain, refute, Ruleset } from "../../mod.ts";
import { type AnyCommand, saturatingCommand, threads } from "../flags/command.ts";
import { checkAssumptions, openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { explainLack, explainMiss } from "../output/derivations.ts";
import { outcome } from "../output/terminal.ts";

export function proveCommand(): AnyCommand {
  return saturatingCommand(
    "prove",
    "Show two terms equal with a ruleset, and name a few rules that suffice.",
    `prove --domain bool --rules bool.rules "(~ (& x y))" "(| (~ y) (~ x))"`,
    `prove --domain int --rules int.rules --assume "(< x y)" --steps "(min x y)" x`,
  )
    .argument("<lhs>", "an s-expression")
    .argument("<rhs>", "another")
    .addOption(flags.modeOption()).addOption(flags.assumeOption()).addOption(flags.stepsOption())
    .addOption(flags.jsonOption())
    .action(async (left, right, options) => {
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const assumed = (options.assume ?? []).map((text) => files.term(text, "assumption"));
      const goal = {
        lhs: files.term(left, "lhs"),
        rhs: files.term(right, "rhs"),
        condition: conjoin(domain, assumed),
      };
      const rules = files.ruleset(options.rules);
      const [result] = await deriveAll(rules, [goal], {
        ...options,
        ...threads("derive", options),
      });
      if (result.conflict) await checkAssumptions(domain, assumed);
      const used = result.derived
        ? await flags.beforeTimeout(options, () => sufficientRules(rules, goal, options)) ??
          [...rules]
        : [];
      const { steps, conflict } = (result.conflict || (result.derived && options.steps)) &&
          await flags.beforeTimeout(
            options,
            () => explain(result.derived ? new Ruleset(domain, used) : rules, goal, options),
          ) || {};
      const counterexample = refute(domain, goal);
      const difference = counterexample && explainVerdict(counterexample);
      outcome.negative = !result.derived;
      if (options.json) {
        return deliverJson({
          proved: result.derived,
          rules: used.map(String),
          stop: result.stop,
          conflict: result.conflict,
          mayLackValue: result.mayLackValue,
          difference,
          ...files.places.blameJson(conflict),
          steps: steps && files.places.placed(steps),
          timings: timings(),
        });
      }
      const lines = !result.derived
        ? [
          `# not proved (${
            result.counterexample && result.conflict
              ? "the rules merge them, but they differ"
              : explainMiss(result)
          })`,
          ...difference ? [`# the terms differ: ${difference}`] : [],
          ...steps ? [files.places.showSteps(steps).replace(/^/gm, "# ")] : [],
        ]
        : steps
        ? [`# proved in ${plural(steps.length - 1, "step")}`, files.places.showSteps(steps)]
        : [`# proved with ${plural(used.length, "rule")}`, ...used];
      if (result.derived && result.mayLackValue) {
        lines[0] += `, but ${explainLack(result.mayLackValue)}`;
      }
      deliver(`${lines.join("\n")}\n`);
    });
}
