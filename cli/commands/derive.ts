import * as flags from "../flags/common.ts";
import { deriveAll, explainVerdict, neverHolds, validateAll } from "../../engine/internal.ts";
import {
  type ConflictError,
  type Derivation,
  explain,
  refute,
  type Rule,
  type Ruleset,
  Scheduler,
  type Verdict,
} from "../../mod.ts";
import { type AnyCommand, saturatingCommand, threads } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { outcome, warn } from "../output/terminal.ts";
import { entryJson, showEntry } from "../output/verdicts.ts";

/** About how many rules can be validated in the time that one failing derivation takes. */
const RULES_PER_FAILURE = 200;
/** A chain takes a second run, and one false rule tends to cause every conflict. */
const MOST_CHAINS = 5;
/** Once a chain has been shown, the others are looked for only in e-graphs this small. */
const NODES_FOR_MORE_CHAINS = 10_000;

export function deriveCommand(): AnyCommand {
  return saturatingCommand(
    "derive",
    "Say which target rules follow from a ruleset, and list those that do not.",
    "derive --domain int --rules found.rules --target mine.rules",
    "derive --domain bool --rules a.rules --rules b.rules --target mine.rules --mode lhs --check",
  )
    .requiredOption("--target <file>", "the rules to derive")
    .addOption(flags.modeOption())
    .option("--check", "exit with 1 if a target is not derived or is skipped, or if there is none")
    .addOption(flags.shardOption()).addOption(flags.outOption()).addOption(flags.jsonOption())
    .action(async (options) => {
      const { mode, scheduler } = options;
      const { iterations, nodes, matches } = Scheduler[scheduler](options);
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const rules = files.ruleset(options.rules);
      const skippedRules = files.malformed;
      const all = files.entries(options.target);
      const targets = options.shard?.(all) ?? all;

      const witnesses = new Map(all.map(({ rule }) => [rule, refute(domain, rule)]));
      const refuted = all.filter(({ rule }) => witnesses.get(rule)).length;
      const hopeless = await isSoundAndTotal(rules, refuted * RULES_PER_FAILURE, options);
      const goals = targets.map(({ rule }) => rule).filter((rule) =>
        !(hopeless && witnesses.get(rule))
      );
      const derivations = await deriveAll(rules, goals, {
        ...options,
        ...threads("derive", options),
        asInPaper: true,
      });
      const results = new Map(goals.map((goal, i) => [goal, derivations[i]]));
      // Assuming a condition that nothing satisfies merges true and false, through no fault of the rules.
      const vacuous = new Set<Rule>();
      for (const goal of goals) {
        if (!results.get(goal)!.conflict || goal.condition === undefined) continue;
        if (!await flags.beforeTimeout(options, () => neverHolds(domain, goal.condition!))) {
          continue;
        }
        vacuous.add(goal);
        results.delete(goal);
      }
      let chains = 0;
      const missing = await Array.fromAsync(
        targets.filter(({ rule }) => !results.get(rule)?.derived),
        async (entry) => {
          const result = results.get(entry.rule);
          const most = chains === 0 ? nodes : Math.min(nodes, NODES_FOR_MORE_CHAINS);
          if (result?.conflict) chains++;
          const conflict = result?.conflict && chains <= MOST_CHAINS
            ? await flags.beforeTimeout(
              options,
              () => explain(rules, entry.rule, { ...options, nodes: most })?.conflict,
            )
            : undefined;
          if (conflict) {
            warn(`${entry.file}:${entry.line}: ${files.places.showConflict(conflict)}`);
          }
          return { entry, result, conflict, witness: witnesses.get(entry.rule) };
        },
      );

      const isComplete = missing.length === 0 && all.length > 0 && files.malformed === skippedRules;
      outcome.negative = Boolean(options.check) && !isComplete;
      const [derived, total] = [targets.length - missing.length, targets.length];
      if (!options.json) {
        const lines = missing.map(({ entry, result, witness }) =>
          `${entry.file}:${entry.line}: missing (${
            vacuous.has(entry.rule) ? NEVER_HOLDS : explainMiss(result, witness)
          }): ${showEntry(entry)}\n`
        );
        return deliver(`${lines.join("")}derived ${derived} of ${total} (${mode})\n`, options);
      }
      deliverJson({
        domain: domain.name,
        mode,
        scheduler,
        limits: { iterations, nodes, matches },
        derived,
        total,
        conflicts: missing.filter(({ result }) => result?.conflict).length,
        malformed: files.malformed,
        missing: missing.map(({ entry, result, conflict, witness }) => ({
          ...entryJson(entry),
          reason: vacuous.has(entry.rule) ? "vacuous" : reasonOf(result, witness),
          conflict: result?.conflict,
          witness: witness?.witness,
          values: witness?.values,
          ...blameJson(files, conflict),
        })),
        timings: timings(),
      }, options);
    });
}

/**
 * Whether the rules are valid and every operator is total: no limit would then be enough for a
 * false target. This is not tried on more rules than running into the limits would pay for.
 */
async function isSoundAndTotal(
  rules: Ruleset,
  affordable: number,
  options: { timeout?: number },
): Promise<boolean> {
  const { domain } = rules;
  if (affordable <= rules.size || domain.operators.some((operator) => domain.isPartial(operator))) {
    return false;
  }
  return (await validateAll(domain, rules, threads("validate", options))).every(({ status }) =>
    status === "valid"
  );
}

function reasonOf(result?: Derivation, witness?: Verdict): string {
  return witness && (!result?.conflict || result.counterexample) ? "false" : result!.stop;
}

const NEVER_HOLDS = "the condition never holds";

export function explainMiss(result?: Derivation, witness?: Verdict): string {
  if (result?.conflict && !result.counterexample) {
    return `conflict: the rules merge ${result.conflict.join(" and ")}`;
  }
  if (witness) return `it is false: ${explainVerdict(witness)}`;
  const { stop, mayLackValue } = result!;
  return stop === "no value" ? explainLack(mayLackValue) : explainStop(stop);
}

export function explainLack(side: Derivation["mayLackValue"]): string {
  const [one, other] = side === "lhs" ? ["left", "right"] : ["right", "left"];
  return `the ${one} side may have no value where the ${other} has one; elsewhere they are equal`;
}

export function explainStop(stop: Derivation["stop"]): string {
  return stop === "saturated"
    ? stop
    : stop === "timeout"
    ? "the time-out came first"
    : `limit on ${stop}`;
}

export function blameJson(files: RuleFiles, conflict?: ConflictError): Record<string, unknown> {
  const blame = conflict?.culprit && { rule: conflict.rule, cause: conflict.culprit };
  return { steps: conflict?.steps && files.places.placed(conflict.steps), blame };
}
