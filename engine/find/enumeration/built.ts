/** A term that is built from others, which it shares. */

import type { TermNode } from "../../language/columns.ts";
import type { Sort } from "../../language/sort.ts";
import type { Term } from "../../language/terms/term.ts";

export interface Built extends TermNode {
  /** Counts from 0, in the order of building. */
  id: number;
  sort: Sort;

  args: readonly Built[];
  atoms: number;
}

export function termOfBuilt({ head, args }: TermNode): Term {
  return typeof head === "string" ? head : [head.name, ...args.map(termOfBuilt)];
}

/** Two terms that agree on every sample, and so may be the sides of a rule. */
export interface Candidate {
  later: Built;
  earlier: Built;
  /** Set if one of them has a value at some input where the other has none. */
  refines?: boolean;
}

export function applicationsOf({ args }: Built): number {
  return args.reduce((sum, arg) => sum + applicationsOf(arg), Math.min(1, args.length));
}

export function leavesOf({ head, args }: Built): string[] {
  return typeof head === "string" ? [head] : args.flatMap(leavesOf);
}
