/** The small terms over some variables, one for each behaviour. Searches for conditions and literals draw on them. */

import type { Domain, NamedOperator } from "../../language/domain.ts";
import { mirrors } from "../../language/properties.ts";
import type { Input } from "../../language/sample_inputs.ts";
import { alphabetOf, WEIGHT } from "./alphabet.ts";
import { Bank } from "./bank.ts";
import type { Built } from "./built.ts";
import { Enumerator } from "./enumerator.ts";
import { weighted, type WeightedAlphabet } from "./weights.ts";

const MOST_TERMS = 40_000;

const alphabets = new WeakMap<Domain, WeightedAlphabet>();

/** All of a domain's symbols, with their weights. */
export function usualAlphabet(domain: Domain): WeightedAlphabet {
  return alphabets.getOrInsertComputed(domain, () => weighted(domain, alphabetOf(domain)));
}

const stocks = new WeakMap<Domain, Map<string, Built[]>>();

/** Terms of up to so many atoms, smallest first, and each after its arguments. */
export function stockOf(domain: Domain, variables: readonly string[], atoms: number): Built[] {
  return stocks.getOrInsert(domain, new Map()).getOrInsertComputed(`${atoms} ${variables}`, () => {
    const { constants, operators, weights } = usualAlphabet(domain);
    // With constants that weigh nothing, `(add c 1)` is met before `(neg (not c))`.
    const lighter = new Map([...weights].filter(([symbol]) => !constants.includes(symbol)));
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

const forms = new WeakMap<Built[], Built[]>();

/** A variable beside its neighbour, which tells its form: `(and c (add c 1))` is 0 for a mask of low bits. */
export function formsOf(domain: Domain, variable: string): Built[] {
  const { weights, reversible } = usualAlphabet(domain);
  const isNeighbour = ({ head, args }: Built) =>
    reversible.includes(head as NamedOperator) && args.every((arg) => arg.args.length === 0);
  const isForm = ({ head, args }: Built) =>
    args.length === 2 && weights.get((head as NamedOperator).name) === WEIGHT.common &&
    args.some((arg) => arg.head === variable) && args.some(isNeighbour);
  return forms.getOrInsertComputed(stockOf(domain, [variable], 5), (stock) => stock.filter(isForm));
}

/** The value of each term of a stock at one input. */
export function valuesAt(
  domain: Domain,
  stock: readonly Built[],
  variables: readonly string[],
  input: Input,
): unknown[] {
  const byId: unknown[] = [];
  return stock.map(({ id, head, args }) => {
    if (typeof head === "string") {
      byId[id] = variables.includes(head) ? input[variables.indexOf(head)] : domain.constant(head);
    } else if (args.length === 2) {
      byId[id] = domain.applyToTwo(head, byId[args[0].id], byId[args[1].id]);
    } else byId[id] = domain.apply(head, args.map((arg) => byId[arg.id]));
    return byId[id];
  });
}

const unmirrored = new WeakMap<Domain, NamedOperator[]>();

/** The usual operators, less each that is an earlier one with its arguments exchanged. */
export function distinctOperators(domain: Domain): NamedOperator[] {
  return unmirrored.getOrInsertComputed(domain, () => {
    const { operators } = usualAlphabet(domain);
    return operators.filter((one, i) =>
      !operators.slice(0, i).some((other) => mirrors(domain, one, other))
    );
  });
}

/** Whether an operator compares or classifies values, as `<` and "is null" do. */
export function isTest(domain: Domain, { name, takes, gives }: NamedOperator): boolean {
  if (gives !== domain.truthSort || takes.length > 2) return false;
  return domain.spec.predicates?.includes(name) ?? takes.every((sort) => sort !== gives);
}
