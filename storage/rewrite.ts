/** A rule as SQL: one join finds its matches, and one statement per right-hand node applies them. */

import type { Query } from "./connection.ts";
import { type Atom, flatten, Join, MAX_ATOMS, type Pattern } from "./join.ts";
import { LIMIT, Search } from "./search.ts";
import type { Store } from "./store.ts";
import { ON_CONGRUENCE } from "./table.ts";

/** A search whose matches go to a working table, and what adds their right sides. */
interface Growth {
  search: Search;
  apply(found: number): void;
}

export class Rewrite {
  /** The e-nodes of the left side, then those that only the right side has. */
  readonly #atoms: Atom[] = [];
  readonly #left: Atom[];
  readonly #leftRoot: string;
  readonly #rightRoot: string;
  #growth?: Growth;
  #join?: Search;

  constructor(private store: Store, lhs: Pattern, rhs: Pattern, private name: string) {
    this.#leftRoot = flatten(lhs, this.#atoms);
    this.#left = [...this.#atoms];
    this.#rightRoot = flatten(rhs, this.#atoms);
  }

  /** Whether SQLite can join the rule's e-nodes. */
  get fits(): boolean {
    return this.#atoms.length <= MAX_ATOMS;
  }

  /** Whether the left side is a bare variable. */
  get matchesEverything(): boolean {
    return this.#left.length === 0;
  }

  /** Whether the right side has an e-node that the left lacks. If not, use `mergeOnly`. */
  get grows(): boolean {
    return this.#left.length < this.#atoms.length;
  }

  /** Finds at most `limit` new matches, and returns their number. Call `apply` next. */
  search(limit: number): number {
    return (this.#growth ??= this.#compileGrowth()).search.run(limit);
  }

  /** Adds the right side of each of the matches just `found`. */
  apply(found: number): void {
    this.#growth!.apply(found);
  }

  /** Merges the sides wherever both exist already, which adds no row. */
  mergeOnly(limit: number): number {
    const search = this.#join ??= new Search(this.store, this.#atoms, this.#leftRoot, {
      sql: (join) => {
        const [a, b] = [join.column(this.#leftRoot), join.column(this.#rightRoot)];
        return `SELECT count(CASE WHEN a <> b THEN queue_merge(a, b) ELSE 0 END)
          FROM (SELECT ${a} a, ${b} b ${join} ${LIMIT})`;
      },
      run: (query, parameters) => query.value(parameters)!,
    }, this.name);
    return search.run(limit);
  }

  #compileGrowth(): Growth {
    const { store } = this;
    const right = this.#atoms.slice(this.#left.length);
    const made = new Set(right.map((atom) => atom.cls));
    const inputs = right.flatMap((atom) => atom.key)
      .filter((slot): slot is string => typeof slot === "string" && !made.has(slot));
    const slots = [...new Set([this.#leftRoot, ...inputs])];
    const matches = store.matchTable(slots.length);
    const search = new Search(store, this.#left, this.#leftRoot, {
      sql: (join) =>
        `INSERT INTO ${matches} SELECT ${slots.map((s) => join.column(s))} ${join} ${LIMIT}`,
      run: (query, parameters) => query.run(parameters),
    }, this.name);
    const clear = store.sql.query(`DELETE FROM ${matches}`);
    let inserts: Query[] | undefined;

    const apply = (found: number) => {
      inserts ??= right.map((atom) => this.#insert(atom, right, matches, slots));
      for (const [i, atom] of right.entries()) {
        const parameters = { now: BigInt(store.now), base: BigInt(store.reserve(found) - 1) };
        store.wrote(store.tables[atom.table], inserts[i].run(parameters));
      }
      clear.run();
    };
    return { search, apply };
  }

  /** Adds `atom` for every match; the e-nodes below it are there by now, and are looked up. */
  #insert(atom: Atom, right: Atom[], matches: string, slots: string[]): Query {
    const join = new Join();
    const match = join.add(matches, slots.map((slot, i) => [`s${i}`, slot]));
    const lookUpChildren = (parent: Atom) => {
      for (const slot of parent.key) {
        if (join.binds(slot)) continue;
        const child = right.find(({ cls }) => cls === slot)!;
        lookUpChildren(child);
        join.addAtom(child);
      }
    };
    lookUpChildren(atom);
    const key = atom.key.map((slot) => join.column(slot));
    const sql = atom.cls === this.#rightRoot
      ? `INSERT INTO node${atom.table}
         SELECT ${key}, ${join.column(this.#leftRoot)}, :now ${join} ${ON_CONGRUENCE}`
      : `INSERT OR IGNORE INTO node${atom.table}
         SELECT ${key}, :base + ${match}.rowid, :now ${join}`;
    return this.store.sql.query(sql, this.name);
  }
}
