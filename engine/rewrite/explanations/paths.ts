/** Finds short chains along the edges between equal terms. */

import type { Expr } from "../../language/expr.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { type Chain, type Link, type Reason, within } from "./chain.ts";

export interface Node {
  term: Expr;
  children: Node[];
  /** The next node towards the root of its class, in a union-find. */
  leader?: Node;
  /** For a root, the nodes that have a child in its class. */
  users: Node[];
  edges: Edge[];
}

/** A way from one node to another, last edge first. `length` counts its links. */
interface Path {
  end: Node;
  length: number;
  last?: { edge: Edge; before: Path };
}

/**
 * Why two nodes are equal: a `cause`, or else congruence. The proof of an edge uses only edges of
 * an earlier `time`.
 */
export interface Edge {
  from: Node;
  to: Node;
  time: number;
  cause?: { reason: Reason; bindings: Node[]; conditions: Node[]; computed: Link["computed"] };
  /** Whether it joined two trees. */
  merged?: boolean;
}

/** A chain can be exponentially long, and none with more links than this is built. */
const MOST_LINKS = 20_000;
/** How many edges the search for the shortest chain may look at, before any chain will do. */
const MOST_LOOKS = 1_000_000;

class TooMuchWork extends Error {}

export class Paths {
  /** For each congruence, the paths between its children. */
  readonly #paths = new Map<Edge, Path[]>();
  /** For each node of a tree that has been needed, the path to it from that tree's root. */
  readonly #fromRoot = new Map<Node, Path>();
  #looks = 0;

  /** `isTrue` tells the nodes at which the proof of a condition may end. */
  constructor(private isTrue: (node: Node) => boolean) {}

  /** Between two equal nodes; undefined if the chain is far too long. */
  chain(from: Node, to: Node): Chain | undefined {
    try {
      return { start: from.term, links: this.#links(this.#path(from, to, Infinity)) };
    } catch (error) {
      if (error instanceof TooMuchWork) return this.chain(from, to);
      // The stack can run out too, in congruences that rest on congruences.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  #path(from: Node, to: Node, time: number): Path {
    return this.#looks < MOST_LOOKS
      ? this.#shortest(from, (node) => node === to, time)
      : this.#inTree(from, to);
  }

  /** The shortest path to a wanted node, over the edges from before `time`. */
  #shortest(start: Node, wanted: (node: Node) => boolean, time: number): Path {
    // An edge counts as one step until the search gets to it, and only then is it worked out.
    const queue: { path: Path; next?: Edge }[][] = [[{ path: { end: start, length: 0 } }]];
    const enqueue = (length: number, entry: { path: Path; next?: Edge }) => {
      queue[length] ??= [];
      queue[length].push(entry);
    };
    const done = new Set<Node>();
    for (const bucket of queue) {
      for (const { path, next } of bucket ?? []) {
        occasionalCheckpoint();
        if (done.has(next ? across(next, path.end) : path.end)) continue;
        if (next) {
          const longer = this.#extended(path, next);
          if (longer.length > MOST_LINKS) continue;
          enqueue(Math.max(longer.length, path.length + 1), { path: longer });
          continue;
        }
        if (wanted(path.end)) return path;
        done.add(path.end);
        for (const edge of path.end.edges) {
          if (edge.time >= time) break;
          this.#looks++;
          if (this.#looks === MOST_LOOKS) throw new TooMuchWork();
          enqueue(path.length + 1, { path, next: edge });
        }
      }
    }
    throw new RangeError();
  }

  /** The one path over the edges that merged. */
  #inTree(from: Node, to: Node): Path {
    const open = this.#fromRoot.has(from) ? [] : [{ end: from, length: 0 } as Path];
    for (const path of open) {
      this.#fromRoot.set(path.end, path);
      for (const edge of path.end.edges) {
        if (!edge.merged || edge === path.last?.edge) continue;
        const last = { edge, before: path };
        open.push({ end: across(edge, path.end), length: path.length + 1, last });
      }
    }
    const ends = [from, to].map((node) => this.#fromRoot.get(node)!);
    const halves: Edge[][] = [[], []];
    while (ends[0] !== ends[1]) {
      const deeper = ends[0].length >= ends[1].length ? 0 : 1;
      halves[deeper].push(ends[deeper].last!.edge);
      ends[deeper] = ends[deeper].last!.before;
    }
    return [...halves[0], ...halves[1].reverse()]
      .reduce((path, edge) => this.#extended(path, edge), { end: from, length: 0 } as Path);
  }

  #extended(before: Path, edge: Edge): Path {
    const steps = edge.cause ? 1 : this.#between(edge).reduce((n, { length }) => n + length, 0);
    return { end: across(edge, before.end), length: before.length + steps, last: { edge, before } };
  }

  #between(edge: Edge): Path[] {
    const { from, to, time } = edge;
    if (!this.#paths.has(edge)) {
      this.#paths.set(edge, from.children.map((a, i) => this.#path(a, to.children[i], time)));
    }
    return this.#paths.get(edge)!;
  }

  #links(path: Path): Link[] {
    if (path.length > MOST_LINKS) throw new RangeError();
    const parts: Link[][] = [];
    for (let { last } = path; last; last = last.before.last) {
      const { edge, before } = last;
      const links = this.#proof(edge);
      parts.push(edge.from === before.end ? links : reversed(edge.from.term, links));
    }
    return parts.reverse().flat();
  }

  /** The links from an edge's first term to its second. */
  #proof(edge: Edge): Link[] {
    const { from, to, time, cause } = edge;
    if (!cause) {
      return this.#between(edge).reduce(
        (links: Link[], path, i) =>
          links.concat(within(links.at(-1)?.term ?? from.term, [i], this.#links(path))),
        [],
      );
    }
    const conditions = cause.conditions.map((node) => ({
      start: node.term,
      links: this.#links(this.#shortest(node, this.isTrue, time)),
    }));
    const bindings = cause.bindings.map(({ term }) => term);
    return [{
      term: to.term,
      reason: cause.reason,
      backward: false,
      path: [],
      bindings,
      conditions,
      computed: cause.computed,
    }];
  }
}

function across(edge: Edge, node: Node): Node {
  return edge.from === node ? edge.to : edge.from;
}

function reversed(start: Expr, links: readonly Link[]): Link[] {
  return links.map((link, i) => ({
    ...link,
    term: links[i - 1]?.term ?? start,
    backward: !link.backward,
  })).reverse();
}
