/** Runs a script of plain SQL in a database of its own. */

import Database from "better-sqlite3";

/** The rows of each query among the statements, or the message with which it was refused. */
export function queryResults(statements: readonly string[]): (unknown[][] | string)[] {
  const database = new Database(":memory:").defaultSafeIntegers();
  try {
    return statements.flatMap((text): (unknown[][] | string)[] => {
      try {
        const statement = database.prepare(text);
        if (statement.reader) return [statement.raw().all() as unknown[][]];
        statement.run();
        return [];
      } catch (error) {
        if (!(error instanceof Database.SqliteError)) throw error;
        return [error.message];
      }
    });
  } finally {
    database.close();
  }
}
