/**
 * One SELECT while it is being written, with the rows that it may return. Clauses are added in SQL's order,
 * so `(limit 1 (sort x (filter p r)))` is one SELECT, and `(filter p (limit 1 r))` needs a subquery.
 */

import { Scalar } from "../../engine/mod.ts";
import type { Datum, Expression } from "../sql/expressions.ts";
import { type Plan, planOf, type Ranking } from "../sql/results.ts";
import { COLUMNS, type Columns, NULL_CELL, type Row } from "../sql/rows.ts";
import type { Cell } from "./tables.ts";

export interface Column {
  /** As in `TableColumn`. */
  key: string;
  /** Its place in the evaluator's rows, which also gives it its name outside this SELECT. */
  place: number;
  /** How the clauses of this SELECT write it: `a`, `t1.a` or `COUNT(*)`. */
  text: string;
  isTruth: boolean;
}

/** The parts that may follow FROM, in the order in which they act. */
export const PARTS = ["where", "group", "having", "distinct", "order", "offset", "limit"] as const;
export type Part = (typeof PARTS)[number];

export interface Select extends Partial<Record<Part, string>> {
  columns: readonly Column[];
  plan: Plan;
  /** What follows FROM; or if it `isCompound`, the whole of `… UNION ALL …`. */
  from: string;
  isCompound?: boolean;
  isJoin?: boolean;
}

export const nameOf = ({ place }: Column): string => COLUMNS[place];

export const setOf = (columns: readonly Column[]): Columns =>
  columns.reduce((set, { place }) => set | 1 << place, 0);

/** Whether a part, or one that acts later, is there already. */
export function hasFrom(select: Select, part: Part): boolean {
  return PARTS.slice(PARTS.indexOf(part)).some((one) => select[one] !== undefined);
}

/** `list` takes the place of the columns. */
export function textOf(select: Select, list = select.columns.map(itemOf).join(", ")): string {
  const { from, where, group, having, distinct, order, offset, limit } = select;
  return [
    select.isCompound ? from : `SELECT ${distinct ? `${distinct} ` : ""}${list} FROM ${from}`,
    where && `WHERE ${where}`,
    group && `GROUP BY ${group}`,
    having && `HAVING ${having}`,
    order && `ORDER BY ${order}`,
    ...limit?.startsWith("FETCH") ? [offset && `${offset} ROWS`, limit] : [limit, offset],
  ].filter(Boolean).join(" ");
}

function itemOf(column: Column): string {
  const name = nameOf(column);
  return column.text.replace(/^\w+\./, "") === name ? column.text : `${column.text} AS ${name}`;
}

/** The evaluator's cells have -1 for NULL and no truth values, so negative numbers move down by one. */
export function encoded(value: Datum | Cell): Scalar {
  if (value === null) return NULL_CELL;
  const number = value instanceof Scalar ? value : Scalar.of(Number(value));
  return number.isLess(0) ? number.sub(1) : number;
}

export function datumAt(row: Row, { place, isTruth }: Column): Datum {
  const cell = row[place];
  if (cell.equals(NULL_CELL)) return null;
  if (isTruth) return cell.equals(1);
  return cell.isLess(0) ? cell.add(1) : cell;
}

export function valueOfColumn(column: Column): Expression {
  const at = (row: Row) => datumAt(row, column);
  return { reads: 1 << column.place, varies: false, at, text: () => column.text };
}

/** A plan with each row changed, and in any order. `change` may divide by zero. */
export function mapped(plan: Plan, columns: Columns, change: (row: Row) => Row): Plan {
  const results = (_: unknown, ranking: Ranking) => [[ranking.flat().map(change)]];
  return planOf({ columns, inputs: [plan], keepsOrder: false, results });
}
