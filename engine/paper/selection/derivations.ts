/**
 * Whether equations follow from sets of them, with no derivation run twice.
 *
 * From both sides, a rule and its reverse grow the same e-graph, so only one of them is tried. A limit
 * can cut the two runs at different places, so `confirmReverses` tries the others once, at the end.
 */

import type { Domain } from "../../language/domain.ts";
import { directions, type Equation } from "../../language/terms/equations.ts";
import { deriveWith } from "../../rewrite/saturation/derive.ts";
import type { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import type { Rule } from "../../language/terms/rule.ts";

/** One attempt to derive a goal `from` some rules. Fewer rules give the same result, as long as those in `depends` remain. */
interface Attempt {
  from: Set<Equation>;
  depends: Equation[];
  derived: boolean;
}

export class Derivations {
  readonly #attempts = new Map<Rule, Attempt[]>();
  /** The equations that once followed one way only. Both ways are tried for them from then on. */
  readonly #needsBothWays = new Set<Equation>();

  /** Rules run in the order of `all`. */
  constructor(
    private domain: Domain,
    private all: readonly Equation[],
    private prior: readonly Rule[],
    private scheduler: Scheduler,
  ) {}

  follows(goal: Equation, from: Set<Equation>): boolean {
    const rules = this.#needsBothWays.has(goal) ? directions(goal) : [goal.rule];
    return from.has(goal) || rules.every((rule) => this.#derives(rule, from));
  }

  /** Whether every equation follows both ways. */
  confirmReverses(from: Set<Equation>): boolean {
    const lost = this.all.filter((goal, i) => {
      checkpoint(i, this.all.length);
      return !from.has(goal) && !directions(goal).every((rule) => this.#derives(rule, from));
    });
    for (const goal of lost) this.#needsBothWays.add(goal);
    return lost.length === 0;
  }

  #derives(goal: Rule, from: Set<Equation>): boolean {
    const earlier = this.#attempts.getOrInsert(goal, []);
    const same = earlier.findLast((attempt) =>
      attempt.depends.every((equation) => from.has(equation)) && from.isSubsetOf(attempt.from)
    );
    if (same) return same.derived;

    const equations = this.all.filter((equation) => from.has(equation));
    const rules = [...this.prior, ...equations.flatMap(directions)];
    const used = new Set<Rule>();
    const { derived, stop } = deriveWith(this.domain, rules, goal, this.scheduler, "lhs-rhs", {
      used,
    });
    // If the e-graph saturated, fewer rules fail too. If it hit a limit, fewer rules may get further.
    const depends = stop === "saturated"
      ? []
      : equations.filter((equation) => directions(equation).some((rule) => used.has(rule)));
    earlier.push({ from, depends, derived });
    return derived;
  }
}
