import * as flags from "../flags/common.ts";
import { plural } from "../../engine/support/errors.ts";
import { checkDomain } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { deliver, deliverJson } from "../output/deliver.ts";
import { outcome } from "../output/terminal.ts";

export function checkDomainCommand(): AnyCommand {
  return command(
    "check-domain",
    "Test a domain's evaluator against its SMT encoding and trusted rules.",
    "check-domain --domain ./my.ts",
  )
    .addOption(flags.domainOption()).addOption(flags.jsonOption()).addOption(flags.timeoutOption())
    .action(async (options) => {
      const { domain } = await openDomain(options.domain, options);
      const { checked, problems } = await checkDomain(domain, {
        timeout: flags.secondsLeft(options),
      });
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
