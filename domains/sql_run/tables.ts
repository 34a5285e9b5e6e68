/**
 * The tables of a query. A variable for a plan is a table of one or two integer columns and a few rows. An
 * expression outside any plan gets a table with a column for each of its variables, and many rows.
 */

import type { SortedTerm } from "../../engine/mod.ts";
import { isCall, isPlan, subterms, variablesOf } from "../sql/terms.ts";
import type { Choices } from "./choices.ts";

export type Cell = number | boolean | null;

export interface TableColumn {
  /** The variable that it stands for, or one of ours. Unlike its name in SQL, this survives shrinking. */
  key: string;
  type: "INTEGER" | "BOOLEAN";
  isNotNull: boolean;
}

export interface Table {
  /** The variable that it stands for, or one of `INPUTS`. */
  key: string;
  columns: readonly TableColumn[];
  rows: readonly (readonly Cell[])[];
}

/** Where an expression is tried. */
export const CLAUSES = ["SELECT", "WHERE", "ON"] as const;
export type Clause = (typeof CLAUSES)[number];

/** The keys of an expression's tables. Only `ON` needs the second. */
export const INPUTS = ["(left)", "(right)"] as const;
/** The key of the column that a number is compared with, to make a condition of it. */
export const SPARE = "(spare)";

/** No cell is larger than this in magnitude, unless a literal of the term is. */
export const LARGEST_CELL = 3;

/** Few values make joins match, and rows repeat. */
const PLAN_CELLS: Cell[][] = [[null, 0, 1, 2], [null, 1, 1, 2], [null, -1, 0, 1, 2, 3], [0, 1, 2]];
const PLAN_COLUMNS = [[1], [1, 2], [1, 2]];
const PLAN_ROWS = [0, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5];
const INPUT_ROWS = { alone: [3, 24, 24, 24], joined: [2, 5, 6, 6] };
const NOT_NULL_ODDS = 0.15;

export function tablesFor(term: SortedTerm, clause: Clause, choices: Choices): Table[] {
  const plans = variablesOf([term], "Plan").map((key) => {
    const columns = choices.pick(`columns of ${key}`, PLAN_COLUMNS).map((i) =>
      column(`${key}.${i}`, "Num", choices)
    );
    const cells = choices.pick(`cells of ${key}`, PLAN_CELLS);
    return filled(key, columns, choices.pick(`rows of ${key}`, PLAN_ROWS), cells, choices);
  });
  return isPlan(term) ? plans : [...inputsOf(term, clause, choices), ...plans];
}

function inputsOf(term: SortedTerm, clause: Clause, choices: Choices): Table[] {
  const sorts = new Map(outerVariables(term).map(({ name, sort }) => [name, sort]));
  const count = clause === "ON" ? 2 : 1;
  if (term.sort === "Num" && clause !== "SELECT") sorts.set(SPARE, "Num");
  while (sorts.size < count) sorts.set(`(unused ${sorts.size})`, "Num");
  const columns = Array.from(sorts, ([key, sort]) => column(key, sort, choices));
  const literals = subterms(term).map(({ name }) => Number(name)).filter(Number.isInteger);
  const numbers = [...new Set([null, 0, 1, 2, -1, -LARGEST_CELL, ...literals])];
  return INPUTS.slice(0, count).map((key, side) => {
    const length = choices.pick(`rows of ${key}`, INPUT_ROWS[count === 1 ? "alone" : "joined"]);
    return filled(key, columns.filter((_, i) => i % count === side), length, numbers, choices);
  });
}

/** Those that are not within a subquery: `e` alone in `(in e x r)`. */
function outerVariables(term: SortedTerm): SortedTerm[] {
  if (isPlan(term)) return [];
  if (term.isVariable) return [term];
  return (isCall(term, "in") ? term.args.slice(0, 1) : term.args).flatMap(outerVariables);
}

function column(key: string, sort: string, choices: Choices): TableColumn {
  const isNotNull = choices.random(`${key} is not null`) < NOT_NULL_ODDS;
  return { key, type: sort === "Num" ? "INTEGER" : "BOOLEAN", isNotNull };
}

function filled(
  key: string,
  columns: TableColumn[],
  length: number,
  numbers: readonly Cell[],
  choices: Choices,
): Table {
  const cellOf = ({ key, type, isNotNull }: TableColumn, row: number) => {
    const cells = type === "INTEGER" ? numbers : [null, false, true];
    return choices.pick(`${key} at ${row}`, cells.filter((cell) => !isNotNull || cell !== null));
  };
  const rows = Array.from({ length }, (_, row) => columns.map((one) => cellOf(one, row)));
  return { key, columns, rows };
}

/** The table with half of its rows, with one row or column fewer, or without a `NOT NULL`. */
export function* smallerTables(table: Table): Generator<Table> {
  const { columns, rows } = table;
  for (let size = rows.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < rows.length; start += size) {
      yield { ...table, rows: rows.toSpliced(start, size) };
    }
  }
  for (const [i, one] of columns.entries()) {
    if (columns.length > 1) {
      const narrower = rows.map((row) => row.toSpliced(i, 1));
      yield { ...table, columns: columns.toSpliced(i, 1), rows: narrower };
    }
    if (one.isNotNull) yield { ...table, columns: columns.with(i, { ...one, isNotNull: false }) };
  }
}

export const showCell = (cell: unknown): string => String(cell).toUpperCase();

/** A table as the protocol has it. */
export interface NamedTable {
  name: string;
  columns: { name: string; type: TableColumn["type"]; nullable: boolean }[];
  rows: Table["rows"];
}

export function statementsFor({ name, columns, rows }: NamedTable): string[] {
  const declared = columns.map(({ name, type, nullable }) =>
    `${name} ${type}${nullable ? "" : " NOT NULL"}`
  );
  const values = rows.map((row) => `(${row.map(showCell).join(", ")})`);
  return [
    `CREATE TABLE ${name} (${declared.join(", ")})`,
    ...rows.length > 0 ? [`INSERT INTO ${name} VALUES ${values.join(", ")}`] : [],
  ];
}
