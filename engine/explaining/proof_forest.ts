/**
 * Turns the reasons that a graph recorded into chains.
 *
 * Each reason is an equation between two ground terms. Closing them under congruence, in the order
 * in which they were found, joins equal terms in a tree whose paths are the proofs.
 */

import type { Domain } from "../language/domain.ts";
import { conjunctsOf } from "../language/truth.ts";
import type { Trace } from "../saturation/trace.ts";
import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { showTerm, type Term } from "../terms/term.ts";
import { type Chain, type Link, type Reason, within } from "./chain.ts";

interface Node {
  term: Term;
  op: string;
  children: Node[];
  /** The union-find, with each leader's members' parents. */
  leader?: Node;
  users: Node[];
  edges: Edge[];
}

/** Without a cause, the two are congruent. `time` orders edges, so that no proof rests on itself. */
interface Edge {
  from: Node;
  to: Node;
  time: number;
  cause?: { reason: Reason; bindings: Node[]; conditions: Node[] };
}

/** Chains longer than this help nobody, and can take exponential room. */
const MOST_LINKS = 20_000;

export class ProofForest {
  readonly #nodes = new Map<string, Node>();
  readonly #ids = new Map<Node, number>();
  readonly #signatures = new Map<string, Node>();
  /** The terms that were assumed, and are so true without any proof. */
  readonly #assumed = new Set<Node>();
  readonly #proofs = new Map<Edge, Link[]>();
  #time = 0;

  constructor(private domain: Domain, trace: Trace) {
    const born = new Map<number, Node>();
    const ofClass = (id: number): Node => {
      if (!born.has(id)) {
        const { op, children } = trace.birthOf(id);
        born.set(id, this.#intern(op, children.map(ofClass)));
      }
      return born.get(id)!;
    };
    for (const { cause: { reason, lhs, rhs, condition, variables }, classes } of trace.uses) {
      occasionalCheckpoint();
      const bindings = classes.map(ofClass);
      const build = (term: Term) => this.#add(term, (atom) => bindings[variables.indexOf(atom)]);
      const conditions = conjunctsOf(domain, condition).map(build);
      const [from, to] = [build(lhs), build(rhs)];
      if (reason === "assumption") this.#assumed.add(from);
      this.#join({ from, to, time: ++this.#time, cause: { reason, bindings, conditions } });
    }
  }

  #add(term: Term, bound: (atom: string) => Node | undefined = () => undefined): Node {
    if (typeof term === "string") {
      return bound(term) ?? this.#intern(this.domain.spelling(term), []);
    }
    return this.#intern(
      this.domain.rootOverloads(term)[0].name,
      term.slice(1).map((arg) => this.#add(arg, bound)),
    );
  }

  #key(op: string, children: Node[]): string {
    return `${children.map((child) => this.#ids.get(child))} ${op}`;
  }

  #intern(op: string, children: Node[]): Node {
    const key = this.#key(op, children);
    if (this.#nodes.has(key)) return this.#nodes.get(key)!;
    const node: Node = {
      term: children.length > 0 ? [op, ...children.map(({ term }) => term)] : op,
      op,
      children,
      users: [],
      edges: [],
    };
    this.#nodes.set(key, node);
    this.#ids.set(node, this.#ids.size);
    for (const child of children) find(child).users.push(node);
    const twin = this.#twin(node);
    if (twin) this.#join({ from: node, to: twin, time: ++this.#time });
    return node;
  }

  /** Another node that is congruent to this one. */
  #twin(node: Node): Node | undefined {
    const key = this.#key(node.op, node.children.map(find));
    if (!this.#signatures.has(key)) this.#signatures.set(key, node);
    const twin = this.#signatures.get(key)!;
    return twin === node ? undefined : twin;
  }

  /** Edges between terms that are equal already are kept too: they make for shorter paths. */
  #join(first: Edge): void {
    for (const pending = [first]; pending.length > 0;) {
      const edge = pending.pop()!;
      if (edge.from === edge.to) continue;
      let [small, large] = [find(edge.from), find(edge.to)];
      if (small === large && !edge.cause) continue;
      edge.time = ++this.#time;
      edge.from.edges.push(edge);
      edge.to.edges.push(edge);
      if (small === large) continue;
      if (small.users.length > large.users.length) [small, large] = [large, small];
      small.leader = large;
      for (const user of small.users.splice(0)) {
        large.users.push(user);
        const twin = this.#twin(user);
        if (twin) pending.push({ from: user, to: twin, time: 0 });
      }
    }
  }

  /** Undefined if the terms are not equal, or if their chain is far too long. */
  chain(a: Term, b: Term): Chain | undefined {
    const [from, to] = [this.#add(a), this.#add(b)];
    try {
      return find(from) === find(to)
        ? this.#search(from, (node) => node === to, Infinity)
        : undefined;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** The shortest chain to a wanted node, over the edges from before `time`. */
  #search(start: Node, wanted: (node: Node) => boolean, time: number): Chain {
    // An edge counts as one step until the search gets to it, and only then is it worked out.
    const queue: { node: Node; links: Link[]; next?: Edge }[][] = [[{ node: start, links: [] }]];
    const done = new Set<Node>();
    for (const bucket of queue) {
      for (const { node, links, next } of bucket ?? []) {
        occasionalCheckpoint();
        const target = !next ? node : next.from === node ? next.to : next.from;
        if (done.has(target)) continue;
        if (next) {
          const longer = [
            ...links,
            ...next.from === node ? this.#proof(next) : reversed(next.from.term, this.#proof(next)),
          ];
          if (longer.length > MOST_LINKS) throw new RangeError();
          (queue[Math.max(longer.length, links.length + 1)] ??= []).push({
            node: target,
            links: longer,
          });
          continue;
        }
        if (wanted(node)) return { start: start.term, links };
        done.add(node);
        for (const edge of node.edges) {
          if (edge.time < time) {
            (queue[links.length + 1] ??= []).push({ node, links, next: edge });
          }
        }
      }
    }
    throw new Error(`no recorded reasons lead on from ${showTerm(start.term)}`);
  }

  /** The links from an edge's first term to its second. */
  #proof(edge: Edge): Link[] {
    if (this.#proofs.has(edge)) return this.#proofs.get(edge)!;
    const { from, to, time, cause } = edge;
    const links: Link[] = [];
    if (cause) {
      const conditions = cause.conditions.map((node) =>
        this.#search(node, (other) => this.#isTrue(other), time)
      );
      links.push({
        term: to.term,
        reason: cause.reason,
        backward: false,
        path: [],
        bindings: cause.bindings.map(({ term }) => term),
        conditions,
      });
    }
    for (const [i, child] of cause ? [] : from.children.entries()) {
      const inner = this.#search(child, (node) => node === to.children[i], time);
      links.push(...within(links.at(-1)?.term ?? from.term, [i + 1], inner.links));
    }
    this.#proofs.set(edge, links);
    return links;
  }

  #isTrue(node: Node): boolean {
    return this.#assumed.has(node) ||
      (node.children.length === 0 && this.domain.truthSort!.isTrue(this.domain.constant(node.op)));
  }
}

function find(node: Node): Node {
  return node.leader ? node.leader = find(node.leader) : node;
}

function reversed(start: Term, links: readonly Link[]): Link[] {
  return links.map((link, i) => ({
    ...link,
    term: links[i - 1]?.term ?? start,
    backward: !link.backward,
  })).reverse();
}
