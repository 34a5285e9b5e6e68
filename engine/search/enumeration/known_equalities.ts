/** The candidates so far, as patterns. A term that is an instance of one needs no evaluating. */

import {
  type Expr,
  type Head,
  headOfExpr,
  type Leaf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";

/** A trie over terms in prefix order. */
interface Node {
  byHead: Map<Head, Node>;
  /** By the number of a variable, in order of first use. */
  byVariable: Node[];
  /** What the term that ends here equals, and that term's variables. */
  results: { equal: Expr; variables: Variable[] }[];
}

/** The parts of a term that are yet to be matched. */
type Pending = { term: Expr; rest: Pending } | undefined;

/** Says whether a match will do; `bound` gives the term for a variable of `equal`. */
export type Visitor = (equal: Expr, bound: (leaf: Leaf) => Expr | undefined) => boolean;

const emptyNode = (): Node => ({ byHead: new Map(), byVariable: [], results: [] });

export class KnownEqualities {
  readonly #root = emptyNode();

  /** `variables` are those that stand for any term. */
  constructor(
    private variables: readonly Variable[],
    private commutes: (operator: NamedOperator) => boolean,
  ) {}

  add(pattern: Expr, equal: Expr): void {
    const variables = this.#variablesOf(pattern);
    if (this.#variablesOf(equal).some((variable) => !variables.includes(variable))) return;
    const descend = (node: Node, term: Expr): Node => {
      const index = variables.indexOf(term as Variable);
      if (index >= 0) {
        node.byVariable[index] ??= emptyNode();
        return node.byVariable[index];
      }
      return term.args.reduce(
        descend,
        node.byHead.getOrInsertComputed(headOfExpr(term), emptyNode),
      );
    };
    if (pattern.args.length > 0) descend(this.#root, pattern).results.push({ equal, variables });
  }

  #variablesOf(term: Expr): Variable[] {
    return variablesIn(term).filter((variable) => this.variables.includes(variable));
  }

  /** Whether `visit` takes some equality that has the term as an instance. */
  some(term: Expr, visit: Visitor): boolean {
    const bound: Expr[] = [];
    const match = (node: Node, pending: Pending): boolean => {
      if (!pending) {
        return node.results.some(({ equal, variables }) =>
          visit(equal, (leaf) => bound[variables.indexOf(leaf as Variable)])
        );
      }
      const { term, rest } = pending;
      for (let i = 0; i < node.byVariable.length; i++) {
        const isNew = i === bound.length;
        if (!node.byVariable[i] || !(isNew || bound[i] === term)) continue;
        if (isNew) bound.push(term);
        if (match(node.byVariable[i], rest)) return true;
        if (isNew) bound.pop();
      }
      const next = node.byHead.get(headOfExpr(term));
      if (!next) return false;
      const { operator, args } = term;
      if (match(next, args.reduceRight((rest: Pending, term) => ({ term, rest }), rest))) {
        return true;
      }
      return args.length === 2 && this.commutes(operator!) &&
        match(next, { term: args[1], rest: { term: args[0], rest } });
    };
    return match(this.#root, { term, rest: undefined });
  }
}
