/**
 * Makes a ruleset minimal: every given rule follows from it, and none of it can be dropped.
 *
 * Checking every given rule after every drop is quadratic. So a round drops all the rules that seem
 * needless, checks once, and takes back the drops after which some given rule no longer follows.
 *
 * A rule and its reverse are kept or dropped together, as one equation. A derivation starts from both
 * sides of its goal, so each would derive the other, and yet an optimizer needs both.
 */

import type { Domain } from "../../language/domain.ts";
import { directions, type Equation, pairUp } from "../../language/terms/equations.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { Limits, limitsOr } from "../../support/limits.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { Derivations } from "./derivations.ts";
import type { StrategyOptions } from "../options.ts";
import { rank } from "./select.ts";

/** `kept` are some of the `given` rules, to start from. */
export function minimal(
  domain: Domain,
  given: readonly Rule[],
  kept: readonly Rule[],
  prior: readonly Rule[],
  options: Partial<Limits> & Pick<StrategyOptions, "prefer">,
): Rule[] {
  const all = pairUp(given);
  const byKey = new Map(all.map((equation) => [equation.rule.equation, equation]));
  const bestFirst = rank(domain, all, options.prefer).map(({ rule }) => byKey.get(rule.equation)!);
  const scheduler = Scheduler.saturating(limitsOr(Limits.minimizing, options));
  const derivations = new Derivations(domain, all, prior, scheduler);
  const search = new Rounds(all, bestFirst, derivations);
  let rules = new Set(kept.map(({ equation }) => byKey.get(equation)!));

  do rules = search.shrunk(search.completed(rules)); while (!derivations.confirmReverses(rules));
  return all.filter((equation) => rules.has(equation)).flatMap(directions);
}

type Equations = Set<Equation>;

class Rounds {
  /** For each rule, the equations that stopped following when it was dropped. They are checked first next time. */
  readonly #dependents: Map<Equation, Equation[]>;

  constructor(
    private all: Equation[],
    private bestFirst: Equation[],
    private derivations: Derivations,
  ) {
    this.#dependents = new Map(bestFirst.map((equation) => [equation, [equation]]));
  }

  /** The rules, and also each equation that does not follow from them. */
  completed(rules: Equations): Equations {
    return this.#mended(rules, (lost, rest) => new Set([...rest, lost]));
  }

  shrunk(rules: Equations): Equations {
    for (let some = this.#needless(rules); some.length > 0; some = this.#needless(rules)) {
      rules = this.#tryDropping(rules, some);
    }
    return rules;
  }

  /** Worst first, the rules that follow from those that are left, as do their dependents. */
  #needless(rules: Equations): Equation[] {
    const dropped: Equation[] = [];
    for (const rule of this.bestFirst.filter((equation) => rules.has(equation)).reverse()) {
      checkpoint(dropped.length, rules.size);
      const rest = rules.difference(new Set([...dropped, rule]));
      const follows = (goal: Equation) => this.derivations.follows(goal, rest);
      if (this.#dependents.get(rule)!.every(follows)) dropped.push(rule);
    }
    return dropped;
  }

  /** Drops `some` rules. For each equation that no longer follows, it finds the drop that lost it, and takes that back. */
  #tryDropping(rules: Equations, some: readonly Equation[]): Equations {
    const dropped = [...some];
    const without = (count: number) => rules.difference(new Set(dropped.slice(0, count)));
    return this.#mended(without(dropped.length), (lost) => {
      const last = bisect(dropped.length, (n) => this.derivations.follows(lost, without(n)));
      this.#dependents.get(dropped.splice(last, 1)[0])!.push(lost);
      return without(dropped.length);
    });
  }

  /** Lets `mend` add rules until every equation follows. With one more rule an earlier derivation may hit a limit, so all are checked again. */
  #mended(
    rules: Equations,
    mend: (lost: Equation, rules: Equations) => Equations,
  ): Equations {
    for (let size = -1; size < rules.size;) {
      size = rules.size;
      for (const [i, goal] of this.all.entries()) {
        checkpoint(i, this.all.length);
        while (!this.derivations.follows(goal, rules)) rules = mend(goal, rules);
      }
    }
    return rules;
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
