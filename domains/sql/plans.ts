/** Plans, subqueries and facts. A plan has no value if something in it reads a column that is not there. */

import { type Scalar, type SortedOperator, UNSURE } from "../../engine/mod.ts";
import {
  atEveryRow,
  constantOf,
  type Datum,
  type Expression,
  sameDatum,
  showDatum,
} from "./expressions.ts";
import {
  bagOf,
  type Columns,
  distinctRows,
  isWithin,
  merged,
  NULL_ROW,
  type Plan,
  planOf,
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
  return planOf(
    columns,
    inputs,
    (...rankings) => [[rowsOf(...rankings.map((ranking) => ranking.flat()))]],
  );
}

function join(kind: Kind, p: Expression, l: Plan, r: Plan): Plan | undefined {
  if (l.columns & r.columns || !isWithin(p.reads, l.columns | r.columns)) return undefined;
  const pair = (a: Row, b: Row) => merged(a, b, r.columns);
  const match = (a: Row, b: Row) => p.at(pair(a, b)) === true;
  if (kind === "semi" || kind === "anti") {
    return unordered(
      l.columns,
      [l, r],
      (left, right) => left.filter((a) => right.some((b) => match(a, b)) === (kind === "semi")),
    );
  }
  return unordered(l.columns | r.columns, [l, r], (left, right) => [
    ...left.flatMap((a) => right.filter((b) => match(a, b)).map((b) => pair(a, b))),
    ...kind === "left" || kind === "full"
      ? left.filter((a) => !right.some((b) => match(a, b))).map((a) => pair(a, NULL_ROW))
      : [],
    ...kind === "right" || kind === "full"
      ? right.filter((b) => !left.some((a) => match(a, b))).map((b) => pair(NULL_ROW, b))
      : [],
  ]);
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
  return planOf(r.columns, [r], (ranking) => {
    const groups: { key: Scalar | null; rows: Row[] }[] = [];
    for (const row of ranking.flat()) {
      const key = e.at(row) as Scalar | null;
      const place = groups.findIndex((other) =>
        key === null || (other.key !== null && !other.key.isLess(key))
      );
      if (place >= 0 && sameDatum(groups[place].key, key)) groups[place].rows.push(row);
      else groups.splice(place < 0 ? groups.length : place, 0, { key, rows: [row] });
    }
    return [groups.map(({ rows }) => rows)];
  });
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

/** `limit` keeps the part before the cut, and `offset` the part after it. */
const cutting = (keepsFirst: boolean) => (n: Expression, r: Plan): Plan | undefined => {
  const count = n.reads === 0 ? n.at(NULL_ROW) as Scalar | null : undefined;
  if (count === undefined || count?.isLess(0)) return undefined;
  return count === null ? r : planOf(r.columns, [r], (ranking) => {
    let before = 0;
    for (const [i, tied] of ranking.entries()) {
      const taken = [...tied.keys()].find((own) => count.isLess(before + own + 1));
      before += tied.length;
      if (taken === undefined) continue;
      return partings(tied, taken).map(([first, rest]) =>
        keepsFirst ? [...ranking.slice(0, i), first] : [rest, ...ranking.slice(i + 1)]
      );
    }
    return [keepsFirst ? ranking : []];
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
    evaluate: (p: Expression, r: Plan) =>
      isWithin(p.reads, r.columns)
        ? planOf(
          r.columns,
          [r],
          (ranking) => [ranking.map((tied) => tied.filter((row) => p.at(row) === true))],
        )
        : undefined,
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
    meaning: "in order, with NULL first and ties in any",
  },
  "limit": {
    signature: "Num Plan -> Plan",
    evaluate: cutting(true),
    meaning: "the first so many rows; all if that is NULL",
  },
  "offset": {
    signature: "Num Plan -> Plan",
    evaluate: cutting(false),
    meaning: "all but the first so many rows",
  },
  "empty": {
    signature: "Plan -> Plan",
    evaluate: (r: Plan) => planOf(r.columns, [], () => [[]]),
    meaning: "its columns, and no row",
  },
};

/** What `use` makes of a plan's rows, if the plan has the columns and no choice of rows. */
function ofRows<T>(
  reads: Columns,
  r: Plan,
  use: (rows: Row[]) => T,
): T | typeof UNSURE | undefined {
  if (!isWithin(reads, r.columns)) return undefined;
  const rows = bagOf(r);
  return rows ? use(rows) : UNSURE;
}

function among(e: Expression, values: Datum[]): Expression {
  const at = (row: Row) => {
    const value = values.length > 0 && e.at(row);
    if (value === false || value === null) return value;
    return values.some((other) => sameDatum(value, other)) ||
      (values.includes(null) ? null : false);
  };
  return {
    ...e,
    at,
    text: () =>
      e.reads === 0
        ? showDatum(at(NULL_ROW))
        : `(${e.text()} IN (${values.map(showDatum).join(", ")}))`,
  };
}

export const SUBQUERIES: Record<string, SortedOperator> = {
  "exists": {
    signature: "Plan -> Truth",
    evaluate(r: Plan) {
      const answers = new Set(r.rankings()?.map(({ length }) => length > 0));
      return answers.size === 1 ? constantOf(answers.has(true)) : UNSURE;
    },
    meaning: "it has a row",
  },
  "in": {
    signature: "Num Num Plan -> Truth",
    evaluate: (e: Expression, x: Expression, r: Plan) =>
      ofRows(x.reads, r, (rows) => among(e, rows.map((row) => x.at(row)))),
    meaning: "the first is among the values of the second in the plan",
  },
};

const readsOf = (e: Expression | Aggregate | Columns): Columns =>
  typeof e === "number" ? e : e.reads;
const givenBy = (x: Plan | Aggregate | Columns): Columns =>
  typeof x === "number" ? x : "place" in x ? 1 << x.place : x.columns;

function fact(
  signature: string | string[],
  meaning: string,
  // deno-lint-ignore no-explicit-any -- the signature says what the arguments are
  holds: (...args: any[]) => boolean | typeof UNSURE | undefined,
): SortedOperator {
  const evaluate = (...args: unknown[]) => {
    const result = holds(...args);
    return typeof result === "boolean" ? constantOf(result) : result;
  };
  return { signature: [signature].flat().map((takes) => `${takes} -> Truth`), evaluate, meaning };
}

const ABOUT_COLUMNS = ["Num", "Truth", "Cols", "Agg"].flatMap((e) =>
  ["Plan", "Cols", "Agg"].map((x) => `${e} ${x}`)
);

export const FACTS: Record<string, SortedOperator> = {
  "within": fact(
    ABOUT_COLUMNS,
    "the first reads only columns of the second",
    (e, x) => isWithin(readsOf(e), givenBy(x)),
  ),
  "apart": fact(
    ABOUT_COLUMNS,
    "the first reads no column of the second",
    (e, x) => (readsOf(e) & givenBy(x)) === 0,
  ),
  "nonempty": fact("Cols", "there is a key", (k: Columns) => k !== 0),
  "not-null": fact(
    ["Num Plan", "Truth Plan"],
    "it is NULL at no row",
    (e: Expression, r: Plan) =>
      ofRows(e.reads, r, (rows) => rows.every((row) => e.at(row) !== null)),
  ),
  "unique": fact(
    ["Num Plan", "Truth Plan", "Cols Plan"],
    "no two rows agree on it",
    (e: Expression | Columns, r: Plan) => {
      const agree = (a: Row, b: Row) =>
        typeof e === "number" ? sameRow(a, b, e) : sameDatum(e.at(a), e.at(b));
      return ofRows(
        readsOf(e),
        r,
        (rows) => rows.every((a, i) => rows.slice(0, i).every((b) => !agree(a, b))),
      );
    },
  ),
  "references": fact(
    "Num Plan Num Plan",
    "each value in the first plan, NULL aside, is one in the second",
    (a: Expression, l: Plan, b: Expression, r: Plan) =>
      ofRows(
        a.reads,
        l,
        (left) =>
          ofRows(b.reads, r, (right) =>
            left.every((x) =>
              a.at(x) === null || right.some((y) =>
                sameDatum(a.at(x), b.at(y))
              )
            )),
      ),
  ),
  "rejects-null": fact(
    "Truth Plan",
    "it is never true where all the plan's columns are NULL",
    (p: Expression, r: Plan) => atEveryRow(p, p.reads & ~r.columns, (datum) => datum !== true),
  ),
};
