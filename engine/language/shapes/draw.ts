/** How a sort makes its values out of a shape and cells, and what follows from that alone. */

import { Scalar } from "./scalar.ts";

/** Tests give random answers to these calls. The bounded check gives every answer, and symbols for cells. */
export interface Draw {
  /** No length of the shape should be more than this. */
  readonly size: number;
  /** One of the items. */
  choose<T>(items: readonly T[]): T;
  /** A whole number from `least` to `size`. */
  length(least?: number): number;
  /** Any real number. */
  cell(): Scalar;
  /** Any whole number. */
  integer(): Scalar;
}

/** `choice(count)` is below `count`. */
export function drawOf(
  size: number,
  choice: (count: number) => number,
  cell: (isInteger: boolean) => Scalar,
): Draw {
  return {
    size,
    choose: (items) => items[choice(items.length)],
    length: (least = 1) => least + choice(size - least + 1),
    cell: () => cell(false),
    integer: () => cell(true),
  };
}

/** Small shapes fit together most often, and some faults need large ones. */
const RANDOM_SIZES = [1, 2, 2, 2, 2, 3, 3, 3, 4, 5];

interface Shape {
  size: number;
  choices: number[];
}

/** The random values of one sort. */
export class RandomShapes {
  readonly #shapes = new WeakMap<object, Shape>();

  constructor(private draw: (from: Draw) => unknown) {}

  /** If `like` is one of ours, the value has its shape. */
  value(random: () => number, like?: unknown): unknown {
    const below = (count: number) => Math.floor(random() * count);
    const { size, choices } = this.#shapes.get(like as object) ??
      { size: RANDOM_SIZES[below(RANDOM_SIZES.length)], choices: [] };
    let made = 0;
    const value = this.draw(
      drawOf(size, (count) => choices[made++] ??= below(count), () => Scalar.of(below(11) - 5)),
    );
    if (typeof value === "object" && value !== null) this.#shapes.set(value, { size, choices });
    return value;
  }
}

/** Whether two values of lists and plain objects have one shape, and equal cells. */
export function sameCells(a: unknown, b: unknown): boolean {
  if (a instanceof Scalar) return b instanceof Scalar && a.equals(b);
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length &&
    keys.every((key) => sameCells(Reflect.get(a, key), Reflect.get(b, key)));
}
