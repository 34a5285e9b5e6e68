/**
 * Makes a list of rules for greedy rewriting out of equations, as Knuth-Bendix completion does but
 * without critical pairs. Small left sides come first. The rules so far rewrite both sides of each
 * equation, and if those still differ, the one that is higher in the order gets a rule.
 */

import { computedWithin, isLiteral, mapComputed } from "../../language/computed.ts";
import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf, goalOf, type RuleParts } from "../../language/instances.ts";
import { product } from "../../language/signature.ts";
import { type ValidateOptions, Validator } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import type { CandidateOutcome } from "./select.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import type { PlainRule } from "../../language/terms/plain_rule.ts";
import {
  argumentsOf,
  isConstVariable,
  measure,
  operandsWithin,
  sameTerm,
  showTerm,
  type Term,
} from "../../language/terms/term.ts";
import { atAnySort } from "./any_sort.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { Endless, Rewriter, spelledInstances } from "../../rewrite/greedy/rewriter.ts";
import { asConst, Shadows } from "../../rewrite/greedy/shadows.ts";

/** An equation that goes down neither way may do so when one of its variables is a literal. Larger ones are not worth it. */
const MOST_ATOMS_TO_SPECIALIZE = 5;
const MOST_COMMUTED = 8;

export interface OrientOptions extends ValidateOptions {
  costs?: Costs;
  /** Rules that are tried before all of these. */
  prior?: Iterable<PlainRule>;
  allowTested?: boolean;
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
export function isGreedy(domain: Domain, rule: PlainRule, costs?: Costs): boolean {
  return spelledInstances(domain, rule).every((parts) =>
    goesDown(new KnuthBendixOrder(domain, costs), parts)
  );
}

/** The outcomes of the rules that were needed, in order. Each of those is validated. */
export async function orient<R extends PlainRule>(
  domain: Domain,
  equations: readonly R[],
  options: OrientOptions = {},
): Promise<CandidateOutcome<R>[]> {
  const order = new KnuthBendixOrder(domain, options.costs);
  const [rewriter, shadows] = [new Rewriter(domain), new Shadows(domain)];
  const goes = (parts: RuleParts) =>
    typeof parts[0] !== "string" &&
    freeAtomsOf(domain, parts).length === freeAtomsOf(domain, parts[0]).length &&
    goesDown(order, parts, shadows.neverLiterals(parts[0])) && !shadows.over(parts[0], parts[2]);
  const add = (rule: PlainRule) => [rewriter, shadows].forEach((list) => list.add(rule));
  for (const rule of options.prior ?? []) if (spelledInstances(domain, rule).every(goes)) add(rule);

  const originals = new Map(equations.map((rule) => [rule.key, rule]));
  const outcomes = new Map<string, CandidateOutcome<R>>();
  const candidates = candidatesOf(domain, equations, order);
  using validator = new Validator(domain, options);
  for (const [i, given] of candidates.entries()) {
    checkpoint(i, candidates.length);
    const [lhs, rhs, ...condition] = given;
    const [left, right] = [lhs, rhs].map((side) => atRest(rewriter, side));
    if (left === undefined || right === undefined) continue;
    // What has been rewritten is a rule only if it still gains; turning it round would undo the work.
    const parts = [left, right, ...condition];
    if (sameTerm(left, right) || computedWithin(domain, left).length > 0 || !goes(parts)) continue;
    const goal = options.anySort ? atAnySort(domain, goalOf(domain, parts)) : goalOf(domain, parts);
    if (!goal) continue;
    const made = equations[0].with({ ...goal, sorts: goal.sorts ?? {}, consts: goal.consts ?? [] });
    const rule = originals.get(made.key) ?? made;
    if (outcomes.has(rule.key)) continue;
    const verdict = options.verdicts?.get(rule.key) ?? await validator.validate(rule);
    const isSound = verdict.status === "valid" ||
      (options.allowTested && verdict.status === "unknown" && verdict.tested);
    outcomes.set(rule.key, {
      rule,
      verdict,
      fate: isSound ? "chosen" : verdict.status === "invalid" ? "invalid" : "unknown",
    });
    if (isSound) add(rule);
  }
  return [...outcomes.values()];
}

/** The rules terminate on every term, but a large one may still take too many steps. */
function atRest(rewriter: Rewriter, term: Term): Term | undefined {
  try {
    return rewriter.rewrite(term);
  } catch (error) {
    if (!(error instanceof Endless)) throw error;
  }
}

/** Each equation both ways, and in the forms that an e-graph would reach by the commutativity that is among them. */
function candidatesOf(
  domain: Domain,
  equations: readonly PlainRule[],
  order: KnuthBendixOrder,
): RuleParts[] {
  const all = equations.flatMap((rule) => spelledInstances(domain, rule));
  const commutative = new Set(
    all.filter(([lhs, rhs, condition]) =>
      condition === undefined && lhs.length === 3 && freeAtomsOf(domain, lhs).length === 2 &&
      measure("lists", lhs) === 1 && sameTerm([lhs[0], lhs[2], lhs[1]], rhs)
    ).map(([lhs]) => lhs[0]),
  );
  const commuted = (term: Term): Term[] =>
    typeof term === "string" ? [term] : [...product(argumentsOf(term).map(commuted))]
      .flatMap((args) =>
        commutative.has(term[0])
          ? [[term[0], ...args], [term[0], args[1], args[0]]]
          : [[term[0], ...args]]
      ).slice(0, MOST_COMMUTED);

  const forms = all.flatMap((
    [lhs, rhs, ...condition],
  ) => [[lhs, rhs, ...condition], [rhs, lhs, ...condition]])
    .filter(([lhs]) => typeof lhs !== "string" && computedWithin(domain, lhs).length === 0)
    .flatMap((parts) => {
      const [lhs, rhs] = parts;
      const isSmall = measure("atoms", lhs) <= MOST_ATOMS_TO_SPECIALIZE &&
        measure("atoms", lhs) === measure("atoms", rhs);
      const variables = isSmall && !goesDown(order, parts) && !goesDown(order, [rhs, lhs])
        ? freeAtomsOf(domain, lhs)
        : [];
      return [
        parts,
        ...variables.filter((variable) => !isConstVariable(variable)).map((variable) =>
          parts.map((part) => asConst(domain, part, variable))
        ),
      ];
    })
    .flatMap(([lhs, ...rest]) => commuted(lhs).map((form) => [form, ...rest]));

  const size = (term: Term) => measure("atoms", mapComputed(domain, term, () => "literal"));
  const fixed = ([lhs]: RuleParts) =>
    operandsWithin(lhs).filter((part) => isLiteral(domain, part)).length;
  // Of two rules for one term the one that gains more should fire, and else the more general one.
  const keys = [
    fixed,
    (parts: RuleParts) => parts.length,
    ([, rhs]: RuleParts) => size(rhs),
    ([lhs]: RuleParts) => size(lhs),
  ];
  return keys.reduce((list, key) => sortedBy(list, key), distinctBy(forms, showTerm));
}
