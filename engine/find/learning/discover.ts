/** From one term to one rule: finds a cheaper equal, has that proved, and generalizes it. */

import { usualAlphabet } from "../enumeration/stock.ts";
import { BREADTH, type GeneralizeOptions, generalizeParts } from "../generalization/generalize.ts";
import { atAnySort } from "../selection/any_sort.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { isLiteral } from "../../language/computed.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { Validator } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import { deriveWith } from "../../rewrite/saturation/derive.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { timed } from "../../support/stopwatch.ts";
import { type Goal, plainGoal, PlainRule } from "../../language/terms/plain_rule.ts";
import { atomsOf, measure, type Term } from "../../language/terms/term.ts";
import { CheaperSearch } from "./cheaper.ts";

export interface DiscoverOptions extends GeneralizeOptions {
  /** The terms are not a user's, so only rules that are general and plain are wanted. */
  generated?: boolean;
  /** The names of the operators that a cheaper term may have. The default is all. */
  operators?: readonly string[];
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
/** How many operators the search for a cheaper equal may apply, for each term. */
const ALLOWANCE = {
  /** A user's term is worth a tenth of a second. */
  given: 300_000,
  /** Generated terms are small and many, and most are as cheap as they can be. */
  generated: 30_000,
};

const FEW_NODES = { nodes: 300, matches: 200 };

/** Gives the function that does that for an explicit term whose variables start with `?#`. */
export function discoverer(
  domain: Domain,
  options: DiscoverOptions,
): (term: Term) => Promise<Discovery | undefined> {
  const { costs = Costs.ATOMS, generated, greedy, effort = 1 } = options;
  const known = options.known?.map((goal) => PlainRule.from(goal));
  const order = new KnuthBendixOrder(domain, costs);
  const isKnown = (lhs: Term, rhs: Term, iterations: number) =>
    known &&
    deriveWith(domain, known, { lhs, rhs }, Scheduler.simple({ ...FEW_NODES, iterations }), "lhs")
      .derived;
  const isAllowed = (atom: string) =>
    !domain.hasOperator(atom) || (options.operators?.includes(atom) ?? true);
  return async (term) => {
    const search = new CheaperSearch(
      domain,
      term,
      costs,
      generated ? ALLOWANCE.generated : ALLOWANCE.given,
      (cheaper) =>
        generated
          ? atomsOf(cheaper).every(isAllowed) && isFamiliar(domain, term, cheaper) &&
            goesDown(order, [term, cheaper])
          : !greedy || goesDown(order, [term, cheaper]),
      generated && allowsTies(domain, term),
    );
    using validator = new Validator(domain, {
      effort: EFFORT * effort,
    });
    for (let refuted = 0; refuted <= MOST_REFUTED; refuted++) {
      const cheaper = timed("enumerate", () => search.find());
      if (cheaper === undefined) return undefined;
      if (isKnown(term, cheaper, 1)) return undefined;
      const { rule, verdict } = await generalizeParts(
        domain,
        [term, cheaper],
        validator,
        generated ? BREADTH.brief : BREADTH.quick,
        { ...options, greedy: greedy || generated },
      );
      if (verdict.status === "valid" && generated) {
        // A rule about literals saves an optimizer steps that it may not have. One without is a law, and those are chosen strictly.
        if (
          !isPlain(domain, rule) || (rule.consts.length === 0 && isKnown(rule.lhs, rule.rhs, 3))
        ) return undefined;
      }
      if (verdict.status === "valid" && greedy && !generated) {
        const goal = atAnySort(domain, plainGoal(rule));
        const widest = goal && await validator.validate(PlainRule.from(goal));
        return widest && widest.status !== "invalid" ? { rule: goal, verdict: widest } : undefined;
      }
      if (verdict.status !== "invalid") return { rule: plainGoal(rule), verdict };
      search.learn(validator.lastCounterexample);
    }
  };
}

function isPlain(domain: Domain, { lhs }: PlainRule): boolean {
  const { constants } = usualAlphabet(domain);
  return atomsOf(lhs).every((atom) => !isLiteral(domain, atom) || constants.includes(atom));
}

/** Whether a cheaper term brings in no operator that users seldom have, such as `ctz`. */
function isFamiliar(domain: Domain, term: Term, cheaper: Term): boolean {
  const { weights } = usualAlphabet(domain);
  return atomsOf(cheaper).every((atom) =>
    !domain.hasOperator(atom) || weights.get(atom)! < 2 || atomsOf(term).includes(atom)
  );
}

/** One step, or two that are no test, also get a rule that only goes down in the order, as from `(udiv x 8)` to `(lshr x 3)`. */
function allowsTies(domain: Domain, term: Term): boolean {
  const most = domain.sortOf(term) === domain.truthSort ? 1 : 2;
  return measure("lists", term) <= most &&
    atomsOf(term).filter((atom) => domain.isFree(atom)).length === 1;
}
