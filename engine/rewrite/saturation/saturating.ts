/**
 * Finds the saturating rules, which add no e-class: `(+ ?a ?b) ==> (+ ?b ?a)` is one, and
 * associativity is not.
 */

import type { Domain } from "../../language/domain.ts";
import { instancesOf } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { MutableGraph } from "./mutable_graph.ts";

const workbench = (domain: Domain) => ({
  graph: MutableGraph.empty(domain),
  known: new Map<string, boolean>(),
});

/** Whether adding the right side to an e-graph of the left, and merging them, adds no class. */
export function isSaturating(domain: Domain, rule: Rule): boolean {
  const { graph, known } = domain.once(workbench);
  if (!known.has(rule.key)) {
    const { store } = graph;
    const [{ lhs, rhs }] = instancesOf(domain, rule);
    store.clear();
    const [left] = graph.add([lhs]);
    store.rebuild();
    const before = store.classCount;
    store.merge(left, graph.add([rhs])[0]);
    store.rebuild();
    known.set(rule.key, store.classCount <= before);
  }
  return known.get(rule.key)!;
}
