/**
 * Whether equations follow from sets of them, with no derivation run twice.
 *
 * An equation counts as derived, both ways, from any set with all the rules that once matched on the
 * way to it. Only limits can make that untrue, so `confirmAll` checks it once, at the end.
 */

import type { Domain } from "../language/domain.ts";
import { deriveWith } from "../saturation/derive.ts";
import { Scheduler } from "../saturation/scheduler.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { Limits, limitsOr } from "../support/limits.ts";
import { directions, type Equation } from "../terms/equations.ts";
import type { PlainRule } from "../terms/plain_rule.ts";

/** One run of the rules `from` on a goal. It ends the same with any subset that has all that it `depends` on. */
interface Attempt<R extends PlainRule> {
  from: Set<Equation<R>>;
  depends: Equation<R>[];
  derived: boolean;
}

export class Derivations<R extends PlainRule> {
  readonly #attempts = new Map<PlainRule, Attempt<R>[]>();
  /** The equations that were not confirmed, of which nothing is taken on trust any more. */
  readonly #fickle = new Set<Equation<R>>();

  /** Rules run in the order of `all`. */
  constructor(
    private domain: Domain,
    private all: readonly Equation<R>[],
    private prior: readonly PlainRule[],
    private limits: Partial<Limits>,
  ) {}

  follows(goal: Equation<R>, from: Set<Equation<R>>): boolean {
    if (from.has(goal)) return true;
    const trusts = !this.#fickle.has(goal);
    return (trusts ? [goal.rule] : directions(goal)).every((rule) => {
      const earlier = this.#attempts.getOrInsert(rule, []);
      const same = earlier.findLast((attempt) =>
        attempt.depends.every((equation) => from.has(equation)) &&
        ((trusts && attempt.derived) || from.isSubsetOf(attempt.from))
      );
      if (same) return same.derived;
      earlier.push(this.#attempt(rule, from, Limits.minimizing));
      return earlier.at(-1)!.derived;
    });
  }

  /** Whether `derive` gives every equation from these, both ways. */
  confirmAll(from: Set<Equation<R>>): boolean {
    const lost = this.all.filter((goal, i) => {
      checkpoint(i, this.all.length);
      return !from.has(goal) &&
        !directions(goal).every((rule) => this.#attempt(rule, from, Limits.derivation).derived);
    });
    for (const goal of lost) this.#fickle.add(goal);
    return lost.length === 0;
  }

  #attempt(goal: PlainRule, from: Set<Equation<R>>, usual: Limits): Attempt<R> {
    const equations = this.all.filter((equation) => from.has(equation));
    const [used, rules] = [new Set<PlainRule>(), [...this.prior, ...equations.flatMap(directions)]];
    const scheduler = Scheduler.saturating(limitsOr(usual, this.limits));
    const { derived, stop } = deriveWith(this.domain, rules, goal, scheduler, "lhs-rhs", used);
    // What more rules could not derive, fewer cannot, unless it was a limit that stopped them.
    const depends = stop === "saturated"
      ? []
      : equations.filter((equation) => directions(equation).some((rule) => used.has(rule)));
    return { from, depends, derived };
  }
}
