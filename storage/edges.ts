/**
 * Which operators stand directly below which others. A pattern such as `(+ (* ?a ?b) ?c)` cannot
 * match until some `+` has a `*` in its first child, and in a small e-graph most patterns lack such
 * an edge. Knowing that saves running their joins.
 */

import type { Connection } from "./connection.ts";
import type { Atom } from "./join.ts";
import { LEAVES, type Table } from "./table.ts";

/**
 * An edge is the number `label * PLACES + place`: the child's operator or symbol, and the parent's
 * operator and argument. With more places than this, edges collide and some joins run in vain.
 */
const PLACES = 2 ** 12;

/** What is known of one class. */
interface Ends {
  /** The argument places of operators that it fills. */
  places: number[];
  /** The tables and the symbols of its e-nodes. */
  labels: number[];
}

export class Edges {
  /** An e-graph only gains edges, so none is removed until it is emptied. */
  #seen = new Set<number>();
  #ends = new Map<number, Ends>();
  /** The rows from before this step have been read. */
  #since = 0;

  constructor(private sql: Connection, private tables: readonly Table[]) {}

  /** The edges that every match of these atoms has. */
  neededBy(atoms: readonly Atom[]): number[] {
    return atoms.flatMap(({ table, key }) =>
      key.flatMap((slot, position) =>
        atoms.filter((child) => child.cls === slot).map(({ table: childTable, key: [symbol] }) => {
          const label = typeof symbol === "number" ? this.#labelOf(symbol) : childTable;
          return label * PLACES + this.#placeOf(table, position);
        })
      )
    );
  }

  lacksAny(edges: readonly number[]): boolean {
    for (const edge of edges) if (!this.#seen.has(edge)) return true;
    return false;
  }

  /** Reads the rows that have been written since the last call. A merge writes those that it changes. */
  update(now: number): void {
    for (const table of this.tables) {
      if (table.newRows(this.#since, now) === 0) continue;
      const { id, name, keys } = table;
      const rows = this.sql.query(`SELECT ${keys}, cls FROM ${name} WHERE +stamp >= ?`);
      for (const key of rows.rows([this.#since])) {
        const cls = key.pop()!;
        this.#addLabel(cls, id);
        if (id === LEAVES) this.#addLabel(cls, this.#labelOf(key[0]));
        else key.forEach((child, position) => this.#addPlace(child, this.#placeOf(id, position)));
      }
    }
    this.#since = now;
  }

  clear(): void {
    this.#seen = new Set();
    this.#ends = new Map();
    this.#since = 0;
  }

  #placeOf(table: number, position: number): number {
    return position * this.tables.length + table;
  }

  #labelOf(symbol: number): number {
    return this.tables.length + Math.abs(symbol);
  }

  #addLabel(cls: number, label: number): void {
    const { places, labels } = this.#endsOf(cls);
    if (labels.includes(label)) return;
    labels.push(label);
    for (const place of places) this.#seen.add(label * PLACES + place);
  }

  #addPlace(cls: number, place: number): void {
    const { places, labels } = this.#endsOf(cls);
    if (places.includes(place)) return;
    places.push(place);
    for (const label of labels) this.#seen.add(label * PLACES + place);
  }

  #endsOf(cls: number): Ends {
    return this.#ends.getOrInsertComputed(cls, () => ({ places: [], labels: [] }));
  }
}
