/** Equality saturation: which rules run when, and when to stop. */

import type { Rewrite } from "../../storage/rewrite.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { Limits } from "../support/limits.ts";
import { timed } from "../support/stopwatch.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { MutableGraph } from "./mutable_graph.ts";
import { isSaturating } from "./saturating.ts";

export interface Scheduler extends Limits {
  kind: "simple" | "saturating" | "compress";
}

export const Scheduler = {
  /** Each iteration searches every rule on the same graph, applies them, and rebuilds. */
  simple: (limits?: Partial<Limits>): Scheduler => make("simple", Limits.synthesis, limits),
  /** Runs the saturating rules to a fixpoint before and after each iteration of the others. */
  saturating: (limits?: Partial<Limits>): Scheduler =>
    make("saturating", Limits.derivation, limits),
  /** Works on a copy, and keeps only the merges among the terms that were there. */
  compress: (limits?: Partial<Limits>): Scheduler => make("compress", Limits.synthesis, limits),
};

function make(kind: Scheduler["kind"], usual: Limits, given: Partial<Limits> = {}): Scheduler {
  const { iterations = usual.iterations, nodes = usual.nodes, matches = usual.matches } = given;
  return { kind, iterations, nodes, matches: Math.min(matches, Number.MAX_SAFE_INTEGER) };
}

/** `matches` means that nothing changed any more, but a rule had more matches than it may use. */
export type StopReason = "saturated" | "goal" | "iterations" | "nodes" | "matches";

export interface Report {
  stop: StopReason;
  iterations: number;
  /** The size that the graph reached. */
  nodes: number;
}

/** Runs `rules` on the graph in place, until a limit is reached or `goal` holds. */
export function saturate(
  graph: MutableGraph,
  rules: readonly PlainRule[],
  { kind, ...limits }: Scheduler,
  goal: () => boolean = () => false,
): Report {
  const { store } = graph;
  const [saturating, others]: Rewrite[][] = [[], []];
  for (const rule of rules) {
    const first = kind === "saturating" && isSaturating(graph.domain, rule);
    (first ? saturating : others).push(graph.rewrite(rule));
  }
  let stop: StopReason | undefined = goal() ? "goal" : undefined;
  /** The rules that have used up their matches in this iteration. */
  const spent = new Set<Rewrite>();

  /** Whether the graph changed. Rules for which `grows` is false only merge. */
  const step = (group: Rewrite[], grows: (rewrite: Rewrite) => boolean): boolean => {
    if (stop || group.length === 0) return false;
    checkpoint();
    const before = store.changes;
    store.startStep();
    timed("match", () => {
      for (const rewrite of group) {
        if (spent.has(rewrite)) continue;
        const growing = rewrite.grows && grows(rewrite);
        const found = growing ? rewrite.search(limits.matches) : rewrite.mergeOnly(limits.matches);
        if (growing && found > 0) timed("apply", () => rewrite.apply(found));
        if (found >= limits.matches) spent.add(rewrite);
        if (found > 0 && store.nodeCount > limits.nodes) {
          stop = "nodes";
          break;
        }
      }
    });
    graph.rebuild();
    if (goal()) stop = "goal";
    return store.changes > before;
  };
  const settle = (group: Rewrite[], grows: boolean) => {
    while (step(group, () => grows));
  };

  // Merges that need no new term are cheap, and leave much less to grow from.
  if (kind === "compress") settle(others, false);
  settle(saturating, true);
  let iterations = 0;
  while (!stop && iterations < limits.iterations) {
    spent.clear();
    // A rule such as ?a ==> (+ ?a 0) serves later iterations, and a compress keeps no new term.
    const last = ++iterations === limits.iterations && kind === "compress";
    const before = store.changes;
    step(others, (rewrite) => !(last && rewrite.matchesEverything));
    settle(saturating, true);
    if (store.changes === before) stop ??= spent.size > 0 ? "matches" : "saturated";
  }
  return { stop: stop ?? "iterations", iterations, nodes: store.nodeCount };
}

/** Runs `rules` on a copy of the graph, and keeps the merges among the classes that were there. */
export function compress(
  graph: MutableGraph,
  rules: readonly PlainRule[],
  scheduler: Scheduler,
): Report {
  using grown = new MutableGraph(graph.domain, graph);
  const report = saturate(grown, rules, scheduler);
  const known = graph.store.leaders();
  for (const [id, leader] of grown.store.leaders(graph.store.nextId)) {
    if (!known.has(id)) graph.store.merge(id, leader);
  }
  graph.store.startStep();
  graph.rebuild();
  return report;
}
