import { plural } from "../engine/errors.ts";
import { checkDomain } from "../mod.ts";
import { loadDomain } from "./shared/load.ts";
import * as flags from "./shared/options.ts";
import { deliver, deliverJson } from "./shared/output.ts";
import { outcome } from "./shared/terminal.ts";

export function checkDomainCommand(): flags.AnyCommand {
  return flags.command(
    "check-domain",
    "Test a domain's evaluator against its SMT encoding and trusted rules.",
    "check-domain --domain ./my.ts",
  )
    .addOption(flags.domainOption()).addOption(flags.jsonOption())
    .action(async (options) => {
      const { domain } = await loadDomain(options.domain);
      const { checked, problems } = await checkDomain(domain);
      outcome.negative = problems.length > 0;
      if (options.json) return deliverJson({ domain: domain.name, checked, problems });
      const lines = [
        ...checked.map((what) => `checked that ${what}`),
        ...problems.map((problem) => `${options.domain}: ${problem}`),
        plural(problems.length, "problem"),
      ];
      deliver(`${lines.join("\n")}\n`);
    });
}
