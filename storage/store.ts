/** One mutable e-graph in SQLite: e-nodes, e-classes, the union-find and congruence repair. */

import { Connection } from "./connection.ts";
import { Edges } from "./edges.ts";
import { type Flow, MARKS_SCHEMA, spreader } from "./marks.ts";
import { Merges } from "./merges.ts";
import { Reasons } from "./reasons.ts";
import { INDEXED, LEAVES, ON_CONGRUENCE, Table, tableSchema } from "./table.ts";

const USUAL_MATCH_WIDTH = 8;

function matchSchema(width: number): string {
  const columns = Array.from({ length: width }, (_, i) => `s${i} INT`);
  return `CREATE TABLE IF NOT EXISTS match${width} (${columns});`;
}

const SCHEMA = `
  ${Array.from({ length: USUAL_MATCH_WIDTH }, (_, i) => matchSchema(i + 1)).join("")}
  CREATE TABLE eclass (id INTEGER PRIMARY KEY, stamp INT, sort INT);
  CREATE TABLE union_find (id INTEGER PRIMARY KEY, leader INT);
  CREATE TABLE moved (id INTEGER PRIMARY KEY, leader INT);
  ${MARKS_SCHEMA}`;

/** The operator tables, numbered from 1, and how many sorts and marks there are. */
export interface Layout {
  operators: readonly { arity: number; sort: number; flowOf(mark: number): Flow }[];
  sorts: number;
  marks: number;
  /** The symbol of the literal that a numbered computation gives for these literals, if any. */
  compute(computation: number, ...symbols: number[]): number | null;
}

/** A row of an operator table. */
export interface StoredNode {
  table: number;
  key: number[];
  cls: number;
}

/**
 * Symbols are the caller's integers, negative for constants; a symbol's magnitude, modulo the
 * number of sorts, is its sort. Class ids count up from 1, and the
 * smallest id of a class leads it, so the classes of the first terms keep their ids.
 */
export class Store {
  readonly sql: Connection;
  /** The leaves, the operators, and then `truths`, `constants` and `marks`. */
  readonly tables: Table[];
  /** The classes in which a condition holds, as e-nodes of one child and no class. */
  readonly truths: Table;
  /** In the same way, the classes that count as literals though their values may be unknown. */
  readonly constants: Table;
  /** In the same way, the classes that have each mark. */
  readonly marks: Table[];
  readonly #nodeTables: Table[];
  readonly edges: Edges;
  /** The current step. Rows written now carry it, and matching sees only earlier rows. */
  now = 0;
  /** Counts merges and insertions, so that callers can tell a fixpoint. */
  changes = 0;
  /** Goes up whenever the store is emptied. */
  epoch = 0;
  /** Present once `recordReasons` has been called. */
  reasons?: Reasons;
  #nextId = 1;
  #firstUnlisted = 1;
  readonly #merges = new Merges();
  readonly #spreaders = new Map<Table, (now: number) => number>();
  #ending = false;

