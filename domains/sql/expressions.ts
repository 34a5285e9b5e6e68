/** The value of an expression: the columns that it reads, and its result at each row. */

import { Scalar, UNSURE } from "../../engine/mod.ts";
import { attempt, type Engine, type EngineDependent, enginesFor, ERROR } from "./engines.ts";
import {
  CELLS,
  COLUMNS,
  type Columns,
  isWithin,
  merged,
  NULL_CELL,
  NULL_ROW,
  placesOf,
  type Row,
  TABLE_COLUMNS,
} from "./rows.ts";

export type Datum = Scalar | boolean | null;

export interface Expression extends EngineDependent {
  reads: Columns;
  /** Raises an error where the engine would. */
  at(row: Row, engine: Engine): Datum;
  /** As SQL. */
  text(): string;
  /** Set in the bounded check, where a variable is an unknown function: a row of symbols, which stands for any. */
  anyRow?: Row;
}

export const showDatum = (datum: Datum): string => String(datum).toUpperCase();

/** A class, since a search makes millions of these, and each would otherwise need functions of its own. */
class Literal implements Expression {
  readonly reads = 0;
  readonly varies = false;

  constructor(readonly datum: Datum) {}

  at(): Datum {
    return this.datum;
  }

  text(): string {
    return showDatum(this.datum);
  }
}

const [NULL, TRUE, FALSE] = [null, true, false].map((datum) => new Literal(datum));

export function constantOf(datum: Datum): Expression {
  return datum === null
    ? NULL
    : datum === true
    ? TRUE
    : datum === false
    ? FALSE
    : new Literal(datum);
}

export const isLiteral = (e: Expression): e is Literal => e instanceof Literal;

const OF_COLUMNS = COLUMNS.map((name, place): Expression => ({
  reads: 1 << place,
  varies: false,
  at: (row) => row[place].equals(NULL_CELL) ? null : row[place],
  text: () => name,
}));

export const columnAt = (place: number): Expression => OF_COLUMNS[place];

export function sameDatum(a: Datum, b: Datum): boolean {
  return a instanceof Scalar && b instanceof Scalar ? a.equals(b) : a === b;
}

/** Whether the left expression has a result at a row, and the right one has another, or fails. */
export function differAt(left: Expression, right: Expression, row: Row, engine: Engine): boolean {
  if (!left.varies && !right.varies) return !sameDatum(left.at(row, engine), right.at(row, engine));
  const expected = attempt(() => left.at(row, engine));
  if (expected === ERROR) return false;
  const found = attempt(() => right.at(row, engine));
  return found === ERROR || !sameDatum(expected, found);
}

/** Whether two expressions, as the sides of a rule, refute it in one of the engines. */
export function expressionsDiffer(left: Expression, right: Expression): boolean {
  if (!isWithin(right.reads, left.reads)) return true;
  if (isLiteral(left) && isLiteral(right)) {
    return !sameDatum(left.datum, right.datum);
  }
  const rows = rowsFor(left);
  return enginesFor(left, right).some((engine) =>
    rows.some((row) => differAt(left, right, row, engine))
  );
}

/** An aggregate's column may hold more than a table's. */
const AGGREGATE_CELLS = [...CELLS, Scalar.of(3), Scalar.of(99)];

const ROWS_OVER = new Map<Columns, readonly Row[]>();

/** Every row that the random tables can have, as far as these columns go. */
function rowsOver(columns: Columns): readonly Row[] {
  return ROWS_OVER.getOrInsertComputed(columns, () =>
    placesOf(columns).reduce(
      (rows: Row[], place) =>
        rows.flatMap((row) =>
          (place < TABLE_COLUMNS ? CELLS : AGGREGATE_CELLS).map((cell) => row.with(place, cell))
        ),
      [NULL_ROW],
    ));
}

/** A few rows that tell most expressions apart. */
export const PROBE_ROWS: readonly Row[] = Array.from(
  { length: 12 },
  (_, i) =>
    COLUMNS.map((_, place) => CELLS[(i + place * (i >> 2) + (i * place >> 3)) % CELLS.length]),
);

const MOST_COLUMNS_TO_TRY = 3;

/** What an `Application` needs of its operator. */
export interface RowFunction {
  evaluate(args: readonly Expression[], row: Row, engine: Engine): Datum;
  sql(...args: string[]): string;
}

/**
 * An operator on expressions. It remembers its results once it is in frequent use: a search builds thousands
 * of expressions over `(+ a b)`, and random tables have only 16 different rows of those two columns.
 */
export class Application implements Expression {
  readonly reads: Columns = 0;
  readonly anyRow?: Row;
  readonly #places: readonly number[];
  /** How often it is still to be evaluated before it gets a table, or `NEVER`. */
  #callsLeft: number;
  #table?: (Datum | undefined)[];

  /** `varies` is given as true if the operator itself depends on the engine. */
  constructor(
    private operator: RowFunction,
    private args: readonly Expression[],
    public varies: boolean,
  ) {
    for (const { reads, varies, anyRow } of args) {
      this.reads |= reads;
      this.varies ||= varies;
      if (anyRow) this.anyRow = merged(this.anyRow ?? NULL_ROW, anyRow, reads);
    }
    this.#places = placesOf(this.reads);
    const { length } = this.#places;
    this.#callsLeft = this.varies || length > MOST_COLUMNS_TO_TRY
      ? NEVER
      : CELLS.length ** length - 1;
  }

  at(row: Row, engine: Engine): Datum {
    if (this.#callsLeft > 0) this.#callsLeft--;
    const index = this.#callsLeft === 0 ? indexOfRow(row, this.#places) : -1;
    if (index < 0) return this.operator.evaluate(this.args, row, engine);
    const table = this.#table ??= new Array(CELLS.length ** this.#places.length);
    if (table[index] === undefined) table[index] = this.operator.evaluate(this.args, row, engine);
    return table[index]!;
  }

  text(): string {
    if (this.reads === 0 && !this.varies) return showDatum(this.at(NULL_ROW, "SQLite"));
    return this.operator.sql(...this.args.map((arg) => arg.text()));
  }
}

const NEVER = -1;

/** The number of a row among those that random tables can have in some columns, or -1. */
function indexOfRow(row: Row, places: readonly number[]): number {
  let index = 0;
  for (const place of places) {
    const digit = CELLS.indexOf(row[place]);
    if (digit < 0) return -1;
    index = CELLS.length * index + digit;
  }
  return index;
}

/** The rows at which to compare two expressions. */
export function rowsFor({ reads, anyRow }: Expression): readonly Row[] {
  return anyRow
    ? [anyRow]
    : placesOf(reads).length > MOST_COLUMNS_TO_TRY
    ? PROBE_ROWS
    : rowsOver(reads);
}

/** Whether a test holds at every row over some columns. That cannot be told of an unknown function. */
export function atEveryRow(
  expression: Expression,
  columns: Columns,
  test: (row: Row) => boolean,
): boolean | typeof UNSURE {
  if ((expression.anyRow && columns !== 0) || placesOf(columns).length > 2 * MOST_COLUMNS_TO_TRY) {
    return UNSURE;
  }
  return rowsOver(columns).every(test);
}

/** Whether a condition is true at every row. If that is so in one engine only, it cannot be told. */
export function holds(condition: Expression): boolean | typeof UNSURE {
  const [first, second = first] = enginesFor(condition).map((engine) =>
    atEveryRow(
      condition,
      condition.reads,
      (row) => attempt(() => condition.at(row, engine)) === true,
    )
  );
  return first === second ? first : UNSURE;
}
