/**
 * Finds the few patterns, among thousands, that match a term. The patterns are kept in a trie over
 * their symbols in prefix order, with variables numbered by first use. `(add a (neg a))` is the path
 * add, 0, neg, 0, and shares its first two steps with `(add b 1)`. Provers call this a discrimination tree.
 */

import { type Expr, type Head, headOfExpr, sameExpr, type Variable, variablesIn } from "./expr.ts";
import type { NamedOperator } from "./operator.ts";

interface Node<T> {
  byHead: Map<Head, Node<T>>;
  byVariable: Node<T>[];
  /** The patterns that end here. `place` counts all patterns in the order of adding. */
  entries: { value: T; place: number }[];
}

/** The parts of a term that are yet to be matched. */
type Pending = { term: Expr; rest: Pending } | undefined;

const emptyNode = <T>(): Node<T> => ({ byHead: new Map(), byVariable: [], entries: [] });

/** A variable matches any term here. A caller that cares for its sort, or wants a literal, checks that itself. */
export class PatternTrie<T> {
  readonly #root = emptyNode<T>();
  #count = 0;

  /** The two arguments of an operator that `commutes` match in either order. */
  constructor(private commutes: (operator: NamedOperator) => boolean = () => false) {}

  /** `variables` are in order of first use. One that is left out of them matches only itself. */
  add(pattern: Expr, value: T, variables: readonly Variable[] = variablesIn(pattern)): void {
    const descend = (node: Node<T>, part: Expr): Node<T> => {
      const number = variables.indexOf(part as Variable);
      if (number >= 0) {
        node.byVariable[number] ??= emptyNode();
        return node.byVariable[number];
      }
      const next = node.byHead.getOrInsertComputed(headOfExpr(part), emptyNode<T>);
      return part.args.reduce(descend, next);
    };
    descend(this.#root, pattern).entries.push({ value, place: this.#count++ });
  }

  /** The values of the patterns that match a term, in the order of adding. */
  matching(term: Expr): T[] {
    const found: Node<T>["entries"] = [];
    this.#search(this.#root, { term, rest: undefined }, [], (entry) => {
      found.push(entry);
      return false;
    });
    return found.sort((a, b) => a.place - b.place).map(({ value }) => value);
  }

  /** Whether `accepts` takes some match. `bound` has the term for each of the pattern's variables. */
  some(term: Expr, accepts: (value: T, bound: readonly Expr[]) => boolean): boolean {
    const bound: Expr[] = [];
    const start = { term, rest: undefined };
    return this.#search(this.#root, start, bound, ({ value }) => accepts(value, bound));
  }

  #search(
    node: Node<T>,
    pending: Pending,
    bound: Expr[],
    accepts: (entry: Node<T>["entries"][number]) => boolean,
  ): boolean {
    if (!pending) return node.entries.some(accepts);
    const { term, rest } = pending;
    for (let i = 0; i < node.byVariable.length; i++) {
      const isNew = i === bound.length;
      if (!node.byVariable[i] || !(isNew || sameExpr(bound[i], term))) continue;
      if (isNew) bound.push(term);
      if (this.#search(node.byVariable[i], rest, bound, accepts)) return true;
      if (isNew) bound.pop();
    }
    const next = node.byHead.get(headOfExpr(term));
    if (!next) return false;
    const { operator, args } = term;
    const inOrder = args.reduceRight((rest: Pending, term) => ({ term, rest }), rest);
    if (this.#search(next, inOrder, bound, accepts)) return true;
    return args.length === 2 && this.commutes(operator!) &&
      this.#search(next, { term: args[1], rest: { term: args[0], rest } }, bound, accepts);
  }
}
