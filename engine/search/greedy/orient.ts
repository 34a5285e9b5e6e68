/**
 * Makes a list of rules for greedy rewriting out of equations, as Knuth-Bendix completion does but
 * without critical pairs. Small left sides come first. The rules so far rewrite both sides of each
 * equation, and if those still differ, the one that is higher in the order gets a rule.
 */

import { computedWithin, mapComputed } from "../../language/computed.ts";
import type { Context } from "../../language/context.ts";
import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applied,
  type Expr,
  fits,
  isLeaf,
  isLiteral,
  leavesOf,
  sameExpr,
  showExpr,
  symbolOf,
  variablesIn,
} from "../../language/expr.ts";
import { goalOf, Instance, instancesOf } from "../../language/instances.ts";
import { product } from "../../language/signature.ts";
import { Rule } from "../../language/terms/rule.ts";
import { type Outcome, outcomeOf } from "../../paper/outcome.ts";
import { Validator } from "../../prove/validator.ts";
import { TIMED_OUT, type Verdict } from "../../prove/verdict.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { Endless, Rewriter } from "../../rewrite/greedy/rewriter.ts";
import { asConst, Shadows } from "../../rewrite/greedy/shadows.ts";
import { checkpoint, until } from "../../support/checkpoint.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { atAnySort } from "./any_sort.ts";

/**
 * `(add ?a ?b) = (add ?b ?a)` goes down in neither direction, but does if `?a` is a literal. That
 * is tried for equations of at most so many atoms.
 */
const MOST_ATOMS_TO_SPECIALIZE = 5;
const MOST_COMMUTED = 8;

export interface OrientOptions {
  /** Rules that are tried before all of these. */
  prior?: Iterable<Rule>;
  /** Keeps only the rules that are right at every sort that their left sides fit. */
  anySort?: boolean;
  /** What is known of some rules already, by their keys. */
  verdicts?: ReadonlyMap<string, Verdict>;
}

/** A line for the top of a file of such rules. */
export function greedyHeading(domain: Domain, costs?: Costs): string {
  return `Try these rules in this order. Each goes down in ${new KnuthBendixOrder(domain, costs)}.`;
}

/** Whether a rule goes down by itself, in the order of all our greedy rules. */
export function isGreedy(domain: Domain, rule: Rule, costs?: Costs): boolean {
  return instancesOf(domain, rule).every((instance) =>
    goesDown(new KnuthBendixOrder(domain, costs), instance)
  );
}

/** The outcomes of the rules that were needed, in order. Each is validated, until the deadline. */
export async function orient(
  context: Context,
  equations: readonly Rule[],
  options: OrientOptions = {},
): Promise<Outcome[]> {
  const { domain, costs, deadline, allowTested } = context;
  const order = new KnuthBendixOrder(domain, costs);
  const [rewriter, shadows] = [new Rewriter(domain), new Shadows(domain)];
  const descends = (instance: Instance) =>
    goesDown(order, instance, shadows.neverLiterals(instance.lhs));
  const neverFires = ({ lhs, condition }: Instance) => shadows.over(lhs, condition) !== undefined;
  const terminates = (instance: Instance) => neverFires(instance) || descends(instance);
  const goes = (instance: Instance) =>
    !isLeaf(instance.lhs) && instance.isRule && descends(instance) && !neverFires(instance);
  const add = (rule: Rule) => [rewriter, shadows].forEach((list) => list.add(rule));
  for (const rule of options.prior ?? []) if (instancesOf(domain, rule).every(goes)) add(rule);

  const originals = new Map(equations.map((rule) => [rule.key, rule]));
  const outcomes = new Map<string, Outcome>();
  const candidates = candidatesOf(domain, equations, order);
  using validator = new Validator(context, "search");
  for (const [i, given] of candidates.entries()) {
    if (Date.now() > deadline) break;
    checkpoint(i, candidates.length);
    const [left, right] = [given.lhs, given.rhs].map((side) => atRest(rewriter, side));
    if (left === undefined || right === undefined) continue;
    // The rewritten equation is kept only if it still goes down. Its reverse would undo the earlier
    // rules.
    const instance = given.with({ lhs: left, rhs: right });
    if (sameExpr(left, right) || computedWithin(left).length > 0 || !goes(instance)) continue;
    const goal = options.anySort
      ? atAnySort(domain, goalOf(domain, instance))
      : goalOf(domain, instance);
    if (!goal) continue;
    const made = Rule.from(goal);
    const rule = originals.get(made.key) ?? made;
    if (outcomes.has(rule.key)) continue;
    // As written, the rule may stand for other sorts too, and `verify --loops` checks each of them.
    if (!instancesOf(domain, rule).every(terminates)) continue;
    const verdict = options.verdicts?.get(rule.key) ??
      await until(deadline, () => validator.validate(rule)) ?? TIMED_OUT;
    const outcome = outcomeOf(rule, verdict, allowTested);
    outcomes.set(rule.key, outcome);
    if (outcome.fate === "chosen") add(rule);
  }
  return [...outcomes.values()];
}

