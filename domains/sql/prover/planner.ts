/**
 * PostgreSQL's planner may divide sooner than a query says, in two ways that the evaluator does not show:
 *
 * - It moves a test below the filters and joins of its input. So `(filter (> (/ 6 ?x) 1) (filter ?q ?r))` may
 *   fail at a row that `?q` drops.
 * - It computes a division of constants before it reads a row. So `(if ?p ?a (/ 1 0))` fails wherever `?p` is true too.
 *
 * In goes a rule, and out come the claims that its right side runs neither risk, unless its left side does.
 */

import { smt, type SmtTerm, type SortedRule, type SortedTerm } from "../../../engine/mod.ts";
import { DIVISIONS } from "../row_operators.ts";
import {
  alwaysEvaluatedArguments,
  isCall,
  isPlan,
  isRowwise,
  keyOf,
  subterms,
  variablesOf,
  withPlainCuts,
} from "../terms.ts";
import { dividesByZero, fails } from "./errors.ts";
import type { Formulas } from "./formulas.ts";
import { casesOf, columnsFit, premisesOf } from "./premises.ts";
import { Unprovable } from "./regions.ts";
import { and, type Cells, forall, implies, not, or } from "./script.ts";

type Claim = (formulas: Formulas, lhs: SortedTerm, rhs: SortedTerm, row: Cells) => SmtTerm;

const MOVED =
  "PostgreSQL's planner may move a division of the right side below a filter or a join, " +
  "to a row where the divisor is 0; guard the divisor with if or nullif";
const FOLDED =
  "PostgreSQL's planner computes a division of constants even where no row reaches it, " +
  "and one on the right side may have the divisor 0; guard the divisor with nullif";

export function plannerHazards(rule: SortedRule): { why: string; script?: string }[] {
  const { lhs, rhs } = rule;
  return [
    ...movableDivisions(rhs, lhs).length > 0 ? hazardsOf(rule, MOVED, movingIsSafe) : [],
    ...newDivisions(rhs, lhs).length > 0 ? hazardsOf(rule, FOLDED, foldingIsSafe) : [],
  ];
}

function hazardsOf(
  rule: SortedRule,
  why: string,
  claim: Claim,
): { why: string; script?: string }[] {
  try {
    return casesOf(rule).flatMap(([lhs, rhs, ...conjuncts]) => {
      const { formulas, row } = premisesOf(lhs, rhs, conjuncts);
      // Such a case is false in any event, unless the condition rules it out.
      if (!columnsFit(formulas.regions, lhs, rhs)) return [];
      return { why, script: formulas.script.proving(forall(row, claim(formulas, lhs, rhs, row))) };
    });
  } catch (error) {
    if (error instanceof Unprovable) return [{ why }];
    throw error;
  }
}

function mayDivideByZero(term: SortedTerm): boolean {
  return isCall(term, ...DIVISIONS) && !Number(term.args[1].name);
}

/** An expression that an operator evaluates at the rows of its `inputs`. */
interface Site {
  term: SortedTerm;
  expression: SortedTerm;
  inputs: SortedTerm[];
}

/** The site at a term's root, if there is one and it may divide by zero. */
function siteAt(term: SortedTerm): Site[] {
  if (!isCall(term, "filter", "sort", "join", "in")) return [];
  const expression = term.args[isCall(term, "join", "in") ? 1 : 0];
  const inputs = term.args.filter(isPlan);
  return subterms(expression).some(mayDivideByZero) ? [{ term, expression, inputs }] : [];
}

/** The sites of a side that the planner may move, and that the `other` side lacks. Nothing is below a variable. */
export function movableDivisions(side: SortedTerm, other: SortedTerm): Site[] {
  const sites = subterms(side).flatMap(siteAt)
    .filter(({ inputs }) => inputs.length > 1 || !inputs[0].isVariable);
  return without(sites, evaluatedSites(other), ({ term }) => keyOf(term));
}

function evaluatedSites(term: SortedTerm): Site[] {
  return [...siteAt(term), ...alwaysEvaluatedArguments(term).flatMap(evaluatedSites)];
}

