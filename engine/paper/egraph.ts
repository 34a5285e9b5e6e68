/** E-graphs as values: every operator gives a new one, and leaves its input as it was. */

import type { Domain } from "../language/domain.ts";
import type { Expr } from "../language/expr.ts";
import { Instance, typedTerms, writtenTerm } from "../language/instances.ts";
import type { Rule } from "../language/terms/rule.ts";
import { asTerm } from "../language/terms/syntax.ts";
import type { Term } from "../language/terms/term.ts";
import { explainedConflict } from "../rewrite/explanations/blame.ts";
import { traced } from "../rewrite/explanations/explain.ts";
import { checkSamples, Conflict, conflictIn } from "../rewrite/saturation/conflict.ts";
import { type ENode, variablesAmong } from "../rewrite/saturation/encoding.ts";
import {
  astSize,
  type CostFunction,
  extractAll,
  type Extracted,
  termOfNode,
} from "../rewrite/saturation/extract.ts";
import { MutableGraph } from "../rewrite/saturation/mutable_graph.ts";
import { compress, type Report, saturate, Scheduler } from "../rewrite/saturation/scheduler.ts";
import { type ConflictError, InputError } from "../support/errors.ts";
import type { Limits } from "../support/limits.ts";
import { type CandidateOptions, candidatesBySamples, candidatesWithin } from "./candidates.ts";
import { Ruleset } from "./ruleset.ts";

/** A term that an e-graph started from, and the id that it was given. */
type Seed = readonly [term: Expr, id: number];

/** The contents of an e-graph as plain data. */
export interface Snapshot {
  nodes: readonly ENode[];
  /** Each id that was merged away, and the class that it is part of now. */
  leaders: ReadonlyMap<number, number>;
  /** The terms that the e-graph started from, each with its class. */
  terms: readonly Seed[];
}

/** An e-graph holds a database: `using` frees that at once, and the garbage collector in time. */
export class EGraph implements Disposable {
  readonly #graph: MutableGraph;
  readonly #seeds: readonly Seed[];
  #nodes?: ENode[];
  #smallest?: Map<number, Extracted>;

  /**
   * `report` says why the run that made this e-graph stopped. If it `assumes` something, it may
   * rightly hold merges that samples refute.
   */
  private constructor(
    graph: MutableGraph,
    seeds: readonly Seed[],
    readonly report?: Report,
    private assumes = false,
  ) {
    this.#graph = graph;
    this.#seeds = seeds;
  }

  /** An e-graph of parsed terms. An atom that the domain does not know stands for a variable. */
  static of(domain: Domain, terms: readonly Term[]): EGraph {
    return EGraph.ofTyped(domain, typedTerms(domain, terms));
  }

  static ofTyped(domain: Domain, terms: readonly Expr[]): EGraph {
    const graph = MutableGraph.empty(domain);
    const ids = graph.add(terms);
    graph.rebuild();
    return new EGraph(graph, terms.map((term, i) => [term, ids[i]]));
  }

  static fromSnapshot(domain: Domain, { nodes, leaders, terms }: Snapshot): EGraph {
    const graph = MutableGraph.empty(domain);
    graph.restore(nodes, leaders);
    graph.rebuild();
    return new EGraph(graph, terms, undefined, true);
  }

  snapshot(): Snapshot {
    const leaders = this.#graph.store.leaders();
    const terms = this.#seeds.map(([term, id]): Seed => [term, leaders.get(id) ?? id]);
    return { nodes: this.nodes(), leaders, terms };
  }

  get domain(): Domain {
    return this.#graph.domain;
  }

  get nodeCount(): number {
    return this.#graph.store.nodeCount;
  }

  get classCount(): number {
    return this.#graph.store.classCount;
  }

  nodes(): readonly ENode[] {
    this.#nodes ??= this.#graph.nodes();
    return this.#nodes;
  }

  /** The id of a term's e-class, if the term is represented. */
  lookup(term: Term): number | undefined {
    return this.#find(term)?.eclass;
  }

