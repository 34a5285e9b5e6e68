/** Expressions, which work row by row in three-valued logic. Each operator has its meaning, its SQL and its SMT-LIB side by side. */

import { Scalar, UNSURE } from "../../engine/mod.ts";
import {
  CELLS,
  COLUMNS,
  type Columns,
  merged,
  NULL_CELL,
  NULL_ROW,
  placesOf,
  type Row,
  TABLE_COLUMNS,
} from "./rows.ts";

export type Datum = Scalar | boolean | null;

export interface Expression {
  reads: Columns;
  at(row: Row): Datum;
  /** As SQL. */
  text(): string;
  /** Set if it is a function of which nothing is known yet: a row that stands for any. */
  anyRow?: Row;
}

export const showDatum = (datum: Datum): string => String(datum).toUpperCase();

export function constantOf(datum: Datum): Expression {
  return { reads: 0, at: () => datum, text: () => showDatum(datum) };
}

export function columnAt(place: number): Expression {
  return {
    reads: 1 << place,
    at: (row) => row[place].equals(NULL_CELL) ? null : row[place],
    text: () => COLUMNS[place],
  };
}

export function sameDatum(a: Datum, b: Datum): boolean {
  return a instanceof Scalar && b instanceof Scalar ? a.equals(b) : a === b;
}

export interface RowOperator {
  signature: string;
  // deno-lint-ignore no-explicit-any -- the signature says which are numbers
  apply(...args: any[]): Datum;
  sql(...args: string[]): string;
  /** The body of a definition over `a`, `b` and `c`, in the sort `V` of `prover/formulas.ts`. */
  smt: string;
  meaning: string;
}

/** NULL if an argument is. `smt` is over the integers `x` and `y`. */
function strict(
  signature: string,
  meaning: string,
  sql: string,
  smt: string,
  f: (a: Scalar, b: Scalar) => Datum,
): RowOperator {
  return {
    signature,
    meaning,
    apply: (a, b) => a === null || b === null ? null : f(a, b),
    sql: (a, b) => sql.replace(/\b[xy]\b/g, (name) => name === "x" ? a : b),
    smt: sql.includes("y")
      ? `(ite (or (= a null) (= b null)) null (let ((x (int a)) (y (int b))) ${smt}))`
      : `(ite (= a null) null (let ((x (int a))) ${smt}))`,
  };
}

const ARITHMETIC = "Num Num -> Num";
const comparison = (sign: string, meaning: string, f: (a: Scalar, b: Scalar) => boolean) =>
  strict("Num Num -> Truth", meaning, `(x ${sign} y)`, `(truth (${sign} x y))`, f);
const QUOTIENT = "(ite (< x 0) (- (div (- x) y)) (div x y))";

const and = (p: Datum, q: Datum) => p === false || q === false ? false : p === null ? null : q;
const atMost = (a: Scalar | null, b: Scalar | null) => a && b && !b.isLess(a);