/** Whether each row of a plan's tables comes out of it, as in a union and not in a filter. */
function passesAllRows(plan: SortedTerm): boolean {
  return plan.isVariable ||
    (isCall(plan, "project", "sort", "distinct", "union-all") &&
      plan.args.filter(isPlan).every(passesAllRows));
}

/** That a movable expression fails at a row of a table only if the left side meets that row, and fails there. */
const movingIsSafe: Claim = (formulas, lhs, rhs, row) => {
  const { regions } = formulas;
  const leftFailsIn = (table: SortedTerm) =>
    or(
      ...evaluatedSites(lhs).filter(({ inputs }) =>
        inputs.every(passesAllRows) && variablesOf(inputs, "Plan").includes(table.name)
      ).map(({ expression }) => fails(formulas, expression, row)),
    );
  return and(
    ...movableDivisions(rhs, lhs).map(({ expression, inputs }) => {
      const tables = inputs.flatMap(subterms).filter((term) => term.isVariable && isPlan(term));
      const read = tables.filter((table) =>
        !regions.meets({ what: expression, within: ~regions.of(table) })
      );
      const leftFails = and(...(read.length > 0 ? read : tables).map(leftFailsIn));
      return implies(fails(formulas, expression, row), leftFails);
    }),
  );
};

/** The argument at `place` of an `if` or a `coalesce` is evaluated only at some results of the first, its `test`. */
interface Guard {
  operator: string;
  test: SortedTerm;
  place: number;
}

interface Division {
  term: SortedTerm;
  /** The guards that the planner is sure to heed if the division is one of constants. */
  guards: Guard[];
}

function divisionsIn(term: SortedTerm, guards: Guard[] = []): Division[] {
  const below = term.args.flatMap((arg, place) => {
    const isGuarded = place > 0 && isCall(term, "if", "coalesce");
    const own = isGuarded ? [{ operator: term.name, test: term.args[0], place }] : [];
    return divisionsIn(arg, isPlan(arg) ? [] : [...guards, ...own]);
  });
  if (!mayDivideByZero(term)) return below;
  const constants = arithmeticParts(term).map(keyOf);
  const isConstant = (part: SortedTerm): boolean =>
    constants.includes(keyOf(part)) ||
    (part.args.length === 0 ? !part.isVariable : isRowwise(part) && part.args.every(isConstant));
  return [{ term, guards: guards.filter(({ test }) => isConstant(test)) }, ...below];
}

/** The parts that are constants if the term is a number. `?b` need not be one in `(coalesce ?a ?b)`. */
function arithmeticParts(term: SortedTerm): SortedTerm[] {
  const isArithmetic = isCall(term, "+", "-", "*", "neg", "abs", ...DIVISIONS);
  return [term, ...isArithmetic ? term.args.flatMap(arithmeticParts) : []];
}

function newDivisions(side: SortedTerm, other: SortedTerm): Division[] {
  return without(divisionsIn(side), divisionsIn(other), (division) => JSON.stringify(division));
}

/** That a division fails while planning only if the left side has it too, or fails at the same values. */
const foldingIsSafe: Claim = (formulas, lhs, rhs, row) => {
  const passes = ({ operator, test, place }: Guard) => {
    const result = formulas.value(withPlainCuts(test), row);
    if (operator === "coalesce") return smt`(= ${result} null)`;
    return place === 1 ? smt`(= ${result} yes)` : not(smt`(= ${result} yes)`);
  };
  const foldingFails = ({ term, guards }: Division) =>
    and(...guards.map(passes), dividesByZero(formulas, term, row));
  const evaluated = [lhs, ...evaluatedSites(lhs).map(({ expression }) => expression)];
  const leftFails = or(...evaluated.map((term) => fails(formulas, term, row)));
  return and(
    ...newDivisions(rhs, lhs).map((division) => {
      const same = divisionsIn(lhs).filter(({ term }) => keyOf(term) === keyOf(division.term));
      return implies(foldingFails(division), or(leftFails, ...same.map(foldingFails)));
    }),
  );
};

function without<T>(items: T[], others: T[], key: (item: T) => string): T[] {
  return items.filter((item) => !others.some((other) => key(other) === key(item)));
}
