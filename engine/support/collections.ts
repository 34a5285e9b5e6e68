/** Small helpers for lists. */

/** The first item with each key, in order. */
export function distinctBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] {
  const first = new Map<unknown, T>();
  for (const item of items) first.getOrInsert(keyOf(item), item);
  return [...first.values()];
}

export function sum(numbers: Iterable<number>): number {
  let total = 0;
  for (const number of numbers) total += number;
  return total;
}

/** The first item with the lowest score. */
export function lowest<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let best: { item: T; score: number } | undefined;
  for (const item of items) {
    const own = score(item);
    if (!best || own < best.score) best = { item, score: own };
  }
  return best?.item;
}

/** The items by rising score. Each score is computed once, and ties keep their order. */
export function sortedBy<T>(items: Iterable<T>, score: (item: T) => number): T[] {
  return Array.from(items, (item) => ({ item, score: score(item) }))
    .sort((a, b) => a.score - b.score).map(({ item }) => item);
}

/** The `count` items with the highest scores, highest first. Ties keep their order. */
export function highest<T>(items: Iterable<T>, count: number, score: (item: T) => number): T[] {
  const best: { item: T; score: number }[] = [];
  for (const item of items) {
    const own = score(item);
    if (best.length === count && !(own > best[count - 1].score)) continue;
    best.splice(best.findLastIndex((other) => other.score >= own) + 1, 0, { item, score: own });
    if (best.length > count) best.pop();
  }
  return best.map(({ item }) => item);
}

/**
 * Removes as many items as `canDrop` allows, as delta debugging does, and returns the rest. Of 8
 * items it tries to drop all 8, then slices of 4, 2 and 1, each time from the end. `canDrop` gets a
 * slice and what would remain; if it says yes, that slice is removed for good.
 */
export function shrink<T>(
  items: readonly T[],
  canDrop: (slice: T[], rest: T[]) => boolean,
): T[] {
  let kept = [...items];
  for (let size = items.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = kept.length; end > 0; end -= size) {
      const start = Math.max(0, end - size);
      const rest = kept.toSpliced(start, end - start);
      if (canDrop(kept.slice(start, end), rest)) kept = rest;
    }
  }
  return kept;
}

/** Orders texts the same way in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
