/**
 * Traits say where a valid rule may fire. In `sql`, `(join anti false ?l ?r) ==> ?l` holds of bags: the
 * join forgets the order of `?l`. So the rule needs the trait "unordered" of `?l`. A table has that trait,
 * and `(sort e t)` does not.
 *
 * The domain describes its traits (`Trait` in `spec.ts`). This file answers the questions that e-graphs,
 * exports and greedy rewriting have about them.
 */

import type { Domain } from "./domain.ts";
import type { Input } from "./evaluate.ts";
import { type Expr, isLeaf, type Variable } from "./expr.ts";
import { type Instance, sortedRule } from "./instances.ts";
import type { NamedOperator } from "./operator.ts";
import type { Sort } from "./sort.ts";
import type { Trait } from "./spec.ts";

/** A trait's name, and a variable that it is said of. */
export interface TraitOf {
  trait: string;
  variable: Variable;
}

export const traitNames = (domain: Domain): string[] => Object.keys(domain.spec.traits ?? {});

/** Whether values of a sort can lack a trait. Nobody asks about the trait at other sorts. */
export function isAbout(domain: Domain, trait: string, sort: Sort): boolean {
  return (domain.spec.traits![trait].sort ?? sort.name) === sort.name;
}

/**
 * The places of the arguments that must have a trait for an operator's result to have it. For "unordered"
 * that is `[1]` of `filter`, `[]` of `join`, and undefined of `sort`, whose result is never known to have it.
 */
export function traitSources(
  domain: Domain,
  trait: string,
  { name, takes, gives }: NamedOperator,
): number[] | undefined {
  const { lostBy, givenBy = [] } = domain.spec.traits![trait];
  if (lostBy.includes(name) || !isAbout(domain, trait, gives)) return undefined;
  if (givenBy.includes(name)) return [];
  return [...takes.keys()].filter((place) => isAbout(domain, trait, takes[place]));
}

export function hasTrait(domain: Domain, trait: string, term: Expr): boolean {
  if (isLeaf(term)) return true;
  const sources = traitSources(domain, trait, term.operator);
  return sources?.every((place) => hasTrait(domain, trait, term.args[place])) ?? false;
}

/** What must be known of a rule's variables before the rule fires. */
export function neededTraits(domain: Domain, rule: Instance): TraitOf[] {
  return traitsOf(domain, rule, (trait) => trait.neededIn(sortedRule(domain, rule)));
}

/** What a derivation must not assume of a goal's variables, though they are atoms in its e-graph. */
export function openTraits(domain: Domain, goal: Instance): TraitOf[] {
  return traitsOf(domain, goal, (trait) => trait.openIn?.(sortedRule(domain, goal)) ?? []);
}

function traitsOf(
  domain: Domain,
  { variables }: Instance,
  namesFor: (trait: Trait<unknown>) => readonly string[],
): TraitOf[] {
  return Object.entries(domain.spec.traits ?? {}).flatMap(([trait, spec]) => {
    const names = namesFor(spec);
    return variables.filter(({ name }) => names.includes(name))
      .map((variable) => ({ trait, variable }));
  });
}

/** Whether an e-graph may merge the sides of a valid rule, where its variables have the needed traits. */
export function isEquality(domain: Domain, rule: Instance): boolean {
  return domain.spec.isEquality?.(sortedRule(domain, rule)) ?? true;
}

/** Whether a sample input is one that atoms can stand for, which have every trait. */
export function hasAllTraits(
  domain: Domain,
  variables: readonly Variable[],
  input: Input,
): boolean {
  return Object.entries(domain.spec.traits ?? {}).every(([trait, { has }]) =>
    !has || variables.every(({ sort }, i) => !isAbout(domain, trait, sort) || has(input[i]))
  );
}
