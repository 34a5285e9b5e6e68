import * as flags from "../flags/common.ts";
import {
  type Derivation,
  deriveAll,
  type Domain,
  Limits,
  loadDomain,
  refute,
  type Rule,
  type Ruleset,
  validateAll,
} from "../../mod.ts";
import { type AnyCommand, command, threads } from "../flags/command.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { outcome } from "../output/terminal.ts";
import { entryJson } from "../output/verdicts.ts";

/** About how many rules can be validated in the time that one failing derivation takes. */
const RULES_PER_FAILURE = 200;

export function deriveCommand(): AnyCommand {
  return command(
    "derive",
    "Say which target rules follow from a ruleset, and list those that do not.",
    "derive --domain halide --rules found.rules --target mine.rules",
    "derive --domain bool --rules a.rules --rules b.rules --target mine.rules --mode lhs --check",
  )
    .addOption(flags.domainOption()).addOption(flags.rulesOption())
    .requiredOption("--target <file>", "the rules to derive")
    .addOption(flags.modeOption())
    .addOption(flags.iterationsOption(Limits.derivation))
    .addOption(flags.nodesOption(Limits.derivation))
    .addOption(flags.matchesOption(Limits.derivation))
    .option("--check", "exit with 1 if a target is not derived")
    .addOption(flags.shardOption()).addOption(flags.skipOption()).addOption(flags.renameOption())
    .addOption(flags.outOption()).addOption(flags.jsonOption())
    .action(async (options) => {
      const { mode, iterations, nodes, matches } = options;
      const { domain } = await loadDomain(options.domain);
      const files = new RuleFiles(domain, options);
      const rules = files.ruleset(options.rules);
      const all = files.entries(options.target);
      const targets = options.shard?.(all) ?? all;

      const hopeless = await cannotFollow(domain, rules, all.map(({ rule }) => rule));
      const goals = targets.map(({ rule }) => rule).filter((rule) => !hopeless.has(rule));
      const limits = { iterations, nodes, matches };
      const derivations = await deriveAll(rules, goals, { ...threads("derive"), mode, ...limits });
      const results = new Map(goals.map((goal, i) => [goal, derivations[i]]));
      const missing = targets.map((entry) => ({ entry, result: results.get(entry.rule) }))
        .filter(({ result }) => !result?.derived);

      outcome.negative = Boolean(options.check) && missing.length > 0;
      const [derived, total] = [targets.length - missing.length, targets.length];
      if (!options.json) {
        const lines = missing.map(({ entry, result }) =>
          `${entry.file}:${entry.line}: missing (${explainMiss(result)}): ${entry.rule}\n`
        );
        return deliver(`${lines.join("")}derived ${derived} of ${total} (${mode})\n`, options);
      }
      deliverJson({
        domain: domain.name,
        mode,
        limits,
        derived,
        total,
        conflicts: missing.filter(({ result }) => result?.conflict).length,
        malformed: files.malformed,
        missing: missing.map(({ entry, result }) => (
          { ...entryJson(entry), reason: result?.stop ?? "false", conflict: result?.conflict }
        )),
        timings: timings(),
      }, options);
    });
}

/**
 * The false targets, if the rules are valid and every operator is total: no limit would then be
 * enough. Validating the rules is skipped where running into the limits is cheaper.
 */
async function cannotFollow(
  domain: Domain,
  rules: Ruleset,
  targets: Rule[],
): Promise<Set<Rule>> {
  if (!domain.spec.smt || domain.operators.some(({ smtDefined }) => smtDefined)) return new Set();
  const refuted = targets.filter((rule) => refute(domain, rule));
  if (refuted.length * RULES_PER_FAILURE <= rules.size) return new Set();
  const verdicts = await validateAll(domain, rules, threads("validate"));
  return new Set(verdicts.every(({ status }) => status === "valid") ? refuted : []);
}

export function explainMiss(result?: Derivation): string {
  if (!result) return "it is false, and the rules are valid";
  if (result.conflict) return `conflict: the rules merge ${result.conflict.join(" and ")}`;
  return result.stop === "saturated" ? "saturated" : `limit on ${result.stop}`;
}
