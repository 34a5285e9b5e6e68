/** Case analysis: runs a check again and again until it has met every combination of choices. */

import { Choices, Polynomial } from "../../engine/mod.ts";

/** Thrown if a proof needs something that the prover does not cover, or has grown too large. */
export class GiveUp extends Error {}

/**
 * Thrown if the current case is impossible, or need not be proved. Such a case counts as passed.
 */
export class Vacuous extends Error {}

/** Picks one of the options; other runs of the check get the others. */
export type Choose = <T>(options: readonly T[]) => T;

const MAX_CASES = 5000;

/** Whether `check` holds in every case that is not vacuous. */
export function inEveryCase(check: (choose: Choose) => boolean): boolean {
  const choices = new Choices();
  const choose: Choose = (options) => options[choices.choose(options.length)];
  for (let cases = 0; cases < MAX_CASES; cases++) {
    try {
      if (!check(choose)) return false;
    } catch (error) {
      if (!(error instanceof Vacuous)) throw error;
    }
    if (!choices.advance()) return true;
  }
  throw new GiveUp("there are too many cases");
}

/** The result of `prove`, or why it gave up. */
export function tryProof(prove: () => true | string): true | string {
  try {
    return prove();
  } catch (error) {
    if (error instanceof GiveUp || error instanceof Polynomial.TooLarge) return error.message;
    throw error;
  }
}
