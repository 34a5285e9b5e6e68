/** Solves for the literals of bounds: the integers at which a rule turns from true to false. */

import type { Input } from "../../language/evaluate.ts";
import { distinctBy, highest, lowest } from "../../support/collections.ts";

/** The edges of so many runs of good values are found, for each variable. The longest come first. */
const MOST_RUNS = 2;

/** The inputs with the last good value and the first bad one, at each end of each long run of good values of one variable. */
export function edgesOf(
  place: number,
  good: readonly Input[],
  bad: readonly Input[],
  isBad: (input: Input) => boolean,
): Input[] {
  if (typeof bad[0]?.[place] !== "bigint") return [];
  const valueOf = (input: Input) => input[place] as bigint;
  const walls = distinctBy(bad, valueOf).sort((a, b) => valueOf(a) < valueOf(b) ? -1 : 1);
  const badValues = new Set(walls.map(valueOf));
  const values = good.map(valueOf).filter((value) => !badValues.has(value));
  // A run is the good values between two neighbouring bad ones.
  const runs = Map.groupBy(values, (value) => walls.findLastIndex((wall) => valueOf(wall) < value));
  return highest(runs, MOST_RUNS, ([, run]) => run.length).flatMap(([below, run]) =>
    [walls[below], walls[below + 1]].filter(Boolean).flatMap((wall) => {
      const distance = (value: bigint) => Math.abs(Number(value - valueOf(wall)));
      let [inside, outside] = [lowest(run, distance)!, valueOf(wall)];
      while (inside - outside > 1n || outside - inside > 1n) {
        const middle = (inside + outside) >> 1n;
        if (isBad(wall.with(place, middle))) outside = middle;
        else inside = middle;
      }
      return [inside, outside].map((value) => wall.with(place, value));
    })
  );
}

/**
 * The input with one variable just past each power of two below its value. Beyond a bound a rule may
 * often be true by luck, as one about rounding is, and these show where it first fails.
 */
export function pastPowersOfTwo(input: Input, place: number): Input[] {
  const value = input[place];
  if (typeof value !== "bigint") return [];
  const sign = value < 0n ? -1n : 1n;
  const inputs: Input[] = [];
  for (let power = 2n; power < sign * value - 1n; power *= 2n) {
    inputs.push(input.with(place, sign * (power + 1n)));
  }
  return inputs;
}
