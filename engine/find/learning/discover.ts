/** From one term to one rule: finds a cheaper equal, has that proved, and generalizes it. */

import { Validator } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  labelledTerm,
  leavesOf,
  literalsIn,
  symbolsIn,
} from "../../language/expr.ts";
import { Instance, instancesOf } from "../../language/instances.ts";
import { packed, packedInput } from "../../language/kernels/packed.ts";
import type { Term } from "../../language/terms/term.ts";
import { operandChanges } from "../../language/terms/operands.ts";
import { type Goal, plainGoal, PlainRule } from "../../language/terms/plain_rule.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { deriveWith } from "../../rewrite/saturation/derive.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { timed } from "../../support/stopwatch.ts";
import { WEIGHT } from "../enumeration/alphabet.ts";
import { usualAlphabet } from "../enumeration/stock.ts";
import {
  BREADTH,
  generalizeInstance,
  type GeneralizeOptions,
} from "../generalization/generalize.ts";
import { atAnySort } from "../selection/any_sort.ts";
import { CheaperSearch } from "./cheaper.ts";

export interface DiscoverOptions extends GeneralizeOptions {
  /** The terms are not a user's, so only rules that are general and plain are wanted. */
  generated?: boolean;
  /** The names of the operators that a cheaper term may have. The default is all. */
  operators?: readonly string[];
  /** Rules that there are already. What they do in a few steps needs no rule. */
  known?: readonly Goal[];
  keepOperands?: boolean;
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
const WORK = {
  /** A user's term is worth a tenth of a second. */
  given: 300_000,
  /** Generated terms are small and many, and most are as cheap as they can be. */
  generated: 30_000,
};

const FEW_NODES = { nodes: 300, matches: 200 };

/** Gives the function that does that for a labelled term whose variables are fresh ones. */
export function discoverer(
  plain: Domain,
  options: DiscoverOptions,
): (labelled: Term) => Promise<Discovery | undefined> {
  const domain = packed(plain);
  const { costs = Costs.ATOMS, generated, greedy, effort = 1 } = options;
  const known = options.known?.map((goal) => PlainRule.from(goal));
  const order = new KnuthBendixOrder(domain, costs);
  const isKnown = ({ lhs, rhs }: Goal, iterations: number) =>
    known &&
    deriveWith(plain, known, { lhs, rhs }, Scheduler.simple({ ...FEW_NODES, iterations }), "lhs")
      .derived;
  const isAllowed = (atom: string) =>
    !domain.hasOperator(atom) || (options.operators?.includes(atom) ?? true);
  return async (labelled) => {
    const term = domain.exprOf(labelled);
    const isWanted = (cheaper: Expr) =>
      (!generated ||
        ([...symbolsIn(cheaper)].every(isAllowed) && isFamiliar(domain, term, cheaper))) &&
      (!(generated || greedy) || goesDown(order, new Instance(term, cheaper)));
    const ties = generated && allowsTies(domain, term);
    const search = new CheaperSearch(domain, term, generated ? WORK.generated : WORK.given, {
      costs,
      isWanted,
      ties,
    });
    using validator = new Validator(plain, { effort: EFFORT * effort });
    for (let refuted = 0; refuted <= MOST_REFUTED; refuted++) {
      const cheaper = timed("enumerate", () => search.find());
      if (cheaper === undefined) return undefined;
      if (isKnown({ lhs: labelledTerm(term), rhs: labelledTerm(cheaper) }, 1)) return undefined;
      const { rule, verdict } = await generalizeInstance(
        domain,
        new Instance(term, cheaper),
        validator,
        generated ? BREADTH.brief : BREADTH.quick,
        { ...options, greedy: greedy || generated },
      );
      if (options.keepOperands && verdict.status !== "invalid" && operandChanges(rule).length > 0) {
        return undefined;
      }
      if (verdict.status === "valid" && generated) {
        // A rule about literals saves an optimizer steps that it may not have. One without is a law, and those are chosen strictly.
        if (
          !isPlain(domain, rule) || (rule.consts.length === 0 && isKnown(rule, 3))
        ) return undefined;
      }
      if (verdict.status === "valid" && greedy && !generated) {
        const goal = atAnySort(plain, plainGoal(rule));
        const widest = goal && await validator.validate(PlainRule.from(goal));
        return widest && widest.status !== "invalid" ? { rule: goal, verdict: widest } : undefined;
      }
      if (verdict.status !== "invalid") return { rule: plainGoal(rule), verdict };
      search.learn(packedInput(domain, validator.inputOf(verdict)));
    }
  };
}

function isPlain(domain: Domain, rule: PlainRule): boolean {
  const [{ lhs }] = instancesOf(domain, rule);
  return literalsIn(lhs).every((literal) => usualAlphabet(domain).constants.includes(literal));
}

/** Whether a cheaper term brings in no operator that users seldom have, such as `ctz`. */
function isFamiliar(domain: Domain, term: Expr, cheaper: Expr): boolean {
  const { weights } = usualAlphabet(domain);
  return [...symbolsIn(cheaper).difference(symbolsIn(term))].every((symbol) =>
    !domain.hasOperator(symbol) || weights.get(symbol)! < WEIGHT.rare
  );
}

/** One step, or two that are no test, also get a rule that only goes down in the order, as from `(udiv x 8)` to `(lshr x 3)`. */
function allowsTies(domain: Domain, term: Expr): boolean {
  const most = term.sort === domain.truthSort ? 1 : 2;
  return applicationsOf(term) <= most &&
    leavesOf(term).filter(({ kind }) => kind === "variable").length === 1;
}
