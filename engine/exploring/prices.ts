/** What each symbol adds to the price of a term, judged by the smallest laws that samples show. */

import type { Domain, NamedOperator } from "../language/domain.ts";
import { Bank } from "./bank.ts";
import type { Built } from "./built.ts";
import { type Alphabet, DEAREST, Enumerator } from "./enumerator.ts";

/** So many variables of each sort are free. */
const FREE_VARIABLES = 2;

export interface PricedAlphabet extends Alphabet {
  /** The operators that undo others or are undone, as sums and differences are. */
  reversible: readonly NamedOperator[];
  /** Those of them that commute. Others are defined by them, and never the reverse. */
  basic: readonly NamedOperator[];
}

/**
 * An operator is cheap if it commutes, undoes itself or one that commutes, or leads to or from truth
 * values. Laws among those are many and general; the others' are mostly about corners.
 */
export function priced(domain: Domain, alphabet: Alphabet): PricedAlphabet {
  const { operators, variables, constants } = alphabet;
  const bank = new Bank(domain, variables);
  const bySort = Map.groupBy(variables, (variable) => domain.sortOf(variable));
  const further = [...bySort.values()].flatMap((some) => some.slice(FREE_VARIABLES));
  const prices = new Map([...further, ...constants].map((atom) => [atom, 1]));
  const scout = new Enumerator(bank, { ...alphabet, metric: "lists", prices });
  for (const size of [1, 2]) scout.build({ size, price: 0 });

  const reversible = new Set<Built["head"]>();
  for (const { later, earlier } of bank.twins) {
    const { head, args } = later.args.find(({ args }) => args.length > 0) ?? earlier;
    if (typeof head === "string" || !variables.includes(earlier.head as string)) continue;
    const isUndone = args.length === 1
      ? head === later.head
      : bank.commutes(head) && args[0] !== args[1] && later.args.length === 2 &&
        !later.args.includes(earlier);
    if (isUndone) reversible.add(head).add(later.head);
  }
  const isTest = ({ takes, gives }: NamedOperator) =>
    new Set([...takes, gives].map((sort) => sort === domain.truthSort)).size > 1;
  for (const symbol of [...constants, ...operators.map(({ name }) => name)]) {
    prices.set(symbol, DEAREST);
  }
  for (const operator of operators) {
    if (reversible.has(operator) || bank.commutes(operator) || isTest(operator)) {
      prices.set(operator.name, 1);
    }
  }
  return {
    ...alphabet,
    prices,
    metric: "lists",
    reversible: operators.filter((op) => reversible.has(op)),
    basic: operators.filter((op) => bank.commutes(op) && reversible.has(op)),
  };
}
