/** Equality saturation: which rules run when, and when to stop. */

import type { Rewrite } from "../storage/rewrite.ts";
import { checkpoint } from "./checkpoint.ts";
import type { Graph } from "./graph.ts";
import type { Rule } from "./rule.ts";

export interface Limits {
  iterations: number;
  nodes: number;
  /** For each rule, in each iteration. */
  matches: number;
}

/** The paper's limits for compressing and minimizing, and for derivability. */
export const Limits = {
  synthesis: { iterations: 2, nodes: 300_000, matches: 200_000 },
  derivation: { iterations: 5, nodes: 100_000, matches: 1_000 },
} as const satisfies Record<string, Limits>;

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
  graph: Graph,
  rules: readonly Rule[],
  scheduler: Scheduler,
  goal: () => boolean = () => false,
): Report {
  const { store } = graph;
  // Asking whether a rule saturates uses a graph of its own, so it comes first.
  const eager = rules.map((rule) =>
    scheduler.kind === "saturating" && rule.isSaturating(graph.domain)
  );
  const rewrites = rules.map((rule) => graph.rewrite(rule));
  const saturating = rewrites.filter((_, i) => eager[i]);
  const growing = rewrites.filter((_, i) => !eager[i]);
  let stop: StopReason | undefined = goal() ? "goal" : undefined;
  let truncated = false;

  /** Whether the graph changed. */
  const step = (group: Rewrite[], action: "apply" | "mergeOnly"): boolean => {
    if (stop) return false;
    checkpoint();
    const before = store.changes;
    store.startStep();
    for (const rewrite of group) {
      if (store.nodeCount > scheduler.nodes) {
        stop = "nodes";
        break;
      }
      if (rewrite[action](scheduler.matches) >= scheduler.matches) truncated = true;
    }
    graph.rebuild();
    if (goal()) stop = "goal";
    return store.changes > before;
  };
  const settle = () => {
    while (saturating.length > 0 && step(saturating, "apply"));
  };

  // Merges that need no new term are cheap, and leave much less to grow from.
  if (scheduler.kind === "compress") { while (step(rewrites, "mergeOnly")); }
  settle();
  let iterations = 0;
  while (!stop && iterations < scheduler.iterations) {
    iterations++;
    if (step(growing, "apply")) settle();
    else stop ??= truncated ? "matches" : "saturated";
    truncated = false;
  }
  return { stop: stop ?? "iterations", iterations, nodes: store.nodeCount };
}
