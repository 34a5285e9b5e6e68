/**
 * Queries for `audit --run`, and the judge of an engine's rows. The rows are right if SQL permits them:
 * in any order unless the query has one, with any of the tied rows under a limit, and with NULL sorted
 * first or last.
 */

import {
  InputError,
  type Mismatch,
  type Programs,
  type SortedTerm,
  type WholeProgram,
} from "../../engine/mod.ts";
import { attempt, ERROR } from "../sql/engines.ts";
import { INTEGER_LIMIT, largestResult } from "../sql/magnitudes.ts";
import { MOST } from "../sql/results.ts";
import { hasDivision, isCall, isPlan, subterms } from "../sql/terms.ts";
import { Choices, NO_QUERY } from "./choices.ts";
import { type Dialect, DIALECTS } from "./dialects.ts";
import { type NullOrder, QueryWriter } from "./plans.ts";
import { type Column, datumAt, type Select, textOf } from "./select.ts";
import {
  type Cell,
  CLAUSES,
  LARGEST_CELL,
  showCell,
  smallerTables,
  statementsFor,
  type Table,
  tablesFor,
} from "./tables.ts";

/** All that decides a query. */
interface Recipe {
  term: SortedTerm;
  seed: number;
  dialect: Dialect;
  tables: readonly Table[];
  /** If these are not given, the seed chooses them. */
  spellings?: readonly string[];
}

/** Groups of rows in order, each row as text. The rows of a group may come in any order. */
type Result = readonly (readonly string[])[];

const NULL_ORDERS: NullOrder[] = [
  { ASC: "LAST", DESC: "FIRST" },
  { ASC: "FIRST", DESC: "LAST" },
  { ASC: "LAST", DESC: "LAST" },
  { ASC: "FIRST", DESC: "FIRST" },
];

const clauseOf = (seed: number) => CLAUSES[seed % CLAUSES.length];

export const PROGRAMS: Programs<SortedTerm> = {
  sort: "Plan",
  literals: ["1", "2", "3"],
  dialects: Object.keys(DIALECTS),
  runsPerTerm: CLAUSES.length,
  of(term, seed, name, spellings) {
    if (mayOverflow(term)) return undefined;
    // PostgreSQL's SUM of counts is a NUMERIC, which its `/` does not truncate.
    const dialect = hasGroup(term) && DIALECTS[name].quotient === "/"
      ? { ...DIALECTS[name], quotient: undefined }
      : DIALECTS[name];
    const tables = tablesFor(term, clauseOf(seed), new Choices(seed));
    const recipe = { term, seed, dialect, tables, spellings };
    return programOf(recipe) ??
      (hasDivision(term) ? programOf(withSafeRows(recipe)) : undefined);
  },
};

const hasGroup = (term: SortedTerm) => subterms(term).some((part) => isCall(part, "group"));

/** Whether a number may not fit in an INTEGER. A cell may be a literal of the term, or a sum over many rows. */
function mayOverflow(term: SortedTerm): boolean {
  const parts = subterms(term);
  const literals = parts.map(({ name }) => Math.abs(Number(name))).filter((n) => n > 0);
  const cell = hasGroup(term) ? LARGEST_CELL * MOST.rows : Math.max(LARGEST_CELL, ...literals);
  const sqlOf = ({ name, isVariable }: SortedTerm) =>
    isVariable ? String(cell) : name.replace("null", "0");
  return literals.some((n) => n > INTEGER_LIMIT) ||
    parts.some((part) => largestResult(part, sqlOf) > INTEGER_LIMIT);
}

/** Keeps the rows at which no division fails. `CASE WHEN b <> 0 THEN a / b END` keeps those where b is 0. */
function withSafeRows(recipe: Recipe): Recipe {
  let tables = recipe.tables.map((table): Table => ({ ...table, rows: [] }));
  if (!written({ ...recipe, tables }, NULL_ORDERS[0])) return recipe;
  const longest = Math.max(...recipe.tables.map(({ rows }) => rows.length));
  for (let row = 0; row < longest; row++) {
    for (const [i, { rows }] of recipe.tables.entries()) {
      if (row >= rows.length) continue;
      const more = tables.with(i, { ...tables[i], rows: [...tables[i].rows, rows[row]] });
      if (written({ ...recipe, tables: more }, NULL_ORDERS[0])) tables = more;
    }
  }
  return { ...recipe, tables };
}

