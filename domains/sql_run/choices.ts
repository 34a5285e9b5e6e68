/**
 * The choices by which a term becomes a query. Each depends only on the seed and on its own name, so a
 * term keeps its data and spellings while it is shrunk: `x` stays the same column when a filter goes.
 */

/** Thrown where a term makes no query, as `(limit -1 r)` does not. */
export const NO_QUERY: Error = new Error("the term makes no query");

export function noQuery(): never {
  throw NO_QUERY;
}

export class Choices {
  /** The names of the unusual spellings that have been chosen. */
  readonly spellings = new Set<string>();

  /** The seed chooses the spellings too, unless they are `given`. */
  constructor(readonly seed: number, private given?: readonly string[]) {}

  /** A number in [0, 1), by FNV-1a and a final mix. */
  random(name: string): number {
    let hash = Math.imul(this.seed + 1, 0x9e3779b1);
    for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 16), 0x21f0aaad);
    hash = Math.imul(hash ^ (hash >>> 15), 0x735a2d97);
    return ((hash ^ (hash >>> 15)) >>> 0) / 2 ** 32;
  }

  pick<T>(name: string, items: readonly T[]): T {
    return items[Math.floor(this.random(name) * items.length)];
  }

  /** Whether to use an unusual spelling, such as `NOT IN` for `NOT (… IN …)`. */
  spells(name: string, odds = 0.5): boolean {
    const isChosen = this.given?.includes(name) ?? this.random(name) < odds;
    if (isChosen) this.spellings.add(name);
    return isChosen;
  }
}
