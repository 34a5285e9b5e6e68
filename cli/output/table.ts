/** Query results as a table, CSV or JSON. */

import type { Cell, Rows } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { InputError } from "../../mod.ts";
import { print } from "./terminal.ts";

/** A table's columns are as wide as these first rows need; the rest stream. */
const BATCH = 2000;
/** A blob doubles in hexadecimal, and a string holds at most 2^29 characters. */
const LARGEST_BLOB = 2 ** 26;

function plain(cell: Cell): string {
  if (cell instanceof Uint8Array && cell.length > LARGEST_BLOB) {
    throw new InputError(
      `a blob of ${
        plural(cell.length, "byte")
      } is too large to print; select its length(), or a substr() of it`,
    );
  }
  return cell instanceof Uint8Array ? cell.toHex() : String(cell ?? "");
}

/** A spreadsheet would take such text for a formula or a date; an apostrophe keeps it text. */
const NOT_TEXT = /^\s*[=+\-@]|^[\t\r]|^\d+\/\d+$/;

function csvField(cell: Cell): string {
  const text = typeof cell === "string" && NOT_TEXT.test(cell) ? `'${cell}` : plain(cell);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function jsonValue(cell: Cell): string {
  // JSON has no infinity, but every reader takes this number for one.
  if (cell === Infinity || cell === -Infinity) return `${cell < 0 ? "-" : ""}1e999`;
  return typeof cell === "bigint"
    ? String(cell)
    : JSON.stringify(cell instanceof Uint8Array ? plain(cell) : cell);
}

/** Numbers repeated names, so that no column is lost in a JSON object. */
function distinctNames(columns: string[]): string[] {
  const names = new Set<string>();
  for (const column of columns) {
    let name = column;
    for (let n = 2; names.has(name); n++) name = `${column}:${n}`;
    names.add(name);
  }
  return [...names];
}

/** Returns the number of rows. */
export function printTable(
  { columns, rows }: Rows,
  { csv, json }: { csv?: boolean; json?: boolean },
): number {
  const source = rows[Symbol.iterator]();
  const nextBatch = () => {
    const batch: Cell[][] = [];
    while (batch.length < BATCH) {
      const row = source.next();
      if (row.done) break;
      batch.push(row.value);
    }
    return batch;
  };
  const first = nextBatch();
  const oneLine = (cell: Cell) => plain(cell).replace(/\p{Cc}/gu, " ");
  const widths = columns.map((name, i) =>
    Math.max(name.length, ...first.map((row) => oneLine(row[i]).length))
  );
  const names = distinctNames(columns).map((name) => JSON.stringify(name));
  const line = (row: Cell[], n: number) => {
    if (json) {
      return `${n > 0 ? "," : ""}\n  {${
        row.map((c, i) => `${names[i]}: ${jsonValue(c)}`).join(", ")
      }}`;
    }
    if (csv) return `${row.map(csvField).join(",")}\n`;
    return `${row.map((cell, i) => oneLine(cell).padEnd(widths[i])).join("  ").trimEnd()}\n`;
  };

  print(json ? "[" : line(columns, 0) + (csv ? "" : line(widths.map((n) => "-".repeat(n)), 0)));
  let count = 0;
  for (let batch = first; batch.length > 0; batch = batch.length < BATCH ? [] : nextBatch()) {
    print(batch.map((row, i) => line(row, count + i)).join(""));
    count += batch.length;
  }
  if (json) print("\n]\n");
  return count;
}
