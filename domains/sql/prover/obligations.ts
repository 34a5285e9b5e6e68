/**
 * Proves rules of `sql` for all tables. In goes a rule, and out come scripts that prove it if Z3 finds them
 * unsatisfiable. Given that the left side has a value and the condition holds, there are three claims:
 *
 * 1. The right side has a value: it reads only columns that are there (`regions.ts`), and no count is negative.
 * 2. It has the same result, or the same copies of each row and no less order (`formulas.ts`).
 * 3. PostgreSQL raises no error on it, unless it does on the left side (`errors.ts`).
 */

import { smt, type SmtTerm, type SortedRule, type SortedTerm } from "../../../engine/mod.ts";
import { hasDivision, isCall, isCut, isPlan, keyOf, subterms, withPlainCuts } from "../terms.ts";
import { fails } from "./errors.ts";
import type { Formulas } from "./formulas.ts";
import { casesOf, columnsFit, premisesOf } from "./premises.ts";
import { Unprovable } from "./regions.ts";
import { at, copies, has, placesAmong, type Point, type Relation } from "./relations.ts";
import { and, type Cells, exists, forall, implies, sameCells } from "./script.ts";

/** The scripts, or why there are none. */
export function obligations(rule: SortedRule): string[] | string {
  try {
    return casesOf(rule).flatMap(([left, right, ...conjuncts]) => [
      scriptFor(left, right, conjuncts),
      ...rule.agreement === "everywhere" ? [scriptFor(right, left, conjuncts)] : [],
    ]);
  } catch (error) {
    if (error instanceof Unprovable) return error.message;
    throw error;
  }
}

function scriptFor(lhs: SortedTerm, rhs: SortedTerm, conjuncts: SortedTerm[]): string {
  const { formulas, row } = premisesOf(lhs, rhs, conjuncts);
  const { regions, script } = formulas;
  // The rule holds then only if its condition rules this case out, as one on the kind of a join may.
  if (!columnsFit(regions, lhs, rhs)) return script.proving("false");

  const [left, right] = [lhs, rhs].map(withPlainCuts);
  const cuts = subterms(right).filter(isCut).map(keyOf);
  if (new Set(cuts).size < cuts.length) {
    throw new Unprovable("the prover cannot follow two equal limits or offsets on the right side");
  }
  script.assume(countsFit(formulas, lhs));
  const claims = [countsFit(formulas, rhs)];
  if (isPlan(lhs)) claims.push(planRefines(formulas, ...withoutCommonCuts(left, right)));
  else if (lhs.sort !== "Cols") {
    claims.push(forall(row, smt`(= ${formulas.value(left, row)} ${formulas.value(right, row)})`));
  }
  if (hasDivision(rhs)) {
    claims.push(forall(row, implies(fails(formulas, rhs, row), fails(formulas, lhs, row))));
  }
  return script.proving(and(...claims));
}

/** That no count of a limit or an offset in a term is negative. A count reads no column. */
function countsFit(formulas: Formulas, term: SortedTerm): SmtTerm {
  const counts = subterms(term).filter(isCut)
    .map(({ args }) => formulas.value(withPlainCuts(args[0]), []));
  return and(...counts.map((n) => smt`(or (= ${n} null) (>= (int ${n}) 0))`));
}

/** If both sides end in the same cut, it is enough that the right's input refines the left's. */
function withoutCommonCuts(lhs: SortedTerm, rhs: SortedTerm): [SortedTerm, SortedTerm] {
  const endsInCut = (term: SortedTerm): boolean =>
    isCut(term) || (isCall(term, "project") && endsInCut(term.args[1]));
  const isCommon = endsInCut(lhs) && endsInCut(rhs) && lhs.name === rhs.name &&
    keyOf(lhs.args[0]) === keyOf(rhs.args[0]);
  return isCommon ? withoutCommonCuts(lhs.args[1], rhs.args[1]) : [lhs, rhs];
}

/**
 * That each list of rows of the right side is one of the left. A row's copies are a sum over hidden cells,
 * and two sums are shown equal term by term. The hidden regions that both sides have pick a term. Those
 * that only one side has must leave a single term, as they do where a key decides them.
 */
function planRefines(formulas: Formulas, lhs: SortedTerm, rhs: SortedTerm): SmtTerm {
  if (!formulas.regions.areSame(lhs, rhs)) return "false";
  const { script } = formulas;
  const [l, r] = [formulas.relation(lhs), formulas.relation(rhs)];
  const inRight = placesAmong(l.hidden, r.hidden);
  const sharedRegions = l.hidden.filter((_, i) => inRight[i] >= 0);
  const [row, shared] = [script.variables(l.regions), script.variables(sharedRegions)];

  /** A point of one side at `row` and `shared`, with new variables for its `own` hidden cells. */
  const pointOf = (side: Relation): Point & { own: Cells } => {
    const hidden = placesAmong(side.hidden, sharedRegions).map((place, i) =>
      shared[place] ?? script.variables([side.hidden[i]])[0]
    );
    return { row, hidden, own: hidden.filter((cell) => !shared.includes(cell)) };
  };
  const hasOneTerm = (side: Relation) => {
    const [a, b] = [pointOf(side), pointOf(side)];
    const bothCount = and(has(side, a), has(side, b));
    return forall([...a.own, ...b.own], implies(bothCount, sameCells(a.own, b.own)));
  };

  const [x, y] = [pointOf(l), pointOf(r)];
  const sameRows = smt`(= ${exists(x.own, has(l, x))} ${exists(y.own, has(r, y))})`;
  const agree = and(smt`(= ${copies(l, x)} ${copies(r, y)})`, keepsOrderAt(l, x, r, y));
  const sameTerms = forall([...x.own, ...y.own], implies(and(has(l, x), has(r, y)), agree));
  return forall([...row, ...shared], and(sameRows, hasOneTerm(l), hasOneTerm(r), sameTerms));
}

/** That the right side puts a row where the left side does, if the left has an order. */
function keepsOrderAt(
  l: Relation,
  x: Point & { own: Cells },
  r: Relation,
  y: Point & { own: Cells },
): SmtTerm {
  if (!l.order) return "true";
  if (!r.order) return "false";
  if ("key" in l.order && "key" in r.order) {
    return smt`(= ${at(l, l.order.key, x)} ${at(r, r.order.key, y)})`;
  }
  const isSameTable = "table" in l.order && "table" in r.order && l.order.table === r.order.table;
  return String(isSameTable && x.own.length + y.own.length === 0);
}