export const ROW_OPERATORS: Record<string, RowOperator> = {
  "and": {
    signature: "Truth Truth -> Truth",
    meaning: "and",
    apply: and,
    sql: (p, q) => `(${p} AND ${q})`,
    smt: "(ite (or (= a no) (= b no)) no (ite (= a null) null b))",
  },
  "or": {
    signature: "Truth Truth -> Truth",
    meaning: "or",
    apply: (p, q) => p === true || q === true ? true : p === null ? null : q,
    sql: (p, q) => `(${p} OR ${q})`,
    smt: "(ite (or (= a yes) (= b yes)) yes (ite (= a null) null b))",
  },
  "not": strict("Truth -> Truth", "not", "(NOT x)", "(truth (= x 0))", (p) => !p),
  "=": strict("?s ?s -> Truth", "equal", "(x = y)", "(truth (= x y))", sameDatum),
  "<>": strict(
    "?s ?s -> Truth",
    "different",
    "(x <> y)",
    "(truth (distinct x y))",
    (a, b) => !sameDatum(a, b),
  ),
  "<": comparison("<", "less", (a, b) => a.isLess(b)),
  "<=": comparison("<=", "less or equal", (a, b) => !b.isLess(a)),
  ">": comparison(">", "greater", (a, b) => b.isLess(a)),
  ">=": comparison(">=", "greater or equal", (a, b) => !a.isLess(b)),
  "+": strict(ARITHMETIC, "sum", "(x + y)", "(num (+ x y))", (a, b) => a.add(b)),
  "-": strict(ARITHMETIC, "difference", "(x - y)", "(num (- x y))", (a, b) => a.sub(b)),
  "*": strict(ARITHMETIC, "product", "(x * y)", "(num (* x y))", (a, b) => a.mul(b)),
  "/": strict(
    ARITHMETIC,
    "quotient, toward zero; NULL for a divisor of 0",
    "(x / NULLIF(y, 0))",
    `(ite (= y 0) null (num ${QUOTIENT}))`,
    (a, b) => b.equals(0) ? null : a.quotient(b),
  ),
  "%": strict(
    ARITHMETIC,
    "remainder, with the dividend's sign",
    "(x % NULLIF(y, 0))",
    `(ite (= y 0) null (num (- x (* y ${QUOTIENT}))))`,
    (a, b) => b.equals(0) ? null : a.sub(b.mul(a.quotient(b))),
  ),
  "neg": strict("Num -> Num", "negation", "(- x)", "(num (- x))", (a) => a.mul(-1)),
  "abs": strict(
    "Num -> Num",
    "absolute value",
    "ABS(x)",
    "(num (abs x))",
    (a) => a.isLess(0) ? a.mul(-1) : a,
  ),
  "is-null": {
    signature: "?s -> Truth",
    meaning: "is NULL",
    apply: (a) => a === null,
    sql: (a) => `(${a} IS NULL)`,
    smt: "(truth (= a null))",
  },
  "not-distinct": {
    signature: "?s ?s -> Truth",
    meaning: "equal, or both NULL",
    apply: sameDatum,
    sql: (a, b) => `(${a} IS NOT DISTINCT FROM ${b})`,
    smt: "(truth (= a b))",
  },
  "coalesce": {
    signature: "?s ?s -> ?s",
    meaning: "the first unless it is NULL",
    apply: (a, b) => a ?? b,
    sql: (a, b) => `COALESCE(${a}, ${b})`,
    smt: "(ite (= a null) b a)",
  },
  "nullif": {
    signature: "?s ?s -> ?s",
    meaning: "the first, or NULL if it is the second",
    apply: (a, b) => sameDatum(a, b) ? null : a,
    sql: (a, b) => `NULLIF(${a}, ${b})`,
    smt: "(ite (= a b) null a)",
  },
  "if": {
    signature: "Truth ?s ?s -> ?s",
    meaning: "CASE",
    apply: (p, a, b) => p ? a : b,
    sql: (p, a, b) => `CASE WHEN ${p} THEN ${a} ELSE ${b} END`,
    smt: "(ite (= a yes) b c)",
  },
  "between": {
    signature: "Num Num Num -> Truth",
    meaning: "the first is from the second to the third",
    apply: (x, low, high) => and(atMost(low, x), atMost(x, high)),
    sql: (x, low, high) => `(${x} BETWEEN ${low} AND ${high})`,
    smt: "(|sql and| (|sql <=| b a) (|sql <=| a c))",
  },
};

/** An operator on expressions. On constants it gives a constant at once. */
export function rowwise(name: string, ...args: Expression[]): Expression {
  const { apply, sql } = ROW_OPERATORS[name];
  const at = (row: Row) => apply(...args.map((arg) => arg.at(row)));
  const reads = args.reduce((all, arg) => all | arg.reads, 0);
  let value: Datum | undefined;
  const constant = () => value === undefined ? value = at(NULL_ROW) : value;
  return reads === 0
    ? { reads, at: constant, text: () => showDatum(constant()) }
    : { reads, at, text: () => sql(...args.map((arg) => arg.text())), anyRow: anyRowOf(args) };
}

function anyRowOf(parts: readonly Expression[]): Row | undefined {
  return parts.reduce(
    (row: Row | undefined, { anyRow, reads }) =>
      anyRow ? merged(row ?? NULL_ROW, anyRow, reads) : row,
    undefined,
  );
}

/** An aggregate's column may hold more than a table's. */
const AGGREGATE_CELLS = [...CELLS, Scalar.of(3), Scalar.of(99)];

/** Every row that the random tables can have, as far as these columns go. */
export function rowsOver(columns: Columns): Row[] {
  return placesOf(columns).reduce(
    (rows: Row[], place) =>
      rows.flatMap((row) =>
        (place < TABLE_COLUMNS ? CELLS : AGGREGATE_CELLS).map((cell) => row.with(place, cell))
      ),
    [NULL_ROW],
  );
}

/** A few rows that tell most expressions apart. */
export const PROBE_ROWS: readonly Row[] = Array.from(
  { length: 12 },
  (_, i) =>
    COLUMNS.map((_, place) => CELLS[(i + place * (i >> 2) + (i * place >> 3)) % CELLS.length]),
);

const MOST_COLUMNS_TO_TRY = 3;

/** The rows at which to compare two expressions. */
export function rowsFor({ reads, anyRow }: Expression): readonly Row[] {
  return anyRow
    ? [anyRow]
    : placesOf(reads).length > MOST_COLUMNS_TO_TRY
    ? PROBE_ROWS
    : rowsOver(reads);
}

/** Whether a test holds at every row over some columns. Of a function that is still open, nobody can tell. */
export function atEveryRow(
  expression: Expression,
  columns: Columns,
  test: (datum: Datum) => boolean,
): boolean | typeof UNSURE {
  if ((expression.anyRow && columns !== 0) || placesOf(columns).length > 2 * MOST_COLUMNS_TO_TRY) {
    return UNSURE;
  }
  return rowsOver(columns).every((row) => test(expression.at(row)));
}
