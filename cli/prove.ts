import { atomsOf, mapAtoms } from "../engine/term.ts";
import { explainVerdict, Validator } from "../engine/validate.ts";
import { derive, type Domain, type Goal, Limits, Rule, sufficientRules } from "../mod.ts";
import { explainMiss } from "./derive.ts";
import { RuleFiles, termArgument } from "./shared/input.ts";
import { loadDomain } from "./shared/load.ts";
import * as flags from "./shared/options.ts";
import { deliver, deliverJson, timings } from "./shared/output.ts";
import { outcome, warn } from "./shared/terminal.ts";
import { plural } from "../engine/errors.ts";

export function proveCommand(): flags.AnyCommand {
  return flags.command(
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
      const difference = refute(domain, goal);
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

/** Says where the two terms differ, if a sample input shows that they do. */
function refute(domain: Domain, { lhs, rhs }: Goal): string | undefined {
  if (!domain.canEvaluate([lhs, rhs])) return undefined;
  const isFree = (atom: string) =>
    atom[0] !== "?" && !domain.hasOperator(atom) && !domain.isConstant(atom);
  const [a, b] = [lhs, rhs].map((side) =>
    mapAtoms(side, (atom) => isFree(atom) ? `?${atom}` : atom)
  );
  const unbound = atomsOf(b).some((atom) => atom[0] === "?" && !atomsOf(a).includes(atom));
  using validator = new Validator(domain);
  const verdict = !unbound && validator.refute(new Rule(a, b));
  return verdict ? explainVerdict(verdict) : undefined;
}
