/** What terms cost. By default each atom costs 1. */

import { InputError } from "../support/errors.ts";
import type { Domain } from "./domain.ts";
import { type Expr, isLeaf, type Leaf } from "./expr.ts";
import type { Term } from "./terms/term.ts";

/**
 * A term's weight is its cost plus this much for each atom, so that of two terms with one cost the
 * smaller wins.
 */
const TIE_BREAK = 1 / 1024;

export interface CostTable {
  /** Operators' costs by name. An operator that is not listed costs 1. */
  operators?: Readonly<Record<string, number>>;
  literal?: number;
  /** The first range that has a literal's number gives its cost, in place of `literal`. */
  ranges?: readonly { from: number; to: number; cost: number }[];
  variable?: number;
}

export class Costs {
  static readonly ATOMS: Costs = new Costs();
  readonly literal: number;
  readonly variable: number;
  /** No operator costs less. */
  readonly cheapestOperator: number;
  readonly #operators: Map<string, number>;
  readonly #ranges: NonNullable<CostTable["ranges"]>;

  /** Costs are whole numbers, from 0 on. */
  constructor(readonly table: CostTable = {}) {
    this.literal = table.literal ?? 1;
    this.variable = table.variable ?? 1;
    this.#operators = new Map(Object.entries(table.operators ?? {}));
    this.cheapestOperator = Math.min(1, ...this.#operators.values());
    this.#ranges = table.ranges ?? [];
    const ofRanges = this.#ranges.map(({ cost }) => cost);
    const wrong = [this.literal, this.variable, ...ofRanges, ...this.#operators.values()]
      .find((cost) => !Number.isSafeInteger(cost) || cost < 0);
    if (wrong !== undefined) {
      throw new InputError(`a cost is a whole number from 0 on, and not ${wrong}`);
    }
  }

  ofOperator(name: string): number {
    return this.#operators.get(name) ?? 1;
  }

  /** A variable such as `?c:const`, which matches only literals, costs what a literal does. */
  ofLeaf(leaf: Leaf): number {
    if (leaf.kind === "named") return this.#operators.get(leaf.name) ?? this.literal;
    if (leaf.kind === "literal") return this.#ofLiteral(leaf.name);
    return leaf.onlyLiterals ? this.literal : this.variable;
  }

  /**
   * Finds the range of a literal by the number in its label: 5 in both `i32.const 5` and `5:Int`.
   */
  #ofLiteral(label: string): number {
    if (this.#ranges.length === 0) return this.literal;
    const [above, below = 1] = label.split(" ").at(-1)!.split(":")[0].split("/").map(Number);
    const number = above / below;
    return this.#ranges.find(({ from, to }) => from <= number && number <= to)?.cost ??
      this.literal;
  }

  /** These costs without their `ranges`, so that all literals cost the same. */
  get uniform(): Costs {
    return this.#ranges.length === 0 ? this : new Costs({ ...this.table, ranges: [] });
  }

  of(domain: Domain, term: Term): number {
    return this.total(domain.resolve([term])[0]);
  }

  total(term: Expr): number {
    if (isLeaf(term)) return this.ofLeaf(term);
    let total = this.ofOperator(term.operator.name);
    for (const arg of term.args) total += this.total(arg);
    return total;
  }

  /**
   * The cost, with ties broken by size. A term always weighs more than its arguments, even if its
   * operator costs 0.
   */
  weight(term: Expr): number {
    return this.total(term) + TIE_BREAK * term.atoms;
  }

  weightOfLiteral(label: string): number {
    return this.#ofLiteral(label) + TIE_BREAK;
  }

  /** What one operator adds to a weight. */
  weightOfOperator(name: string): number {
    return this.ofOperator(name) + TIE_BREAK;
  }

  toString(): string {
    const named = [...this.#operators, ["literals", this.literal], ["variables", this.variable]]
      .filter(([, cost]) => cost !== 1);
    for (const { from, to, cost } of this.#ranges) named.push([`literals ${from}..${to}`, cost]);
    return named.length === 0 ? "atoms" : named.map((pair) => pair.join(" ")).join(", ");
  }
}
