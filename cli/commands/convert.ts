import * as flags from "../flags/common.ts";
import { plural } from "../../engine/support/errors.ts";
import { Ruleset } from "../../mod.ts";
import { type AnyCommand, readingCommand } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliverRules } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";

export function convertCommand(): AnyCommand {
  return readingCommand(
    "convert",
    "Write rules in another format, without validating them.",
    "convert --domain rational found.rules --format herbie",
    "convert --domain halide src/rules.rs --rename Add=+ --skip-malformed",
  )
    .argument("<files...>", "rule text, our JSON, or the rules of egg, egglog or Herbie")
    .addOption(flags.domainOption()).addOption(flags.costsOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const entries = files.skippingFalse(files.entries(...paths));
      const rules = new Ruleset(domain, entries.map(({ rule }) => rule));
      const repeats = entries.length - rules.size;
      deliverRules(rules, options, [], { repeats, malformed: files.malformed }, {
        ...files.naming,
        costs: files.costs(options.costs),
      });
      note(`${plural(rules.size, "rule")}, not checked: verify proves them`);
      if (repeats > 0) note(`left out ${plural(repeats, "rule")} that repeat an earlier one`);
    });
}
