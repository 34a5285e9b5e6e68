/** What terms cost. By default each atom costs 1. */

import { InputError } from "../support/errors.ts";
import type { Domain } from "./domain.ts";
import { type Expr, isLeaf, type Leaf } from "./expr.ts";
import type { Term } from "./terms/term.ts";

/** Among terms of one cost the smaller is better, so each atom adds this much to a weight. */
const TIE_BREAK = 1 / 1024;

export interface CostTable {
  /** By name. One that is absent costs 1. */
  operators?: Readonly<Record<string, number>>;
  literal?: number;
  variable?: number;
}

export class Costs {
  static readonly ATOMS: Costs = new Costs();
  readonly literal: number;
  readonly variable: number;
  readonly #operators: Map<string, number>;

  /** Costs are whole numbers, from 0 on. */
  constructor(readonly table: CostTable = {}) {
    this.literal = table.literal ?? 1;
    this.variable = table.variable ?? 1;
    this.#operators = new Map(Object.entries(table.operators ?? {}));
    const wrong = [this.literal, this.variable, ...this.#operators.values()].find((cost) =>
      !Number.isSafeInteger(cost) || cost < 0
    );
    if (wrong !== undefined) {
      throw new InputError(`a cost is a whole number from 0 on, and not ${wrong}`);
    }
  }

  /** No operator costs less. */
  get cheapestOperator(): number {
    return Math.min(1, ...this.#operators.values());
  }

  ofOperator(name: string): number {
    return this.#operators.get(name) ?? 1;
  }

  /** A variable that matches only literals costs what those do. */
  ofLeaf(leaf: Leaf): number {
    if (leaf.kind === "named") return this.#operators.get(leaf.name) ?? this.literal;
    return leaf.kind === "literal" || leaf.onlyLiterals ? this.literal : this.variable;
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

  /** The cost, with ties broken by size. Unlike a cost it always exceeds those of the arguments. */
  weight(term: Expr): number {
    return this.total(term) + TIE_BREAK * term.atoms;
  }

  get weightOfLiteral(): number {
    return this.literal + TIE_BREAK;
  }

  /** What one operator adds to a weight. */
  weightOfOperator(name: string): number {
    return this.ofOperator(name) + TIE_BREAK;
  }

  toString(): string {
    const named = [...this.#operators, ["literals", this.literal], ["variables", this.variable]]
      .filter(([, cost]) => cost !== 1);
    return named.length === 0 ? "atoms" : named.map((pair) => pair.join(" ")).join(", ");
  }
}
