/** The e-nodes of one operator: a table keyed by children, so that the key is the hash-cons. */

import type { Connection, Query } from "./connection.ts";

/** Table 0 holds the leaves. Its key is a symbol, where the others have child classes. */
export const LEAVES = 0;

/** The key is the children, so a conflict is a congruence: queue the merge, keep the row. */
export const ON_CONGRUENCE = `ON CONFLICT DO UPDATE SET cls = cls
  WHERE cls <> excluded.cls AND queue_merge(cls, excluded.cls)`;

/** The rows that are in the indexes. SQLite uses those only where a query implies this. */
export const INDEXED = "stamp IS NOT NULL";

/** How many rows of a table share the class, or a child, of a row picked at random. */
export interface Crowding {
  byClass: number;
  byChild: number;
}

/** A table this small is not worth measuring. */
const FEW_ROWS = 200;
const USUAL_CROWDING: Crowding = { byClass: 6, byChild: 8 };

function keyColumns(arity: number): string[] {
  return Array.from({ length: arity }, (_, i) => `c${i}`);
}

/**
 * `stamp` is the step that last wrote a row. `new` holds recent rows for matching, and `stale`
 * those under repair.
 */
export function tableSchema(id: number, arity: number): string {
  const keys = keyColumns(arity);
  const columns = [...keys, "cls", "stamp"].map((column) => `${column} INT`).join(", ");
  const byChild = keys.slice(1).map((key) =>
    `CREATE INDEX node${id}_${key} ON node${id} (${key}, cls, stamp) WHERE ${INDEXED};`
  );
  return `
    CREATE TABLE node${id} (${columns}, PRIMARY KEY (${keys})) WITHOUT ROWID;
    CREATE INDEX node${id}_cls ON node${id} (cls, ${keys}, stamp) WHERE ${INDEXED};
    ${byChild.join("\n")}
    CREATE TABLE new${id} (${columns});
    CREATE TABLE stale${id} (${columns});`;
}

export class Table {
  readonly name: string;
  readonly keys: string[];
  rows = 0;
  crowding = USUAL_CROWDING;
  /** A number that stands for `crowding`. */
  crowdingLevel = 0;
  #rowsMeasured = FEW_ROWS;
  /** Rows ever written, and that figure at the start of each step. */
  #written = 0;
  #writtenBefore: number[] = [0];
  /** The first step whose rows the `new` table holds, or -1 if it must be filled again. */
  #newRange = -1;
  readonly #repair: Record<"seek" | "scan", { collect: Query; remove: Query }>;
  /** Statements that start the table afresh with the rows that are not stale. */
  readonly #renew: Query[];
  readonly #reinsert: Query;
  readonly #clearStale: Query;
  readonly #copyStale: Query;

