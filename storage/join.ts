/** Compiles patterns to joins over the operator tables. */

import { LEAVES } from "./table.ts";

export type Pattern =
  | { variable: string }
  | { symbol: number }
  | { table: number; children: Pattern[] };

/** The name of a class that a join binds, or a symbol that it knows already. */
export type Slot = string | number;

/** One e-node that a match needs. */
export interface Atom {
  table: number;
  key: Slot[];
  cls: string;
}

/** SQLite joins at most 64 tables, and one may be the table of matches. */
export const MAX_ATOMS = 63;

/**
 * Adds the pattern's e-nodes to `atoms`, children first, and returns the slot of its root.
 * A repeated subpattern is one atom.
 */
export function flatten(pattern: Pattern, atoms: Atom[]): string {
  if ("variable" in pattern) return pattern.variable;
  const table = "symbol" in pattern ? LEAVES : pattern.table;
  const key = "symbol" in pattern
    ? [pattern.symbol]
    : pattern.children.map((child) => flatten(child, atoms));
  const same = atoms.find((atom) => atom.table === table && atom.key.every((k, i) => k === key[i]));
  if (same) return same.cls;
  atoms.push({ table, key, cls: `#${atoms.length}` });
  return `#${atoms.length - 1}`;
}

/** Orders atoms so that each is reached through an index: leaves, `start`, then the best bound. */
export function joinOrder(atoms: readonly Atom[], start?: Atom): Atom[] {
  const bound = new Set<Slot>();
  const order: Atom[] = [];
  const left = atoms.toReversed();
  const promise = (atom: Atom) => {
    if (atom.table === LEAVES) return Infinity;
    if (atom === start) return 1000;
    const known = atom.key.filter((slot) => bound.has(slot)).length;
    return (known === atom.key.length ? 100 : 2 * known) + (bound.has(atom.cls) ? 3 : 0);
  };
  while (left.length > 0) {
    const best = left.reduce((a, b) => promise(b) > promise(a) ? b : a);
    left.splice(left.indexOf(best), 1);
    order.push(best);
    for (const slot of [...best.key, best.cls]) bound.add(slot);
  }
  return order;
}

/** Builds a FROM and WHERE clause. CROSS JOIN keeps the tables in the order that they are added. */
export class Join {
  readonly #from: string[] = [];
  readonly #where: string[] = [];
  readonly #columns = new Map<string, string>();

  /** Adds a table whose `columns` hold the given slots, and returns its alias. */
  add(table: string, columns: [string, Slot][], hint = ""): string {
    const alias = `t${this.#from.length}`;
    this.#from.push(`${table} ${alias}${hint}`);
    for (const [column, slot] of columns) {
      if (typeof slot === "number" || this.#columns.has(slot)) {
        this.where(`${alias}.${column} = ${this.column(slot)}`);
      } else this.#columns.set(slot, `${alias}.${column}`);
    }
    return alias;
  }

  addAtom(atom: Atom, table = `node${atom.table}`, hint = ""): string {
    const key = atom.key.map((slot, i): [string, Slot] => [`c${i}`, slot]);
    return this.add(table, [...key, ["cls", atom.cls]], hint);
  }

  where(condition: string): void {
    this.#where.push(condition);
  }

  binds(slot: Slot): boolean {
    return typeof slot === "number" || this.#columns.has(slot);
  }

  column(slot: Slot): string {
    return typeof slot === "number" ? String(slot) : this.#columns.get(slot)!;
  }

  toString(): string {
    return `FROM ${this.#from.join(" CROSS JOIN ")} WHERE ${this.#where.join(" AND ") || "true"}`;
  }
}
