/** Case analysis: runs a check again and again until it has met every combination of choices. */

import { GiveUp } from "./polynomial.ts";

/** The current case cannot happen, or is outside what has to be shown. */
export class Vacuous extends Error {}

/** Picks one of the options; other runs of the check get the others. */
export type Choose = <T>(options: readonly T[]) => T;

const MAX_CASES = 5000;

/** Whether `check` holds in every case that is not vacuous. */
export function inEveryCase(check: (choose: Choose) => boolean): boolean {
  const path: { taken: number; count: number }[] = [];
  for (let cases = 0; cases < MAX_CASES; cases++) {
    let depth = 0;
    const choose: Choose = (options) =>
      options[(path[depth++] ??= { taken: 0, count: options.length }).taken];
    try {
      if (!check(choose)) return false;
    } catch (error) {
      if (!(error instanceof Vacuous)) throw error;
    }
    while (path.length > 0 && ++path.at(-1)!.taken === path.at(-1)!.count) path.pop();
    if (path.length === 0) return true;
  }
  throw new GiveUp("there are too many cases");
}
