/**
 * The small terms over some variables, one for each fingerprint: `c`, `(neg c)`, `(add c 1)` and so on.
 * Conditions are made of them, and so are the literals that a right side computes.
 */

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
import { mixedInputs } from "../../language/sampler.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { type Alphabet, WEIGHT } from "./alphabet.ts";
import { Bank } from "./bank.ts";
import { type Block, Enumerator } from "./enumerator.ts";
import { usualAlphabet } from "./weights.ts";

const MOST_TERMS = 40_000;
/**
 * Terms of up to so many atoms are built at once. Beyond that, most terms have the last size and a
 * search wants few of them, so each is fingerprinted only after it has passed the search's own test.
 */
const KEPT_ATOMS = 4;
const COMPARING_INPUTS = 96;

interface Enumerated {
  kept: Expr[];
  larger: Block[];
  columns: Columns;
}

/** By alphabet, and then by the most atoms and the variables. */
const enumerations = new WeakMap<Alphabet, Map<string, Enumerated>>();
const forms = () => new Map<Variable, Expr[]>();

/** The wanted terms of up to so many atoms, over the alphabet's operators and constants. The smallest come first. */
export function* smallTerms(
  domain: Domain,
  variables: readonly Variable[],
  atoms: number,
  isWanted: (term: Expr) => boolean = () => true,
  alphabet: Alphabet = usualAlphabet(domain),
): Generator<Expr> {
  const { kept, larger, columns } = enumerations.getOrInsert(alphabet, new Map())
    .getOrInsertComputed(
      `${atoms} ${showExpr(variables)}`,
      () => enumerated(domain, { ...alphabet, variables }, atoms),
    );
  const small = kept.filter(isWanted);
  yield* small;
  if (larger.length === 0) return;

  const fingerprintOf = (term: Expr) => columnKey(columns.of(term), term.sort);
  const seen = new Set(small.map(fingerprintOf));
  for (const block of larger) {
    for (const term of termsOf(block, isWanted)) {
      const fingerprint = fingerprintOf(term);
      if (seen.has(fingerprint)) continue;
      seen.add(fingerprint);
      yield term;
    }
  }
}

/** A block's wanted terms. `(add 1 1)` is left out, since it is just a literal. */
function termsOf({ operator, choices }: Block, isWanted: (term: Expr) => boolean): Expr[] {
  const found: Expr[] = [];
  for (const args of product(choices)) {
    const term = applied(operator, args);
    if (isWanted(term) && !args.every(isLiteral)) found.push(term);
  }
  return found;
}

function enumerated(domain: Domain, given: Alphabet, atoms: number): Enumerated {
  const { variables, constants, weights } = given;
  // With constants that weigh nothing, `(add c 1)` is met before `(neg (not c))`.
  const lighter = new Map([...weights].filter(([symbol]) => !symbolsIn(constants).has(symbol)));
  const alphabet = { ...given, weights: lighter, metric: "atoms" as const };
  const enumerator = new Enumerator(new Bank(domain, variables), alphabet);
  const larger: Block[][] = [];
  enumerator.spend(MOST_TERMS, atoms, (tier) => {
    if (tier.size <= Math.max(KEPT_ATOMS, atoms - 1)) enumerator.build(tier);
    else larger.push(enumerator.blocksOf(tier));
  });
  return {
    kept: [...enumerator.terms],
    larger: larger.flat(),
    columns: new Columns(variables, mixedInputs(sortsOf(variables), COMPARING_INPUTS)),
  };
}

/** Terms that join a variable with a number next to it, and so test its bits: `(and c (add c 1))` is 0 for a mask of low bits. */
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
    () => smallTerms(domain, [variable], 5, isKept).filter(isForm).toArray(),
  );
}

/** The small terms that have a given value at an input: for 7 at c = 3 and d = 4, `(add c d)` and `(or c d)`. */
export function termsWithValue(
  domain: Domain,
  variables: readonly Variable[],
  atoms: number,
  { input, value, sort }: { input: Input; value: unknown; sort: Sort },
): IteratorObject<Expr> {
  const memo = new Map<Expr, unknown>();
  const hasIt = (term: Expr) =>
    term.sort === sort &&
    compareResults(valueAt(term, variables, input, memo), value, sort) === "equal";
  return smallTerms(domain, variables, atoms, hasIt);
}
