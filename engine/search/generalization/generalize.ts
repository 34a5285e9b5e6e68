/**
 * Generalization turns one concrete rewrite into a rule. In goes an example, such as
 *
 *     (lshr (shl ?x 8) 8) ==> (and ?x 16777215)
 *
 * and out comes the most general rule that is proved:
 *
 *     (lshr (shl ?x ?c:const) ?c) ==> (and ?x (lshr -1 ?c))
 *
 * `subterms.ts` makes variables of the subterms that do not matter. `literals.ts` does the rest: it
 * tries other values for the left side's literals, solves for the right side's at each, finds the
 * function that gives those solutions, and fits a condition to the values that had one.
 */

import { computedWithin, mapComputed } from "../../language/computed.ts";
import { type Context, contextOf, type Settings, withEffort } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  isLiteralVariable,
  literalsIn,
  substitutionOf,
  variablesIn,
} from "../../language/expr.ts";
import { goalOf, type Instance, instancesOf } from "../../language/instances.ts";
import { Rule } from "../../language/terms/rule.ts";
import { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { type Condition, ENOUGH } from "../conditions/conjunctions.ts";
import { carriedRule, packed } from "../kernels/packed.ts";
import { generalizeUnderCondition } from "./conditional.ts";
import { type Breadth, generalizeLiterals } from "./literals.ts";
import { abstractSubterms, type Judged } from "./subterms.ts";

export interface Generalized {
  /** The example as it was, unless `general` is set. */
  rule: Rule;
  /** The verdict on that rule. */
  verdict: Verdict;
  general: boolean;
  /** For a rule with a condition on its literals: whether it is proved that no weaker one would do. */
  weakest?: boolean;
}

/** A condition that misses most good points describes a coincidence among the drawn literals. */
const holdsMostly = ({ coverage }: Condition) => coverage >= 0.5;

/** Four plain comparisons have so many atoms. A longer condition that still misses good points only fits the samples. */
const MOST_ATOMS_IF_INEXACT = 15;
const isExactOrShort = ({ coverage, term }: Condition) =>
  coverage >= ENOUGH || term.atoms <= MOST_ATOMS_IF_INEXACT;

export const BREADTH = {
  /** For an example that a user asks about. */
  thorough: {
    solved: 80,
    labelled: 700,
    tests: 250_000,
    refutations: 6,
    unknowns: 1,
    accepts: isExactOrShort,
    retreats: 3,
    bold: true,
  },
  /** For a generated example, which is worth nothing unless all of it generalizes. */
  brief: {
    solved: 24,
    labelled: 140,
    perKind: 3500,
    tests: 0,
    refutations: 2,
    unknowns: 0,
    conjuncts: 2,
    accepts: holdsMostly,
    retreats: 0,
    keepsUsual: true,
    bold: false,
  },
  /** For the hundreds of examples that learning finds. */
  quick: {
    solved: 24,
    labelled: 220,
    perKind: 10_000,
    conjuncts: 2,
    tests: 0,
    refutations: 3,
    unknowns: 0,
    accepts: holdsMostly,
    retreats: 1,
    bold: false,
  },
} satisfies Record<string, Breadth>;

/** The work for each literal grows with the example, so one of more atoms gets the quick search. */
const LARGE_EXAMPLE = 40;

/** With at most so many different literals, a subterm that has one is kept until they are variables. */
const FEW_LITERALS = 4;
/** Z3's work on each attempt, as a share of the usual: there may be a dozen, and a narrower rule to fall back on. */
const EFFORT = 0.6;

/**
 * A false example comes back with its counterexample. A rule is not made more general in a way that
 * stops it from lowering the `costs`, or with `greedy` from going down in the order of greedy rewriting.
 */
export async function generalize(
  domain: Domain,
  example: Rule,
  settings: Settings = {},
): Promise<Generalized> {
  const context = contextOf(domain, settings);
  using own = new Validator(context, "search");
  const verdict = await own.validate(example);
  const unchanged = { rule: example, verdict, general: false };
  const instances = instancesOf(domain, example);
  if (
    verdict.status === "invalid" || instances.length > 1 || !domain.canEvaluate(instances[0].parts)
  ) return unchanged;

  using validator = new Validator(withEffort(context, EFFORT), "search");
  const found = await generalizeInstance(
    packed(domain),
    carriedRule(instances[0], packed(domain)),
    validator,
    instances[0].lhs.atoms > LARGE_EXAMPLE ? BREADTH.quick : BREADTH.thorough,
    context,
    verdict,
  );
  const instance = carriedRule(found.instance, domain);
  const rule = Rule.from(goalOf(domain, instance));
  if (found.verdict.status !== "valid" || rule.key === example.key) return unchanged;
  const isOnLiterals = instance.condition !== undefined && example.condition === undefined;
  // A condition that misses good points is not the weakest, and Z3 can take a minute to say so.
  const mayBeWeakest = (found.coverage ?? 1) >= ENOUGH;
  const weakest = isOnLiterals
    ? mayBeWeakest &&
      await validator.isWeakest(instance, instance.variables.filter((v) => !isLiteralVariable(v)))
    : undefined;
  return { rule, verdict: found.verdict, general: true, weakest };
}

/**
 * The same for an instance of a packed domain. `known` is its verdict, if it has one already. `coverage`
 * is the share of the good points at which a new condition holds.
 */
export async function generalizeInstance(
  domain: Domain,
  given: Instance,
  validator: Validator,
  breadth: Breadth,
  context: Context,
  known?: Verdict,
): Promise<Judged & { coverage?: number }> {
  // In `(and (shl x 8) 0) ==> 0` the 0 makes the shift needless, but beside other masks the shift matters.
  // So a thorough search makes variables of the literals first, and of subterms with literals last.
  const waits = breadth === BREADTH.thorough && literalsIn(given.lhs).length <= FEW_LITERALS;
  const mayGoFirst = (term: Expr) => !waits || literalsIn(term).length === 0;
  const first = await abstractSubterms(domain, given, validator, mayGoFirst, known);
  if (first.verdict.status !== "valid") {
    return { instance: named(domain, given), verdict: first.verdict };
  }

  const widen = first.instance.condition ? generalizeUnderCondition : generalizeLiterals;
  const wider = first.instance.variables.some(isLiteralVariable)
    ? undefined
    : await widen(domain, first.instance, validator, breadth);
  const attempts = wider ? [wider, first] : [first];
  const keepsPaying = (instance: Instance) =>
    pays(domain, instance, context) || !pays(domain, given, context);
  const mayGoLast = (term: Expr) => term.kind !== "variable";
  for (const attempt of attempts) {
    const last = waits
      ? await abstractSubterms(domain, attempt.instance, validator, mayGoLast, attempt.verdict)
      : attempt;
    const best = [withFewerConsts(domain, last.instance), last.instance].find(keepsPaying);
    const coverage = attempt === first ? undefined : wider?.coverage;
    if (best) return { instance: named(domain, best), verdict: last.verdict, coverage };
  }
  const instance = named(domain, given);
  const verdict = known ?? await validator.validate(carriedRule(instance, context.domain));
  return { instance, verdict };
}

/** Whether a rule lowers the cost of a term, or with `greedy` goes down in the order. */
export function pays(
  domain: Domain,
  instance: Instance,
  { costs, greedy }: Context,
): boolean {
  if (greedy) return goesDown(new KnuthBendixOrder(domain, costs), instance);
  const rhs = mapComputed(
    instance.rhs,
    (computed) => domain.fresh("computed", computed.sort, true),
  );
  return costs.total(rhs) < costs.total(instance.lhs);
}

/** Takes the `:const` off each variable that nothing is computed from. That changes no verdict. */
function withFewerConsts(domain: Domain, instance: Instance): Instance {
  const needed = variablesIn([...computedWithin(instance.rhs), ...instance.parts.slice(2)]);
  const others = instance.variables.filter((variable) => !needed.includes(variable));
  return instance.substitute(
    new Map(others.map((old) => [old, domain.variable(old.name, old.sort)])),
  );
}

const NAMES = { consts: "c d e k m n".split(" "), others: "x y z w u v".split(" ") };

/** The rule with readable names for the variables that generalizing has made. */
function named(domain: Domain, instance: Instance): Instance {
  const taken = new Set(instance.variables.map(({ name }) => name));
  const renamed = instance.variables.map((variable) => {
    if (variable.isPattern && !variable.isFresh) return variable;
    const letters = variable.onlyLiterals ? NAMES.consts : NAMES.others;
    let name = `?${letters[0]}`;
    for (let i = 1; taken.has(name); i++) name = `?${letters[i] ?? letters[0] + i}`;
    taken.add(name);
    return domain.variable(name, variable.sort, variable.onlyLiterals);
  });
  return instance.substitute(substitutionOf(instance.variables, renamed));
}
