/** The candidates so far, as patterns. A term that is an instance of one needs no evaluating. */

import type { NamedOperator } from "../../language/domain.ts";
import type { Built } from "./built.ts";

/** A trie over terms in prefix order. */
interface Node {
  byHead: Map<Built["head"], Node>;
  /** By the number of a variable, in order of first use. */
  byVariable: Node[];
  /** What the term that ends here equals, and that term's variables. */
  results: { equal: Built; variables: string[] }[];
}

/** The parts of a term that are yet to be matched. */
type Pending = { term: Built; rest: Pending } | undefined;

/** Says whether a match will do; `bound` gives the term for a variable of `equal`. */
export type Visitor = (equal: Built, bound: (atom: string) => Built | undefined) => boolean;

const emptyNode = (): Node => ({ byHead: new Map(), byVariable: [], results: [] });

export class KnownEqualities {
  readonly #root = emptyNode();

  /** `variables` are the atoms that stand for any term. */
  constructor(
    private variables: readonly string[],
    private commutes: (operator: NamedOperator) => boolean,
  ) {}

  add(pattern: Built, equal: Built): void {
    const variables = this.#variablesOf(pattern);
    if (this.#variablesOf(equal).some((variable) => !variables.includes(variable))) return;
    const descend = (node: Node, { head, args }: Built): Node => {
      const index = variables.indexOf(head as string);
      if (index >= 0) {
        node.byVariable[index] ??= emptyNode();
        return node.byVariable[index];
      }
      if (!node.byHead.has(head)) node.byHead.set(head, emptyNode());
      return args.reduce(descend, node.byHead.get(head)!);
    };
    if (pattern.args.length > 0) descend(this.#root, pattern).results.push({ equal, variables });
  }

  #variablesOf({ head, args }: Built): string[] {
    if (typeof head === "string") return this.variables.includes(head) ? [head] : [];
    return [...new Set(args.flatMap((arg) => this.#variablesOf(arg)))];
  }

  /** Whether `visit` takes some equality that has the term as an instance. */
  some(term: Built, visit: Visitor): boolean {
    const bound: Built[] = [];
    const match = (node: Node, pending: Pending): boolean => {
      if (!pending) {
        return node.results.some(({ equal, variables }) =>
          visit(equal, (atom) => bound[variables.indexOf(atom)])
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
      const next = node.byHead.get(term.head);
      if (!next) return false;
      const { head, args } = term;
      if (match(next, args.reduceRight((rest: Pending, term) => ({ term, rest }), rest))) {
        return true;
      }
      return args.length === 2 && this.commutes(head as NamedOperator) &&
        match(next, { term: args[1], rest: { term: args[0], rest } });
    };
    return match(this.#root, { term, rest: undefined });
  }
}
