/**
 * From one term to one proved rule. For `(add (add x 3) 4)` this finds the cheaper `(add x 7)`, has
 * that proved, and generalizes it. `user_terms.ts` and `generated_terms.ts` say which rules they want.
 */

import { type Context, withEffort } from "../../language/context.ts";
import type { Expr } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import type { Goal } from "../../language/terms/rule.ts";
import { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { timed } from "../../support/stopwatch.ts";
import { generalizeInstance } from "../generalization/generalize.ts";
import type { Breadth } from "../generalization/literals.ts";
import type { Judged } from "../generalization/subterms.ts";
import { packed, packedInput } from "../kernels/packed.ts";
import { CheaperSearch } from "./cheaper.ts";
import type { Wanted } from "./target.ts";

/** A rule as it leaves a thread. */
export interface Discovery {
  rule: Goal;
  verdict: Verdict;
}

/** Gives the rules for a term of the packed domain, whose variables are fresh ones. */
export type Discoverer = (term: Expr) => Promise<Discovery[]>;

export interface RuleSearch extends Omit<Wanted, "costs"> {
  /** How many operators the search for a cheaper term may apply. */
  work: number;
  /** How hard to try to generalize. */
  breadth: Breadth;
  /** Whether the term and its cheapest equal deserve no rule. The search then ends, with no proof. */
  isNeedless?(example: Instance): boolean;
}

/** Each refuted term gives an input that rules out similar ones. After so many, the samples are missing too much. */
const MOST_REFUTED = 4;
/** Z3's work on each attempt, as a share of the usual. A rule that is hard to prove is seldom worth its time. */
const EFFORT = 0.08;

/** Each term gets a validator of its own, so that no verdict depends on which thread had which term. */
export function validatorForOneTerm(context: Context): Validator {
  return new Validator(withEffort(context, EFFORT), "search");
}

/** The rule is valid or unknown. With `greedy`, it goes down in the order of greedy rewriting. */
export async function discoverRule(
  context: Context,
  validator: Validator,
  term: Expr,
  { work, breadth, ties, isWanted = () => true, isNeedless }: RuleSearch,
): Promise<Judged | undefined> {
  const { costs, greedy } = context;
  const domain = packed(context.domain);
  const order = greedy && new KnuthBendixOrder(domain, costs);
  const search = new CheaperSearch(domain, term, work, {
    costs,
    ties,
    isWanted: (cheaper) =>
      isWanted(cheaper) && (!order || goesDown(order, new Instance(term, cheaper))),
  });
  for (let refuted = 0; refuted <= MOST_REFUTED; refuted++) {
    const cheaper = timed("enumerate", () => search.find());
    const example = cheaper && new Instance(term, cheaper);
    if (!example || isNeedless?.(example)) return undefined;
    const found = await generalizeInstance(domain, example, validator, breadth, context);
    if (found.verdict.status !== "invalid") return found;
    search.learn(packedInput(domain, validator.inputOf(found.verdict)));
  }
}
