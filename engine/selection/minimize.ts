/** Makes a ruleset minimal: every given rule follows from it, and none of it can be dropped. */

import type { Domain, DomainRules } from "../language/domain.ts";
import { Validator } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import { deriveWith } from "../saturation/derive.ts";
import { Scheduler } from "../saturation/scheduler.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { shrink } from "../support/collections.ts";
import { Limits, limitsOr } from "../support/limits.ts";
import { directions, type Equation, pairUp } from "../terms/equations.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { type Fate, isSound, rank, select, type SelectOptions } from "./select.ts";

export async function minimize<R extends PlainRule>(
  given: DomainRules<R>,
  prior: readonly PlainRule[],
  options: SelectOptions<R> & { verdicts?: ReadonlyMap<R, Verdict>; quick?: boolean },
): Promise<R[]> {
  const { domain } = given;
  const { onOutcome, prefer, quick = false } = options;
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
  const validatedAlready = {
    validate: (rule: PlainRule) => Promise.resolve(verdicts.get(rule.key)!),
    refuteAgain: () => undefined,
  };
  const candidates = Object.assign([...sound], { domain, size: sound.length });
  const greedy = await select(candidates, prior, {
    prefer,
    allowTested: true,
    // Otherwise `minimal` checks each dropped rule alone.
    confirm: quick,
    validator: validatedAlready,
  });
  const scheduler = Scheduler.saturating(limitsOr(Limits.minimizing, options));
  const chosen = quick ? greedy : minimal(domain, sound, greedy, prior, scheduler, prefer);
  const kept = new Set(chosen.map(({ key }) => key));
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
  const follows = derivability<R>(domain, prior, scheduler);
  const chosen = new Set(kept.map(({ equation }) => equation));
  let rules = new Set(all.filter(({ rule }) => chosen.has(rule.equation)));

  // Limits make derivation fickle: a new rule can crowd out an old proof, so this starts over.
  for (let size = -1; size < rules.size;) {
    size = rules.size;
    for (const [i, equation] of all.entries()) {
      checkpoint(i, all.length);
      if (follows(equation, rules)) continue;
      rules = new Set(all.filter((other) => other === equation || rules.has(other)));
    }
  }

  /** For each rule, the equations that have been lost by dropping it. */
  const dependents = new Map(all.map((equation) => [equation, [equation]]));
  const without = (some: Equation<R>[]) => rules.difference(new Set(some));
  const byKey = new Map(all.map((equation) => [equation.rule.equation, equation]));
  const bestFirst = rank(domain, all, prefer).map(({ rule }) => byKey.get(rule.equation)!);
  // Checking every equation after every drop is quadratic. So a round drops all that seem needless,
  // and takes back, for each equation that is lost, the drop at which that happened.
  for (;;) {
    const dropped: Equation<R>[] = [];
    const canDrop = ([equation]: Equation<R>[]) => {
      checkpoint(dropped.length, rules.size);
      const rest = without([...dropped, equation]);
      const isNeedless = dependents.get(equation)!.every((goal) => follows(goal, rest));
      if (isNeedless) dropped.push(equation);
      return isNeedless;
    };
    shrink(bestFirst.filter((equation) => rules.has(equation)), canDrop, 1);
    if (dropped.length === 0) return [...rules].flatMap(directions);

    let rest = without(dropped);
    for (let size = -1; size < rest.size;) {
      size = rest.size;
      for (const [i, goal] of all.entries()) {
        checkpoint(i, all.length);
        while (!follows(goal, rest)) {
          const last = bisect(dropped.length, (n) => follows(goal, without(dropped.slice(0, n))));
          dependents.get(dropped.splice(last, 1)[0])!.push(goal);
          rest = without(dropped);
        }
      }
    }
    rules = rest;
  }
}

/** An `n` at which `holds` does and at `n + 1` does not, given that it does at 0 and not at `end`. */
function bisect(end: number, holds: (n: number) => boolean): number {
  let start = 0;
  while (end - start > 1) {
    const middle = (start + end) >> 1;
    if (holds(middle)) start = middle;
    else end = middle;
  }
  return start;
}

/** Whether an equation follows from a set of them. No derivation is run whose end is known. */
function derivability<R extends PlainRule>(
  domain: Domain,
  prior: readonly PlainRule[],
  scheduler: Scheduler,
): (goal: Equation<R>, from: Set<Equation<R>>) => boolean {
  /** An attempt ends the same with any subset of `from` that has all that it `depends` on. */
  type Attempt = { from: Set<Equation<R>>; depends: Equation<R>[]; derived: boolean };
  const attempts = new Map<Equation<R>, Attempt[]>();
  return (goal, from) => {
    if (from.has(goal)) return true;
    const earlier = attempts.get(goal) ?? [];
    const same = earlier.findLast((attempt) =>
      attempt.depends.every((equation) => from.has(equation)) && from.isSubsetOf(attempt.from)
    );
    if (same) return same.derived;

    const [used, known] = [new Set<PlainRule>(), [...prior, ...[...from].flatMap(directions)]];
    const failure = directions(goal).values()
      .map((rule) => deriveWith(domain, known, rule, scheduler, "lhs-rhs", used))
      .find(({ derived }) => !derived);
    // What more rules could not derive, fewer cannot, unless it was a limit that stopped them.
    const depends = failure?.stop === "saturated"
      ? []
      : [...from].filter((equation) => directions(equation).some((rule) => used.has(rule)));
    attempts.set(goal, [...earlier, { from, depends, derived: !failure }]);
    return !failure;
  };
}
