/** The tables that say why classes were merged. Only a store that is asked to has them. */

import { type Connection, INTEGER, type Query } from "./connection.ts";
import { INDEXED, type Table } from "./table.ts";

const SCHEMA = `
  CREATE TABLE reason (cause INT, classes TEXT);
  CREATE TABLE birth (cls INTEGER PRIMARY KEY, operator INT, key TEXT);`;

export class Reasons {
  constructor(private sql: Connection) {
    sql.exec(SCHEMA);
  }

  /** The statement that records each of a rule's matches, whose `columns` hold its variables. */
  recording(cause: number, matches: string, columns: string[]): Query {
    return this.sql.query(
      `INSERT INTO reason SELECT ${cause}, json_array(${columns}) FROM ${matches}`,
    );
  }

  note(cause: number): void {
    this.sql.query("INSERT INTO reason VALUES (?, '[]')").run([cause]);
  }

  /** Records the one e-node of each class from `first` on, before any repair changes it. */
  recordBirths({ id, name, keys }: Table, first: number): void {
    this.sql.query(
      `INSERT OR IGNORE INTO birth SELECT cls, ${id}, json_array(${keys}) FROM ${name}
       WHERE cls >= ? AND ${INDEXED}`,
    ).run([first]);
  }

  /**
   * Records one e-node directly, since its table gets no row for it if an equal e-node is there.
   */
  recordBirth(table: number, key: number[], cls: number): void {
    const row = `(?, ?, json_array(${key.map(() => INTEGER)}))`;
    this.sql.query(`INSERT OR IGNORE INTO birth VALUES ${row}`).run([cls, table, ...key]);
  }

  uses(): [cause: number, classes: number[]][] {
    const query = this.sql.query("SELECT cause, classes FROM reason ORDER BY rowid");
    return query.rows<[number, string]>().map(([cause, classes]) => [cause, JSON.parse(classes)]);
  }

  birth(cls: number): { table: number; key: number[]; cls: number } | undefined {
    const query = this.sql.query("SELECT operator, key FROM birth WHERE cls = ?");
    const [row] = query.rows<[number, string]>([cls]);
    return row && { table: row[0], key: JSON.parse(row[1]), cls };
  }
}
