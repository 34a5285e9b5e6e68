/** Opening run files: what is refused, and how a writer keeps the file whole and to itself. */

// @ts-types="@types/better-sqlite3"
import Database from "better-sqlite3";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  APPLICATION_ID,
  FORMAT_VERSION,
  migration,
  RUN_SCHEMA,
  shownAsCurrent,
  VIEW_NAMES,
} from "./run_schema.ts";

export type { Database };

/** The file cannot be used; the message says why, without naming it. */
export class RunFileError extends Error {}

export function isSqliteError(error: unknown): error is Error & { code: string } {
  return error instanceof Database.SqliteError;
}

/** Reads the header ourselves, because even opening a foreign database may change it. */
function checkHeader(path: string): void {
  using file = Deno.openSync(path);
  const header = new Uint8Array(100);
  const length = file.readSync(header) ?? 0;
  if (new TextDecoder().decode(header.subarray(0, 16)) !== "SQLite format 3\0") {
    throw new RunFileError("not an Enumo run file, nor any SQLite database");
  }
  if (length < header.length) throw new RunFileError("damaged: it is cut short");
  const view = new DataView(header.buffer);
  if (view.getUint32(68) !== APPLICATION_ID) {
    throw new RunFileError("an SQLite database, but not an Enumo run file");
  }
  const version = view.getUint32(60);
  if (version > FORMAT_VERSION) {
    throw new RunFileError(
      `written by a newer Enumo: its format is version ${version}, and this one reads ${FORMAT_VERSION}`,
    );
  }
}

/** A file in write-ahead mode needs a directory that can be written, or else a copy in one. */
function openReadOnly(path: string): Database.Database {
  const open = (path: string, readonly: boolean) => {
    const db = new Database(path, { readonly, fileMustExist: true });
    try {
      db.pragma("schema_version");
    } catch (error) {
      if (!isSqliteError(error) || !/READONLY|CANTOPEN/.test(error.code)) return db;
      db.close();
      throw error;
    }
    return db;
  };
  try {
    return open(path, true);
  } catch (error) {
    if (!isSqliteError(error)) throw error;
  }
  const directory = Deno.makeTempDirSync();
  try {
    for (const end of ["", "-wal", "-journal"].filter((end) => existsSync(path + end))) {
      Deno.writeFileSync(join(directory, `run${end}`), Deno.readFileSync(path + end));
    }
    const copy = open(join(directory, "run"), false);
    copy.pragma("journal_mode = DELETE");
    const whole = copy.serialize();
    copy.close();
    return new Database(whole, { readonly: true });
  } finally {
    rmSync(directory, { recursive: true });
  }
}

function versionOf(db: Database.Database): number {
  return db.pragma("user_version", { simple: true }) as number;
}

export function openForReading(path: string): Database.Database {
  checkHeader(path);
  const db = openReadOnly(Deno.realPathSync(path));
  try {
    db.pragma("trusted_schema = OFF");
    const [fault] = db.prepare<[], string>("PRAGMA quick_check(1)").pluck().all();
    if (fault !== "ok") throw new RunFileError(`damaged: ${fault.split("\n").at(-1)}`);
    const version = versionOf(db);
    if (version < FORMAT_VERSION) db.exec(`PRAGMA temp_store = MEMORY; ${shownAsCurrent(version)}`);
    for (const view of VIEW_NAMES) db.prepare(`SELECT * FROM ${view}`);
    if (!db.prepare("SELECT 1 FROM run").get()) throw new RunFileError("damaged: it holds no run");
    return db;
  } catch (error) {
    db.close();
    if (!isSqliteError(error) || !/CORRUPT|NOTADB|^SQLITE_ERROR/.test(error.code)) throw error;
    throw new RunFileError(`damaged: ${error.message}`);
  }
}

/** The right to write a run file. The system frees it when the process ends, however it does. */
export class WriteLock implements Disposable {
  readonly path: string;
  readonly #file: Deno.FsFile;

  constructor(path: string) {
    this.path = existsSync(path) ? Deno.realPathSync(path) : path;
    // A file of its own, since on some systems this kind of lock would block SQLite's.
    this.#file = Deno.openSync(`${this.path}-lock`, { write: true, create: true });
    if (this.#file.tryLockSync(true) && this.#file.statSync().nlink !== 0) return;
    this.#file.close();
    throw new RunFileError("another process is writing to it");
  }

  get hasRun(): boolean {
    return existsSync(this.path) && Deno.statSync(this.path).size > 0;
  }

  /** Puts a new file in place in one step, so that none is ever found half made. */
  create(fill: (db: Database.Database) => void): void {
    const db = new Database(":memory:");
    db.exec(RUN_SCHEMA);
    db.transaction(fill)(db);
    const temporary = `${this.path}-new`;
    try {
      Deno.writeFileSync(temporary, db.serialize());
      {
        using file = Deno.openSync(temporary, { write: true });
        file.syncSync();
      }
      // An old log must never be replayed into the new file.
      const stale = ["-wal", "-shm", "-journal"].map((end) => this.path + end).filter(existsSync);
      if (stale.length > 0) {
        for (const path of [this.path, ...stale]) rmSync(path, { force: true });
      }
      Deno.renameSync(temporary, this.path);
    } finally {
      db.close();
      rmSync(temporary, { force: true });
    }
  }

  /** The write-ahead log lets readers in during a run. */
  open(): Database.Database {
    const db = new Database(Deno.realPathSync(this.path), { fileMustExist: true });
    db.pragma("journal_mode = WAL");
    const version = versionOf(db);
    if (version < FORMAT_VERSION) db.transaction(() => db.exec(migration(version)))();
    return db;
  }

  [Symbol.dispose](): void {
    rmSync(`${this.path}-lock`, { force: true });
    this.#file.close();
  }
}

/** Folds the log back in, so that the run is one file again. */
export function closeAfterWriting(db: Database.Database): void {
  try {
    if (db.inTransaction) db.exec("ROLLBACK");
    db.pragma("busy_timeout = 200");
    db.pragma("journal_mode = DELETE");
  } catch (error) {
    // A reader or a full disk can prevent it. The log then stays, and SQLite reads it as ever.
    if (!isSqliteError(error)) throw error;
  } finally {
    db.close();
  }
}
