/** Semi-naive e-matching: runs a join on the matches that it has not seen before. */

import type { Query } from "./connection.ts";
import { type Atom, Join, type JoinOrder, joinOrder } from "./join.ts";
import type { Store } from "./store.ts";
import { LEAVES, type Table } from "./table.ts";

/** What becomes of the matches. */
export interface Sink {
  /** The statement, given the finished join. */
  sql(join: Join): string;
  /** Runs the statement and returns how many matches it took. */
  run(query: Query, parameters: Record<string, number>): number;
}

// A bare parameter in LIMIT would make SQLite prepare the statement anew on every run.
export const LIMIT = "LIMIT :limit + 0";

/** Below this cost, one statement is cheaper than one for each atom. */
const SMALL_JOIN = 100;

export class Search {
  readonly #tables: Table[];
  readonly #plans: Query[] = [];
  #orders?: JoinOrder[];
  /** Matches wholly older than this step have been seen, in this epoch of the store. */
  #since = 0;
  #epoch = -1;

  /** With no atoms, the pattern is the bare variable `root`, which matches every class. */
  constructor(
    private store: Store,
    private atoms: Atom[],
    private root: string,
    private sink: Sink,
    private rule: string,
  ) {
    this.#tables = atoms.map((atom) => store.tables[atom.table]);
  }

  /** Returns the number of matches, which is `limit` if there may be more. */
  run(limit: number): number {
    const { now, epoch } = this.store;
    const since = epoch === this.#epoch ? this.#since : 0;
    for (const table of this.#tables) if (table.newRows(0, now) === 0) return 0;

    const orders = this.#orders ??= this.atoms.map((atom) => joinOrder(this.atoms, atom));
    let [start, wholeCost, newRowsCost] = [this.atoms.length - 1, Infinity, 0];
    for (let i = start; i >= 0; i--) {
      const table = this.#tables[i];
      // A constant that has moved may match with any row.
      if (table.id === LEAVES && table.newRows(since, now) > 0) newRowsCost += 1;
      if (table.id === LEAVES) continue;
      newRowsCost += table.newRows(since, now) * orders[i].cost;
      if (table.rows * orders[i].cost < wholeCost) {
        [start, wholeCost] = [i, table.rows * orders[i].cost];
      }
    }
    if (newRowsCost === 0 && this.atoms.length > 0) return 0;

    const found =
      since > 0 && wholeCost > SMALL_JOIN && wholeCost < Infinity && newRowsCost < wholeCost
        ? this.#fromNewRows(since, limit)
        : this.sink.run(this.#wholePlan(start), { since, now, limit });
    if (found < limit) [this.#since, this.#epoch] = [now, epoch];
    return found;
  }

  /** One join for each atom that has new rows, starting from those rows. */
  #fromNewRows(since: number, limit: number): number {
    const { now } = this.store;
    let found = 0;
    for (const [i, table] of this.#tables.entries()) {
      if (found >= limit || table.newRows(since, now) === 0) continue;
      table.collectNew(since, now);
      found += this.sink.run(this.#newRowsPlan(i), { since, now, limit: limit - found });
    }
    return found;
  }

  #newRowsPlan(start: number): Query {
    return this.#plans[2 * start + 3] ??= this.#compile((join) => {
      for (const atom of this.#orders![start].atoms) {
        const i = this.atoms.indexOf(atom);
        if (i === start) join.addAtom(atom, `new${atom.table}`);
        // A match with several new rows belongs to the join that starts from the first of them.
        else join.where(`+${join.addAtom(atom)}.stamp < ${i < start ? ":since" : ":now"}`);
      }
    });
  }

  #wholePlan(start: number): Query {
    return this.#plans[2 * start + 2] ??= this.#compile((join) => {
      const stamps = (this.#orders![start]?.atoms ?? []).map((atom, i) => {
        // Oldest classes first, so that a match limit spares the matches nearest the input.
        const hint = i === 0 && atom.table !== LEAVES ? ` INDEXED BY node${atom.table}_cls` : "";
        return `+${join.addAtom(atom, undefined, hint)}.stamp`;
      });
      if (stamps.length === 0) stamps.push(`${join.add("eclass", [["id", this.root]])}.stamp`);
      for (const stamp of stamps) join.where(`${stamp} < :now`);
      join.where(`(${stamps.map((stamp) => `${stamp} >= :since`).join(" OR ")})`);
    });
  }

  #compile(build: (join: Join) => void): Query {
    const join = new Join();
    build(join);
    return this.store.sql.query(this.sink.sql(join), this.rule);
  }
}
