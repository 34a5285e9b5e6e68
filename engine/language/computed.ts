/**
 * Computed subterms. In `(add (add ?x ?c:const) ?d:const) ==> (add ?x (add ?c ?d))`, the subterm
 * `(add ?c ?d)` has only variables for literals. The rule adds its value, and not its nodes.
 */

import { argumentsOf, atomsOf, isConstVariable, type Term } from "./terms/term.ts";
import type { Domain } from "./domain.ts";
import { freeAtomsOf } from "./instances.ts";

/** Whether a term has variables, and all of them are marked `:const`. */
export function hasOnlyConsts(domain: Domain, term: Term): boolean {
  const variables = freeAtomsOf(domain, term);
  return variables.length > 0 && variables.every(isConstVariable);
}

/** Replaces each largest computed subterm. A bare variable is none. */
export function mapComputed(domain: Domain, term: Term, replace: (computed: Term) => Term): Term {
  if (typeof term === "string") return term;
  if (hasOnlyConsts(domain, term)) return replace(term);
  return term.map((item, i) => i === 0 ? item : mapComputed(domain, item, replace));
}

export function computedWithin(domain: Domain, term: Term): Term[] {
  if (typeof term === "string") return [];
  return hasOnlyConsts(domain, term)
    ? [term]
    : argumentsOf(term).flatMap((arg) => computedWithin(domain, arg));
}

/** The literal for a computed subterm's value, given its variables' literals; undefined if it has none. */
export function computeLiteral(
  domain: Domain,
  term: Term,
  literalOf: (variable: string) => string,
): string | undefined {
  const variables = freeAtomsOf(domain, term);
  const value = domain.evaluator(term, variables)(
    variables.map((variable) => domain.constant(literalOf(variable))),
  );
  return domain.literalOf(value, domain.sortOf(term));
}

export function isLiteral(domain: Domain, term: Term): term is string {
  return typeof term === "string" && domain.leaf(term).kind === "literal";
}

export function literalsOf(domain: Domain, term: Term): Set<string> {
  return new Set(atomsOf(term).filter((atom) => isLiteral(domain, atom)));
}
