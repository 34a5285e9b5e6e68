/** The literals that a cheaper form of a term is likely to have. */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { valueAt } from "../../language/evaluate.ts";
import {
  type Expr,
  fits,
  isLeaf,
  type Leaf,
  literalsIn,
  subtermsOf,
  symbolsIn,
  variablesIn,
} from "../../language/expr.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctOperators, usualAlphabet } from "../enumeration/stock.ts";
import { isOrdered } from "./shape_weights.ts";

/** It becomes a leaf only if it is used, as a domain keeps its leaves and a pool has thousands. */
export interface Likely {
  label: string;
  value: unknown;
  sort: Sort;
}

/** Of the term's own literals, so many are combined with each other. */
const MOST_OWN = 6;

/**
 * In three tiers. First the term's own and the usual constants. Then what one familiar operator makes
 * of those, and the term's values where its variables are at a corner, which give its masks and
 * offsets directly. Last what any operator makes of them, and the neighbours of the second tier.
 */
export function literalPool(domain: Domain, term: Expr): Likely[][] {
  const { constants, reversible } = usualAlphabet(domain);
  const seen = domain.sorts.map(() => new Set<unknown>());
  const tier = (values: Iterable<[unknown, Sort]>): Likely[] =>
    Iterator.from(values).flatMap(([value, sort]) => {
      if (!hasValue(value) || seen[sort.index].has(sort.key(value))) return [];
      seen[sort.index].add(sort.key(value));
      const label = domain.labelOf(value, sort);
      return label === undefined || label.length > 60 ? [] : [{ label, value, sort }];
    }).toArray();
  const ofLeaves = (leaves: readonly Leaf[]) =>
    tier(leaves.map(({ value, sort }) => [value, sort]));
  function* results(
    operators: readonly NamedOperator[],
    first: Likely[],
    second: Likely[],
  ): Generator<[unknown, Sort]> {
    const singles = first.map((a) => [a]);
    const pairs = [...product([first, second])].flatMap((pair) => [pair, pair.toReversed()]);
    for (const operator of operators) {
      for (const args of operator.arity === 1 ? singles : pairs) {
        if (fits(operator, args)) {
          yield [apply(operator, args.map(({ value }) => value)), operator.gives];
        }
      }
    }
  }

  const symbols = symbolsIn(term);
  const own = ofLeaves(literalsIn(term));
  const usual = [
    ...own.filter(({ label }) => symbolsIn(constants).has(label)),
    ...ofLeaves(constants),
  ];
  const variables = variablesIn(term);
  const atCorners = (part: Expr) =>
    [0, 1, 2].map((i): [unknown, Sort] => [
      valueAt(part, variables, variables.map(({ sort }) => sort.corners.at(i) ?? sort.corners[0])),
      part.sort,
    ]);
  // A term with a choice in it may be a choice between two of its own values.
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
  // `(ult 5 (lshr x 3))` holds from `(shl 6 3)` on.
  const neighbours = Array.from(
    results(steps.slice(0, 1), few, usual),
    ([value, sort]) => ({ label: "", value, sort }),
  );
  const third = tier([
    ...results(operators, few, [...few, ...usual]),
    ...results(steps, second, usual),
    ...results(operators.filter((op) => isOrdered(domain, op)), neighbours, few),
    ...results(familiar.filter(({ arity }) => arity === 1), second, []),
  ]);
  return [[...new Set([...own, ...usual, ...arms])], second, third];
}
