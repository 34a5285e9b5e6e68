/** Finds the few left sides, among thousands, that may match a term: a trie over their symbols in prefix order. */

import { type Expr, type Head, headOfExpr } from "../../language/expr.ts";

interface Node<T> {
  byHead: Map<Head, Node<T>>;
  /** For the patterns that have a variable here. */
  any?: Node<T>;
  /** Those that end here, each with its place among all. */
  entries: [place: number, value: T][];
}

/** The parts of a term that are yet to be looked at. */
type Pending = { term: Expr; rest: Pending } | undefined;

const emptyNode = <T>(): Node<T> => ({ byHead: new Map(), entries: [] });

export class PatternIndex<T> {
  readonly #root = emptyNode<T>();
  #count = 0;

  add(pattern: Expr, value: T): void {
    const descend = (node: Node<T>, part: Expr): Node<T> =>
      part.kind === "variable"
        ? node.any ??= emptyNode()
        : part.args.reduce(descend, node.byHead.getOrInsertComputed(headOfExpr(part), emptyNode));
    descend(this.#root, pattern).entries.push([this.#count++, value]);
  }

  /** In the order of adding. It does not look at sorts, or at whether a variable is used twice. */
  candidates(term: Expr): T[] {
    const found: Node<T>["entries"][] = [];
    const visit = (node: Node<T> | undefined, pending: Pending): void => {
      if (!node) return;
      if (!pending) return void found.push(node.entries);
      const { term, rest } = pending;
      visit(node.any, rest);
      const next = node.byHead.get(headOfExpr(term));
      if (next) visit(next, term.args.reduceRight((rest: Pending, term) => ({ term, rest }), rest));
    };
    visit(this.#root, { term, rest: undefined });
    return found.flat().sort(([a], [b]) => a - b).map(([, value]) => value);
  }
}
