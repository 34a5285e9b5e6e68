/**
 * A mark is a fact about an e-class that some rules need before they fire. One mark says that the class
 * has a value (`definedness.ts`), and the others are the domain's traits (`traits.ts`).
 *
 * Marks flow up from atoms: `(+ a b)` has a value because `a` and `b` do. Having a value also flows down
 * from a term that is taken to have one: if `(sqrt (/ a b))` does, so does `(/ a b)`. It does not flow
 * into the branches of an `if`. Our e-graph and the exports all follow the tables of this file.
 */

import { isTotal, neededValues, strictPlaces } from "./definedness.ts";
import type { Domain } from "./domain.ts";
import type { Expr } from "./expr.ts";
import type { Instance } from "./instances.ts";
import type { NamedOperator } from "./operator.ts";
import type { Sort } from "./sort.ts";
import { isAbout, neededTraits, traitNames, traitSources } from "./traits.ts";

export interface Mark {
  name: string;
  /** The sorts whose classes can lack the mark. Those of any other have it. */
  sorts: readonly Sort[];
  /** The arguments whose marks give an operator's result the mark; undefined if none do. */
  up(operator: NamedOperator): number[] | undefined;
  /** The arguments that have the mark if an operator's result has it. */
  down(operator: NamedOperator): number[];
}

/** A part of a rule, and the mark that its class must have. */
export interface Guard {
  mark: Mark;
  term: Expr;
}

const makeMarks = (domain: Domain): Mark[] => [
  {
    name: "has-value",
    sorts: domain.sorts,
    up: (operator) => isTotal(domain, operator) ? [...operator.takes.keys()] : undefined,
    down: strictPlaces,
  },
  ...traitNames(domain).map((trait): Mark => ({
    name: `is-${trait}`,
    sorts: domain.sorts.filter((sort) => isAbout(domain, trait, sort)),
    up: (operator) =>
      operator.arity > 0 && isAbout(domain, trait, operator.gives)
        ? traitSources(domain, trait, operator)
        : [],
    down: () => [],
  })),
];

/** Having a value, and then each trait. */
export const marksOf = (domain: Domain): Mark[] => domain.once(makeMarks);

const valueMark = (domain: Domain): Mark => marksOf(domain)[0];

export function traitMark(domain: Domain, trait: string): Mark {
  return marksOf(domain)[1 + traitNames(domain).indexOf(trait)];
}

export function traitGuards(domain: Domain, rule: Instance): Guard[] {
  return neededTraits(domain, rule).map(({ trait, variable }) => ({
    mark: traitMark(domain, trait),
    term: variable,
  }));
}

/** For an e-graph in which some term may have no value. */
export function valueGuards(domain: Domain, rule: Instance, computes = true): Guard[] {
  return neededValues(domain, rule, computes).map((term) => ({ mark: valueMark(domain), term }));
}
