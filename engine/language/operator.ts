/** An operator at one list of sorts, and what it gives on values. */

import { Interruption } from "../support/errors.ts";
import { hasValue } from "./comparison.ts";
import { type Sort, usersFault } from "./sort.ts";
import { type Operator, UNSURE } from "./spec.ts";

/** Fills `results` from columns of words. False if some row has no value; that row is left as it was. */
export type Kernel = (results: Int32Array, ...args: Int32Array[]) => boolean;

export interface NamedOperator extends Operator<unknown> {
  /** Only in a packed domain. */
  kernel?: Kernel;
  name: string;
  /** The operator's place in `Domain.operators`. */
  index: number;
  takes: readonly Sort[];
  gives: Sort;
  /** Whether the search for rules takes it for granted that this operator's constants are folded. */
  folds: boolean;
  /** Whether it repeats an argument more often than searches do. */
  isLong: boolean;
  domainName: string;
  /** What samples have shown of it so far. */
  known: Partial<
    Record<"commutes" | "canLackValue" | "isTotal" | "alwaysFolds" | "selects" | "isMask", boolean>
  >;
}

export function apply(operator: NamedOperator, args: readonly unknown[]): unknown {
  if (!operator.lazy && args.includes(undefined)) return undefined;
  if (args.includes(UNSURE)) {
    const picked = hasValue(args[0]) ? operator.picks?.(args[0]) : undefined;
    return picked === undefined ? UNSURE : args[picked];
  }
  try {
    return operator.evaluate?.(...args);
  } catch (error) {
    if (error instanceof Interruption) throw error;
    const shown = args.map((arg, i) =>
      arg === undefined ? "undefined" : operator.takes[i].show(arg)
    );
    const call = [operator.name, ...shown].join(" ");
    throw usersFault(`domain ${operator.domainName} failed on (${call})`, error);
  }
}

/** The same for two arguments, with no list. Searches call this millions of times. */
export function applyToTwo(operator: NamedOperator, a: unknown, b: unknown): unknown {
  if (!hasValue(a) || !hasValue(b)) return apply(operator, [a, b]);
  try {
    return operator.evaluate?.(a, b);
  } catch (error) {
    if (error instanceof Interruption) throw error;
    return apply(operator, [a, b]);
  }
}
