import * as flags from "../flags/common.ts";
import { plural } from "../../engine/support/errors.ts";
import { loadDomain, Ruleset } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliverRules } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";

export function convertCommand(): AnyCommand {
  return command(
    "convert",
    "Write rules in another format, without validating them.",
    "convert --domain rational found.rules --format herbie",
    "convert --domain halide src/rules.rs --rename Add=+ --skip-malformed",
  )
    .argument("<files...>", "rule text, our JSON, Rust with egg's macros, or Herbie's define-rules")
    .addOption(flags.domainOption()).addOption(flags.skipOption()).addOption(flags.renameOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const { domain } = await loadDomain(options.domain);
      const files = new RuleFiles(domain, options);
      const entries = files.entries(...paths);
      const rules = new Ruleset(domain, entries.map(({ rule }) => rule));
      const repeats = entries.length - rules.size;
      deliverRules(rules, options, [], { repeats, malformed: files.malformed });
      if (repeats > 0) note(`left out ${plural(repeats, "rule")} that repeat an earlier one`);
    });
}
