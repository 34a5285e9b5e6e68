/** A term that is built from others, which it shares. */

import type { NamedOperator } from "../language/domain.ts";
import type { Sort } from "../language/sort.ts";
import type { Term } from "../terms/term.ts";

export interface Built {
  /** Counts from 0, in the order of building. */
  id: number;
  sort: Sort;
  /** An operator, or an explicit atom. */
  head: NamedOperator | string;
  args: readonly Built[];
  atoms: number;
}

export function termOfBuilt({ head, args }: Built): Term {
  return typeof head === "string" ? head : [head.name, ...args.map(termOfBuilt)];
}

/** A term with an earlier one that samples do not tell from it. */
export interface Twin {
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