  #find(term: Term): { resolved: Expr; eclass: number } | undefined {
    for (const [resolved] of this.domain.resolveAll([asTerm(term)])) {
      const eclass = this.#graph.lookup(resolved);
      if (eclass !== undefined) return { resolved, eclass };
    }
  }

  /**
   * The cheapest term equal to `term`, if it is represented. Throws a `ConflictError` if that term
   * lacks the value of `term` at a sample input. `simplify` holds back the rules that would cause that.
   */
  extract(term: Term, cost: CostFunction = astSize): Term | undefined {
    const found = this.#find(term);
    const best = found && this.#best(cost).get(found.eclass)?.term;
    if (best === undefined) return undefined;
    const conflict = !this.assumes &&
      conflictIn(this.domain, new Instance(found!.resolved, best), ["refines"]);
    if (conflict) throw conflict;
    return writtenTerm(this.domain, best);
  }

  /** The cheapest term of each e-class, by its id. */
  representatives(cost: CostFunction = astSize): Map<number, Term> {
    const best = this.#best(cost).entries();
    return new Map(best.map(([eclass, { term }]) => [eclass, writtenTerm(this.domain, term)]));
  }

  /** The smallest typed term of each e-class. */
  smallest(): ReadonlyMap<number, Extracted> {
    return this.#best();
  }

  /** Only the smallest terms are remembered, since a user's cost may read weights that change between calls. */
  #best(cost: CostFunction = astSize): Map<number, Extracted> {
    const extracted = () => extractAll(this.domain, this.nodes(), cost);
    return cost === astSize ? this.#smallest ??= extracted() : extracted();
  }

  /** Adds the two terms of each pair, and merges them. */
  assume(pairs: readonly (readonly [Term, Term])[]): EGraph {
    return this.#changed((graph) => {
      const ids = graph.add(pairs.flatMap((pair) => this.domain.resolve(pair.map(asTerm))));
      pairs.forEach((_, i) => graph.store.merge(ids[2 * i], ids[2 * i + 1]));
      graph.rebuild();
      return undefined;
    }, true);
  }

  /** Equality saturation. Throws a `ConflictError` if the rules merge different constants. */
  eqsat(rules: Iterable<Rule>, scheduler: Scheduler = Scheduler.simple()): EGraph {
    const all = [...rules];
    try {
      return scheduler.kind === "compress"
        ? this.#compress(all, scheduler)
        : this.#changed((graph) => saturate(graph, all, scheduler));
    } catch (error) {
      throw error instanceof Conflict ? this.#explained(error, all, scheduler) : error;
    }
  }

  /** The conflict with the steps that led to it. To find them, the rules run again on a copy that records why it merges. */
  #explained(
    error: Conflict,
    rules: readonly Rule[],
    scheduler: Scheduler,
  ): ConflictError {
    const best = this.#best();
    const chain = traced(this.domain, (graph) => {
      const pairs = this.nodes()
        .map((node) => [termOfNode(this.domain, node, best), best.get(node.eclass)!.term]);
      const ids = graph.add(pairs.flat());
      graph.rebuild();
      for (const [i, [node, term]] of pairs.entries()) {
        const [a, b] = [graph.store.find(ids[2 * i]), graph.store.find(ids[2 * i + 1])];
        if (a !== b) graph.note("an earlier merge", node, term);
        graph.store.merge(a, b);
      }
      graph.rebuild();
      const goal = () => {
        const [a, b] = error.merged.map((term) => graph.lookup(term));
        return a !== undefined && a === b;
      };
      // `compress` also merges between its iterations, so a plain run needs one more to get as far.
      const plain = Scheduler.simple({ ...scheduler, iterations: scheduler.iterations + 1 });
      saturate(graph, rules, scheduler.kind === "compress" ? plain : scheduler, { goal });
    }, error.merged);
    return explainedConflict(this.domain, error, chain);
  }

  /**
   * Merges the e-classes that the rules show equal, and adds nothing. Throws a `ConflictError` if
   * they merge terms whose sample values differ.
   */
  compress(rules: Iterable<Rule>, limits?: Partial<Limits>): EGraph {
    return this.eqsat(rules, Scheduler.compress(limits));
  }

  #compress(rules: readonly Rule[], scheduler: Scheduler): EGraph {
    const { domain } = this;
    const compressed = this.#changed((graph) => compress(graph, rules, scheduler));
    if (rules.length > 0 && domain.evaluates && !domain.spec.fastForwarding?.conditional) {
      checkSamples(domain, compressed.nodes(), compressed.#best());
    }
    return compressed;
  }

  #changed(change: (graph: MutableGraph) => Report | undefined, assumes = this.assumes): EGraph {
    using cleanup = new DisposableStack();
    const graph = cleanup.use(new MutableGraph(this.domain, this.#graph));
    const report = change(graph);
    cleanup.move();
    return new EGraph(graph, this.#seeds, report, assumes);
  }

  /** Rules between e-classes whose smallest terms agree at sample inputs. They are unproved. */
  findCandidates(options: CandidateOptions = {}): Ruleset {
    const { domain } = this;
    if (!domain.evaluates) {
      throw new InputError(`domain ${domain.name} has no evaluator: use fast-forwarding`);
    }
    const variables = variablesAmong(domain, this.nodes());
    const terms = this.#best(allowedSize(domain)).values();
    return new Ruleset(domain, candidatesBySamples(domain, variables, terms, options));
  }

  /** Rules between the e-classes of this e-graph that `later`, made from it, has merged. */
  candidatesByDiff(later: EGraph, options: Pick<CandidateOptions, "pairs"> = {}): Ruleset {
    const { domain } = this;
    const leaders = later.#graph.store.leaders(this.#graph.store.nextId);
    const groups = Map.groupBy(
      this.#best(allowedSize(domain)),
      ([id]) => leaders.get(id) ?? id,
    );
    const terms = groups.values().map((group) => group.map(([, best]) => best));
    return new Ruleset(domain, candidatesWithin(domain, terms, options));
  }

  [Symbol.dispose](): void {
    this.#graph[Symbol.dispose]();
  }
}

/** The size of a term as its cost, which is infinite if it has one of the domain's forbidden operators. */
function allowedSize(domain: Domain): CostFunction {
  const forbidden = domain.spec.fastForwarding?.forbidden;
  if (!forbidden?.length) return astSize;
  return (op, children) => forbidden.includes(op) ? Infinity : astSize(op, children);
}
