/** `enumo minimize`: keeps the fewest of a user's sound rules, and says why each of the others can go. */

import type { Context } from "../language/context.ts";
import type { Rule } from "../language/terms/rule.ts";
import type { Term } from "../language/terms/term.ts";
import { chosenAmong, type Outcome } from "../paper/outcome.ts";
import { Ruleset } from "../paper/ruleset.ts";
import type { Verdict } from "../prove/verdict.ts";
import { type Pruned, pruneFor } from "../rewrite/simplification/prune.ts";
import { isGreedy, orient } from "../search/greedy/orient.ts";
import { until } from "../support/checkpoint.ts";
import type { Limits } from "../support/limits.ts";

export interface Minimized {
  rules: Ruleset;
  outcomes: Outcome[];
  /** What dropping directions did to the e-graphs of the `terms`. */
  pruned?: Pruned;
  whyDropped(rule: Rule): "repeated" | "only grows" | "does not go down" | "redundant";
}

/**
 * With `terms`, the directions that only make the e-graphs of those grow are dropped too. A step that
 * the deadline cuts short drops nothing.
 */
export async function minimizeSound(
  context: Context,
  sound: readonly { rule: Rule; verdict: Verdict }[],
  { prior, limits, quick, terms }: {
    prior: Ruleset;
    limits: Limits;
    quick?: boolean;
    terms?: readonly Term[];
  },
): Promise<Minimized> {
  const { domain, greedy, costs, deadline } = context;
  const given = new Ruleset(domain, sound.map(({ rule }) => rule));
  const outcomes: Outcome[] = [];
  const oriented = async () => {
    const verdicts = new Map(sound.map(({ rule, verdict }) => [rule.key, verdict]));
    outcomes.push(...await orient(context, [...given], { prior, verdicts }));
    return new Ruleset(domain, chosenAmong(outcomes));
  };
  const selected = () =>
    given.minimize(prior, {
      ...context,
      ...limits,
      quick,
      verdicts: new Map(sound.map(({ rule, verdict }) => [rule, verdict])),
      onOutcome: (outcome) => outcomes.push(outcome),
    });
  const minimal = greedy ? await oriented() : await until(deadline, selected) ?? given;
  const pruned = terms && await until(deadline, () => pruneFor(minimal, terms, { prior }));
  const rules = pruned ? new Ruleset(domain, pruned.kept) : minimal;
  return {
    rules,
    outcomes,
    pruned,
    whyDropped(rule) {
      if (rules.has(rule)) return "repeated";
      if (minimal.has(rule)) return "only grows";
      return greedy && !isGreedy(domain, rule, costs) ? "does not go down" : "redundant";
    },
  };
}