/** The rules terminate on every term, but a large one may still take too many steps. */
function atRest(rewriter: Rewriter, term: Expr): Expr | undefined {
  try {
    return rewriter.rewrite(term);
  } catch (error) {
    if (!(error instanceof Endless)) throw error;
  }
}

/**
 * The rules to try, smallest first: each equation in both directions, and with the operands of
 * commutative operators exchanged.
 */
function candidatesOf(
  domain: Domain,
  equations: readonly Rule[],
  order: KnuthBendixOrder,
): Instance[] {
  const all = equations.flatMap((rule) => instancesOf(domain, rule));
  const commutative = new Set(all.filter(saysCommutative).map(({ lhs }) => symbolOf(lhs)));
  const commuted = (term: Expr): Expr[] =>
    isLeaf(term) ? [term] : [...product(term.args.map(commuted))]
      .flatMap((args) => commutative.has(symbolOf(term)) ? [args, args.toReversed()] : [args])
      .filter((args) => fits(term.operator, args)).map((args) => applied(term.operator, args))
      .slice(0, MOST_COMMUTED);
  const specialized = (instance: Instance) => {
    const { lhs, rhs } = instance;
    const isSmall = lhs.atoms <= MOST_ATOMS_TO_SPECIALIZE && lhs.atoms === rhs.atoms;
    if (!isSmall || goesDown(order, instance) || goesDown(order, new Instance(rhs, lhs))) return [];
    return variablesIn(lhs).filter((variable) => !variable.onlyLiterals).map((variable) =>
      instance.substitute(asConst(domain, variable))
    );
  };
  const forms = all.flatMap((instance) => [instance, instance.reverse])
    .filter(({ lhs }) => !isLeaf(lhs) && computedWithin(lhs).length === 0)
    .flatMap((instance) => [instance, ...specialized(instance)])
    .flatMap((instance) => commuted(instance.lhs).map((lhs) => instance.with({ lhs })));
  const size = (term: Expr) => mapComputed(term, (computed) => variablesIn(computed)[0]).atoms;
  // Of two rules for one term the one that gains more should fire, and else the more general one.
  const keys: ((instance: Instance) => number)[] = [
    ({ lhs }) => leavesOf(lhs).filter(isLiteral).length,
    ({ parts }) => parts.length,
    ({ rhs }) => size(rhs),
    ({ lhs }) => size(lhs),
  ];
  return keys.reduce(
    (list, key) => sortedBy(list, key),
    distinctBy(forms, ({ parts }) => showExpr(parts)),
  );
}

function saysCommutative({ lhs, rhs, condition }: Instance): boolean {
  return !condition && lhs.atoms === 3 && variablesIn(lhs).length === 2 &&
    lhs.operator === rhs.operator &&
    lhs.args.every((arg, i) => arg === rhs.args[1 - i]);
}
