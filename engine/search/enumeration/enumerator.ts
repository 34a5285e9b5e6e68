/** Builds terms from small to large, and within a size from light to heavy. */

import { applied, type Expr, type Variable } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { product } from "../../language/signature.ts";
import { measure } from "../../language/terms/term.ts";
import { Budget } from "../../support/budget.ts";
import { sortedBy } from "../../support/collections.ts";
import { timed } from "../../support/stopwatch.ts";
import { type Alphabet, WEIGHT } from "./alphabet.ts";
import type { Bank } from "./bank.ts";

/** The terms of one size and one weight. */
export interface Tier {
  size: number;
  weight: number;
}

/** An operator on every list that takes one term from each of the `choices`. */
export interface Block {
  operator: NamedOperator;
  choices: readonly Expr[][];
}

/** Terms with the same size and sort, and the same symbols among those that weigh something. */
interface Group {
  symbols: readonly string[];
  weight: number;
  terms: Expr[];
}

/** The share of the allowance that one size may use. Its heaviest terms give few rules, and the lightest of the next size give many. */
const SHARE_OF_ONE_SIZE = 0.75;

export class Enumerator {
  /** By sort and then by size, in order of weight. */
  readonly #groups: Map<string, Group>[][];
  /** The operators still in use. Once `(> a b)` is found to equal `(< b a)`, `>` is dropped. */
  #operators: readonly NamedOperator[];

  /** The terms kept so far, in the order of their tiers. */
  readonly terms = new Set<Expr>();

  /** Each of the `parts`, which are terms of the bank, counts as one more leaf. */
  constructor(readonly bank: Bank, private alphabet: Alphabet, parts: readonly Expr[] = []) {
    this.#groups = bank.domain.sorts.map(() => []);
    this.#operators = alphabet.operators;
    const size = measure(alphabet.metric, "");
    for (const part of parts) this.#keep(part, size, []);
    // Constants come first, so that a variable that a condition fixes is known by its value.
    const leaves = [...alphabet.constants, ...alphabet.variables]
      .map((leaf) => ({ term: bank.build(leaf), symbols: this.#union([], [leaf.label]) }));
    for (const { term, symbols } of sortedBy(leaves, ({ symbols }) => this.#weight(symbols))) {
      this.#keep(term, size, symbols);
    }
  }

  /**
   * Builds the tiers of each size up to `sizes`, as far as so many terms allow. Gives the highest
   * weight that was reached at each size from 1 on, which is `Infinity` if no term was left out.
   */
  spend(terms: number, sizes: number, build = (tier: Tier) => this.build(tier)): number[] {
    const budget = new Budget(terms);
    const most = this.#weight([...this.alphabet.weights.keys()]);
    const caps: number[] = [];
    for (let size = 1, cap = Infinity; size <= sizes; size++) {
      const share = new Budget(size < sizes ? budget.left * SHARE_OF_ONE_SIZE : budget.left);
      for (let weight = 0; weight <= Math.min(cap, most, WEIGHT.rare * (2 * size + 1)); weight++) {
        const count = this.count({ size, weight });
        if (count > share.left && size > 1) cap = weight - 1;
        else if (count > 0) {
          share.spend(count);
          budget.spend(count);
          build({ size, weight });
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

  /** The terms of a tier, without building them. */
  blocksOf(tier: Tier): Block[] {
    const { bank } = this;
    const blocks: Block[] = [];
    this.#each(tier, (operator, groups) => {
      const choices = groups.map(({ terms }) => terms);
      const isTurned = bank.commutes(operator) &&
        bank.idOf(choices[0][0]) > bank.idOf(choices[1][0]);
      if (!isTurned) blocks.push({ operator, choices });
    });
    return blocks;
  }

  /** Tiers must be built in order. */
  build(tier: Tier): void {
    const { bank } = this;
    const first = bank.candidates.length;
    timed("enumerate", () =>
      this.#each(tier, (operator, groups, symbols) => {
        const commutes = bank.commutes(operator);
        for (const args of product(groups.map(({ terms }) => terms))) {
          if (commutes && bank.idOf(args[0]) > bank.idOf(args[1])) continue;
          const term = bank.build(operator, args);
          this.#keep(term, tier.size, symbols);
          if (term?.args === args && commutes && this.#isPlain(term)) {
            bank.candidates.push({ later: applied(operator, args.toReversed()), earlier: term });
          }
        }
      }));
    const mirrors = bank.candidates.slice(first)
      .filter(({ later, earlier }) =>
        later.operator !== earlier.operator && this.#isPlain(later) && this.#isPlain(earlier)
      )
      .map(({ later }) => later.operator);
    this.#operators = this.#operators.filter((operator) => !mirrors.includes(operator));
  }

  /** Whether a term is an operator on different variables. */
  #isPlain({ args }: Expr): boolean {
    return args.length > 0 && new Set(args).size === args.length &&
      args.every((arg) => this.alphabet.variables.includes(arg as Variable));
  }

  #keep(term: Expr | undefined, size: number, symbols: readonly string[]): void {
    if (!term || this.terms.has(term)) return;
    this.terms.add(term);
    const bySize = this.#groups[term.sort.index];
    bySize[size] ??= new Map();
    const newGroup = () => ({ symbols, weight: this.#weight(symbols), terms: [] });
    bySize[size].getOrInsertComputed(symbols.join(" "), newGroup).terms.push(term);
  }

  #weight(symbols: readonly string[]): number {
    return symbols.reduce((sum, symbol) => sum + (this.alphabet.weights.get(symbol) ?? 0), 0);
  }

  #union(some: readonly string[], more: readonly string[]): readonly string[] {
    const added = more.filter((symbol) =>
      !some.includes(symbol) && this.alphabet.weights.has(symbol)
    );
    return added.length > 0 ? [...some, ...added].sort() : some;
  }

  /** Each operator with each choice of groups for its arguments that makes terms of the tier. */
  #each(
    { size, weight }: Tier,
    visit: (operator: NamedOperator, groups: Group[], symbols: readonly string[]) => void,
  ): void {
    const { weights, metric } = this.alphabet;
    const least = measure(metric, "");
    for (const operator of this.#operators) {
      const extend = (
        chosen: Group[],
        left: number,
        symbols: readonly string[],
        paid: number,
      ): void => {
        const sort = operator.takes[chosen.length];
        if (!sort) return paid === weight ? visit(operator, chosen, symbols) : undefined;
        const later = operator.arity - chosen.length - 1;
        // The last argument takes all the size that is left.
        const smallest = later === 0 ? Math.max(least, left) : least;
        for (let own = smallest; own <= left - later * least; own++) {
          for (const group of this.#groups[sort.index][own]?.values() ?? []) {
            if (group.weight > weight) break;
            let total = paid;
            for (const symbol of group.symbols) {
              if (!symbols.includes(symbol)) total += weights.get(symbol)!;
            }
            if (total > weight || (later === 0 && total < weight)) continue;
            extend([...chosen, group], left - own, this.#union(symbols, group.symbols), total);
          }
        }
      };
      const own = this.#union([], [operator.name]);
      extend([], size - 1, own, this.#weight(own));
    }
  }
}
