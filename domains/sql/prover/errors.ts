/**
 * Where PostgreSQL raises an error, as a formula. `(if (<> ?y 0) (/ ?x ?y) null)` raises none, and
 * `(filter (> (/ ?x ?y) 1) ?r)` raises one if `?r` has a row at which `?y` is 0 and `?x` is not NULL.
 */

import { smt, type SmtTerm, type SortedTerm } from "../../../engine/mod.ts";
import { DIVISIONS } from "../row_operators.ts";
import { hasDivision, isCall, isCut, isPlan, isRowwise, withPlainCuts } from "../terms.ts";
import type { Formulas } from "./formulas.ts";
import { Unprovable } from "./regions.ts";
import { cellsOf, has } from "./relations.ts";
import { and, type Cells, exists, or } from "./script.ts";

/** That evaluating a term fails. For a plan, the row does not matter. */
export function fails(formulas: Formulas, term: SortedTerm, row: Cells): SmtTerm {
  if (!hasDivision(term) || isCall(term, "empty", "cols")) return "false";
  const [a, b, c] = term.args;
  const failing = (arg: SortedTerm) => fails(formulas, arg, row);
  const value = (arg: SortedTerm) => formulas.value(withPlainCuts(arg), row);
  if (isCall(term, "if")) {
    return or(failing(a), smt`(ite (= ${value(a)} yes) ${failing(b)} ${failing(c)})`);
  }
  if (isCall(term, "coalesce")) return or(failing(a), and(smt`(= ${value(a)} null)`, failing(b)));
  if (isCall(term, ...DIVISIONS)) {
    return or(failing(a), failing(b), dividesByZero(formulas, term, row));
  }
  if (isCall(term, "filter", "sort")) return or(failing(b), failsAtSomeRow(formulas, a, [b]));
  if (isCall(term, "in")) return or(failing(a), failing(c), failsAtSomeRow(formulas, b, [c]));
  if (isCall(term, "join")) {
    const sides = term.args.filter(isPlan);
    return or(...sides.map(failing), failsAtSomeRow(formulas, b, sides));
  }
  if (isRowwise(term) || isCut(term) || isPlan(term) || isCall(term, "exists")) {
    return or(...term.args.map(failing));
  }
  throw new Unprovable(`the prover cannot follow a division inside ${term.name}`);
}

export function dividesByZero(formulas: Formulas, division: SortedTerm, row: Cells): SmtTerm {
  const [a, b] = division.args.map((arg) => formulas.value(withPlainCuts(arg), row));
  return smt`(and (distinct ${a} null) (= ${b} (num 0)))`;
}

/** That an expression fails at some row of a plan, or at some pair of rows of two. */
function failsAtSomeRow(formulas: Formulas, e: SortedTerm, plans: SortedTerm[]): SmtTerm {
  if (!hasDivision(e)) return "false";
  const relations = plans.map((plan) => formulas.relation(withPlainCuts(plan)));
  const input = relations.reduce((l, r) => formulas.algebra.product(l, r));
  const point = formulas.algebra.pointOf(input);
  return exists(cellsOf(point), and(has(input, point), fails(formulas, e, point.row)));
}
