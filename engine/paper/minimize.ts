/** `minimize` as users call it: validates the rules, selects among the sound ones, and says what became of each. */

import { contextOf, type ProofSettings } from "../language/context.ts";
import type { DomainRules } from "../language/domain.ts";
import { Validator } from "../prove/validator.ts";
import type { Verdict } from "../prove/verdict.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { Limits } from "../support/limits.ts";
import type { StrategyOptions } from "./options.ts";
import { chosenAmong, type Outcome, outcomeOf } from "./outcome.ts";
import type { Rule } from "../language/terms/rule.ts";
import { minimal } from "./selection/minimal.ts";
import { type Judge, select } from "./selection/select.ts";

export interface MinimizeOptions
  extends Partial<Limits>, ProofSettings, Pick<StrategyOptions, "prefer" | "onOutcome"> {
  /** Hears how many rules of a pass are done. */
  onProgress?(done: number, total: number): void;
  /** The rules' verdicts, if they are known already. */
  verdicts?: ReadonlyMap<Rule, Verdict>;
  /** Keeps a rule even if it follows from those chosen after it. Such rules shorten derivations. */
  quick?: boolean;
  /** `false` is faster still, but a dropped rule may then follow only in an e-graph that holds other rules' terms too. */
  confirm?: boolean;
}

export async function minimize(
  given: DomainRules,
  prior: readonly Rule[],
  options: MinimizeOptions,
): Promise<Rule[]> {
  const { domain } = given;
  const { onOutcome, prefer, quick = false, confirm = true } = options;
  const context = contextOf(domain, options);
  using validator = new Validator(context, "search");
  if (!confirm) {
    return await select(validator, given, prior, { prefer, onOutcome, limits: options });
  }

  // The false rules go first, so that none of them passes for redundant.
  const sound = new Map<string, Outcome>();
  for (const [i, rule] of [...given].entries()) {
    checkpoint(i, given.size);
    const verdict = options.verdicts?.get(rule) ?? await validator.validate(rule);
    const outcome = outcomeOf(rule, verdict, context.allowTested);
    if (outcome.fate === "chosen") sound.set(rule.key, outcome);
    else onOutcome?.(outcome);
  }
  const rules = chosenAmong([...sound.values()]);
  const judgedAlready: Judge = {
    context,
    validate: (rule) => Promise.resolve(sound.get(rule.key)!.verdict!),
  };
  // `minimal` derives each dropped rule in an e-graph of its own, so `select` need do that only for `quick`.
  const selected = await select(judgedAlready, rules, prior, { prefer, confirm: quick });

  const chosen = quick ? selected : minimal(domain, rules, selected, prior, options);
  const kept = new Set(chosen.map(({ key }) => key));
  for (const rule of rules) {
    onOutcome?.(kept.has(rule.key) ? sound.get(rule.key)! : { rule, fate: "redundant" });
  }
  return rules.filter(({ key }) => kept.has(key));
}
