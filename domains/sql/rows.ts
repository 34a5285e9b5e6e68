/** Columns, rows, and bags of rows. */

import { Scalar } from "../../engine/mod.ts";

/** Every column has a name of its own. Tables have the first eight, and aggregates give the last two. */
export const COLUMNS: readonly string[] = "a b c d e f g h m n".split(" ");
export const TABLE_COLUMNS = 8;

/** A set of columns, with one bit for each. */
export type Columns = number;

const PLACES = Array.from(
  { length: 2 ** COLUMNS.length },
  (_, set) => [...COLUMNS.keys()].filter((place) => set >> place & 1),
);

export const placesOf = (set: Columns): readonly number[] => PLACES[set];
export const namesOf = (set: Columns): string[] => placesOf(set).map((place) => COLUMNS[place]);
export const isWithin = (some: Columns, all: Columns): boolean => (some & ~all) === 0;

/** A cell for each column. Only those that its plan has mean anything. */
export type Row = readonly Scalar[];
export type Rows = readonly Row[];

/**
 * In a table, this number stands for NULL. A symbolic cell of the bounded check can then be NULL or a
 * number, and the check splits into those two cases only when an expression reads the cell.
 */
export const NULL_CELL: Scalar = Scalar.of(-1);
export const NULL_ROW: Row = COLUMNS.map(() => NULL_CELL);

/** What random tables hold. */
export const CELLS: readonly Scalar[] = [NULL_CELL, ...[0, 1, 2].map((n) => Scalar.of(n))];

export const showCell = (cell: Scalar): string => cell.equals(NULL_CELL) ? "NULL" : String(cell);

export function sameRow(a: Row, b: Row, columns: Columns): boolean {
  for (const place of placesOf(columns)) if (!a[place].equals(b[place])) return false;
  return true;
}

/** Whether two rows have the very same cells. Unlike `sameRow`, this never splits the bounded check into cases. */
function shareCells(a: Row, b: Row, columns: Columns): boolean {
  if (a === b) return true;
  for (const place of placesOf(columns)) if (a[place] !== b[place]) return false;
  return true;
}

/** The row, with these columns from another. */
export function merged(row: Row, other: Row, columns: Columns): Row {
  const cells = row.slice();
  for (const place of placesOf(columns)) cells[place] = other[place];
  return cells;
}

/** The index of a row among others, or -1. */
export function placeOfRow(row: Row, rows: Rows, columns: Columns): number {
  for (let i = 0; i < rows.length; i++) if (shareCells(row, rows[i], columns)) return i;
  for (let i = 0; i < rows.length; i++) if (sameRow(row, rows[i], columns)) return i;
  return -1;
}

/** The rows of `from` that are left when each of `taken` has removed one equal row, and those that were removed. */
export function subtract(
  from: Rows,
  taken: Rows,
  columns: Columns,
): { left: Row[]; removed: Row[] } {
  const left = from.slice();
  const removed: Row[] = [];
  for (const row of taken) {
    const place = placeOfRow(row, left, columns);
    if (place >= 0) removed.push(left.splice(place, 1)[0]);
  }
  return { left, removed };
}

export function sameBag(a: Rows, b: Rows, columns: Columns): boolean {
  if (a.length !== b.length) return false;
  const haveOneOrder = a.every((row, i) => shareCells(row, b[i], columns));
  return haveOneOrder || subtract(a, b, columns).left.length === 0;
}

export function distinctRows(rows: Rows, columns: Columns): Rows {
  const kept: Row[] = [];
  for (const row of rows) if (placeOfRow(row, kept, columns) < 0) kept.push(row);
  return kept;
}