  constructor(private sql: Connection, readonly id: number, arity: number) {
    this.name = `node${id}`;
    this.keys = keyColumns(arity);
    const classes = id === LEAVES ? ["cls"] : [...this.keys, "cls"];
    const canonical = [...this.keys, "cls"].map((column) =>
      classes.includes(column)
        ? `coalesce((SELECT leader FROM moved WHERE id = ${column}), ${column})`
        : column
    );
    const isMoved = (column: string) => `${column} IN (SELECT id FROM moved)`;
    const seek = classes.map((column) => `(${isMoved(column)} AND ${INDEXED})`).join(" OR ");
    // A unary plus keeps SQLite from using the column's index.
    const scan = classes.map((column) => isMoved(`+${column}`)).join(" OR ");
    const repair = (isStale: string) => ({
      collect: sql.query(`
        INSERT INTO stale${id} SELECT ${canonical}, ? FROM ${this.name} WHERE ${isStale}`),
      remove: sql.query(`DELETE FROM ${this.name} WHERE ${isStale}`),
    });
    this.#repair = { seek: repair(seek), scan: repair(scan) };
    this.#renew = [
      `DELETE FROM new${id}`,
      `INSERT INTO new${id} SELECT * FROM ${this.name} WHERE NOT (${scan})`,
      `DELETE FROM ${this.name}`,
      `INSERT INTO ${this.name} SELECT * FROM new${id}`,
    ].map((statement) => sql.query(statement));
    this.#reinsert = sql.query(`
      INSERT INTO ${this.name} SELECT * FROM stale${id} WHERE true ${ON_CONGRUENCE}`);
    // A row that an earlier batch of merges made stale has a current copy, and must not get a
    // second.
    const wasCurrent = this.keys.map((key) =>
      `(${isMoved(`+${key}`)} OR +${key} NOT IN (SELECT id FROM union_find))`
    );
    this.#copyStale = sql.query(`
      INSERT INTO ${this.name} SELECT ${canonical.slice(0, -1)}, cls, NULL FROM ${this.name}
      WHERE (${this.keys.map((key) => isMoved(`+${key}`)).join(" OR ")}) AND ${
      wasCurrent.join(" AND ")
    }
      ${ON_CONGRUENCE}`);
    this.#clearStale = sql.query(`DELETE FROM stale${id}`);
  }

  /** Accounts for rows that a statement inserted. */
  added(count: number): void {
    this.rows += count;
    this.#written += count;
  }

  startStep(step: number): void {
    this.#writtenBefore[step] = this.#written;
    this.#newRange = -1;
    if (this.id !== LEAVES && this.rows > 1.5 * this.#rowsMeasured) this.#measureCrowding();
  }

  #measureCrowding(): void {
    const level = (column: string) =>
      Math.round(Math.log2(
        this.sql.query(`
        SELECT total(n * n) / total(n) FROM (SELECT count(*) n FROM ${this.name}
          WHERE ${INDEXED} GROUP BY ${column})`)
          .value()!,
      ));
    const [byClass, byChild] = [level("cls"), Math.max(...this.keys.map(level))];
    // Powers of two, so that few different plans are ever prepared.
    this.crowding = { byClass: 2 ** byClass, byChild: 2 ** byChild };
    this.crowdingLevel = 1 + 64 * byClass + byChild;
    this.#rowsMeasured = this.rows;
  }

  /** At most how many rows were written in the steps from `since` to just before `now`. */
  newRows(since: number, now: number): number {
    return Math.min(this.rows, this.#writtenBefore[now] - (this.#writtenBefore[since] ?? 0));
  }

  wasWrittenIn(step: number): boolean {
    return this.#written > (this.#writtenBefore[step] ?? 0);
  }

  /** Copies the rows of `newRows` to the `new` table: one scan then serves every rule. */
  collectNew(since: number, now: number): void {
    if (this.#newRange === since) return;
    this.#newRange = since;
    // Symbols are numbered as a process meets them, so their order must decide nothing.
    const order = this.id === LEAVES ? " ORDER BY +cls" : "";
    this.sql.query(`DELETE FROM new${this.id}`).run();
    this.sql.query(`
      INSERT INTO new${this.id} SELECT * FROM ${this.name} WHERE stamp >= ? AND stamp < ?${order}`)
      .run([since, now]);
  }

  /** Rewrites the rows that mention one of the `moved` classes, of which there are `count`. */
  repair(count: number, now: number): void {
    if (this.rows === 0) return;
    const { collect, remove } = this.#repair[count * 2 < this.rows ? "seek" : "scan"];
    const stale = collect.run([now]);
    if (stale === 0) return;
    if (stale > FEW_ROWS && stale * 2 > this.rows) {
      for (const statement of this.#renew) statement.run();
      this.#newRange = -1;
    } else remove.run();
    this.rows -= stale;
    this.added(this.#reinsert.run());
    this.#clearStale.run();
  }

  /** Queues the merges that `repair` would, at half the cost: it adds rows and removes none. */
  findCongruences(): void {
    if (this.rows > 0) this.#copyStale.run();
  }

  clear(): void {
    if (this.rows > 0) this.sql.query(`DELETE FROM ${this.name}`).run();
    this.rows = 0;
    this.#written = 0;
    this.#writtenBefore = [0];
    [this.crowding, this.crowdingLevel, this.#rowsMeasured] = [USUAL_CROWDING, 0, FEW_ROWS];
  }
}
