/**
 * Turns the reasons that a graph recorded into chains.
 *
 * Each reason is an equation between two ground terms. Closing them under congruence, in the order
 * in which they were found, joins equal terms in a tree whose paths are the proofs.
 */

import { computeLiteral, hasOnlyConsts, mapComputed } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  type Head,
  headOfExpr,
  type Literal,
  mapLeaves,
  symbolOf,
  withHead,
} from "../../language/expr.ts";
import { conjunctsOf, isTrueConstant } from "../../language/truth.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import type { Trace } from "../saturation/trace.ts";
import type { Chain } from "./chain.ts";
import { type Edge, type Node, Paths } from "./paths.ts";

export class ProofForest {
  readonly #nodes = new Map<string, Node>();
  readonly #ids = new Map<Node, number>();
  readonly #signatures = new Map<string, Node>();
  /** The terms that were assumed, and are so true without any proof. */
  readonly #assumed = new Set<Node>();
  #time = 0;

  constructor(private domain: Domain, trace: Trace) {
    const born = new Map<number, Node>();
    const ofClass = (id: number): Node =>
      born.getOrInsertComputed(id, () => {
        const { head, children } = trace.birthOf(id);
        return this.#intern(head, children.map(ofClass));
      });
    for (const { cause: { reason, instance, computes }, classes } of trace.uses) {
      occasionalCheckpoint();
      const bindings = classes.map(ofClass);
      const bound = new Map<Expr, Node>(bindings.map((node, i) => [instance.variables[i], node]));
      const computed: [Expr, Literal][] = [];
      const compute = (term: Expr) => {
        const given = mapLeaves(term, (leaf) => bound.get(leaf)?.term ?? leaf);
        const literal = computeLiteral(domain, given)!;
        computed.push([given, literal]);
        return literal;
      };
      const build = (term: Expr) => this.#add(computes ? mapComputed(term, compute) : term, bound);
      const [from, to] = [this.#add(instance.lhs, bound), build(instance.rhs)];
      const conjuncts = conjunctsOf(domain, instance.condition);
      const conditions = conjuncts.map(build).filter((_, i) =>
        !(computes && hasOnlyConsts(conjuncts[i]))
      );
      if (reason === "assumption") this.#assumed.add(from);
      this.#join({ from, to, time: 0, cause: { reason, bindings, conditions, computed } });
    }
  }

  #add(term: Expr, bound?: Map<Expr, Node>): Node {
    return bound?.get(term) ??
      this.#intern(headOfExpr(term), term.args.map((arg) => this.#add(arg, bound)));
  }

  #key(term: Expr, children: Node[]): string {
    return `${children.map((child) => this.#ids.get(child))} ${symbolOf(term)}`;
  }

  #intern(head: Head, children: Node[]): Node {
    const term = withHead(head, children.map((child) => child.term));
    const key = this.#key(term, children);
    if (this.#nodes.has(key)) return this.#nodes.get(key)!;
    const node: Node = { term, children, users: [], edges: [] };
    this.#nodes.set(key, node);
    this.#ids.set(node, this.#ids.size);
    for (const child of children) find(child).users.push(node);
    const congruent = this.#congruentTo(node);
    if (congruent) this.#join({ from: node, to: congruent, time: 0 });
    return node;
  }

  /** Another node that is congruent to this one. */
  #congruentTo(node: Node): Node | undefined {
    const key = this.#key(node.term, node.children.map(find));
    if (!this.#signatures.has(key)) this.#signatures.set(key, node);
    const congruent = this.#signatures.get(key)!;
    return congruent === node ? undefined : congruent;
  }

  /** Edges between terms that are equal already are kept too: they make for shorter paths. */
  #join(first: Edge): void {
    for (const pending = [first]; pending.length > 0;) {
      const edge = pending.pop()!;
      if (edge.from === edge.to) continue;
      let [small, large] = [find(edge.from), find(edge.to)];
      if (small === large && !edge.cause) continue;
      this.#time++;
      edge.time = this.#time;
      edge.from.edges.push(edge);
      edge.to.edges.push(edge);
      if (small === large) continue;
      edge.merged = true;
      if (small.users.length > large.users.length) [small, large] = [large, small];
      small.leader = large;
      for (const user of small.users.splice(0)) {
        large.users.push(user);
        const congruent = this.#congruentTo(user);
        if (congruent) pending.push({ from: user, to: congruent, time: 0 });
      }
    }
  }

  /** Undefined if the terms are not equal, or if their chain is far too long. */
  chain(a: Expr, b: Expr): Chain | undefined {
    const [from, to] = [this.#add(a), this.#add(b)];
    if (find(from) !== find(to)) return undefined;
    return new Paths((node) => this.#isTrue(node)).chain(from, to);
  }

  #isTrue(node: Node): boolean {
    return this.#assumed.has(node) ||
      isTrueConstant(this.domain, node.term);
  }
}

function find(node: Node): Node {
  if (!node.leader) return node;
  node.leader = find(node.leader);
  return node.leader;
}
