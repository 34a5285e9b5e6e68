/** The small terms over some variables, one for each behaviour. Searches for conditions and literals draw on them. */

import { compareResults } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { type Input, valueAt } from "../../language/evaluate.ts";
import { type Expr, isLeaf, showExpr, symbolsIn, type Variable } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { mirrors } from "../../language/properties.ts";
import type { Sort } from "../../language/sort.ts";
import { alphabetOf, WEIGHT } from "./alphabet.ts";
import { Bank } from "./bank.ts";
import { Enumerator } from "./enumerator.ts";
import { weighted, type WeightedAlphabet } from "./weights.ts";

const MOST_TERMS = 40_000;

const weighAll = (domain: Domain) => weighted(domain, alphabetOf(domain));

/** All of a domain's symbols, with their weights. */
export function usualAlphabet(domain: Domain): WeightedAlphabet {
  return domain.once(weighAll);
}

/** The lists of terms that have been made, by what they are of. */
const shelves = () => new Map<string, Expr[]>();

/** Terms of up to so many atoms, smallest first, and each after its arguments. */
export function stockOf(domain: Domain, variables: readonly Variable[], atoms: number): Expr[] {
  return domain.once(shelves).getOrInsertComputed(`${atoms} ${showExpr(variables)}`, () => {
    const { constants, operators, weights } = usualAlphabet(domain);
    // With constants that weigh nothing, `(add c 1)` is met before `(neg (not c))`.
    const lighter = new Map([...weights].filter(([symbol]) => !symbolsIn(constants).has(symbol)));
    const alphabet = {
      variables,
      constants,
      operators,
      weights: lighter,
      metric: "atoms" as const,
    };
    const enumerator = new Enumerator(new Bank(domain, variables), alphabet);
    enumerator.spend(MOST_TERMS, atoms);
    return [...enumerator.terms];
  });
}

/** A variable beside its neighbour, which tells its form: `(and c (add c 1))` is 0 for a mask of low bits. */
export function formsOf(domain: Domain, variable: Variable): Expr[] {
  const { weights, reversible } = usualAlphabet(domain);
  const isNeighbour = ({ operator, args }: Expr) =>
    reversible.includes(operator!) && args.every(isLeaf);
  const isForm = ({ operator, args }: Expr) =>
    args.length === 2 && weights.get(operator!.name) === WEIGHT.common && args.includes(variable) &&
    args.some(isNeighbour);
  return domain.once(shelves).getOrInsertComputed(
    `forms ${variable.label}`,
    () => stockOf(domain, [variable], 5).filter(isForm),
  );
}

/** The terms of a stock that have a value at an input. */
export function withValue(
  stock: readonly Expr[],
  variables: readonly Variable[],
  input: Input,
  value: unknown,
  sort: Sort,
): Expr[] {
  const memo = new Map<Expr, unknown>();
  return stock.filter((term) =>
    term.sort === sort &&
    compareResults(valueAt(term, variables, input, memo), value, sort) === "equal"
  );
}

/** The usual operators, less each that is an earlier one with its arguments exchanged. */
export function distinctOperators(domain: Domain): NamedOperator[] {
  return domain.once(usualUnmirrored);
}

const usualUnmirrored = (domain: Domain) => unmirrored(domain, usualAlphabet(domain).operators);

export function unmirrored(domain: Domain, operators: readonly NamedOperator[]): NamedOperator[] {
  return operators.filter((one, i) =>
    !operators.slice(0, i).some((other) => mirrors(domain, one, other))
  );
}

/** Whether an operator compares or classifies values, as `<` and "is null" do. */
export function isTest(domain: Domain, { name, takes, gives }: NamedOperator): boolean {
  if (gives !== domain.truthSort || takes.length > 2) return false;
  return domain.spec.predicates?.includes(name) ?? takes.every((sort) => sort !== gives);
}
