/** A rule stands for one instance at each choice of sorts that fits it. */

import { InputError } from "../support/errors.ts";
import { type Goal, markedParts, PlainRule, renamed } from "./terms/plain_rule.ts";
import {
  atomsOf,
  isConstVariable,
  mapAtoms,
  sameTerm,
  showTerm,
  type Term,
  variableName,
  withoutConst,
} from "./terms/term.ts";
import type { Domain } from "./domain.ts";
import type { Sort } from "./sort.ts";
import { abbreviate, SortError, typings } from "./typing.ts";

/** A goal whose terms are explicit. */
export interface Instance {
  lhs: Term;
  rhs: Term;
  condition?: Term;
  variables: readonly string[];
  /** The sort of each variable. */
  takes: readonly Sort[];
}

const known = new WeakMap<Domain, WeakMap<Goal, Instance[]>>();

export function instancesOf(domain: Domain, goal: Goal): Instance[] {
  if (!known.has(domain)) known.set(domain, new WeakMap());
  let instances = known.get(domain)!.get(goal);
  if (instances) return instances;
  const [left, right, ...conditions] = markedParts(goal);
  instances = typings(domain, [left, right], conditions).map((parts) => {
    const variables = freeAtomsOf(domain, parts);
    const [lhs, rhs, condition] = parts;
    return { lhs, rhs, condition, variables, takes: variables.map((v) => domain.sortOf(v)) };
  });
  // With one sort there is little to infer, and candidates are too many to keep it for.
  if (domain.sorts.length > 1) known.get(domain)!.set(goal, instances);
  return instances;
}

/** The atoms that stand for variables, in order of first use. */
export function freeAtomsOf(domain: Domain, term: Term): string[] {
  return [...new Set(atomsOf(term))].filter((atom) => domain.isFree(atom));
}

/**
 * The goal of parts that may have marks on their atoms, with no more sorts pinned than have to be.
 * A variable for literals has its `:const` at every use.
 */
export function goalOf(domain: Domain, parts: readonly Term[]): Goal {
  const sorts: Record<string, string> = {};
  const consts = new Set<string>();
  const unmark = (atom: string) => {
    const leaf = domain.leaf(atom);
    if (leaf.kind !== "variable") return atom;
    const name = withoutConst(leaf.name);
    if (name !== leaf.name) consts.add(name);
    if (leaf.name !== atom) sorts[name] = leaf.sorts[0].name;
    return name;
  };
  const short = domain.spec.sorts ? abbreviate(domain, parts.slice(0, 2), parts.slice(2)) : parts;
  const hasMarks = domain.spec.sorts || atomsOf(short).some(isConstVariable);
  const [lhs, rhs, condition] = hasMarks ? short.map((part) => mapAtoms(part, unmark)) : short;
  return {
    lhs,
    rhs,
    condition,
    sorts: Object.keys(sorts).length > 0 ? sorts : undefined,
    consts: consts.size > 0 ? [...consts] : undefined,
  };
}

/** What the author of a rule calls one of its explicit variables. */
export function nameOfVariable(domain: Domain, variable: string): string {
  return withoutConst(domain.leaf(variable).name);
}

/** An explicit term as people write it, without the sorts of its variables. */
export function writtenTerm(domain: Domain, term: Term): Term {
  if (!domain.spec.sorts) return term;
  return mapAtoms(
    abbreviate(domain, [term])[0],
    (atom) => domain.isFree(atom) ? domain.leaf(atom).name : atom,
  );
}

/** The explicit sides of a rule, and its condition if it has one. */
export type RuleParts = readonly Term[];

/** The rule between explicit terms, over `?a`, `?b`, …, if its left side has every variable. */
export function ruleBetween(domain: Domain, parts: readonly Term[]): PlainRule | undefined {
  const [lhs, rhs, condition] = parts;
  const isFree = (atom: string) => domain.isFree(atom);
  const goal = renamed({ lhs, rhs, condition }, isFree);
  if (!goal || !domain.spec.sorts) return goal && PlainRule.from(goal);
  const sorts = freeAtomsOf(domain, lhs).map((
    atom,
    i,
  ) => [`?${variableName(i)}`, domain.sortOf(atom).name]);
  return PlainRule.from(goalOf(domain, markedParts({ ...goal, sorts: Object.fromEntries(sorts) })));
}

/** Each term at each choice of sorts that fits it. */
export function explicitTerms(domain: Domain, terms: readonly Term[]): readonly Term[] {
  if (!domain.spec.sorts) return terms;
  return terms.flatMap((term) => {
    try {
      const found = typings(domain, [term]).map(([explicit]) => explicit);
      // Workloads share their subterms, and stages know their terms, as objects.
      return found.length === 1 && sameTerm(found[0], term) ? [term] : found;
    } catch (error) {
      throw error instanceof SortError
        ? new InputError(`${showTerm(term)}: ${error.reason}`)
        : error;
    }
  });
}
