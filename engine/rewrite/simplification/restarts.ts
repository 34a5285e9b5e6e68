/**
 * The default schedule of `simplify`. Most of a large e-graph is terms that are worse than its best,
 * so this grows a small one, lets only the rules that shrink go on, and starts again from the best term.
 */

import type { Expr } from "../../language/expr.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { measure } from "../../language/terms/term.ts";
import type { MutableGraph } from "../saturation/mutable_graph.ts";
import { type Report, type RunRequest, saturate, type Scheduler } from "../saturation/scheduler.ts";

const RESTARTS = {
  /**
   * A term of n atoms gets this many times n² e-nodes, since a larger term has more arrangements.
   */
  nodesPerSquare: 4,
  leastNodes: 100,
  /**
   * The terms of one call share at least so many e-nodes, so a single small term gets a thorough
   * search.
   */
  sharedNodes: 20_000,
  /** The rules that shrink get so many more iterations, and so many times the e-nodes. */
  lastIterations: 4,
  lastGrowth: 2.5,
  /**
   * A term of so many atoms may need two e-graphs to gain, so it gets a second one after a mere
   * rearrangement.
   */
  rearranges: 12,
};

/** The e-nodes for a term with its assumption, as one of `count` terms, within the scheduler's limit. */
export function sizedFor(scheduler: Scheduler, atoms: number, count: number): Scheduler {
  const nodes = Math.max(
    RESTARTS.nodesPerSquare * atoms ** 2,
    RESTARTS.leastNodes,
    RESTARTS.sharedNodes / count,
  );
  return { ...scheduler, nodes: Math.min(scheduler.nodes, Math.round(nodes)) };
}

export function deservesSecondTry(term: Expr): boolean {
  return term.atoms >= RESTARTS.rearranges;
}

const shrinkingRules = () => new WeakMap<readonly Rule[], Rule[]>();

export function growThenShrink(
  graph: MutableGraph,
  rules: readonly Rule[],
  scheduler: Scheduler,
  request: RunRequest,
): Report {
  const report = saturate(graph, rules, scheduler, request);
  if (report.stop !== "nodes") return report;
  const shrinking = graph.domain.once(shrinkingRules).getOrInsertComputed(
    rules,
    () => rules.filter(({ lhs, rhs }) => measure("atoms", rhs) < measure("atoms", lhs)),
  );
  const limits = {
    iterations: RESTARTS.lastIterations,
    nodes: RESTARTS.lastGrowth * scheduler.nodes,
  };
  return {
    ...report,
    nodes: saturate(graph, shrinking, { ...scheduler, ...limits }, request).nodes,
  };
}
