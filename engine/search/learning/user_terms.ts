/**
 * The rules that `learn` wants for a user's term: one that makes it cheaper, and that rule's relatives.
 * From `(select (slt x y) x y)` come the rule for `smin`, and those for `smax`, `umin` and `umax`.
 */

import type { Context } from "../../language/context.ts";
import type { Expr } from "../../language/expr.ts";
import { goalOf, type Instance, instanceKey } from "../../language/instances.ts";
import { operandChanges } from "../../language/terms/operands.ts";
import { Rule } from "../../language/terms/rule.ts";
import type { Validator } from "../../prove/validator.ts";
import { Budget } from "../../support/budget.ts";
import { BREADTH, pays } from "../generalization/generalize.ts";
import type { Judged } from "../generalization/subterms.ts";
import { atAnySort } from "../greedy/any_sort.ts";
import { carriedRule, packed } from "../kernels/packed.ts";
import { type Discoverer, discoverRule, type Discovery, validatorForOneTerm } from "./discover.ts";
import { relativesOf } from "./relatives.ts";

export interface UserTermOptions {
  /** Leaves out the rules that drop, repeat or reorder an operand, which is wrong if that has an effect. */
  keepOperands?: boolean;
}

/** A user's term is worth a hundredth of a second. */
const SEARCH = { work: 200_000, breadth: BREADTH.quick };
const MOST_RELATIVES = 32;
/** A relative that needs the solver counts as so many. */
const SOLVER_CHARGE = 10;

export function userTermDiscoverer(context: Context, options: UserTermOptions): Discoverer {
  const domain = packed(context.domain);
  const isFit = (instance: Instance) =>
    !options.keepOperands || operandChanges(Rule.from(goalOf(domain, instance))).length === 0;
  return async (term) => {
    using validator = validatorForOneTerm(context);
    const first = await discoverRule(context, validator, term, SEARCH);
    if (!first) return [];
    const { instance, verdict } = first;
    if (verdict.status === "unknown") return [{ rule: goalOf(domain, instance), verdict }];
    if (!isFit(instance)) return [];
    const family = await asWritten(context, validator, first);
    for await (const relative of provedRelatives(context, validator, instance, term, isFit)) {
      family.push(...await asWritten(context, validator, relative));
    }
    return family;
  };
}

/** The first unknown verdict ends the family, since the other relatives would be as hard. */
async function* provedRelatives(
  context: Context,
  validator: Validator,
  rule: Instance,
  example: Expr,
  isFit: (relative: Instance) => boolean,
): AsyncGenerator<Judged> {
  const domain = packed(context.domain);
  const seen = new Set([instanceKey(domain, rule)]);
  const budget = new Budget(MOST_RELATIVES);
  for (const instance of relativesOf(domain, rule, example)) {
    const key = instanceKey(domain, instance);
    if (!pays(domain, instance, context) || seen.has(key) || !isFit(instance)) continue;
    seen.add(key);
    const verdict = await validator.validate(carriedRule(instance, context.domain));
    if (verdict.status === "valid") yield { instance, verdict };
    budget.spend(verdict.status === "valid" && verdict.how === "smt" ? SOLVER_CHARGE : 1);
    if (verdict.status === "unknown" || budget.isSpent) return;
  }
}

/** A greedy rule has to hold at every sort that its left side fits. If it does not, there is none. */
async function asWritten(
  { domain, greedy }: Context,
  validator: Validator,
  { instance, verdict }: Judged,
): Promise<Discovery[]> {
  const rule = goalOf(packed(domain), instance);
  if (!greedy) return [{ rule, verdict }];
  const wide = atAnySort(domain, rule);
  const ofWide = wide && await validator.validate(Rule.from(wide));
  return ofWide && ofWide.status !== "invalid" ? [{ rule: wide, verdict: ofWide }] : [];
}
