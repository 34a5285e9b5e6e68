/** A mutable e-graph of one domain: terms and rules on one side, a store on the other. */

import { MAX_ATOMS } from "../../storage/join.ts";
import { Rewrite } from "../../storage/rewrite.ts";
import { Store, type StoredNode } from "../../storage/store.ts";
import { LEAVES } from "../../storage/table.ts";
import type { Domain } from "../language/domain.ts";
import { ConflictError, InputError } from "../support/errors.ts";
import { timed } from "../support/stopwatch.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import type { Term } from "../terms/term.ts";
import { Encoding, type ENode } from "./encoding.ts";

const scratchGraphs = new WeakMap<Domain, MutableGraph>();

export class MutableGraph implements Disposable {
  readonly store: Store;
  readonly #encoding: Encoding;
  readonly #rewrites = new Map<string, Rewrite>();
  /** The literals whose other spelling is in the graph. */
  readonly #spelled = new Set<string>();

  /** An empty graph, or a copy of `original`. */
  constructor(readonly domain: Domain, original?: MutableGraph) {
    this.#encoding = Encoding.of(domain);
    this.store = original?.store.clone() ??
      new Store(this.#encoding.operators.map(({ arity }) => arity));
  }

  /** An empty graph that is good until the next call: inner loops share its prepared statements. */
  static scratch(domain: Domain): MutableGraph {
    if (!scratchGraphs.has(domain)) scratchGraphs.set(domain, new MutableGraph(domain));
    const graph = scratchGraphs.get(domain)!;
    graph.store.clear();
    graph.#spelled.clear();
    return graph;
  }

  /** Adds terms and returns an id for each. Call `rebuild` next. */
  add(terms: readonly Term[]): number[] {
    const nodes: StoredNode[] = [];
    const ids = new Map<string, number>();
    const add = (term: Term): number => {
      const leaf = typeof term === "string";
      const table = leaf ? LEAVES : this.#encoding.table(term);
      const key = leaf ? [this.#encoding.symbol(term)] : term.slice(1).map(addShared);
      const name = `${table} ${key.join()}`;
      let cls = ids.get(name);
      if (cls === undefined) {
        ids.set(name, cls = this.store.reserve(1));
        nodes.push({ table, key, cls });
      }
      return cls;
    };
    // A workload's terms share their subterms as objects.
    const seen = new Map<Term, number>();
    const addShared = (term: Term) => seen.get(term) ?? seen.set(term, add(term)).get(term)!;
    return timed("apply", () => {
      const roots = terms.map(add);
      this.store.insert(nodes);
      return roots;
    });
  }

  /** Fills an empty graph with e-nodes as they are. Call `rebuild` next. */
  restore(nodes: readonly ENode[], leaders: ReadonlyMap<number, number>): void {
    const ids = [...nodes.map(({ eclass }) => eclass), ...leaders.keys()];
    this.store.reserve(ids.reduce((a, b) => Math.max(a, b), 0));
    for (const [id, leader] of leaders) this.store.merge(id, leader);
    this.store.insert(nodes.map((node) => this.#encoding.encode(node)));
  }

  /** The class of a term, if the graph has it. */
  lookup(term: Term): number | undefined {
    if (typeof term === "string") return this.store.lookup(LEAVES, [this.#encoding.symbol(term)]);
    const key = term.slice(1).map((child) => this.lookup(child));
    if (key.includes(undefined)) return undefined;
    return this.store.lookup(this.#encoding.table(term), key as number[]);
  }

  nodes(): ENode[] {
    return timed("extract", () => this.store.nodes().map((node) => this.#encoding.decode(node)));
  }

  rewrite(rule: PlainRule): Rewrite {
    let rewrite = this.#rewrites.get(rule.key);
    if (rewrite) return rewrite;
    const [lhs, rhs] = [rule.lhs, rule.rhs].map((side) => this.#encoding.pattern(side));
    rewrite = new Rewrite(this.store, lhs, rhs, rule.key);
    if (!rewrite.fits) {
      throw new InputError(
        `a rule may have ${MAX_ATOMS} different subterms, and this has more: ${rule}`,
      );
    }
    this.#rewrites.set(rule.key, rewrite);
    return rewrite;
  }

  /** Restores congruence and folds constants. Throws if two constants have met. */
  rebuild(): void {
    do {
      timed("rebuild", () => this.store.rebuild());
      const clash = this.store.clash()?.map((symbol) => this.#encoding.atom(symbol)).sort();
      if (clash) throw new ConflictError([clash[0], clash[1]], "which are different constants");
    } while (this.domain.spec.fold && timed("fold", () => this.#fold()));
  }

  /** Gives each class that has a new constant value its literal; true if that changed anything. */
  #fold(): boolean {
    const { domain, store } = this;
    const equal: [number, Term][] = [];
    for (const [i, operator] of this.#encoding.operators.entries()) {
      if (!domain.spec.fold!.includes(operator.name)) continue;
      for (const { key, cls } of store.foldable(i + 1)) {
        const args = key.map((symbol) => domain.literal(this.#encoding.atom(symbol)));
        const value = domain.apply(operator, args);
        if (value !== undefined) equal.push([cls, domain.show(value)]);
      }
    }
    for (const { key, cls } of domain.spec.spell ? store.newConstants() : []) {
      const literal = this.#encoding.atom(key[0]);
      if (this.#spelled.has(literal)) continue;
      this.#spelled.add(literal);
      const spelling = domain.spec.spell!(literal);
      if (spelling !== undefined) equal.push([cls, spelling]);
    }
    const news = equal.map(([cls, term]) => ({ cls, term, found: this.lookup(term) }))
      .filter(({ cls, found }) => found !== cls);
    const added = news.filter(({ found }) => found === undefined);
    const ids = this.add(added.map(({ term }) => term));
    added.forEach(({ cls }, i) => store.merge(cls, ids[i]));
    for (const { cls, found } of news) if (found !== undefined) store.merge(cls, found);
    return news.length > 0;
  }

  [Symbol.dispose](): void {
    this.store.close();
  }
}
