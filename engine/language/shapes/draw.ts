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

/** How large a random value may be, and which whole numbers its cells are. */
export interface Scale {
  size: number;
  cells: { least: number; most: number };
}

/** Small shapes fit together most often, so searches use these. */
const USUAL = { sizes: [1, 2, 2, 2, 2, 3, 3, 3, 4, 5], cells: { least: -5, most: 5 } };

/** The sizes that a `Scale` may have. They grow slowly, since a value's cells may number the size to the fourth power. */
export const SIZES: readonly number[] = [2, 3, 4, 5, 6, 8, 12, 16, 24, 32];

/** A value that is drawn at a scale has at most this `bulkOf`, so that evaluating stays quick. */
export const MOST_BULK = 200;
/** A sort is not drawn beyond the first size at which its largest value has this `bulkOf`. */
const LAST_BULK = 2000;

/** The choices that a value was drawn with. */
interface Shape {
  size: number;
  choices: number[];
}

/** The random values of one sort. */
export class RandomShapes {
  readonly #shapes = new WeakMap<object, Shape>();
  #largestSize?: number;

  constructor(private draw: (from: Draw) => unknown) {}

  /** If `like` was drawn here too, the value has the same shape. */
  value(random: () => number, like?: unknown, scale?: Scale): unknown {
    const shape = this.#shapes.get(like as object);
    const cells = scale?.cells ?? USUAL.cells;
    if (shape) return this.#drawn(random, shape, cells);
    if (!scale) {
      const size = USUAL.sizes[Math.floor(random() * USUAL.sizes.length)];
      return this.#drawn(random, { size, choices: [] }, cells);
    }
    this.#largestSize ??= this.#findLargestSize();
    for (let size = Math.min(scale.size, this.#largestSize);; size--) {
      const value = this.#drawn(random, { size, choices: [] }, cells);
      if (size <= 1 || bulkOf(value) <= MOST_BULK) return value;
    }
  }

  #drawn(random: () => number, shape: Shape, { least, most }: Scale["cells"]): unknown {
    const below = (count: number) => Math.floor(random() * count);
    let made = 0;
    const value = this.draw(drawOf(
      shape.size,
      (count) => shape.choices[made++] ??= below(count),
      () => Scalar.of(least + below(most - least + 1)),
    ));
    if (typeof value === "object" && value !== null) this.#shapes.set(value, shape);
    return value;
  }

  #findLargestSize(): number {
    const isLast = (size: number) =>
      [0, 1].some((end) => {
        // Every length is the greatest, and every other choice is the first or the last.
        const from = drawOf(size, (count) => end * (count - 1), () => Scalar.of(0));
        return bulkOf(this.draw({ ...from, length: () => size })) > LAST_BULK;
      });
    return SIZES.find(isLast) ?? SIZES.at(-1)!;
  }
}

/** About how much work a value makes: its cells. A plain number may be a length, and so counts as that many. */
export function bulkOf(value: unknown): number {
  if (typeof value === "number") return Math.abs(value);
  if (value instanceof Scalar || typeof value !== "object" || value === null) return 1;
  return Object.values(value).reduce((total: number, part) => total + bulkOf(part), 0);
}

/** Whether two values of lists and plain objects have one shape, and equal cells. */
export function sameCells(a: unknown, b: unknown): boolean {
  if (a instanceof Scalar) return b instanceof Scalar && a.equals(b);
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length &&
    keys.every((key) => sameCells(Reflect.get(a, key), Reflect.get(b, key)));
}
