/**
 * The operators that give plans. A plan has no value if something in it reads a column that is not there.
 * An expression in a plan is evaluated at every row, or pair of rows, that reaches it.
 */

import type { Scalar, SortedOperator } from "../../engine/mod.ts";
import type { Engine } from "./engines.ts";
import { type Expression, sameDatum } from "./expressions.ts";
import { MOST, type Plan, planOf, type Ranking, rowsIn } from "./results.ts";
import {
  type Columns,
  distinctRows,
  isWithin,
  merged,
  NULL_ROW,
  type Row,
  sameRow,
  subtract,
} from "./rows.ts";

export const KINDS = ["inner", "left", "right", "full", "semi", "anti"] as const;
export type Kind = (typeof KINDS)[number];

export interface Aggregate {
  reads: Columns;
  /** The place of the column that it gives. */
  place: number;
  of(rows: readonly Row[]): Scalar;
  text(): string;
}

/** A plan that has its rows in any order, whatever that of its inputs. */
function unordered(columns: Columns, inputs: Plan[], rowsOf: (...bags: Row[][]) => Row[]): Plan {
  return planOf({
    columns,
    inputs,
    keepsOrder: false,
    results: (_, ...rankings) => [[rowsOf(...rankings.map(rowsIn))]],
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
  const pair = (a: Row, b: Row) => merged(a, b, r.columns);
  const joined = (left: Row[], right: Row[], engine: Engine): Row[] => {
    const match = (a: Row, b: Row) => p.at(pair(a, b), engine) === true;
    // Stopping at the first match saves cases in the bounded check, but could pass over an error.
    if (p.varies) { for (const a of left) for (const b of right) match(a, b); }
    const hasMatch = (a: Row) => right.some((b) => match(a, b));
    if (isTest) return left.filter((a) => hasMatch(a) === (kind === "semi"));
    const rows: Row[] = [];
    for (const a of left) for (const b of right) if (match(a, b)) rows.push(pair(a, b));
    if (kind === "left" || kind === "full") {
      rows.push(...left.filter((a) => !hasMatch(a)).map((a) => pair(a, NULL_ROW)));
    }
    if (kind === "right" || kind === "full") {
      const alone = right.filter((b) => !left.some((a) => match(a, b)));
      rows.push(...alone.map((b) => pair(NULL_ROW, b)));
    }
    return rows;
  };
  return planOf({
    columns: isTest ? l.columns : l.columns | r.columns,
    inputs: [l, r],
    keepsOrder: false,
    varies: p.varies,
    results(engine, ...rankings) {
      const [left, right] = rankings.map(rowsIn);
      return [left.length * right.length > MOST.rows ? undefined : [joined(left, right, engine)]];
    },
  });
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

function sorted(rows: Row[], e: Expression, engine: Engine): Ranking {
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
function* partings(rows: readonly Row[], count: number): Generator<[Row[], Row[]]> {
  if (count === 0 || count === rows.length) {
    return yield count === 0 ? [[], [...rows]] : [[...rows], []];
  }
  const [first, ...others] = rows;
  for (const [taken, left] of partings(others, count - 1)) yield [[first, ...taken], left];
  for (const [taken, left] of partings(others, count)) yield [taken, [first, ...left]];
}

/** Every way to cut a ranking after so many rows. A cut through tied rows may put any of them first. */
function cuts(ranking: Ranking, count: Scalar): IteratorObject<[Ranking, Ranking]> {
  let before = 0;
  for (const [i, tied] of ranking.entries()) {
    const taken = [...tied.keys()].find((own) => count.isLess(before + own + 1));
    before += tied.length;
    if (taken === undefined) continue;
    return partings(tied, taken).map((
      [first, rest],
    ) => [[...ranking.slice(0, i), first], [rest, ...ranking.slice(i + 1)]]);
  }
  return Iterator.from<[Ranking, Ranking]>([[ranking, []]]);
}

/** `limit` keeps the part before the cut, and `offset` the part after it. A negative count has no value. */
const cutting = (part: "before" | "after") => (n: Expression, r: Plan): Plan | undefined => {
  const countIn = (engine: Engine) => n.at(NULL_ROW, engine) as Scalar | null;
  if (n.reads !== 0 || countIn("SQLite")?.isLess(0)) return undefined;
  return planOf({
    columns: r.columns,
    inputs: [r],
    keepsOrder: r.keepsOrder,
    varies: n.varies,
    results(engine, ranking) {
      const count = countIn(engine);
      if (count === null) return [ranking];
      return cuts(ranking, count).map(([before, after]) => part === "before" ? before : after);
    },
  });
};

const onBags = (
  meaning: string,
  f: (a: Row[], b: Row[], columns: Columns) => Row[],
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
    evaluate: (k: Columns, r: Plan) => isWithin(k, r.columns) ? { ...r, columns: k } : undefined,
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
  "union-all": onBags("the rows of both", (a, b) => [...a, ...b]),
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
    evaluate: (r: Plan): Plan => ({ ...r, varies: false, rankings: () => [[]] }),
    meaning: "its columns, and no row",
  },
};
