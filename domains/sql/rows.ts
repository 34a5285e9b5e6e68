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
  return placesOf(columns).every((place) => a[place].equals(b[place]));
}

/** The row, with these columns from another. */
export function merged(row: Row, other: Row, columns: Columns): Row {
  const cells = row.slice();
  for (const place of placesOf(columns)) cells[place] = other[place];
  return cells;
}

/**
 * The index of a row among others, or -1. Cells are first compared as objects, since comparing two
 * symbolic cells by value would split the bounded check into cases.
 */
export function placeOfRow(row: Row, rows: readonly Row[], columns: Columns): number {
  const same = rows.findIndex((other) =>
    placesOf(columns).every((place) => row[place] === other[place])
  );
  return same >= 0 ? same : rows.findIndex((other) => sameRow(row, other, columns));
}

/** The rows of `from` that are left when each of `taken` has removed one equal row, and those that were removed. */
export function subtract(
  from: readonly Row[],
  taken: readonly Row[],
  columns: Columns,
): { left: Row[]; removed: Row[] } {
  const [left, removed] = [[...from], [] as Row[]];
  for (const row of taken) {
    const place = placeOfRow(row, left, columns);
    if (place >= 0) removed.push(...left.splice(place, 1));
  }
  return { left, removed };
}

export function sameBag(a: readonly Row[], b: readonly Row[], columns: Columns): boolean {
  return a.length === b.length && subtract(a, b, columns).left.length === 0;
}

export function distinctRows(rows: readonly Row[], columns: Columns): Row[] {
  return rows.reduce(
    (kept: Row[], row) => placeOfRow(row, kept, columns) < 0 ? [...kept, row] : kept,
    [],
  );
}
