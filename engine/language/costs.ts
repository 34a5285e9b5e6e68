/** What terms cost. By default each atom costs 1. */

import { InputError } from "../support/errors.ts";
import { isConstVariable, measure, type Term } from "./terms/term.ts";
import type { Domain } from "./domain.ts";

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
  ofAtom(domain: Domain, atom: string): number {
    const { kind, name } = domain.leaf(atom);
    if (kind === "named") return this.#operators.get(name) ?? this.literal;
    return kind === "literal" || isConstVariable(atom) ? this.literal : this.variable;
  }

  of(domain: Domain, term: Term): number {
    if (typeof term === "string") return this.ofAtom(domain, term);
    let total = this.ofOperator(term[0] as string);
    for (let i = 1; i < term.length; i++) total += this.of(domain, term[i]);
    return total;
  }

  /** The cost, with ties broken by size. Unlike a cost it always exceeds those of the arguments. */
  weight(domain: Domain, term: Term): number {
    return this.of(domain, term) + TIE_BREAK * measure("atoms", term);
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
