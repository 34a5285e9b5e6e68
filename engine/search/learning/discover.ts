/** From one term to a family of rules: finds a cheaper equal, has that proved, generalizes it, and tries its relatives. */

import { type Context, withEffort } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  labelledTerm,
  leavesOf,
  literalsIn,
  symbolsIn,
} from "../../language/expr.ts";
import { goalOf, Instance, instancesOf } from "../../language/instances.ts";
import { commonestFirst } from "../../language/properties.ts";
import { operandChanges } from "../../language/terms/operands.ts";
import { type Goal, plainGoal, PlainRule } from "../../language/terms/plain_rule.ts";
import type { Term } from "../../language/terms/term.ts";
import { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { deriveWith } from "../../rewrite/saturation/derive.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { Budget } from "../../support/budget.ts";
import { timed } from "../../support/stopwatch.ts";
import { WEIGHT } from "../enumeration/alphabet.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { BREADTH, generalizeInstance, pays } from "../generalization/generalize.ts";
import { passesSamples } from "../generalization/subterms.ts";
import { atAnySort } from "../greedy/any_sort.ts";
import { packed, packedInput } from "../kernels/packed.ts";
import { CheaperSearch } from "./cheaper.ts";
import { relativesOf } from "./relatives.ts";

export interface DiscoverOptions {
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
const EFFORT = 0.08;
/** How many operators the search for a cheaper equal may apply, for each term. */
const WORK = {
  /** A user's term is worth a hundredth of a second. */
  given: 200_000,
  /** Generated terms are small and many, and most are as cheap as they can be. */
  generated: 30_000,
};

const MOST_RELATIVES = 32;
/** A relative that needs the solver takes the room of so many. */
const SOLVER_ROOM = 10;
/** So many of the commonest operators may be brought in, whatever their weight. */
const ALWAYS_FAMILIAR = 7;

const FEW_NODES = { nodes: 300, matches: 200 };

/** Gives the function that does that for a labelled term whose variables are fresh ones. */
export function discoverer(
  context: Context,
  options: DiscoverOptions,
): (labelled: Term) => Promise<Discovery[]> {
  const { domain: plain, costs, greedy } = context;
  const domain = packed(plain);
  const { generated = false } = options;
  const known = options.known?.map((goal) => PlainRule.from(goal));
  const order = new KnuthBendixOrder(domain, costs);
  const isKnown = ({ lhs, rhs }: Goal, iterations: number) =>
    known &&
    deriveWith(plain, known, { lhs, rhs }, Scheduler.simple({ ...FEW_NODES, iterations }), "lhs")
      .derived;
  const isAllowed = (atom: string) =>
    !domain.hasOperator(atom) || (options.operators?.includes(atom) ?? true);
  const settings = { ...context, greedy: greedy || generated };
  return async (labelled) => {
    const term = domain.exprOf(labelled);
    const isWanted = (cheaper: Expr) =>
      (!generated ||
        ([...symbolsIn(cheaper)].every(isAllowed) && isFamiliar(domain, term, cheaper) &&
          !keepsChoice(term, cheaper))) &&
      (!(generated || greedy) || goesDown(order, new Instance(term, cheaper)));
    const ties = generated && allowsTies(domain, term);
    const search = new CheaperSearch(domain, term, generated ? WORK.generated : WORK.given, {
      costs,
      isWanted,
      ties,
    });
    using validator = new Validator(withEffort(context, EFFORT), "search");
    const isFit = (rule: PlainRule) =>
      !(options.keepOperands && operandChanges(rule).length > 0) &&
      // A rule about literals saves an optimizer steps that it may not have. One without is a law, and those are chosen strictly.
      !(generated && (!isPlain(domain, rule) || (rule.consts.length === 0 && isKnown(rule, 3))));
    const finished = async (rule: PlainRule, verdict: Verdict): Promise<Discovery[]> => {
      if (!greedy || generated) return [{ rule: plainGoal(rule), verdict }];
      const goal = atAnySort(plain, plainGoal(rule));
      const widest = goal && await validator.validate(PlainRule.from(goal));
      return widest && widest.status !== "invalid" ? [{ rule: goal, verdict: widest }] : [];
    };
    const withRelatives = async (first: PlainRule, verdict: Verdict): Promise<Discovery[]> => {
      const family = await finished(first, verdict);
      // The generated terms have each relative among them.
      if (generated) return family;
      const [seen, room] = [new Set([first.key]), new Budget(MOST_RELATIVES)];
      const relatives = relativesOf(domain, instancesOf(domain, first)[0], term);
      for (const relative of relatives.filter((one) => pays(domain, one, settings))) {
        const rule = PlainRule.from(goalOf(domain, relative));
        if (seen.has(rule.key) || !isFit(rule)) continue;
        seen.add(rule.key);
        const verdict = await validator.validate(rule);
        if (verdict.status === "valid") family.push(...await finished(rule, verdict));
        room.spend(verdict.status === "valid" && verdict.how === "smt" ? SOLVER_ROOM : 1);
        if (verdict.status === "unknown" || room.isSpent) break;
      }
      return family;
    };
    for (let refuted = 0; refuted <= MOST_REFUTED; refuted++) {
      const cheaper = timed("enumerate", () => search.find());
      if (cheaper === undefined) break;
      const example = new Instance(term, cheaper);
      if (generated && changesOnlyAPart(domain, example)) break;
      if (isKnown({ lhs: labelledTerm(term), rhs: labelledTerm(cheaper) }, 1)) break;
      const breadth = generated ? BREADTH.brief : BREADTH.quick;
      const { instance, verdict } = await generalizeInstance(
        domain,
        example,
        validator,
        breadth,
        settings,
      );
      const rule = PlainRule.from(goalOf(domain, instance));
      if (verdict.status === "unknown") return [{ rule: plainGoal(rule), verdict }];
      if (verdict.status === "valid") return isFit(rule) ? await withRelatives(rule, verdict) : [];
      search.learn(packedInput(domain, validator.inputOf(verdict)));
    }
    return [];
  };
}

/** Whether each argument of the right side equals the left's. A rule for that would be one for an argument. */
function changesOnlyAPart(domain: Domain, { lhs, rhs }: Instance): boolean {
  return lhs.operator === rhs.operator &&
    lhs.args.every((arg, i) => passesSamples(domain, new Instance(arg, rhs.args[i])));
}

/** A choice with an arm that it never takes is rare in programs, and each such shape would give a rule. */
function keepsChoice(term: Expr, cheaper: Expr): boolean {
  return term.args.length === 3 && cheaper.operator === term.operator;
}

function isPlain(domain: Domain, rule: PlainRule): boolean {
  const [{ lhs }] = instancesOf(domain, rule);
  return literalsIn(lhs).every((literal) => usualAlphabet(domain).constants.includes(literal));
}

/** Whether a cheaper term brings in no operator that users seldom have, such as `ctz`. */
function isFamiliar(domain: Domain, term: Expr, cheaper: Expr): boolean {
  const { weights, operators } = usualAlphabet(domain);
  const commonest = commonestFirst(domain, operators).slice(0, ALWAYS_FAMILIAR).map(({ name }) =>
    name
  );
  return [...symbolsIn(cheaper).difference(symbolsIn(term))].every((symbol) =>
    !domain.hasOperator(symbol) || weights.get(symbol)! < WEIGHT.rare || commonest.includes(symbol)
  );
}

/** One step, or two that are no test, also get a rule that only goes down in the order, as from `(udiv x 8)` to `(lshr x 3)`. */
function allowsTies(domain: Domain, term: Expr): boolean {
  const most = term.sort === domain.truthSort ? 1 : 2;
  return applicationsOf(term) <= most &&
    leavesOf(term).filter(({ kind }) => kind === "variable").length === 1;
}
