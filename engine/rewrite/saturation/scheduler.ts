/**
 * Equality saturation. In go an e-graph, rules and limits. The e-graph grows in place, and out
 * comes a report of why the run stopped.
 *
 * `mutable_graph.ts` turns terms into rows of the store in `storage/`, and `joins.ts` rules into joins.
 * This file decides which rules run when. `derive.ts` is the commonest use: for the goal
 * `(+ 0 x) = x` it adds both sides, runs `(+ ?a ?b) ==> (+ ?b ?a)` and `(+ ?a 0) ==> ?a`, and stops
 * in the second step, when the two are one class. `extract.ts` finds the cheapest term of a class.
 */

import type { Rewrite } from "../../../storage/rewrite.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { Limits, limitsOr } from "../../support/limits.ts";
import { timed } from "../../support/stopwatch.ts";
import { Bans } from "./bans.ts";
import { groupsOf, type Member } from "./groups.ts";
import type { RuleJoin } from "./joins.ts";
import type { MutableGraph } from "./mutable_graph.ts";

export interface Scheduler extends Limits {
  kind: "simple" | "saturating" | "compress" | "egg";
}

export const Scheduler = {
  /** Each iteration searches every rule on the same graph, applies them, and rebuilds. */
  simple: (limits?: Partial<Limits>): Scheduler => make("simple", Limits.synthesis, limits),
  /** Runs the saturating rules to a fixpoint before and after each iteration of the others. */
  saturating: (limits?: Partial<Limits>): Scheduler =>
    make("saturating", Limits.derivation, limits),
  /** Works on a copy, and keeps only the merges among the terms that were there. */
  compress: (limits?: Partial<Limits>): Scheduler => make("compress", Limits.synthesis, limits),
  /** What egg's `Runner` does by default: a rule with too many matches is banned for a while. */
  egg: (limits?: Partial<Limits>): Scheduler => make("egg", Limits.egg, limits),
};

function make(kind: Scheduler["kind"], usual: Limits, given: Partial<Limits> = {}): Scheduler {
  const { iterations, nodes, matches } = limitsOr(usual, given);
  return {
    kind,
    iterations,
    nodes,
    matches: Math.min(Math.ceil(matches), Number.MAX_SAFE_INTEGER),
  };
}

/** `matches` means that nothing changed any more, but a rule had more matches than it may use. */
export type StopReason = "saturated" | "goal" | "iterations" | "nodes" | "matches" | "timeout";

export interface Report {
  stop: StopReason;
  iterations: number;
  /** The size that the graph reached. */
  nodes: number;
}

/** What the caller wants of a run of rules, besides its limits. */
export interface RunRequest {
  /** Stops the run once it holds. */
  goal?(): boolean;
  onMatch?(rule: Rule, newNodes: number): void;
  /** Nothing will be asked of the graph afterwards but which terms are equal. */
  throwaway?: boolean;
  /**
   * Whether to make the merges that need no new term before each iteration from the third on. By
   * then a workload has many equal classes.
   */
  remerges?: boolean;
}

/** Runs `rules` on the graph in place, until a limit is reached. */
export function saturate(
  graph: MutableGraph,
  rules: readonly Rule[],
  { kind, ...limits }: Scheduler,
  { goal = () => false, onMatch, throwaway, remerges }: RunRequest = {},
): Report {
  const { store } = graph;
  const { saturating, others, asking, hasConditions } = groupsOf(
    graph,
    rules,
    kind === "saturating",
  );
  if (hasConditions) graph.marking.expectConditions();
  const bans = kind === "egg" ? new Bans(limits.matches) : undefined;
  const most = bans ? Number.MAX_SAFE_INTEGER : limits.matches;
  let stop: StopReason | undefined = goal() ? "goal" : undefined;
  /** The rules that have used up their matches in this iteration. */
  const spent = new Set<RuleJoin>();

  /** Whether the graph changed. Rules for which `grows` is false only merge. */
  const step = (
    group: Member[],
    grows: (rewrite: Rewrite) => boolean,
    final = false,
  ): boolean => {
    if (stop || group.length === 0) return false;
    checkpoint();
    const before = store.changes;
    store.startStep();
    if (final && throwaway) store.beginEnding();
    timed("match", () => {
      // `storage/edges.ts` can rule joins out, but reads every new row. That pays only with more
      // joins than rows.
      const edges = store.nodeCount < group.length ? store.edges : undefined;
      edges?.update(store.now);
      for (const { rule, join } of group) {
        if (!join.unguarded.mayMatch(edges) || spent.has(join)) continue;
        const rewrite = join.guarded();
        const growing = rewrite.grows && grows(rewrite);
        if (!(growing ? rewrite.mayMatch(edges) : rewrite.mayMerge(edges))) continue;
        const found = growing ? rewrite.search(most) : rewrite.mergeOnly(most);
        if (found === 0) continue;
        const nodes = store.nodeCount;
        if (growing) timed("apply", () => rewrite.apply(found));
        onMatch?.(rule, store.nodeCount - nodes);
        if (found > 1000) checkpoint();
        if (found >= most) spent.add(join);
        if (store.nodeCount > limits.nodes) {
          stop = "nodes";
          break;
        }
      }
    });
    if (stop && throwaway) store.beginEnding();
    graph.rebuild();
    if (goal()) stop = "goal";
    return store.changes > before;
  };
  const settle = (group: Member[], grows: boolean) => {
    while (step(group, () => grows));
  };

  // Merges that need no new term are cheap, and leave much less to grow from.
  if (kind === "compress") settle(others, false);
  settle(saturating, true);
  let iterations = 0;
  while (!stop && iterations < limits.iterations) {
    spent.clear();
    for (const join of bans?.during(iterations, graph, rules) ?? []) spent.add(join);
    iterations++;
    // A rule such as ?a ==> (+ ?a 0) serves later iterations, and a compress keeps no new term.
    const last = iterations === limits.iterations && kind === "compress";
    const before = store.changes;
    if (remerges && iterations > 2) settle(others, false);
    // Conditions come first, so that a rule can fire in the iteration in which it matches.
    if (step(asking, () => true)) settle(saturating, true);
    step(others, (rewrite) => !(last && rewrite.matchesEverything), last);
    settle(saturating, true);
    if (store.changes === before && !bans?.lift(iterations)) {
      stop ??= spent.size > 0 && !bans ? "matches" : "saturated";
    }
  }
  return { stop: stop ?? "iterations", iterations, nodes: store.nodeCount };
}

/** Runs `rules` on a copy of the graph, and keeps the merges among the classes that were there. */
export function compress(
  graph: MutableGraph,
  rules: readonly Rule[],
  scheduler: Scheduler,
): Report {
  const grown = graph.scratchCopy();
  const report = saturate(grown, rules, scheduler, { throwaway: true, remerges: true });
  for (const [id, leader] of grown.store.leaders(graph.store.nextId)) graph.store.merge(id, leader);
  graph.store.startStep();
  graph.rebuild();
  return report;
}
