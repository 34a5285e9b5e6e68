/** Finds the cheapest term of each e-class. */

import type { Domain } from "../../language/domain.ts";
import type { Expr } from "../../language/expr.ts";
import { showTerm } from "../../language/terms/term.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { compareText } from "../../support/collections.ts";
import { timed } from "../../support/stopwatch.ts";
import type { ENode } from "./encoding.ts";

/** The cost of a term, given its children's. It must exceed each of them; `Infinity` bars a term. */
export type CostFunction = (op: string, children: number[]) => number;

export const astSize: CostFunction = (_, children) => children.reduce((a, b) => a + b, 1);

export interface Extracted {
  term: Expr;
  cost: number;
  text: string;
}

/** Cheapest first; the text breaks ties, so that the order of insertion never does. */
export function compareExtracted(a: Extracted, b: Extracted): number {
  return a.cost - b.cost || compareText(a.text, b.text);
}

/** A class in which every term costs `Infinity` has no entry. */
export function extractAll(
  domain: Domain,
  nodes: readonly ENode[],
  costOf = astSize,
): Map<number, Extracted> {
  return timed("extract", () => {
    const best = new Map<number, Extracted>();
    for (let changed = true; changed;) {
      changed = false;
      for (const node of nodes) {
        const { op, children, eclass } = node;
        occasionalCheckpoint();
        const args = children.map((child) => best.get(child)!);
        if (args.some((arg) => !arg)) continue;
        const cost = costOf(op, args.map((arg) => arg.cost));
        const earlier = best.get(eclass);
        if (!(cost < Infinity) || (earlier && cost > earlier.cost)) continue;
        if (args.some((arg) => arg.cost >= cost)) {
          throw new RangeError(`the cost of ${op} must exceed the costs of its children`);
        }
        const leaf = args.length === 0;
        const text = leaf ? showTerm(op) : `(${showTerm(op)} ${args.map((a) => a.text).join(" ")})`;
        if (earlier && cost === earlier.cost && text >= earlier.text) continue;
        best.set(eclass, { term: termOfNode(domain, node, best), cost, text });
        changed = true;
      }
    }
    return best;
  });
}

/** An e-node's term, given a term for each of its children's classes. */
export function termOfNode(
  domain: Domain,
  { op, children }: ENode,
  best: ReadonlyMap<number, Extracted>,
): Expr {
  return children.length === 0
    ? domain.leaf(op)
    : domain.call(op, children.map((id) => best.get(id)!.term));
}
