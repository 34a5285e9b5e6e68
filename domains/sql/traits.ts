/**
 * Where a valid rule may fire. In a rule, a variable is an expression that raises no error, or a plan with
 * one bag of rows; in a rule about bags, those rows have no order. In a query, a term may be otherwise. An
 * e-graph also uses a rule in both directions, so the right side must not even be more ordered than the left.
 */

import {
  type Domain,
  refute,
  type SortedRule,
  type SortedTerm,
  type Term,
  type Trait,
} from "../../engine/mod.ts";
import { movableDivisions } from "./prover/planner.ts";
import type { Plan } from "./results.ts";
import { DIVISIONS } from "./row_operators.ts";
import {
  alwaysEvaluatedArguments,
  hasDivision,
  isAboutBags,
  isCall,
  isCut,
  isPlan,
  keepsOrder,
  orderSource,
  subterms,
  variablesOf,
  withPlainCuts,
} from "./terms.ts";

/** The plans at which the left side of a valid rule refines the right side too. */
type Reversible = "all" | "bags" | "none";

/** `domain` is `sql`, under an agreement that passes over the inputs at which a side lacks a column. */
export function traitsOf(domain: () => Domain): {
  traits: Record<string, Trait<Plan>>;
  isEquality(rule: SortedRule): boolean;
} {
  const sampled = new Map<string, Reversible>();
  const reversibleAt = (rule: SortedRule) =>
    reversibleByForm(rule) ??
      sampled.getOrInsertComputed(JSON.stringify(rule), () => reversibleBySamples(domain(), rule));

  const unordered: Trait<Plan> = {
    sort: "Plan",
    lostBy: ["sort"],
    givenBy: ["join", "distinct", "union-all", "except-all", "intersect-all", "group", "empty"],
    neededIn(rule) {
      const observed = [rule.lhs, rule.rhs].flatMap((side) =>
        orderObserved(withPlainCuts(side), true)
      );
      if (observed.length === 0) return [];
      return isAboutBags(rule) || reversibleAt(rule) !== "all" ? observed : [];
    },
    openIn: (goal) => isAboutBags(goal) ? [] : orderObserved(withPlainCuts(goal.lhs), false),
    has: (table) => !table.hasOrderedVariable,
  };
  return {
    traits: { unordered, repeatable: REPEATABLE, total: TOTAL },
    isEquality: (rule) =>
      !mixesColumns(rule) && movableDivisions(rule.lhs, rule.rhs).length === 0 &&
      reversibleAt(rule) !== "none",
  };
}

/**
 * Whether a rule could put an expression where its columns are missing. `(if ?p ?z ?z) ==> ?z` brings
 * `(if p z z)` and `(if q z z)` into one e-class, though `p` and `q` may be of different tables. That does
 * no harm while the right side, which reads neither, is the smallest of the three.
 */
function mixesColumns({ lhs, rhs }: SortedRule): boolean {
  if (isPlan(lhs)) return false;
  const [left, right] = [lhs, rhs].map(subterms);
  const uses = (side: SortedTerm[], name: string) =>
    side.filter((term) => term.isVariable && term.name === name).length;
  const dropsOne = variablesOf([lhs], "Num", "Truth").some((name) => uses(right, name) === 0);
  const shrinks = right.length < left.length &&
    right.every(({ name }) => uses(right, name) <= uses(left, name));
  return dropsOne && !shrinks;
}

/** The variables whose order reaches a cut, or reaches the term's root if that `isObserved`. */
function orderObserved(term: SortedTerm, isObserved: boolean): string[] {
  if (term.isVariable) return isObserved && isPlan(term) ? [term.name] : [];
  const observesInput = isCut(term) || (isObserved && isCall(term, "filter", "project"));
  return term.args.flatMap((arg) => orderObserved(arg, observesInput));
}

/**
 * A left side with no cut and no division has one bag of rows, and never fails. If the rule is valid, the
 * right side has that bag too, and can differ only by having more order. Undefined if the form does not tell.
 */
function reversibleByForm(rule: SortedRule): Reversible | undefined {
  const [lhs, rhs] = [rule.lhs, rule.rhs].map(withPlainCuts);
  if (hasDivision(rule.lhs) || subterms(lhs).some(isCut)) return undefined;
  if (!isPlan(rhs) || !keepsOrder(rhs) || isCall(rhs, "empty")) return "all";
  const [left, right] = [lhs, rhs].map(orderSource);
  if (!right.isVariable) return undefined;
  return left.isVariable && left.name === right.name ? "all" : "bags";
}

function reversibleBySamples(domain: Domain, { lhs, rhs, condition }: SortedRule): Reversible {
  const holdsBackward = (asBags: boolean) =>
    !refute(domain, {
      lhs: written(rhs, asBags),
      rhs: written(lhs, asBags),
      condition: condition && written(condition, asBags),
    });
  return holdsBackward(false) ? "all" : holdsBackward(true) ? "bags" : "none";
}

/** A term as text, with the sort of each leaf. A union with no rows makes a bag of a variable. */
function written(term: SortedTerm, asBags: boolean): Term {
  if (term.args.length > 0) return [term.name, ...term.args.map((arg) => written(arg, asBags))];
  const atom = `${term.name}:${term.sort}`;
  return asBags && isPlan(term) ? ["union-all", atom, ["empty", atom]] : atom;
}

/** A plan that has the same rows each time. `(except-all ?r ?r)` may have a row if `?r` is `(limit 1 t)`. */
const REPEATABLE: Trait<Plan> = {
  sort: "Plan",
  lostBy: ["limit", "offset"],
  givenBy: ["empty"],
  neededIn: ({ lhs, rhs }) =>
    [lhs, rhs].map(tablesRead).flatMap((names) =>
      names.filter((name, i) => names.indexOf(name) < i)
    ),
};

/** A variable's name for each time that its rows are read. */
function tablesRead(term: SortedTerm): string[] {
  if (term.isVariable) return isPlan(term) ? [term.name] : [];
  return isCall(term, "empty", "cols") ? [] : term.args.flatMap(tablesRead);
}

/**
 * A term that raises no error. `(filter ?p (filter ?q ?r))` does not evaluate `?p` where `?q` is false, and
 * `(filter (and ?p ?q) ?r)` does. So they differ in PostgreSQL if `?q` is `y <> 0` and `?p` is `x / y > 1`.
 */
const TOTAL: Trait<Plan> = {
  lostBy: DIVISIONS,
  givenBy: ["empty", "cols"],
  neededIn({ lhs, rhs }) {
    const [left, right] = [lhs, rhs].map(alwaysEvaluated);
    return variablesOf([lhs], "Num", "Truth", "Plan")
      .filter((name) => !left.includes(name) || !right.includes(name));
  },
};

/** The variables whose error is an error of the whole term. */
function alwaysEvaluated(term: SortedTerm): string[] {
  if (term.isVariable) return [term.name];
  return alwaysEvaluatedArguments(term).flatMap(alwaysEvaluated);
}
