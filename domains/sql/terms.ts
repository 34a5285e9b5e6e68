/** Questions about the form of a term, which the prover, the traits and the scripts share. */

import type { SortedRule, SortedTerm } from "../../engine/mod.ts";
import { DIVISIONS, ROW_OPERATORS } from "./row_operators.ts";

/** The term, and all terms in it. */
export function subterms(term: SortedTerm): SortedTerm[] {
  return [term, ...term.args.flatMap(subterms)];
}

/** Changes each subterm, from the leaves up. */
export function replaced(term: SortedTerm, change: (part: SortedTerm) => SortedTerm): SortedTerm {
  return change({ ...term, args: term.args.map((arg) => replaced(arg, change)) });
}

/** Equal exactly for equal terms. */
export const keyOf = (term: SortedTerm): string => JSON.stringify(term);

export function isCall(term: SortedTerm, ...names: readonly string[]): boolean {
  return term.args.length > 0 && names.includes(term.name);
}

/** Whether the root works row by row. The `=` that compares two kinds of join does not. */
export function isRowwise({ name, args }: SortedTerm): boolean {
  return args.length > 0 && Object.hasOwn(ROW_OPERATORS, name) && args[0].sort !== "Kind";
}

/** A cut is a `limit` or an `offset`. */
export const isCut = (term: SortedTerm): boolean => isCall(term, "limit", "offset");

export const isPlan = ({ sort }: SortedTerm): boolean => sort === "Plan";

export function hasDivision(term: SortedTerm): boolean {
  return subterms(term).some((part) => isCall(part, ...DIVISIONS));
}

/** The names of the variables of some sorts, each once. */
export function variablesOf(terms: readonly SortedTerm[], ...sorts: string[]): string[] {
  const variables = terms.flatMap(subterms).filter(({ isVariable }) => isVariable);
  return [...new Set(variables.filter(({ sort }) => sorts.includes(sort)).map(({ name }) => name))];
}

/** The subplan that decides the order of a plan's rows: `?r` in `(filter ?p (limit 5 ?r))`. */
export function orderSource(plan: SortedTerm): SortedTerm {
  const passesOrder = isCall(plan, "filter", "project", "limit", "offset", "empty");
  return passesOrder ? orderSource(plan.args.at(-1)!) : plan;
}

/** Whether a plan's rows are in order if those of its variables are. `Plan.keepsOrder` is this, of a value. */
export function keepsOrder(plan: SortedTerm): boolean {
  const source = orderSource(plan);
  return source.isVariable || isCall(source, "sort");
}

/** Whether one side keeps order and the other does not. Such a rule's variables stand for bags. */
export function isAboutBags({ lhs, rhs }: Pick<SortedRule, "lhs" | "rhs">): boolean {
  return isPlan(lhs) && keepsOrder(lhs) !== keepsOrder(rhs);
}

/**
 * A term with the same rows, in which no cut has the count NULL or 0, and no cut is directly over a
 * projection. `(limit 5 (project ?k (offset 0 ?r)))` becomes `(project ?k (limit 5 ?r))`.
 */
export function withPlainCuts(term: SortedTerm): SortedTerm {
  return replaced(term, plainCut);
}

function plainCut(term: SortedTerm): SortedTerm {
  if (!isCut(term)) return term;
  const [count, plan] = term.args;
  if (count.name === "null") return plan;
  if (count.name === "0") {
    return term.name === "offset" ? plan : { ...term, name: "empty", args: [plan] };
  }
  if (!isCall(plan, "project")) return term;
  const [columns, source] = plan.args;
  return { ...plan, args: [columns, plainCut({ ...term, args: [count, source] })] };
}

/** The arguments whose error is an error of the term, whatever the rows are. */
export function alwaysEvaluatedArguments(term: SortedTerm): readonly SortedTerm[] {
  const { args } = term;
  if (isCall(term, "if", "coalesce")) return [args[0]];
  if (isCall(term, "in")) return [args[0], args[2]];
  if (isRowwise(term) || isCut(term) || isCall(term, "exists")) return args;
  return isPlan(term) && !isCall(term, "empty") ? args.filter(isPlan) : [];
}
