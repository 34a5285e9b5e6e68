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

/** `frontier` has the classes that got the mark last, and `reached` those that they pass it to. */
export const MARKS_SCHEMA = `
  CREATE TABLE frontier (id INTEGER PRIMARY KEY);
  CREATE TABLE reached (id INTEGER PRIMARY KEY);`;

/** A column of an e-node that gets the mark once all the `sources` have it. */
interface Implication {
  target: string;
  sources: string[];
}

function implicationsOf({ up, down }: Flow): Implication[] {
  return [
    ...up ? [{ target: "cls", sources: up.map((place) => `c${place}`) }] : [],
    ...down.map((place) => ({ target: `c${place}`, sources: ["cls"] })),
  ];
}

/**
 * Gives a function that marks every class that the flows reach, and returns how many were new. It has
 * to be called in every step, since it starts only from the e-nodes and marks of the step `now`.
 */
export function spreader(
  sql: Connection,
  mark: Table,
  flows: readonly (readonly [Table, Flow])[],
): (now: number) => number {
  const isMarked = (column: string) => `+${column} IN (SELECT c0 FROM ${mark.name})`;
  const select = ({ target, sources }: Implication, from: string, test: string) =>
    `SELECT n.${target} FROM ${from}
     WHERE ${[test, ...sources.map((source) => isMarked(`n.${source}`))].join(" AND ")}`;
  const reach = (selects: string[]) =>
    selects.length === 0
      ? undefined
      : sql.query(`INSERT OR IGNORE INTO reached ${selects.join(" UNION ALL ")}`);
  const statements = flows.map(([table, flow]) => {
    const implications = implicationsOf(flow);
    const fromRows = implications.map((one) => select(one, `${table.name} n`, "+n.stamp = ?"));
    const fromFrontier = implications.flatMap(({ target, sources }) =>
      sources.map((source, i) =>
        select(
          { target, sources: sources.toSpliced(i, 1) },
          `frontier f CROSS JOIN ${table.name} n`,
          `n.${source} = f.id AND ${INDEXED}`,
        )
      )
    );
    return { table, implications, fromRows: reach(fromRows), fromFrontier: reach(fromFrontier) };
  });
  const clearFrontier = sql.query("DELETE FROM frontier");
  const clearReached = sql.query("DELETE FROM reached");
  const begin = sql.query(`INSERT INTO frontier SELECT c0 FROM ${mark.name} WHERE +stamp = ?`);
  const advance = sql.query(
    `INSERT INTO frontier SELECT id FROM reached WHERE NOT ${isMarked("id")}`,
  );
  const record = sql.query(`INSERT INTO ${mark.name} SELECT id, 0, ? FROM frontier`);

  return (now) => {
    for (const { table, implications, fromRows } of statements) {
      if (table.wasWrittenIn(now)) fromRows?.run(implications.map(() => now));
    }
    let total = 0;
    let frontier = mark.wasWrittenIn(now) ? begin.run([now]) : 0;
    do {
      for (const { table, fromFrontier } of statements) {
        if (frontier > 0 && table.rows > 0) fromFrontier?.run();
      }
      clearFrontier.run();
      frontier = advance.run();
      clearReached.run();
      if (frontier > 0) total += record.run([now]);
    } while (frontier > 0);
    return total;
  };
}
