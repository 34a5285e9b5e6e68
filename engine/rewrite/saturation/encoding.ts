/** Numbers the operators and atoms of explicit terms, since storage knows only integers. */

import type { Pattern } from "../../../storage/join.ts";
import type { Layout, StoredNode } from "../../../storage/store.ts";
import { LEAVES } from "../../../storage/table.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { InputError } from "../../support/errors.ts";
import { isVariable, showTerm, type Term } from "../../language/terms/term.ts";

/** An e-node: an operator or atom, its children's classes, and its own. */
export interface ENode {
  op: string;
  children: number[];
  eclass: number;
}

const encodings = new WeakMap<Domain, Encoding>();

export class Encoding {
  /** The operators that take arguments; the first has table 1. */
  readonly operators: NamedOperator[];
  readonly #tables: Map<NamedOperator, number>;
  readonly #symbols = new Map<string, number>();
  readonly #atoms = new Map<number, string>();

  /** The computed subterms of rules, as functions from symbols to a symbol, and their numbers by text. */
  readonly #computations: ((symbols: number[]) => number | null)[] = [];
  readonly #computationNumbers = new Map<string, number>();
  readonly #values = new Map<number, unknown>();

  private constructor(private domain: Domain) {
    this.operators = domain.operators.filter(({ arity }) => arity > 0);
    this.#tables = new Map(this.operators.map((operator, i) => [operator, i + 1]));
  }

  static of(domain: Domain): Encoding {
    if (!encodings.has(domain)) encodings.set(domain, new Encoding(domain));
    return encodings.get(domain)!;
  }

  get layout(): Layout {
    const operators = this.operators.map(({ arity, gives }) => ({ arity, sort: gives.index }));
    const compute = (computation: number, ...symbols: number[]) =>
      this.#computations[computation](symbols);
    return { operators, sorts: this.domain.sorts.length, compute };
  }

  table(term: readonly Term[]): number {
    return this.#tables.get(this.domain.rootOperator(term))!;
  }

  /** Negative for a literal. Spellings of one value, such as `2/4` and `1/2`, share a symbol. */
  symbol(atom: string): number {
    const known = this.#symbols.get(atom);
    if (known !== undefined) return known;
    const { domain } = this;
    if (domain.hasOperator(atom) && !domain.operator(atom, 0)) {
      throw new InputError(domain.misuse(atom, 0));
    }
    const text = domain.spelling(atom);
    const magnitude = (this.#atoms.size + 1) * domain.sorts.length + domain.sortOf(atom).index;
    const symbol = this.#symbols.get(text) ??
      (domain.leaf(atom).kind === "literal" ? -magnitude : magnitude);
    this.#symbols.set(atom, symbol).set(text, symbol);
    this.#atoms.set(symbol, text);
    return symbol;
  }

  atom(symbol: number): string {
    return this.#atoms.get(symbol)!;
  }

  /** The value of a literal's symbol. */
  value(symbol: number): unknown {
    return this.#values.getOrInsertComputed(symbol, () => this.domain.constant(this.atom(symbol)));
  }

  /** The number of a computed subterm. One that `isTest` has a result only where it is true. */
  computation(term: Term, variables: readonly string[], isTest: boolean): number {
    return this.#computationNumbers.getOrInsertComputed(`${isTest} ${showTerm(term)}`, () => {
      const { domain } = this;
      const [evaluate, sort] = [domain.evaluator(term, variables), domain.sortOf(term)];
      const symbols = new Map<unknown, number | null>();
      const takes = variables.map((variable) => domain.sortOf(variable));
      this.#computations.push((args) => {
        // SQLite may call this on any leaves, before it has tested that they are the ones that match.
        if (args.some((symbol, i) => symbol > 0 || domain.sortOf(this.atom(symbol)) !== takes[i])) {
          return null;
        }
        const value = evaluate(args.map((symbol) => this.value(symbol)));
        if (isTest) return sort.isTrue(value) ? 1 : null;
        const symbolOfValue = () => {
          const literal = domain.literalOf(value, sort);
          return literal === undefined ? null : this.symbol(literal);
        };
        // Finding a literal takes far longer than computing its value.
        return typeof value === "bigint"
          ? symbols.getOrInsertComputed(value, symbolOfValue)
          : symbolOfValue();
      });
      return this.#computations.length - 1;
    });
  }

  /** `slotOf` names the subterms that are literals of unknown symbol. */
  pattern(term: Term, slotOf?: (term: Term) => string | undefined): Pattern {
    if (isVariable(term)) return { variable: term };
    if (typeof term === "string") return { symbol: this.symbol(term) };
    const literal = slotOf?.(term);
    if (literal) return { literal };
    return { table: this.table(term), children: term.slice(1).map((t) => this.pattern(t, slotOf)) };
  }

  /** `termOf` gives a term of a class, whose sort tells overloaded operators apart. */
  encode({ op, children, eclass }: ENode, termOf: (eclass: number) => Term): StoredNode {
    if (children.length === 0) return { table: LEAVES, key: [this.symbol(op)], cls: eclass };
    return { table: this.table([op, ...children.map(termOf)]), key: children, cls: eclass };
  }

  decode({ table, key, cls }: StoredNode): ENode {
    if (table === LEAVES) return { op: this.atom(key[0]), children: [], eclass: cls };
    return { op: this.operators[table - 1].name, children: key, eclass: cls };
  }
}

/** The atoms among `nodes` that stand for variables. */
export function freeAtoms(domain: Domain, nodes: readonly ENode[]): string[] {
  return nodes.filter(({ op, children }) => children.length === 0 && !domain.isConstant(op))
    .map(({ op }) => op).sort();
}
