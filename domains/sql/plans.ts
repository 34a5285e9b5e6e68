/**
 * The operators that give plans. A plan has no value if something in it reads a column that is not there.
 * An expression in a plan is evaluated at every row, or pair of rows, that reaches it.
 */

import type { Scalar, SortedOperator } from "../../engine/mod.ts";
import type { Engine } from "./engines.ts";
import { type Expression, sameDatum } from "./expressions.ts";
import {
  MOST,
  NO_ROWS,
  type Operation,
  type Plan,
  planOf,
  type Ranking,
  rowsIn,
} from "./results.ts";
import {
  type Columns,
  distinctRows,
  isWithin,
  merged,
  NULL_ROW,
  type Row,
  type Rows,
  sameRow,
  subtract,
} from "./rows.ts";

export const KINDS = ["inner", "left", "right", "full", "semi", "anti"] as const;
export type Kind = (typeof KINDS)[number];

export interface Aggregate {
  reads: Columns;
  /** The place of the column that it gives. */
  place: number;
  of(rows: Rows): Scalar;
  text(): string;
}

/** A plan that has its rows in any order, whatever that of its inputs. */
function unordered(
  columns: Columns,
  inputs: Operation["inputs"],
  rowsOf: (a: Rows, b: Rows) => Rows,
): Plan {
  return planOf({
    columns,
    inputs,
    keepsOrder: false,
    results: (_, first, second) => [[rowsOf(rowsIn(first), rowsIn(second))]],
  });
}

function filter(p: Expression, r: Plan): Plan | undefined {
  if (!isWithin(p.reads, r.columns)) return undefined;
  return planOf({
    columns: r.columns,
    inputs: [r],
    keepsOrder: r.keepsOrder,
    varies: p.varies,
    results: (engine, ranking) => [
      ranking.map((tied) => tied.filter((row) => p.at(row, engine) === true)),
    ],
  });
}

function join(kind: Kind, p: Expression, l: Plan, r: Plan): Plan | undefined {
  if (l.columns & r.columns || !isWithin(p.reads, l.columns | r.columns)) return undefined;
  const isTest = kind === "semi" || kind === "anti";
  return planOf({
    columns: isTest ? l.columns : l.columns | r.columns,
    inputs: [l, r],
    keepsOrder: false,
    varies: p.varies,
    results(engine, first, second) {
      const left = rowsIn(first);
      const right = rowsIn(second);
      if (left.length * right.length > MOST.rows) return [undefined];
      return [[joinedRows(kind, p, left, right, r.columns, engine)]];
    },
  });
}

function joinedRows(
  kind: Kind,
  on: Expression,
  left: Rows,
  right: Rows,
  rightColumns: Columns,
  engine: Engine,
): Rows {
  // Stopping at a row's first match saves cases in the bounded check, but could pass over an error.
  const mayStop = (kind === "semi" || kind === "anti") && !on.varies;
  const matches: { a: number; b: number; row: Row }[] = [];
  for (let a = 0; a < left.length; a++) {
    for (let b = 0; b < right.length; b++) {
      const row = merged(left[a], right[b], rightColumns);
      if (on.at(row, engine) !== true) continue;
      matches.push({ a, b, row });
      if (mayStop) break;
    }
  }
  if (kind === "semi" || kind === "anti") {
    return left.filter((_, i) => matches.some(({ a }) => a === i) === (kind === "semi"));
  }
  const rows = matches.map(({ row }) => row);
  if (kind === "left" || kind === "full") {
    left.forEach((row, i) => {
      if (!matches.some(({ a }) => a === i)) rows.push(merged(row, NULL_ROW, rightColumns));
    });
  }
  if (kind === "right" || kind === "full") {
    right.forEach((row, i) => {
      if (!matches.some(({ b }) => b === i)) rows.push(merged(NULL_ROW, row, rightColumns));
    });
  }
  return rows;
}

/** A plan with the order of `r`, whose rows need no work. */
function viewOf(r: Plan, columns: Columns, varies: boolean, rankings: Plan["rankings"]): Plan {
  const { keepsOrder, hasOrderedVariable } = r;
  return { columns, rankings, varies, keepsOrder, hasOrderedVariable };
}

function project(columns: Columns, r: Plan): Plan | undefined {
  if (!isWithin(columns, r.columns)) return undefined;
  return viewOf(r, columns, r.varies, (engine) => r.rankings(engine));
}

function group(keys: Columns, f: Aggregate, r: Plan): Plan | undefined {
  if (!isWithin(keys | f.reads, r.columns) || r.columns >> f.place & 1) return undefined;
  return unordered(
    keys | 1 << f.place,
    [r],
    (rows) =>
      (keys === 0 ? [NULL_ROW] : distinctRows(rows, keys)).map((key) =>
        key.with(f.place, f.of(rows.filter((row) => sameRow(key, row, keys))))
      ),
  );
}

function sort(e: Expression, r: Plan): Plan | undefined {
  if (!isWithin(e.reads, r.columns)) return undefined;
  return planOf({
    columns: r.columns,
    inputs: [r],
    keepsOrder: true,
    varies: true,
    results: (engine, ranking) => [sorted(rowsIn(ranking), e, engine)],
  });
}