/** The query, and each result that it may have. Undefined if it divides by zero, or has too many results. */
function written(
  { term, seed, dialect, tables, spellings }: Recipe,
  nullOrder: NullOrder,
): { writer: QueryWriter; select: Select; results: Result[] } | undefined {
  const writer = new QueryWriter(new Choices(seed, spellings), dialect, tables, nullOrder);
  try {
    const found = attempt(() => {
      const select = writer.query(term, clauseOf(seed));
      const results = select.plan.rankings("PostgreSQL")?.map((ranking) =>
        ranking.map((tied) =>
          tied.map((row) => showRow(select.columns.map((column) => datumAt(row, column))))
        )
      );
      return results && { writer, select, results };
    });
    return found === ERROR ? undefined : found;
  } catch (error) {
    if (error !== NO_QUERY) throw error;
  }
}

function programOf(recipe: Recipe): WholeProgram | undefined {
  const first = written(recipe, NULL_ORDERS[0]);
  if (!first) return undefined;
  const { writer, select } = first;
  const others = writer.hasOpenOrder ? NULL_ORDERS.slice(1).map((one) => written(recipe, one)) : [];
  if (others.includes(undefined)) return undefined;
  const results = [first, ...others].flatMap((reading) => reading!.results);
  const tables = [...writer.named.values()];
  const [setup, query] = [tables.flatMap(statementsFor), textOf(select)];
  const spellings = [...writer.choices.spellings];
  const { hasOpenDivisor, hasZeroDivisor } = writer.expressions;
  // A planner may compute `1 / 0` before it has a row, and divide at a row that a filter or a join would drop.
  const mayDivideElsewhere = subterms(recipe.term).some(isPlan) ||
    tables.some(({ rows }) => rows.length === 0);
  return {
    request: { setup, tables, query },
    script: [...setup, query].map((statement) => `${statement};\n`).join(""),
    spellings,
    frame: writer.frame,
    mayFail: hasZeroDivisor || (hasOpenDivisor && mayDivideElsewhere),
    judge: ({ rows }) => mismatchOf(results, rowsIn(rows), select.columns),
    smaller: () =>
      smallerRecipes(recipe, spellings).flatMap((one) => [programOf(one) ?? []].flat()),
  };
}

function* smallerRecipes(recipe: Recipe, spellings: readonly string[]): Generator<Recipe> {
  for (const i of spellings.keys()) yield { ...recipe, spellings: spellings.toSpliced(i, 1) };
  for (const [i, table] of recipe.tables.entries()) {
    for (const smaller of smallerTables(table)) {
      yield { ...recipe, tables: recipe.tables.with(i, smaller) };
    }
  }
}

const showRow = (cells: readonly unknown[]) => `(${cells.map(showCell).join(", ")})`;

/** An engine may give a number as text, as in "2.00". */
function rowsIn(rows: unknown): Cell[][] {
  if (!Array.isArray(rows) || !rows.every(Array.isArray)) {
    throw new InputError('it has neither "error" nor "rows", a list of lists');
  }
  const read = (cell: unknown): Cell => {
    if (cell === null || typeof cell === "number" || typeof cell === "boolean") return cell;
    if (typeof cell === "string" && /^-?\d+(\.\d+)?$/.test(cell)) return Number(cell);
    throw new InputError(`${JSON.stringify(cell)} is no number, truth value or null`);
  };
  return rows.map((row) => row.map(read));
}

/** An engine may give a truth value as 0 or 1. */
function mismatchOf(
  results: readonly Result[],
  rows: Cell[][],
  columns: readonly Column[],
): Mismatch | undefined {
  const typed = (cell: Cell, i: number) =>
    columns[i]?.isTruth && (cell === 0 || cell === 1) ? cell === 1 : cell;
  const texts = rows.map((row) => showRow(row.map(typed)));
  if (results.some((result) => permits(result, texts))) return undefined;
  const isOrdered = results.some(({ length }) => length > 1);
  const show = (result: Result) =>
    result.map((tied) => tied.toSorted().join(" ")).join(" then ") || "no rows";
  const given = rows.map(showRow);
  return {
    expected: [...new Set(results.map(show))].join(", or "),
    got: show(isOrdered ? given.map((row) => [row]) : [given]),
  };
}

function permits(result: Result, rows: readonly string[]): boolean {
  const left = [...rows];
  const bagOf = (some: readonly string[]) => some.toSorted().join();
  return result.every((tied) => bagOf(left.splice(0, tied.length)) === bagOf(tied)) &&
    left.length === 0;
}
