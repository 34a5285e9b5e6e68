/**
 * Builds terms from small to large, and within a size from cheap to dear. A term's price is that of
 * each different symbol in it: the laws worth having may be large, but have few different parts.
 */

import type { NamedOperator } from "../language/domain.ts";
import { product } from "../language/signature.ts";
import { timed } from "../support/stopwatch.ts";
import { measure } from "../terms/term.ts";
import type { Bank } from "./bank.ts";
import type { Built } from "./built.ts";

/** The symbols to build terms of. */
export interface Alphabet {
  /** Explicit atoms. */
  variables: readonly string[];
  constants: readonly string[];
  operators: readonly NamedOperator[];
  /** By the name of an operator, or by an atom. What is absent is free. */
  prices: ReadonlyMap<string, number>;
  /** What the size of a term is. */
  metric: "atoms" | "lists";
}

/** The terms of one size and one price. */
export interface Tier {
  size: number;
  price: number;
}

/** Terms with the same size, sort and priced symbols. */
interface Group {
  symbols: readonly string[];
  price: number;
  terms: Built[];
}

/** No symbol has a higher price. */
export const DEAREST = 2;

export class Enumerator {
  /** By sort and then by size, in order of price. */
  readonly #groups: Map<string, Group>[][];
  /** Those that are not just another with its arguments exchanged. */
  #operators: readonly NamedOperator[];

  /** The terms kept so far, in the order of their tiers. */
  readonly terms = new Set<Built>();

  /** Each of the `parts`, which are terms of the bank, counts as one more leaf. */
  constructor(readonly bank: Bank, private alphabet: Alphabet, parts: readonly Built[] = []) {
    this.#groups = bank.domain.sorts.map(() => []);
    this.#operators = alphabet.operators;
    const size = measure(alphabet.metric, "");
    for (const part of parts) this.#keep(part, size, []);
    // Constants come first, so that a variable that a condition fixes is known by its value.
    const leaves = [...alphabet.constants, ...alphabet.variables].map((atom) => ({
      atom,
      term: bank.build(atom),
    }));
    for (
      const { atom, term } of leaves.sort((a, b) => this.#price([a.atom]) - this.#price([b.atom]))
    ) {
      this.#keep(term, size, this.#union([], [atom]));
    }
  }

  /**
   * Builds the tiers of each size up to `sizes`, as far as so many terms allow. Gives the highest
   * price that was reached at each size from 1 on, which is `Infinity` if no term was left out.
   */
  spend(allowance: number, sizes: number): number[] {
    const most = this.#price([...this.alphabet.prices.keys()]);
    const caps: number[] = [];
    for (let size = 1, cap = Infinity; size <= sizes; size++) {
      // The last part of a size would buy few laws, and the first part of the next buys many.
      let share = size < sizes ? allowance * 0.75 : allowance;
      for (let price = 0; price <= Math.min(cap, most, DEAREST * (2 * size + 1)); price++) {
        const count = this.count({ size, price });
        if (count > share && size > 1) cap = price - 1;
        else if (count > 0) {
          [share, allowance] = [share - count, allowance - count];
          this.build({ size, price });
        }
      }
      caps.push(cap);
    }
    return caps;
  }

  /** At most how many terms `build` would build. */
  count(tier: Tier): number {
    let count = 0;
    this.#each(tier, (operator, groups) => {
      const product = groups.reduce((n, { terms }) => n * terms.length, 1);
      count += this.bank.commutes(operator) ? Math.ceil(product / 2) : product;
    });
    return count;
  }

  /** Tiers must be built in order. */
  build(tier: Tier): void {
    const { bank } = this;
    const first = bank.twins.length;
    timed("enumerate", () =>
      this.#each(tier, (operator, groups, symbols) => {
        const commutes = bank.commutes(operator);
        for (const args of product(groups.map(({ terms }) => terms))) {
          if (commutes && args[0].id > args[1].id) continue;
          const term = bank.build(operator, args);
          this.#keep(term, tier.size, symbols);
          if (term?.args === args && commutes && this.#isPlain(term)) {
            bank.twins.push({ later: { ...term, args: args.toReversed() }, earlier: term });
          }
        }
      }));
    const mirrors = bank.twins.slice(first)
      .filter(({ later, earlier }) =>
        later.head !== earlier.head && this.#isPlain(later) && this.#isPlain(earlier)
      )
      .map(({ later }) => later.head);
    this.#operators = this.#operators.filter((operator) => !mirrors.includes(operator));
  }

  /** Whether a term is an operator on different variables. */
  #isPlain({ args }: Built): boolean {
    return args.length > 0 && new Set(args).size === args.length &&
      args.every(({ head }) => this.alphabet.variables.includes(head as string));
  }

  #keep(term: Built | undefined, size: number, symbols: readonly string[]): void {
    if (!term || this.terms.size === this.terms.add(term).size) return;
    const groups = this.#groups[term.sort.index][size] ??= new Map();
    const key = symbols.join(" ");
    if (!groups.has(key)) groups.set(key, { symbols, price: this.#price(symbols), terms: [] });
    groups.get(key)!.terms.push(term);
  }

  #price(symbols: readonly string[]): number {
    return symbols.reduce((sum, symbol) => sum + (this.alphabet.prices.get(symbol) ?? 0), 0);
  }

  #union(some: readonly string[], more: readonly string[]): readonly string[] {
    const added = more.filter((symbol) =>
      !some.includes(symbol) && this.alphabet.prices.has(symbol)
    );
    return added.length > 0 ? [...some, ...added].sort() : some;
  }

  /** Each operator with each choice of groups for its arguments that makes terms of the tier. */
  #each(
    { size, price }: Tier,
    visit: (operator: NamedOperator, groups: Group[], symbols: readonly string[]) => void,
  ): void {
    const { prices, metric } = this.alphabet;
    const least = measure(metric, "");
    for (const operator of this.#operators) {
      const extend = (
        chosen: Group[],
        left: number,
        symbols: readonly string[],
        paid: number,
      ): void => {
        const sort = operator.takes[chosen.length];
        if (!sort) return paid === price ? visit(operator, chosen, symbols) : undefined;
        const later = operator.arity - chosen.length - 1;
        for (
          let own = later === 0 ? Math.max(least, left) : least;
          own <= left - later * least;
          own++
        ) {
          for (const group of this.#groups[sort.index][own]?.values() ?? []) {
            if (group.price > price) break;
            let total = paid;
            for (const symbol of group.symbols) {
              if (!symbols.includes(symbol)) total += prices.get(symbol)!;
            }
            if (total > price || (later === 0 && total < price)) continue;
            extend([...chosen, group], left - own, this.#union(symbols, group.symbols), total);
          }
        }
      };
      const own = this.#union([], [operator.name]);
      extend([], size - 1, own, this.#price(own));
    }
  }
}
