/**
 * A mark is a set of classes that a rule's join can require, such as those that have a value. It is a
 * table of e-nodes with one child and no class, so merges repair it like any other. This file spreads a
 * mark along the operators' e-nodes.
 */

import type { Connection } from "./connection.ts";
import { INDEXED, type Table } from "./table.ts";

/** How a mark passes through the e-nodes of one operator. */
export interface Flow {
  /** The children that give an e-node's class the mark, if they all have it. Undefined if none do. */
  up?: readonly number[];
  /** The children that get the mark from an e-node's class. */
  down: readonly number[];
}

export const MARKS_SCHEMA = "CREATE TABLE unmarked (id INTEGER PRIMARY KEY);";

/**
 * Marks every class that the flows reach, and returns how many were new. Most classes have the mark
 * already, so each statement starts from those that do not.
 */
export function spread(
  sql: Connection,
  mark: Table,
  flows: readonly (readonly [Table, Flow])[],
  now: number,
): number {
  const isMarked = (column: string) => `+${column} IN (SELECT c0 FROM ${mark.name})`;
  const marking = ({ name }: Table, column: string, tests: string[]) =>
    sql.query(`
      INSERT OR IGNORE INTO ${mark.name} SELECT u.id, 0, ? FROM unmarked u WHERE EXISTS (
        SELECT 1 FROM ${name} n WHERE ${[`n.${column} = u.id`, INDEXED, ...tests].join(" AND ")})`);

  sql.query("DELETE FROM unmarked").run();
  let unmarked = sql.query(`INSERT INTO unmarked SELECT id FROM eclass WHERE NOT ${isMarked("id")}`)
    .run();
  if (unmarked === 0) return 0;
  const statements = flows.flatMap(([table, { up, down }]) => [
    ...up ? [marking(table, "cls", up.map((place) => isMarked(`n.c${place}`)))] : [],
    ...down.map((place) => marking(table, `c${place}`, [isMarked("n.cls")])),
  ]);
  const forget = sql.query(`DELETE FROM unmarked WHERE ${isMarked("id")}`);
  let total = 0;
  for (let before = -1; before < total && unmarked > 0;) {
    before = total;
    for (const statement of statements) {
      const found = statement.run([now]);
      total += found;
      if (found > 0) unmarked -= forget.run();
    }
  }
  return total;
}
