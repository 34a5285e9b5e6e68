/** A mutable e-graph of one domain: terms and rules on one side, a store on the other. */

import { Store, type StoredNode } from "../../../storage/store.ts";
import { LEAVES } from "../../../storage/table.ts";
import { doubtfulParts } from "../../language/definedness.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applied,
  byLabel,
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  type Leaf,
  leavesOf,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { conjunctsOf, trueConstant } from "../../language/truth.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { timed } from "../../support/stopwatch.ts";
import { Conflict } from "./conflict.ts";
import { Encoding, type ENode } from "./encoding.ts";
import { extractAll, termOfNode } from "./extract.ts";
import { compileRule, type RuleJoins } from "./joins.ts";
import { Marking, mayAddNoValue } from "./marking.ts";
import { type Cause, Trace } from "./trace.ts";

/**
 * Asks that the `rules` merge only terms that are equal wherever the `valued` terms have a value.
 * `(/ ?a ?a) ==> 1` then fires on `(/ x x)` only if that is known to have a value.
 */
interface ValueGuarantee {
  rules: readonly Rule[];
  valued: readonly Expr[];
}

const scratchGraph = (domain: Domain) => new MutableGraph(domain);
const emptyGraph = (domain: Domain) => new MutableGraph(domain);

export class MutableGraph implements Disposable {
  readonly store: Store;
  marking: Marking;
  readonly #encoding: Encoding;
  readonly #joins = new Map<string, RuleJoins>();
  /** The literals that have been merged with the term that the domain's `spell` gives for them. */
  readonly #spelled = new Set<Leaf>();

  /** Whether every operator is folded, and not only those that the domain's rules rely on. */
  foldsAll = false;

  readonly #trace?: Trace;

