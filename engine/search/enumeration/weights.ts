/** Gives each symbol its weight, by what samples show of the smallest terms. */

import type { Domain } from "../../language/domain.ts";
import { isLeaf, symbolsIn } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { commutes, unmirrored } from "../../language/properties.ts";
import { type Alphabet, alphabetOf, WEIGHT } from "./alphabet.ts";
import { Bank } from "./bank.ts";
import { Enumerator } from "./enumerator.ts";

const WEIGHTLESS_VARIABLES = 2;

export interface WeightedAlphabet extends Alphabet {
  /** The operators that undo others or are undone, as sums and differences are. */
  reversible: readonly NamedOperator[];
  /** Those of them that commute. A rule may unfold `sub` into `add`, but none unfolds `add`. */
  basic: readonly NamedOperator[];
}

export function weighted(domain: Domain, alphabet: Alphabet): WeightedAlphabet {
  const { operators, variables, constants } = alphabet;
  const bank = new Bank(domain, variables);
  const bySort = Map.groupBy(variables, (variable) => variable.sort);
  const further = [...bySort.values()].flatMap((some) => some.slice(WEIGHTLESS_VARIABLES));
  const weights = new Map<string, number>(
    [...further, ...constants].map(({ label }) => [label, WEIGHT.furtherVariable]),
  );
  // Two operations on two variables show which operators undo which.
  const small = new Enumerator(bank, { ...alphabet, metric: "lists", weights });
  for (const size of [1, 2]) small.build({ size, weight: 0 });

  const reversible = new Set<NamedOperator | undefined>();
  for (const { later, earlier } of bank.candidates) {
    const { operator, args } = later.args.find((arg) => !isLeaf(arg)) ?? earlier;
    if (!operator || earlier.kind !== "variable") continue;
    const isUndone = args.length === 1
      ? operator === later.operator
      : commutes(domain, operator) && args[0] !== args[1] && later.args.length === 2 &&
        !later.args.includes(earlier);
    if (isUndone) reversible.add(operator).add(later.operator);
  }
  const involvesTruth = ({ takes, gives }: NamedOperator) =>
    new Set([...takes, gives].map((sort) => sort === domain.truthSort)).size > 1;
  for (const symbol of [...symbolsIn(constants), ...operators.map(({ name }) => name)]) {
    weights.set(symbol, WEIGHT.rare);
  }
  for (const operator of operators) {
    if (reversible.has(operator) || commutes(domain, operator) || involvesTruth(operator)) {
      weights.set(operator.name, WEIGHT.common);
    }
  }
  return {
    ...alphabet,
    weights,
    metric: "lists",
    reversible: operators.filter((op) => reversible.has(op)),
    basic: operators.filter((op) => commutes(domain, op) && reversible.has(op)),
  };
}

const weighAll = (domain: Domain) => weighted(domain, alphabetOf(domain));

/** All of a domain's symbols, with their weights. */
export function usualAlphabet(domain: Domain): WeightedAlphabet {
  return domain.once(weighAll);
}

const usualUnmirrored = (domain: Domain) => unmirrored(domain, usualAlphabet(domain).operators);

/** The usual alphabet's operators, with only one of a pair such as `<` and `>`. */
export function distinctOperators(domain: Domain): NamedOperator[] {
  return domain.once(usualUnmirrored);
}
