/** The merges that wait for a repair, as a forest in which the smallest id of a tree is its root. */

export class Merges {
  readonly #parents = new Map<number, number>();
  #moved: number[] = [];

  get pending(): boolean {
    return this.#moved.length > 0;
  }

  root(id: number): number {
    const parents = this.#parents;
    let top = id;
    for (let next = parents.get(top); next !== undefined; next = parents.get(top)) top = next;
    while (id !== top) {
      const next = parents.get(id)!;
      parents.set(id, top);
      id = next;
    }
    return top;
  }

  union(a: number, b: number): void {
    [a, b] = [this.root(a), this.root(b)];
    if (a === b) return;
    this.#parents.set(Math.max(a, b), Math.min(a, b));
    this.#moved.push(Math.max(a, b));
  }

  /** `union` for SQL. It gives false, so that the upsert which calls it leaves its row alone. */
  readonly queue = (a: number, b: number): number => {
    this.union(a, b);
    return 0;
  };

  /**
   * The ids that have stopped being roots since the last call, in order, each followed by its root.
   */
  take(): number[] {
    const pairs: number[] = [];
    for (const id of Float64Array.from(this.#moved).sort()) pairs.push(id, this.root(id));
    this.#moved = [];
    return pairs;
  }

  clear(): void {
    this.#parents.clear();
    this.#moved = [];
  }
}
