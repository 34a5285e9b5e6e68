/** Makes a ruleset minimal: every given rule follows from it, and none of it can be dropped. */

import type { Domain, DomainRules } from "../language/domain.ts";
import { Validator } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import { deriveWith } from "../saturation/derive.ts";
import { Scheduler } from "../saturation/scheduler.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { Limits, limitsOr } from "../support/limits.ts";
import { directions, type Equation, pairUp } from "../terms/equations.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { type Fate, isSound, rank, select, type SelectOptions } from "./select.ts";

export async function minimize<R extends PlainRule>(
  given: DomainRules<R>,
  prior: readonly PlainRule[],
  options: SelectOptions<R> & { verdicts?: ReadonlyMap<R, Verdict> },
): Promise<R[]> {
  const { domain } = given;
  const { onOutcome, prefer } = options;
  using validator = new Validator(domain, options);
  const verdicts = new Map<string, Verdict>();
  const sound: R[] = [];
  // The false rules go first, so that none of them passes for redundant.
  for (const rule of given) {
    checkpoint(verdicts.size, given.size);
    const verdict = options.verdicts?.get(rule) ?? await validator.validate(rule);
    verdicts.set(rule.key, verdict);
    if (isSound(verdict, options)) sound.push(rule);
    else onOutcome?.({ rule, fate: verdict.status as Fate, verdict });
  }
  const judged = {
    validate: (rule: PlainRule) => Promise.resolve(verdicts.get(rule.key)!),
    refuteAgain: () => undefined,
  };
  const candidates = Object.assign([...sound], { domain, size: sound.length });
  const greedy = await select(candidates, prior, {
    prefer,
    allowTested: true,
    confirm: false,
    validator: judged,
  });
  const scheduler = Scheduler.saturating(limitsOr(Limits.minimizing, options));
  const kept = new Set(
    minimal(domain, sound, greedy, prior, scheduler, prefer).map(({ key }) => key),
  );
  for (const rule of sound) {
    onOutcome?.(
      kept.has(rule.key)
        ? { rule, fate: "chosen", verdict: verdicts.get(rule.key) }
        : { rule, fate: "redundant" },
    );
  }
  return sound.filter(({ key }) => kept.has(key));
}

/**
 * `kept` are some of the `given` rules, to start from. A rule and its reverse stand or fall together,
 * since from both sides each derives the other, though an optimizer needs both.
 */
function minimal<R extends PlainRule>(
  domain: Domain,
  given: readonly R[],
  kept: readonly R[],
  prior: readonly PlainRule[],
  scheduler: Scheduler,
  prefer: SelectOptions<R>["prefer"],
): R[] {
  const all = pairUp(given);
  const chosen = new Set(kept.map(({ equation }) => equation));
  let rules = all.filter(({ rule }) => chosen.has(rule.equation));
  /** For each dropped equation, the rules that matched in its derivation. No other bears on it. */
  const supports = new Map<Equation<R>, Set<PlainRule>>();
  /** Why the equation was not derived, if it was not; and the rules that matched. */
  const attempt = (equation: Equation<R>, from: Equation<R>[]) => {
    const [used, known] = [new Set<PlainRule>(), [...prior, ...from.flatMap(directions)]];
    const failure = directions(equation).values()
      .map((rule) => deriveWith(domain, known, rule, scheduler, "lhs-rhs", used))
      .find(({ derived }) => !derived);
    return { failure, used };
  };

  // Limits make derivation fickle: a new rule can crowd out an old proof, so this starts over.
  for (let complete = false; !complete;) {
    complete = true;
    for (const [i, equation] of all.entries()) {
      checkpoint(i, all.length);
      if (rules.includes(equation)) continue;
      const { failure, used } = attempt(equation, rules);
      if (!failure) supports.set(equation, used);
      else {
        supports.delete(equation);
        rules = all.filter((other) => other === equation || rules.includes(other));
        complete = false;
      }
    }
  }

  /** For each rule that could not go: what matched in the derivation that failed without it. */
  const needed = new Map<Equation<R>, Set<PlainRule>>();
  const uses = (used: Set<PlainRule>, equation: Equation<R>) =>
    directions(equation).some((rule) => used.has(rule));
  const tryDropping = (equation: Equation<R>) => {
    const rest = rules.filter((other) => other !== equation);
    const found = new Map<Equation<R>, Set<PlainRule>>();
    for (
      const goal of [
        equation,
        ...supports.keys().filter((other) => uses(supports.get(other)!, equation)),
      ]
    ) {
      const { failure, used } = attempt(goal, rest);
      // What more rules could not derive, fewer cannot, unless it was a limit that stopped them.
      if (failure) {
        return void needed.set(equation, failure.stop === "saturated" ? new Set() : used);
      }
      found.set(goal, used);
    }
    rules = rest;
    for (const [goal, used] of found) supports.set(goal, used);
    for (const [other, used] of needed) if (uses(used, equation)) needed.delete(other);
  };
  const worstFirst = rank(domain, all, prefer).map(({ rule }) => rule.equation).reverse();
  const order = new Map(worstFirst.map((equation, i) => [equation, i]));
  for (let open; (open = rules.filter((rule) => !needed.has(rule))).length > 0;) {
    for (
      const equation of open.sort((a, b) =>
        order.get(a.rule.equation)! - order.get(b.rule.equation)!
      )
    ) {
      checkpoint(needed.size, rules.length);
      tryDropping(equation);
    }
  }
  return rules.flatMap(directions);
}
