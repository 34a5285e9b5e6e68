/** Numbers the operators and atoms of terms, since storage knows only integers. */

import type { Pattern } from "../../../storage/join.ts";
import type { Layout, StoredNode } from "../../../storage/store.ts";
import { LEAVES } from "../../../storage/table.ts";
import type { Domain } from "../../language/domain.ts";
import { valueAt } from "../../language/evaluate.ts";
import {
  byLabel,
  type Expr,
  type Head,
  isLeaf,
  isLiteral,
  type Leaf,
  showExpr,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { marksOf } from "../../language/marks.ts";
import type { NamedOperator } from "../../language/operator.ts";

/** An e-node: an operator or atom, its children's classes, and its own. */
export interface ENode {
  op: string;
  children: number[];
  eclass: number;
}

export class Encoding {
  /** The operators that take arguments; the first has table 1. */
  readonly operators: NamedOperator[];
  readonly #tables: Map<NamedOperator, number>;
  readonly #symbols = new Map<Leaf, number>();
  readonly #leaves = new Map<number, Leaf>();
  /** The computed subterms of rules, as functions from symbols to a symbol, and their numbers by text. */
  readonly #computations: ((symbols: number[]) => number | null)[] = [];
  readonly #computationNumbers = new Map<string, number>();

  private constructor(private domain: Domain) {
    this.operators = domain.operators.filter(({ arity }) => arity > 0);
    this.#tables = new Map(this.operators.map((operator, i) => [operator, i + 1]));
  }

  static readonly #make = (domain: Domain) => new Encoding(domain);

  static of(domain: Domain): Encoding {
    return domain.once(Encoding.#make);
  }

  get layout(): Layout {
    const { domain } = this;
    const marks = marksOf(domain);
    const operators = this.operators.map((operator) => ({
      arity: operator.arity,
      sort: operator.gives.index,
      flowOf: (i: number) => ({ up: marks[i].up(operator), down: marks[i].down(operator) }),
    }));
    const compute = (computation: number, ...symbols: number[]) =>
      this.#computations[computation](symbols);
    return { operators, sorts: domain.sorts.length, marks: marks.length, compute };
  }

  table(term: Expr): number {
    return isLeaf(term) ? LEAVES : this.#tables.get(term.operator)!;
  }

  /** Negative for a literal. */
  symbol(leaf: Leaf): number {
    const known = this.#symbols.get(leaf);
    if (known !== undefined) return known;
    const magnitude = (this.#leaves.size + 1) * this.domain.sorts.length + leaf.sort.index;
    const symbol = isLiteral(leaf) ? -magnitude : magnitude;
    this.#symbols.set(leaf, symbol);
    this.#leaves.set(symbol, leaf);
    return symbol;
  }

  leaf(symbol: number): Leaf {
    return this.#leaves.get(symbol)!;
  }

  /** The number of a computed subterm. One that `isTest` has a result only where it is true. */
  computation(term: Expr, isTest: boolean): number {
    return this.#computationNumbers.getOrInsertComputed(`${isTest} ${showExpr(term)}`, () => {
      const variables = variablesIn(term);
      const symbols = new Map<unknown, number | null>();
      const symbolFor = (value: unknown) => {
        const literal = this.domain.literalOf(value, term.sort);
        return literal ? this.symbol(literal) : null;
      };
      this.#computations.push((args) => {
        // SQLite may call this on any leaves, before it has tested that they are the ones that match.
        if (args.some((symbol, i) => symbol > 0 || this.leaf(symbol).sort !== variables[i].sort)) {
          return null;
        }
        const value = valueAt(term, variables, args.map((symbol) => this.leaf(symbol).value));
        if (isTest) return term.sort.isTrue(value) ? 1 : null;
        // Finding a literal takes far longer than computing its value.
        return typeof value === "bigint"
          ? symbols.getOrInsertComputed(value, symbolFor)
          : symbolFor(value);
      });
      return this.#computations.length - 1;
    });
  }

  /** `slotOf` names the subterms that are literals of unknown symbol. */
  pattern(term: Expr, slotOf?: (term: Expr) => string | undefined): Pattern {
    if (term.kind === "variable" && term.isPattern) return { variable: term.label };
    if (isLeaf(term)) return { symbol: this.symbol(term) };
    const literal = slotOf?.(term);
    if (literal) return { literal };
    return { table: this.table(term), children: term.args.map((arg) => this.pattern(arg, slotOf)) };
  }

  head({ table, key }: StoredNode): Head {
    return table === LEAVES ? this.leaf(key[0]) : this.operators[table - 1];
  }

  decode({ table, key, cls }: StoredNode): ENode {
    if (table === LEAVES) return { op: this.leaf(key[0]).label, children: [], eclass: cls };
    return { op: this.operators[table - 1].name, children: key, eclass: cls };
  }
}

/** The atoms among `nodes` that stand for variables. */
export function variablesAmong(domain: Domain, nodes: readonly ENode[]): Variable[] {
  return byLabel(
    variablesIn(
      nodes.filter(({ children }) => children.length === 0).map(({ op }) => domain.leaf(op)),
    ),
  );
}
