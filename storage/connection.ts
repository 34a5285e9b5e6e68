/** A throwaway SQLite database, in memory or in a scratch directory, with cached statements. */

// @ts-types="@types/better-sqlite3"
import Database from "better-sqlite3";
import { join } from "node:path";
import { statementHook } from "./statement_hook.ts";

const DISK_CACHE_KIB = 32 * 1024;
const MEMORY_CACHE_KIB = 64 * 1024 * 1024;

export let scratchDirectory: string | undefined;

/** Keeps e-graphs made from now on in files under `directory`; `undefined` means memory. */
export function useScratchDirectory(directory: string | undefined): void {
  scratchDirectory = directory;
}

type Parameters = (number | null)[];
type Statement = Database.Statement<Parameters>;

/** One statement, prepared when it first runs. Parameters are spread: names and lists are slow to bind. */
export class Query {
  #statement?: Statement;

  constructor(private connection: Connection, private sql: string, private rule?: string) {}

  /** Returns the number of rows changed. */
  run(parameters: Parameters = []): number {
    this.#statement ??= this.connection.prepared(this.sql);
    const statement = this.#statement;
    if (!statementHook) return statement.run(...parameters).changes;
    return this.#observed(parameters, () => statement.run(...parameters).changes);
  }

  rows<Row = number[]>(parameters: Parameters = []): Row[] {
    this.#statement ??= this.connection.prepared(this.sql).raw();
    const statement = this.#statement;
    if (!statementHook) return statement.all(...parameters) as Row[];
    return this.#observed(parameters, () => statement.all(...parameters) as Row[]);
  }

  /** The first column of the first row. */
  value(parameters: Parameters = []): number | undefined {
    this.#statement ??= this.connection.prepared(this.sql).pluck();
    const statement = this.#statement;
    if (!statementHook) return statement.get(...parameters) as number | undefined;
    return this.#observed(parameters, () => statement.get(...parameters) as number | undefined);
  }

  #observed<T>(parameters: Parameters, work: () => T): T {
    const start = performance.now();
    const result = work();
    const seconds = (performance.now() - start) / 1000;
    const plan = () =>
      (this.connection.prepared(`EXPLAIN QUERY PLAN ${this.sql}`).all(...parameters) as {
        detail: string;
      }[]).map((step) => step.detail);
    statementHook?.({ sql: this.sql, rule: this.rule, seconds, plan });
    return result;
  }
}

/** A parameter. The driver binds a number as a float, which SQLite compares more slowly. */
export const INTEGER = "CAST(? AS INT)";

export class Connection {
  readonly #db: Database.Database;
  readonly #statements = new Map<string, Statement>();
  readonly #queries = new Map<string, Query>();
  readonly #path = scratchDirectory && join(scratchDirectory, `enumo-${crypto.randomUUID()}.db`);

  /** Opens an empty database, or a copy of `original`. */
  constructor(original?: Connection) {
    if (original) original.#db.exec("COMMIT");
    if (original && this.#path) original.#db.prepare("VACUUM INTO ?").run(this.#path);
    this.#db = new Database(this.#path ?? (original ? original.#db.serialize() : ":memory:"));
    if (original) original.#db.exec("BEGIN");

    // Nothing here is ever rolled back, and SQLite's defensive mode forbids going without a journal.
    this.#db.unsafeMode(true);
    this.#db.exec(`
      PRAGMA page_size = 8192;
      PRAGMA journal_mode = OFF;
      PRAGMA synchronous = OFF;
      PRAGMA locking_mode = EXCLUSIVE;
      PRAGMA automatic_index = OFF;
      PRAGMA temp_store = ${this.#path ? "FILE" : "MEMORY"};
      PRAGMA cache_size = -${this.#path ? DISK_CACHE_KIB : MEMORY_CACHE_KIB};
      BEGIN`);
    // On Unix an open file can be deleted and still be used, so even a killed process leaves no
    // file behind.
    if (this.#path && Deno.build.os !== "windows") Deno.removeSync(this.#path);
  }

  exec(sql: string): void {
    this.#db.exec(sql);
  }

  query(sql: string, rule?: string): Query {
    const key = rule === undefined ? sql : `${rule}\n${sql}`;
    return this.#queries.getOrInsertComputed(key, () => new Query(this, sql, rule));
  }

  /** Many rules come to the same SQL, above all for their right sides, and they share it. */
  prepared(sql: string): Statement {
    return this.#statements.getOrInsertComputed(sql, () => this.#db.prepare<Parameters>(sql));
  }

  /** Lets SQL call `callback` by `name`. */
  define(
    name: string,
    callback: (...args: number[]) => number | null,
    { varargs = false } = {},
  ): void {
    this.#db.function(name, { varargs }, callback);
  }

  /** Inserts `values`, `width` to a row, many rows to a statement. Returns the rows changed. */
  insert(table: string, width: number, values: number[], onConflict = ""): number {
    const row = `(${Array(width).fill("?")})`;
    let changed = 0;
    let done = 0;
    for (const rows of [128, 16, 4, 1]) {
      const size = rows * width;
      if (values.length - done < size) continue;
      const query = this.query(
        `INSERT INTO ${table} VALUES ${Array(rows).fill(row)} ${onConflict}`,
      );
      for (; values.length - done >= size; done += size) {
        changed += query.run(values.slice(done, done + size));
      }
    }
    return changed;
  }

  close(): void {
    if (!this.#db.open) return;
    this.#db.close();
    if (this.#path && Deno.build.os === "windows") Deno.removeSync(this.#path);
  }
}
