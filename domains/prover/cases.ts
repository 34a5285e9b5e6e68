/** Case analysis: runs a check again and again until it has met every combination of choices. */

import { GiveUp } from "./polynomial.ts";

/**
 * Thrown if the current case is impossible, or need not be proved. Such a case counts as passed.
 */
export class Vacuous extends Error {}

/** Picks one of the options; other runs of the check get the others. */
export type Choose = <T>(options: readonly T[]) => T;

const MAX_CASES = 5000;

/** Whether `check` holds in every case that is not vacuous. */
export function inEveryCase(check: (choose: Choose) => boolean): boolean {
  const path: { taken: number; count: number }[] = [];
  for (let cases = 0; cases < MAX_CASES; cases++) {
    let depth = 0;
    const choose: Choose = (options) => {
      path[depth] ??= { taken: 0, count: options.length };
      const { taken } = path[depth];
      depth++;
      return options[taken];
    };
    try {
      if (!check(choose)) return false;
    } catch (error) {
      if (!(error instanceof Vacuous)) throw error;
    }
    // The next case takes the next option at the last choice that has one left.
    path.length = 1 + path.findLastIndex(({ taken, count }) => taken + 1 < count);
    if (path.length === 0) return true;
    path.at(-1)!.taken++;
  }
  throw new GiveUp("there are too many cases");
}