  constructor(private layout: Layout, original?: Store) {
    this.sql = new Connection(original?.sql);
    const arities = [1, ...layout.operators.map(({ arity }) => arity)];
    const all = [...arities, ...Array<number>(2 + layout.marks).fill(1)];
    if (!original) this.sql.exec(SCHEMA + all.map((arity, id) => tableSchema(id, arity)).join(""));
    this.tables = all.map((arity, id) => new Table(this.sql, id, arity));
    this.#nodeTables = this.tables.slice(0, arities.length);
    [this.truths, this.constants, ...this.marks] = this.tables.slice(arities.length);
    this.edges = new Edges(this.sql, this.tables);
    // The addon holds the callback strongly, so it must not reach the store.
    this.sql.define("queue_merge", this.#merges.queue);
    this.sql.define("compute", layout.compute, { varargs: true });
    if (original) {
      this.now = original.now;
      this.#nextId = original.#nextId;
      this.#firstUnlisted = original.#nextId;
      this.tables.forEach((table, id) => table.added(original.tables[id].rows));
    }
  }

  clone(): Store {
    return new Store(this.layout, this);
  }

  /** Fills an empty store with the e-nodes of another, under the same ids. Call `rebuild` next. */
  copyNodes(original: Store): void {
    this.reserve(original.#nextId - 1);
    for (const { id, name, keys, rows } of original.#nodeTables) {
      if (rows === 0) continue;
      const values = original.sql.query(`SELECT ${keys}, cls, 0 FROM ${name}`).rows().flat();
      this.wrote(this.tables[id], this.sql.insert(name, keys.length + 2, values));
    }
  }

  /** Call this on an empty store. */
  recordReasons(): Reasons {
    this.reasons = new Reasons(this.sql);
    return this.reasons;
  }

  get nodeCount(): number {
    let count = 0;
    for (const table of this.#nodeTables) count += table.rows;
    return count;
  }

  get classCount(): number {
    return this.sql.query("SELECT count(*) FROM eclass").value()!;
  }

  /** Every id so far is below this one. */
  get nextId(): number {
    return this.#nextId;
  }

  /** Reserves `count` class ids and returns the first. */
  reserve(count: number): number {
    this.#nextId += count;
    return this.#nextId - count;
  }

  /** The working table for matches that bind `width` classes. */
  matchTable(width: number): string {
    // A new table makes SQLite prepare every statement again, so the narrow ones come up front.
    if (width > USUAL_MATCH_WIDTH) this.sql.exec(matchSchema(width));
    return `match${width}`;
  }

  startStep(): void {
    this.now++;
    for (const table of this.tables) table.startStep(this.now);
  }

  /**
   * Makes the last step of a throwaway e-graph cheaper, since nothing will be matched afterwards.
   * New rows get no stamp, which keeps them out of the indexes, and stale rows stay where they are.
   */
  beginEnding(): void {
    this.#ending = true;
  }

  /** The stamp for the rows that a rule adds to a table now. */
  stamp(table: number): number | null {
    return this.#ending && table !== LEAVES ? null : this.now;
  }

  /** Adds e-nodes whose classes are current or freshly reserved. Call `rebuild` next. */
  insert(nodes: Iterable<StoredNode>): void {
    const values = this.tables.map((): number[] => []);
    for (const { table, key, cls } of nodes) {
      values[table].push(...key, cls, this.now);
      this.reasons?.recordBirth(table, key, cls);
    }
    for (const table of this.tables) {
      if (values[table.id].length === 0) continue;
      const width = table.keys.length + 2;
      this.wrote(table, this.sql.insert(table.name, width, values[table.id], ON_CONGRUENCE));
    }
  }

  wrote(table: Table, rows: number): void {
    table.added(rows);
    this.changes += rows;
  }

  /** Queues the merge of two current classes. Call `rebuild` next. */
  merge(a: number, b: number): void {
    this.#merges.union(a, b);
  }

  /** Carries out the queued merges, and those that follow from them by congruence. */
  rebuild(): void {
    if (!this.#ending) this.#listNewClasses();
    while (this.#merges.pending) {
      const count = this.#recordBatch();
      for (const table of this.tables) {
        if (this.#ending && table.id !== LEAVES) table.findCongruences();
        else table.repair(count, this.now);
      }
    }
  }

  #listNewClasses(): void {
    if (this.#firstUnlisted === this.#nextId) return;
    for (const { id, name, rows } of this.#nodeTables) {
      if (rows === 0) continue;
      this.reasons?.recordBirths(this.tables[id], this.#firstUnlisted);
      const sort = id === LEAVES
        ? `abs(c0) % ${this.layout.sorts}`
        : this.layout.operators[id - 1].sort;
      this.sql.query(
        `INSERT OR IGNORE INTO eclass SELECT cls, ?, ${sort} FROM ${name}
         WHERE cls >= ? AND ${INDEXED}`,
      )
        .run([this.now, this.#firstUnlisted]);
    }
    this.#firstUnlisted = this.#nextId;
  }

  #recordBatch(): number {
    const pairs = this.#merges.take();
    // After `beginEnding`, stale rows still name merged classes, and `lookup` resolves those in
    // `#merges`.
    if (!this.#ending) this.#merges.clear();
    this.sql.query("DELETE FROM moved").run();
    this.sql.insert("moved", 2, pairs);
    this.sql.query("INSERT OR REPLACE INTO union_find SELECT * FROM moved").run();
    if (!this.#ending) {
      this.sql.query("DELETE FROM eclass WHERE id IN (SELECT id FROM moved)").run();
    }
    this.changes += pairs.length / 2;
    return pairs.length / 2;
  }

  /** The current class of an id. */
  find(id: number): number {
    const parent = this.sql.query("SELECT leader FROM union_find WHERE id = ?");
    for (let next = parent.value([id]); next !== undefined; next = parent.value([id])) id = next;
    return id;
  }

  /** The current class of each id below `bound` that no longer leads its own. */
  leaders(bound = this.#nextId): Map<number, number> {
    const leaders = new Map<number, number>();
    const rows = this.sql.query("SELECT id, leader FROM union_find WHERE id < ? ORDER BY id");
    // A leader is smaller than its follower, so its own entry is already final.
    for (const [id, leader] of rows.rows([bound])) leaders.set(id, leaders.get(leader) ?? leader);
    return leaders;
  }

  lookup(table: number, key: number[]): number | undefined {
    const { name, keys } = this.tables[table];
    const cls = this.sql.query(`SELECT cls FROM ${name} WHERE (${keys}) = (${keys.map(() => "?")})`)
      .value(key);
    return this.#ending && cls !== undefined ? this.#merges.root(cls) : cls;
  }

  /** Every e-node, in order of class. */
  nodes(): StoredNode[] {
    return this.#nodeTables.filter(({ rows }) => rows > 0).flatMap(({ id, name, keys }) =>
      this.sql.query(`SELECT ${keys}, cls FROM ${name} WHERE ${INDEXED} ORDER BY cls, ${keys}`)
        .rows()
        .map((key) => ({ table: id, cls: key.pop()!, key }))
    ).sort((a, b) => a.cls - b.cls);
  }

  /** The leaves written in the steps from `since` on. */
  leavesSince(since: number): StoredNode[] {
    return this.sql.query(`SELECT c0, cls FROM node${LEAVES} WHERE stamp >= ? ORDER BY +cls`)
      .rows([since]).map(([symbol, cls]) => ({ table: LEAVES, key: [symbol], cls }));
  }

  /** Adds current classes to `truths`, `constants` or one of `marks`. */
  mark(set: Table, classes: readonly number[]): void {
    this.insert(classes.map((cls) => ({ table: set.id, key: [cls], cls: 0 })));
  }

  /** Spreads one of `marks`, or `constants`, as far as it goes. Call this in every step. */
  spread(mark: Table): void {
    if (this.#ending) return;
    const spread = this.#spreaders.getOrInsertComputed(mark, () => {
      const flows = this.layout.operators.map(({ flowOf }, i): [Table, Flow] => {
        const table = this.tables[i + 1];
        // An e-node is a constant if all its children are.
        const ofConstants = { up: [...table.keys.keys()], down: [] };
        return [table, mark === this.constants ? ofConstants : flowOf(this.marks.indexOf(mark))];
      });
      return spreader(this.sql, mark, flows);
    });
    this.wrote(mark, spread(this.now));
  }

  /** The e-nodes whose children all became constants in this step, with those as the key. */
  foldable(table: number): StoredNode[] {
    const { name, keys, rows } = this.tables[table];
    if (rows === 0) return [];
    const others = keys.slice(1).map((key) =>
      `CROSS JOIN node${LEAVES} k${key} ON k${key}.cls = n.${key} AND +k${key}.c0 < 0
         AND k${key}.${INDEXED}`
    );
    return this.sql.query(`
      SELECT ${keys.map((key) => `k${key}.c0`)}, n.cls
      FROM node${LEAVES} kc0 CROSS JOIN ${name} n ON n.c0 = kc0.cls ${others.join(" ")}
      WHERE kc0.c0 < 0 AND coalesce(max(n.stamp, ${keys.map((key) => `k${key}.stamp`)}) = ?, true)
      ORDER BY +n.cls`).rows([this.now])
      .map((key) => ({ table, cls: this.#merges.root(key.pop()!), key }));
  }

  /** Two different constants that share a class, if there are any. */
  clash(): number[] | undefined {
    return this.sql.query(`
      SELECT a.c0, b.c0 FROM node${LEAVES} a CROSS JOIN node${LEAVES} b
      WHERE a.c0 < 0 AND b.cls = a.cls AND b.c0 < a.c0 AND b.${INDEXED} LIMIT 1`).rows()[0];
  }

  clear(): void {
    for (const table of this.tables) table.clear();
    this.sql.query("DELETE FROM eclass").run();
    this.sql.query("DELETE FROM union_find").run();
    this.#merges.clear();
    this.edges.clear();
    this.#ending = false;
    this.#nextId = 1;
    this.#firstUnlisted = 1;
    this.now = 0;
    this.epoch++;
  }

  close(): void {
    this.sql.close();
  }
}
