/**
 * The rule that `explore` wants for a term that it made up, such as `(shl (shl x 3) 5)`. No user has
 * that very term, so the rule is kept only if it is general, plain and new. It needs no relatives,
 * as those are among the generated terms too.
 */

import type { Context } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { applicationsOf, type Expr, leavesOf, literalsIn, symbolsIn } from "../../language/expr.ts";
import { goalOf, Instance } from "../../language/instances.ts";
import { commonestFirst } from "../../language/properties.ts";
import { type Goal, Rule } from "../../language/terms/rule.ts";
import { deriveWith } from "../../rewrite/saturation/derive.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { WEIGHT } from "../enumeration/alphabet.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { BREADTH } from "../generalization/generalize.ts";
import { passesSamples } from "../generalization/subterms.ts";
import { carriedRule, packed } from "../kernels/packed.ts";
import { type Discoverer, discoverRule, validatorForOneTerm } from "./discover.ts";

export interface GeneratedTermOptions {
  /** The names of the operators and named constants that a right side may have. */
  operators: readonly string[];
  /** Rules that there are already. What an e-graph does with them in a few steps needs no rule. */
  known?: readonly Goal[];
}

/** Generated terms are small and many, and most are as cheap as they can be. */
const WORK = 30_000;
/** So many of the commonest operators may be brought in, whatever their weight. */
const ALWAYS_FAMILIAR = 7;

const ONE_STEP = Scheduler.simple({ iterations: 1, nodes: 300, matches: 200 });
const THREE_STEPS = Scheduler.simple({ iterations: 3, nodes: 300, matches: 200 });

export function generatedTermDiscoverer(
  context: Context,
  options: GeneratedTermOptions,
): Discoverer {
  const domain = packed(context.domain);
  const known = options.known?.map((goal) => Rule.from(goal));
  const isKnown = (goal: Goal | Instance, steps: Scheduler) =>
    known !== undefined && deriveWith(context.domain, known, goal, steps, "lhs").derived;
  const isAllowed = (symbol: string) =>
    !domain.hasOperator(symbol) || options.operators.includes(symbol);
  return async (term) => {
    using validator = validatorForOneTerm(context);
    // A right side may cost as much as the left, so the greedy order says which way the rule goes.
    const found = await discoverRule({ ...context, greedy: true }, validator, term, {
      work: WORK,
      breadth: BREADTH.brief,
      ties: allowsTies(domain, term),
      isWanted: (cheaper) =>
        [...symbolsIn(cheaper)].every(isAllowed) && isFamiliar(domain, term, cheaper) &&
        !keepsChoice(term, cheaper),
      isNeedless: (example) =>
        changesOnlyAPart(domain, example) ||
        isKnown(carriedRule(example, context.domain), ONE_STEP),
    });
    if (!found) return [];
    const { instance, verdict } = found;
    const rule = goalOf(domain, instance);
    if (verdict.status === "unknown") return [{ rule, verdict }];
    if (hasDrawnLiteral(domain, instance.lhs)) return [];
    // A rule about literals saves steps that an optimizer may not have. Any other must be newer than that.
    const isOld = !rule.consts && isKnown({ lhs: rule.lhs, rhs: rule.rhs }, THREE_STEPS);
    return isOld ? [] : [{ rule, verdict }];
  };
}

/** True of `(neg (add x 0)) ==> (neg x)`, where a rule for the argument would do. */
function changesOnlyAPart(domain: Domain, { lhs, rhs }: Instance): boolean {
  return lhs.operator === rhs.operator &&
    lhs.args.every((arg, i) => passesSamples(domain, new Instance(arg, rhs.args[i])));
}

/** True if one `select` becomes another. That mostly removes an arm that is never taken, which programs seldom have. */
function keepsChoice(term: Expr, cheaper: Expr): boolean {
  return term.args.length === 3 && cheaper.operator === term.operator;
}

/** Whether a random literal, such as 37, was not generalized. Usual constants such as 0 may stay. */
function hasDrawnLiteral(domain: Domain, lhs: Expr): boolean {
  return literalsIn(lhs).some((literal) => !usualAlphabet(domain).constants.includes(literal));
}

/** Whether a cheaper term brings in no operator that users seldom have, such as `ctz`. */
function isFamiliar(domain: Domain, term: Expr, cheaper: Expr): boolean {
  const { weights, operators } = usualAlphabet(domain);
  const commonest = commonestFirst(domain, operators).slice(0, ALWAYS_FAMILIAR)
    .map(({ name }) => name);
  return [...symbolsIn(cheaper).difference(symbolsIn(term))].every((symbol) =>
    !domain.hasOperator(symbol) || weights.get(symbol)! < WEIGHT.rare || commonest.includes(symbol)
  );
}

/** Whether a term is small enough for a rule that saves nothing, such as `(udiv x 8) ==> (lshr x 3)`. */
function allowsTies(domain: Domain, term: Expr): boolean {
  const most = term.sort === domain.truthSort ? 1 : 2;
  return applicationsOf(term) <= most &&
    leavesOf(term).filter(({ kind }) => kind === "variable").length === 1;
}