  /** An empty graph, or a copy of `original`. An empty one that is `traced` records its reasons. */
  constructor(readonly domain: Domain, original?: MutableGraph, { traced = false } = {}) {
    this.#encoding = Encoding.of(domain);
    this.store = original?.store.clone() ?? new Store(this.#encoding.layout);
    this.marking = new Marking(domain, this.store);
    this.marking.isSymbolic = original?.marking.isSymbolic ?? false;
    if (traced) this.#trace = new Trace(this.store, this.#encoding);
  }

  /** A new, empty graph. Copying one is twice as fast as creating its tables. */
  static empty(domain: Domain, options?: { traced: boolean }): MutableGraph {
    return new MutableGraph(domain, domain.once(emptyGraph), options);
  }

  /** An empty graph that is good until the next call: inner loops share its prepared statements. */
  static scratch(domain: Domain): MutableGraph {
    const graph = domain.once(scratchGraph);
    graph.store.clear();
    graph.marking = new Marking(domain, graph.store);
    graph.#spelled.clear();
    graph.foldsAll = false;
    return graph;
  }

  /** The scratch graph, with the e-nodes of this one under the same ids. */
  scratchCopy(): MutableGraph {
    const copy = MutableGraph.scratch(this.domain);
    copy.marking.isSymbolic = this.marking.isSymbolic;
    copy.store.copyNodes(this.store);
    copy.store.rebuild();
    copy.marking.update();
    return copy;
  }

  /** Adds terms and returns an id for each. Call `rebuild` next. */
  add(terms: readonly Expr[]): number[] {
    const nodes: StoredNode[] = [];
    const ids = new Map<string, number>();
    const add = (term: Expr): number => {
      occasionalCheckpoint();
      if (isLiteralVariable(term)) this.marking.isSymbolic = true;
      const table = this.#encoding.table(term);
      const key = isLeaf(term) ? [this.#encoding.symbol(term)] : term.args.map(addShared);
      const name = `${table} ${key.join()}`;
      let cls = ids.get(name);
      if (cls === undefined) {
        cls = this.store.reserve(1);
        ids.set(name, cls);
        nodes.push({ table, key, cls });
      }
      return cls;
    };
    // A workload's terms share their subterms as objects.
    const seen = new Map<Expr, number>();
    const addShared = (term: Expr) => seen.getOrInsertComputed(term, add);
    return timed("apply", () => {
      const roots = terms.map(add);
      this.store.insert(nodes);
      return roots;
    });
  }

  /** Fills an empty graph with terms and a condition that is taken to hold, and returns an id for each term. */
  start(terms: readonly Expr[], condition?: Expr, guarantee?: ValueGuarantee): number[] {
    const ids = this.add(terms);
    if (guarantee) {
      const { domain, marking } = this;
      const assumed = condition ? [condition] : [];
      const all = [...terms, ...assumed];
      const computes = !leavesOf(all).some(isLiteralVariable);
      marking.tracksValues =
        doubtfulParts(domain, all, [...guarantee.valued, ...assumed]).length > 0 ||
        guarantee.rules.some((rule) => mayAddNoValue(domain, rule, computes));
      for (const term of guarantee.valued) marking.assumeValue(ids[terms.indexOf(term)]);
    }
    this.suppose(condition);
    this.rebuild();
    return ids;
  }

  /** Fills an empty graph with e-nodes as they are. Call `rebuild` next. */
  restore(nodes: readonly ENode[], leaders: ReadonlyMap<number, number>): void {
    const ids = [...nodes.map(({ eclass }) => eclass), ...leaders.keys()];
    this.store.reserve(ids.reduce((a, b) => Math.max(a, b), 0));
    for (const [id, leader] of leaders) this.store.merge(id, leader);
    // The sorts of its children tell which of an operator's overloads an e-node has.
    const best = extractAll(this.domain, nodes);
    this.store.insert(nodes.map((node) => {
      const term = termOfNode(this.domain, node, best);
      const key = isLeaf(term) ? [this.#encoding.symbol(term)] : node.children;
      return { table: this.#encoding.table(term), key, cls: node.eclass };
    }));
  }

  /** The class of a term, if the graph has it. */
  lookup(term: Expr): number | undefined {
    if (isLeaf(term)) return this.store.lookup(LEAVES, [this.#encoding.symbol(term)]);
    const key = term.args.map((child) => this.lookup(child));
    if (key.includes(undefined)) return undefined;
    return this.store.lookup(this.#encoding.table(term), key as number[]);
  }

  nodes(): ENode[] {
    return timed("extract", () => this.store.nodes().map((node) => this.#encoding.decode(node)));
  }

  joinsOf(rule: Rule): RuleJoins {
    const { domain, store, marking: { tracksValues, isSymbolic } } = this;
    const computes = !(isSymbolic && rule.consts.length > 0);
    return this.#joins.getOrInsertComputed(
      `${computes} ${tracksValues} ${rule.key}`,
      () => compileRule(rule, { domain, store, trace: this.#trace, tracksValues, computes }),
    );
  }

  /** Takes a condition, and each of its conjuncts, as true. Call `rebuild` next. */
  suppose(condition: Expr | undefined): void {
    if (condition === undefined) return;
    for (const part of new Set([condition, ...conjunctsOf(this.domain, condition)])) {
      const constant = trueConstant(this.domain, part);
      const [id, truth = id] = this.add(constant === undefined ? [part] : [part, constant]);
      this.note("assumption", part, constant ?? part);
      this.store.mark(this.store.truths, [id]);
      this.marking.assumeValue(id);
      this.store.merge(id, truth);
    }
  }

  /** Records, if the graph is traced, why two ground terms are being merged. */
  note(reason: Cause["reason"], lhs: Expr, rhs: Expr): void {
    this.#trace?.note({ reason, instance: new Instance(lhs, rhs) });
  }

  trace(): Trace {
    return this.#trace!;
  }

  /** Restores congruence and folds constants. Throws if two constants have met. */
  rebuild(): void {
    do {
      timed("rebuild", () => this.store.rebuild());
      const clash = this.store.clash()?.map((symbol) => this.#encoding.leaf(symbol));
      if (clash) throw new Conflict(this.domain, byLabel(clash), "which are different constants");
    } while ((this.foldsAll || this.domain.spec.fold) && timed("fold", () => this.#fold()));
    timed("rebuild", () => this.marking.update());
  }

  /** Gives each class that has a new constant value its literal; true if that changed anything. */
  #fold(): boolean {
    const { domain, store } = this;
    const equal: [number, Expr][] = [];
    for (const [i, operator] of this.#encoding.operators.entries()) {
      if (!operator.folds && !this.foldsAll) continue;
      for (const { key, cls } of store.foldable(i + 1)) {
        const args = key.map((symbol) => this.#encoding.leaf(symbol));
        const literal = domain.fold(operator, args);
        if (!literal) continue;
        equal.push([cls, literal]);
        this.note("constant folding", applied(operator, args), literal);
      }
    }
    for (const { key, cls } of domain.spec.spell ? store.leavesSince(store.now) : []) {
      const literal = this.#encoding.leaf(key[0]);
      if (!isLiteral(literal) || this.#spelled.has(literal)) continue;
      this.#spelled.add(literal);
      const spelling = domain.spec.spell!(literal.label);
      if (spelling === undefined) continue;
      const [other] = domain.resolve([spelling, literal.label]);
      equal.push([cls, other]);
      this.note("constant folding", other, literal);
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
