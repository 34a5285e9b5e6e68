/** What every claim about a rule starts from: its cases, and that its left side has a value and its condition holds. */

import type { SortedRule, SortedTerm } from "../../../engine/mod.ts";
import { KINDS } from "../plans.ts";
import {
  isAboutBags,
  isCall,
  isPlan,
  replaced,
  subterms,
  variablesOf,
  withPlainCuts,
} from "../terms.ts";
import { Formulas } from "./formulas.ts";
import { Regions, Unprovable } from "./regions.ts";
import { type Cells, forall } from "./script.ts";

/** Each variable that is the kind of a join makes six cases, and each level of a plan multiplies the solver's work. */
const MOST = { kinds: 3, plans: 24 };

/** The two sides and the conjuncts of the condition, for each choice of the kinds of join. */
export function casesOf({ lhs, rhs, condition }: SortedRule): SortedTerm[][] {
  const parts = [lhs, rhs, ...conjunctsOf(condition)];
  const joins = parts.flatMap(subterms).filter((term) => isCall(term, "join"));
  const kinds = variablesOf(joins.map(({ args }) => args[0]), "Kind");
  if (kinds.length > MOST.kinds || parts.flatMap(subterms).filter(isPlan).length > MOST.plans) {
    throw new Unprovable("it is too large to prove");
  }
  let cases = [parts];
  for (const variable of kinds) {
    cases = cases.flatMap((terms) => KINDS.map((kind) => withLiteral(terms, variable, kind)));
  }
  return cases;
}

function conjunctsOf(condition?: SortedTerm): SortedTerm[] {
  if (!condition) return [];
  return isCall(condition, "and") ? condition.args.flatMap(conjunctsOf) : [condition];
}

function withLiteral(terms: SortedTerm[], variable: string, name: string): SortedTerm[] {
  const change = (part: SortedTerm) =>
    part.isVariable && part.name === variable ? { ...part, name, isVariable: false } : part;
  return terms.map((term) => replaced(term, change));
}

/** A new script with the premises of one case, and variables for a row of all columns. */
export function premisesOf(
  lhs: SortedTerm,
  rhs: SortedTerm,
  conjuncts: SortedTerm[],
): { formulas: Formulas; row: Cells } {
  const regions = new Regions([lhs, rhs, ...conjuncts]);
  const needs = [lhs, ...conjuncts].flatMap((term) => regions.needs(term));
  const stated = conjuncts.filter((term) => isCall(term, "within", "apart"));
  for (const need of [...needs, ...stated.map((fact) => regions.statedBy(fact))]) {
    regions.assume(need);
  }

  const formulas = new Formulas(regions, isAboutBags({ lhs, rhs }));
  const { script } = formulas;
  const row = script.variables(regions.all);
  for (const conjunct of conjuncts) {
    script.assume(forall(row, formulas.isTrue(withPlainCuts(conjunct), row)));
  }
  return { formulas, row };
}

/** Whether the right side reads only columns that are there, and has those of the left, or reads no more. */
export function columnsFit(regions: Regions, lhs: SortedTerm, rhs: SortedTerm): boolean {
  if (!regions.needs(rhs).every((need) => regions.meets(need))) return false;
  if (isPlan(lhs) || lhs.sort === "Cols") return regions.areSame(lhs, rhs);
  if (lhs.sort !== "Num" && lhs.sort !== "Truth") return false;
  const read = regions.readers(lhs).map(({ name }) => name);
  return regions.readers(rhs).every((variable) =>
    read.includes(variable.name) || regions.meets({ what: variable, within: 0n })
  );
}
