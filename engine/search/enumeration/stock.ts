/** The small terms over some variables, one for each behaviour. Searches for conditions and literals draw on them. */

import { compareResults } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { Columns, type Input, valueAt } from "../../language/evaluate.ts";
import {
  applied,
  type Expr,
  isLeaf,
  isLiteral,
  showExpr,
  sortsOf,
  symbolsIn,
  type Variable,
} from "../../language/expr.ts";
import { columnKey } from "../../language/fingerprints.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { mirrors } from "../../language/properties.ts";
import { mixedInputs } from "../../language/sampler.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { alphabetOf, WEIGHT } from "./alphabet.ts";
import { Bank, bankMemo } from "./bank.ts";
import { type Block, Enumerator } from "./enumerator.ts";
import { weighted, type WeightedAlphabet } from "./weights.ts";

const MOST_TERMS = 40_000;
/** Most terms are larger than this, and a search wants few of them. So those are not kept, and are compared only once they are wanted. */
const KEPT_ATOMS = 4;
const COMPARING_INPUTS = 96;

const weighAll = (domain: Domain) => weighted(domain, alphabetOf(domain));

/** All of a domain's symbols, with their weights. */
export function usualAlphabet(domain: Domain): WeightedAlphabet {
  return domain.once(weighAll);
}

interface Shelf {
  kept: Expr[];
  larger: Block[];
  columns: Columns;
}

const shelves = () => new Map<string, Shelf>();
const forms = () => new Map<Variable, Expr[]>();

/** The wanted terms of up to so many atoms, which may be five. The smallest come first. */
export function* stockOf(
  domain: Domain,
  variables: readonly Variable[],
  atoms: number,
  isWanted: (term: Expr) => boolean = () => true,
): Generator<Expr> {
  const { kept, larger, columns } = domain.once(shelves).getOrInsertComputed(
    `${atoms} ${showExpr(variables)}`,
    () => newShelf(domain, variables, atoms),
  );
  const small = kept.filter(isWanted);
  yield* small;
  if (larger.length === 0) return;

  const behaviourOf = (term: Expr) => columnKey(columns.of(term), term.sort);
  const seen = new Set(small.map(behaviourOf));
  for (const block of larger) {
    for (const term of termsOf(block, isWanted)) {
      const behaviour = behaviourOf(term);
      if (seen.has(behaviour)) continue;
      seen.add(behaviour);
      yield term;
    }
  }
}

/** Those that are wanted, and are not just a literal in disguise. */
function termsOf({ operator, choices }: Block, isWanted: (term: Expr) => boolean): Expr[] {
  const found: Expr[] = [];
  for (const args of product(choices)) {
    const term = applied(operator, args);
    if (isWanted(term) && !args.every(isLiteral)) found.push(term);
  }
  return found;
}

function newShelf(domain: Domain, variables: readonly Variable[], atoms: number): Shelf {
  const { constants, operators, weights } = usualAlphabet(domain);
  // With constants that weigh nothing, `(add c 1)` is met before `(neg (not c))`.
  const lighter = new Map([...weights].filter(([symbol]) => !symbolsIn(constants).has(symbol)));
  const alphabet = { variables, constants, operators, weights: lighter, metric: "atoms" as const };
  const enumerator = new Enumerator(new Bank(domain, variables), alphabet);
  const larger: Block[][] = [];
  enumerator.spend(MOST_TERMS, atoms, (tier) => {
    if (tier.size <= KEPT_ATOMS) enumerator.build(tier);
    else larger.push(enumerator.blocksOf(tier));
  });
  return {
    kept: [...enumerator.terms],
    larger: larger.flat(),
    columns: new Columns(variables, mixedInputs(sortsOf(variables), COMPARING_INPUTS)),
  };
}

/** A variable beside its neighbour, which tells its form: `(and c (add c 1))` is 0 for a mask of low bits. */
export function formsOf(domain: Domain, variable: Variable): Expr[] {
  const { weights, reversible } = usualAlphabet(domain);
  const isNeighbour = ({ operator, args }: Expr) =>
    reversible.includes(operator!) && args.every(isLeaf);
  const isForm = ({ operator, args }: Expr) =>
    args.length === 2 && weights.get(operator!.name) === WEIGHT.common && args.includes(variable) &&
    args.some(isNeighbour);
  const isKept = (term: Expr) => term.atoms <= KEPT_ATOMS || isForm(term);
  return domain.once(forms).getOrInsertComputed(
    variable,
    () => stockOf(domain, [variable], 5, isKept).filter(isForm).toArray(),
  );
}

/** The terms of a stock that have a value at an input. */
export function withValue(
  domain: Domain,
  variables: readonly Variable[],
  atoms: number,
  { input, value, sort }: { input: Input; value: unknown; sort: Sort },
): IteratorObject<Expr> {
  const memo = bankMemo();
  const hasIt = (term: Expr) =>
    term.sort === sort &&
    compareResults(valueAt(term, variables, input, memo), value, sort) === "equal";
  return stockOf(domain, variables, atoms, hasIt);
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
