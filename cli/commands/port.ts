import * as flags from "../flags/common.ts";
import {
  type Domain,
  InputError,
  type Outcome,
  readRules,
  type Rule,
  Ruleset,
  Source,
} from "../../mod.ts";
import { type AnyCommand, readingCommand } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { checkOutput, deliverRules, showCounts } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";
import { countVerdicts, showVerified, verifiedJson, verifyEntries } from "../output/verdicts.ts";

export function portCommand(): AnyCommand {
  return readingCommand(
    "port",
    "Keep those rules of one domain that are valid in another.",
    "port --from bv4 --to bv32 bv4.rules",
  )
    .argument("<files...>", "rule files; - is standard input")
    .requiredOption("--from <name|file>", "the domain that the rules are written in")
    .requiredOption("--to <name|file>", "the domain to validate them in")
    .addOption(flags.effortOption()).addOption(flags.outOption()).addOption(flags.formatOption())
    .addOption(flags.jsonOption()).addOption(flags.timeoutOption())
    .action(async (paths, options) => {
      const [{ domain: from }, { domain: to }] = [
        await openDomain(options.from, options),
        await openDomain(options.to, options),
      ];
      checkOutput(to, options);
      const files = new RuleFiles(from, options);
      const entries = files.entries(...paths).filter(({ rule, file, line }) => {
        const fault = faultIn(to, rule);
        if (fault) files.reject(new InputError(`${file}:${line}: ${fault}`));
        return !fault;
      });
      const verified = await verifyEntries(to, entries, options);
      const kept = verified.filter(({ verdict }) => verdict.status === "valid");
      const rejected = verified.filter(({ verdict }) => verdict.status !== "valid");
      for (const entry of rejected) note(showVerified(files.names, entry));
      const counts = { ...countVerdicts(verified), malformed: files.malformed };
      const outcomes = kept.map(({ rule, verdict }): Outcome => ({
        rule,
        verdict,
        fate: "chosen",
      }));
      const rules = new Ruleset(to, kept.map(({ rule }) => rule));
      deliverRules(
        rules,
        options,
        outcomes,
        { ...counts, rejected: rejected.map(verifiedJson) },
        files.naming,
      );
      note(showCounts(counts));
    });
}

/** Why a rule cannot be read in a domain, if it cannot. */
function faultIn(domain: Domain, rule: Rule): string | undefined {
  const reading = new Source(String(rule));
  try {
    // A file with no ? takes an unknown constant for a variable.
    return readRules(reading, domain)[0].rule.variables.length > rule.variables.length
      ? `a constant of it is none of ${domain.name}`
      : undefined;
  } catch (error) {
    if (error instanceof InputError) return error.reason;
    throw error;
  }
}
