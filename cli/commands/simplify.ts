import * as flags from "../flags/common.ts";
import { EGraph, Limits, loadDomain, measure, Scheduler, showTerm } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { termArgument } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";

export function simplifyCommand(): AnyCommand {
  return command(
    "simplify",
    "Find the smallest term that a ruleset makes equal to yours.",
    `simplify --domain bool --rules bool.rules "(& x (| x y))"`,
  )
    .argument("<term>", "an s-expression; - is standard input")
    .addOption(flags.domainOption()).addOption(flags.rulesOption())
    .addOption(flags.iterationsOption(Limits.derivation))
    .addOption(flags.nodesOption(Limits.derivation))
    .addOption(flags.matchesOption(Limits.derivation))
    .addOption(flags.skipOption()).addOption(flags.renameOption()).addOption(flags.jsonOption())
    .action(async (text, options) => {
      const { domain } = await loadDomain(options.domain);
      const rules = new RuleFiles(domain, options).ruleset(options.rules);
      const term = termArgument(domain, text, "term");
      using start = EGraph.of(domain, [term]);
      using grown = start.eqsat(rules, Scheduler.saturating(options));
      // As a list, so that an atom with odd characters is not parsed a second time.
      const best = grown.extract(typeof term === "string" ? showTerm(term) : term)!;
      const [before, after] = [measure("atoms", term), measure("atoms", best)];
      const { stop, iterations, nodes } = grown.report!;
      if (options.json) {
        const sizes = { inputAtoms: before, atoms: after };
        return deliverJson({
          term: showTerm(best),
          ...sizes,
          stop,
          iterations,
          nodes,
          timings: timings(),
        });
      }
      deliver(`${showTerm(best)}\n`);
      note(
        `${before} atoms to ${after}; ${nodes} e-nodes; ${
          stop === "saturated" ? stop : `limit on ${stop}`
        }`,
      );
    });
}
