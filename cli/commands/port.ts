import * as flags from "../flags/common.ts";
import {
  checkFormat,
  type Domain,
  InputError,
  loadDomain,
  type Outcome,
  type Rule,
  Ruleset,
  subterms,
} from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliverRules, showCounts } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";
import { countVerdicts, judge, judgedJson, showJudged } from "../output/verdicts.ts";

export function portCommand(): AnyCommand {
  return command(
    "port",
    "Keep those rules of one domain that are valid in another.",
    "port --from bv4 --to bv32 bv4.rules",
  )
    .argument("<files...>", "rule files; - is standard input")
    .requiredOption("--from <name|file>", "the domain that the rules are written in")
    .requiredOption("--to <name|file>", "the domain to validate them in")
    .addOption(flags.skipOption()).addOption(flags.renameOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const [{ domain: from }, { domain: to }] = [
        await loadDomain(options.from),
        await loadDomain(options.to),
      ];
      checkFormat(to, options.format ?? "rules");
      const files = new RuleFiles(from, options);
      const entries = files.entries(...paths).filter(({ rule, file, line }) => {
        const fault = faultIn(to, rule);
        if (fault) files.reject(new InputError(`${file}:${line}: ${fault}`));
        return !fault;
      });
      const judged = await judge(to, entries);
      const kept = judged.filter(({ verdict }) => verdict.status === "valid");
      const rejected = judged.filter(({ verdict }) => verdict.status !== "valid");
      for (const entry of rejected) note(showJudged(entry));
      const counts = { ...countVerdicts(judged), malformed: files.malformed };
      const outcomes = kept.map(({ rule, verdict }): Outcome => ({
        rule,
        verdict,
        fate: "chosen",
      }));
      const rules = new Ruleset(to, kept.map(({ rule }) => rule));
      deliverRules(rules, options, outcomes, { ...counts, rejected: rejected.map(judgedJson) });
      note(showCounts(counts));
    });
}

/** Why a rule cannot be read in a domain, if it cannot. */
function faultIn(domain: Domain, rule: Rule): string | undefined {
  for (const term of [...subterms(rule.lhs), ...subterms(rule.rhs)]) {
    if (typeof term !== "string") {
      if (!domain.operator(term[0], term.length - 1)) {
        return domain.misuse(term[0], term.length - 1);
      }
    } else if (
      !rule.variables.includes(term) && !domain.hasOperator(term) && !domain.isConstant(term)
    ) {
      return `${term} is no constant of ${domain.name}`;
    }
  }
}
