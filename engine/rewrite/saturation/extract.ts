/** Finds the cheapest term of each e-class. */

import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { timed } from "../../support/stopwatch.ts";
import { compareText, showTerm, type Term } from "../../language/terms/term.ts";
import type { ENode } from "./encoding.ts";

/** The cost of a term, given its children's. It must exceed each of them; `Infinity` bars a term. */
export type CostFunction = (op: string, children: number[]) => number;

export const astSize: CostFunction = (_, children) => children.reduce((a, b) => a + b, 1);

export interface Extracted {
  term: Term;
  cost: number;
  text: string;
}

/** Cheapest first; the text breaks ties, so that the order of insertion never does. */
export function compareExtracted(a: Extracted, b: Extracted): number {
  return a.cost - b.cost || compareText(a.text, b.text);
}

/** A class in which every term costs `Infinity` has no entry. */
export function extractAll(nodes: readonly ENode[], costOf = astSize): Map<number, Extracted> {
  return timed("extract", () => {
    const best = new Map<number, Extracted>();
    for (let changed = true; changed;) {
      changed = false;
      for (const { op, children, eclass } of nodes) {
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
        best.set(eclass, { term: leaf ? op : [op, ...args.map((arg) => arg.term)], cost, text });
        changed = true;
      }
    }
    return best;
  });
}
