/** From one term to one rule: finds a cheaper equal, has that proved, and generalizes it. */

import { BREADTH, type GeneralizeOptions, generalizeParts } from "../generalization/generalize.ts";
import { goesDown, KnuthBendixOrder } from "../greedy/order.ts";
import { Costs } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import { Validator } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import { deriveWith } from "../saturation/derive.ts";
import { Scheduler } from "../saturation/scheduler.ts";
import { timed } from "../support/stopwatch.ts";
import { type Goal, plainGoal, PlainRule } from "../terms/plain_rule.ts";
import type { Term } from "../terms/term.ts";
import { CheaperSearch } from "./cheaper.ts";

export interface DiscoverOptions extends GeneralizeOptions {
  /** About how many operators the search for a cheaper term may apply. */
  allowance: number;
  /** Rules that there are already. What they do in a few steps needs no rule. */
  known?: readonly Goal[];
}

export interface Discovery {
  rule: Goal;
  verdict: Verdict;
}

/** Each false find gives an input that rules out its like. After so many, the samples are missing too much. */
const MOST_REFUTED = 4;
/** Z3's work on each attempt, as a share of the usual. A rule that is hard to prove is seldom worth its time. */
const EFFORT = 0.15;
const FEW_STEPS = { iterations: 2, nodes: 300, matches: 200 };

/** Gives the function that does that for an explicit term whose variables start with `?#`. */
export function discoverer(
  domain: Domain,
  options: DiscoverOptions,
): (term: Term) => Promise<Discovery | undefined> {
  const { costs = Costs.ATOMS, allowance, greedy, effort = 1 } = options;
  const known = options.known?.map((goal) => PlainRule.from(goal));
  const order = new KnuthBendixOrder(domain, costs);
  return async (term) => {
    const search = new CheaperSearch(
      domain,
      term,
      costs,
      allowance,
      (cheaper) => !greedy || goesDown(order, [term, cheaper]),
    );
    using validator = new Validator(domain, { effort: EFFORT * effort });
    for (let refuted = 0; refuted <= MOST_REFUTED; refuted++) {
      const cheaper = timed("enumerate", () => search.find());
      if (cheaper === undefined) return undefined;
      if (
        known &&
        deriveWith(domain, known, { lhs: term, rhs: cheaper }, Scheduler.simple(FEW_STEPS), "lhs")
          .derived
      ) return undefined;
      const { rule, verdict } = await generalizeParts(
        domain,
        [term, cheaper],
        validator,
        BREADTH.quick,
        options,
      );
      if (verdict.status !== "invalid") return { rule: plainGoal(rule), verdict };
      search.learn(validator.lastCounterexample);
    }
  };
}
