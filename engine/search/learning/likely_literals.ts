/** The literals that a cheaper form of a term is likely to have: for `(add (add x 3) 4)`, 3, 4, 0, 7, 12 and so on. */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { valueAt } from "../../language/evaluate.ts";
import {
  type Expr,
  fits,
  isLeaf,
  literalsIn,
  subtermsOf,
  symbolsIn,
  variablesIn,
} from "../../language/expr.ts";
import { apply, applyToTwo, type NamedOperator } from "../../language/operator.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctOperators, usualAlphabet } from "../enumeration/weights.ts";
import { isOrdered } from "./template_weights.ts";

interface Value {
  readonly value: unknown;
  readonly sort: Sort;
}

/** A literal that is no leaf yet. Each term has thousands, and a domain never forgets a leaf. */
export interface Likely extends Value {
  label: string;
}

/** Of the term's own literals, so many are combined with each other. */
const MOST_OWN = 6;

/**
 * In three tiers. First the term's own and the usual constants. Then what one familiar operator makes
 * of those, and the term's values where its variables are at a corner, which give its masks and
 * offsets directly. Last what any operator makes of them, and the neighbours of the second tier.
 */
export function likelyLiterals(domain: Domain, term: Expr): Likely[][] {
  const { constants, reversible } = usualAlphabet(domain);
  const seen = domain.sorts.map(() => new Set<unknown>());
  const tier = (values: readonly Value[]): Likely[] => {
    const fresh: Likely[] = [];
    for (const { value, sort } of values) {
      if (!hasValue(value) || seen[sort.index].has(sort.key(value))) continue;
      seen[sort.index].add(sort.key(value));
      const label = domain.labelOf(value, sort);
      if (label !== undefined && label.length <= 60) fresh.push({ label, value, sort });
    }
    return fresh;
  };

  const symbols = symbolsIn(term);
  const own = tier(literalsIn(term));
  const usual = [
    ...own.filter(({ label }) => symbolsIn(constants).has(label)),
    ...tier(constants),
  ];
  const variables = variablesIn(term);
  const atCorners = (part: Expr) =>
    [0, 1, 2].map((i): Value => {
      const input = variables.map(({ sort }) => sort.corners.at(i) ?? sort.corners[0]);
      return { value: valueAt(part, variables, input), sort: part.sort };
    });
  // A term with a `select` in it may equal one `select` between two of the values that it takes.
  const arms = tier(subtermsOf(term).some(({ args }) => args.length === 3) ? atCorners(term) : []);
  const few = own.slice(0, MOST_OWN);
  const operators = distinctOperators(domain).filter(({ arity }) => arity <= 2);
  const familiar = operators.filter((op) =>
    op.arity === 1 || reversible.includes(op) || symbols.has(op.name)
  );
  const steps = reversible.filter(({ arity }) => arity === 2).slice(0, 2);
  const second = tier([
    ...results(familiar, few, few),
    ...results(steps, few, usual),
    ...subtermsOf(term).filter((part) => !isLeaf(part)).slice(0, 3).flatMap(atCorners),
  ]);
  // `(ult 5 (lshr x 3))` is true for x from `(shl 6 3)` on, so 6, the neighbour of 5, is needed.
  const neighbours = results(steps.slice(0, 1), few, usual);
  const third = tier([
    ...results(operators, few, [...few, ...usual]),
    ...results(steps, second, usual),
    ...results(operators.filter((op) => isOrdered(domain, op)), neighbours, few),
    ...results(familiar.filter(({ arity }) => arity === 1), second, []),
  ]);
  return [[...new Set([...own, ...usual, ...arms])], second, third];
}

/** What each operator gives for one of the `firsts`, or for one of those and one of the `seconds` in either order. */
function results(operators: readonly NamedOperator[], firsts: Value[], seconds: Value[]): Value[] {
  const found: Value[] = [];
  for (const operator of operators) {
    const { arity, takes, gives: sort } = operator;
    const attempt = (a: Value, b: Value) => {
      if (a.sort !== takes[0] || b.sort !== takes[1]) return;
      found.push({ value: applyToTwo(operator, a.value, b.value), sort });
    };
    for (const first of firsts) {
      if (fits(operator, [first])) found.push({ value: apply(operator, [first.value]), sort });
      for (const second of arity === 2 ? seconds : []) {
        attempt(first, second);
        attempt(second, first);
      }
    }
  }
  return found;
}