function sorted(rows: Rows, e: Expression, engine: Engine): Ranking {
  const nulls: Row[] = [];
  const groups: { key: Scalar; rows: Row[] }[] = [];
  for (const row of rows) {
    const key = e.at(row, engine) as Scalar | null;
    if (key === null) {
      nulls.push(row);
      continue;
    }
    const place = groups.findIndex((other) => !other.key.isLess(key));
    if (place >= 0 && sameDatum(groups[place].key, key)) groups[place].rows.push(row);
    else groups.splice(place < 0 ? groups.length : place, 0, { key, rows: [row] });
  }
  const numbers = groups.map((group) => group.rows);
  return engine === "SQLite" ? [nulls, ...numbers] : [...numbers, nulls];
}

/** Every way to part some rows into so many and the rest. */
function* partings(rows: Rows, count: number): Generator<[Rows, Rows]> {
  if (count === 0) return yield [[], rows];
  if (count === rows.length) return yield [rows, []];
  const [first, ...others] = rows;
  for (const [taken, left] of partings(others, count - 1)) yield [[first, ...taken], left];
  for (const [taken, left] of partings(others, count)) yield [taken, [first, ...left]];
}

type Part = "before" | "after";

/** A part of a ranking that is cut after so many rows. A cut through tied rows may put any of them first. */
function cuts(ranking: Ranking, count: Scalar, part: Part): Iterable<Ranking> {
  let before = 0;
  for (let i = 0; i < ranking.length; i++) {
    const taken = ranking[i].findIndex((_, own) => count.isLess(before + own + 1));
    before += ranking[i].length;
    if (taken < 0) continue;
    if (taken === 0) return [part === "before" ? ranking.slice(0, i) : ranking.slice(i)];
    return partings(ranking[i], taken).map(([first, rest]) =>
      part === "before" ? [...ranking.slice(0, i), first] : [rest, ...ranking.slice(i + 1)]
    );
  }
  return part === "before" ? [ranking] : NO_ROWS;
}

/** `limit` keeps the part before the cut, and `offset` the part after it. A negative count has no value. */
const cutting = (part: Part) => (n: Expression, r: Plan): Plan | undefined => {
  if (n.reads !== 0 || countOf(n, "SQLite")?.isLess(0)) return undefined;
  return planOf({
    columns: r.columns,
    inputs: [r],
    keepsOrder: r.keepsOrder,
    varies: n.varies,
    results(engine, ranking) {
      const count = countOf(n, engine);
      return count === null ? [ranking] : cuts(ranking, count, part);
    },
  });
};

const countOf = (n: Expression, engine: Engine) => n.at(NULL_ROW, engine) as Scalar | null;

const onBags = (
  meaning: string,
  f: (a: Rows, b: Rows, columns: Columns) => Rows,
): SortedOperator => ({
  signature: "Plan Plan -> Plan",
  evaluate: (l: Plan, r: Plan) =>
    l.columns === r.columns
      ? unordered(l.columns, [l, r], (a, b) => f(a, b, l.columns))
      : undefined,
  meaning,
});

export const PLAN_OPERATORS: Record<string, SortedOperator> = {
  "filter": {
    signature: "Truth Plan -> Plan",
    evaluate: filter,
    meaning: "the rows at which the test is true",
  },
  "project": {
    signature: "Cols Plan -> Plan",
    evaluate: project,
    meaning: "only these columns",
  },
  "join": {
    signature: "Kind Truth Plan Plan -> Plan",
    evaluate: join,
    meaning: "a join of plans that share no column",
  },
  "distinct": {
    signature: "Plan -> Plan",
    evaluate: (r: Plan) => unordered(r.columns, [r], (rows) => distinctRows(rows, r.columns)),
    meaning: "each row once",
  },
  "union-all": onBags("the rows of both", (a, b) => a.concat(b)),
  "except-all": onBags("the difference of bags", (a, b, columns) => subtract(a, b, columns).left),
  "intersect-all": onBags(
    "the intersection of bags",
    (a, b, columns) => subtract(a, b, columns).removed,
  ),
  "group": {
    signature: "Cols Agg Plan -> Plan",
    evaluate: group,
    meaning: "a row for each value of the keys; with no keys, always one",
  },
  "sort": {
    signature: "Num Plan -> Plan",
    evaluate: sort,
    meaning: "in order, with ties in any; NULL is first in SQLite, and last in PostgreSQL",
  },
  "limit": {
    signature: "Num Plan -> Plan",
    evaluate: cutting("before"),
    meaning: "the first so many rows; all if that is NULL",
  },
  "offset": {
    signature: "Num Plan -> Plan",
    evaluate: cutting("after"),
    meaning: "all but the first so many rows",
  },
  "empty": {
    signature: "Plan -> Plan",
    evaluate: (r: Plan) => viewOf(r, r.columns, false, () => NO_ROWS),
    meaning: "its columns, and no row",
  },
};
