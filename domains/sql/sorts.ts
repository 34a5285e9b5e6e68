/**
 * What variables stand for. Random values are plain SQL over small tables, so that counterexamples read
 * well. For the bounded check, an expression or an aggregate is any function at all: it takes a new
 * result at each argument that it has not met.
 */

import {
  type Draw,
  type Random,
  Scalar,
  type SortedDomainSpec,
  type SortSpec,
} from "../../engine/mod.ts";
import { showInEach } from "./engines.ts";
import {
  columnAt,
  constantOf,
  type Datum,
  type Expression,
  expressionsDiffer,
  holds,
  isLiteral,
  PROBE_ROWS,
  showDatum,
} from "./expressions.ts";
import { type Aggregate, KINDS } from "./plans.ts";
import { type Plan, plansDiffer, showPlan, tableOf } from "./results.ts";
import { rowwise } from "./row_operators.ts";
import {
  CELLS,
  COLUMNS,
  type Columns,
  isWithin,
  namesOf,
  NULL_CELL,
  NULL_ROW,
  placeOfRow,
  placesOf,
  type Row,
  sameBag,
  showCell,
  TABLE_COLUMNS,
} from "./rows.ts";

const pick = <T>(items: readonly T[], random: Random): T =>
  items[Math.floor(random() * items.length)];

/** Early tables are likelier, so that expressions tend to fit them. */
const randomTable = (random: Random): number => pick([0, 0, 0, 1, 1, 1, 2, 2, 3], random);

/**
 * Most tables have one or two columns, since those fit together most often. Some faults need more: a rule
 * with `(project ?k (distinct (project ?j ?r)))` may fail only if `?r` has more than `?j`, and `?j` than `?k`.
 */
const WIDE = { odds: 0.1, widths: [3, 3, 3, 4, 4, 5, 6] };

const firstColumns = (count: number): Columns => (1 << count) - 1;

function randomColumns(random: Random): Columns {
  let columns = 0;
  for (let left = pick([0, 1, 1, 1, 1, 2, 2, 2, 2, 3], random); left > 0; left--) {
    columns |= 1 <<
      (random() < 0.05 ? TABLE_COLUMNS : 2 * randomTable(random) + Number(random() < 0.35));
  }
  return columns;
}

/** Keys and projections are sometimes any of a wide table's columns. */
function randomKeys(random: Random): Columns {
  if (random() >= WIDE.odds) return randomColumns(random);
  const places = placesOf(firstColumns(pick(WIDE.widths, random)));
  return places.reduce((keys, place) => random() < 0.6 ? keys | 1 << place : keys, 0);
}

const CELL_SETS = [CELLS, CELLS.slice(0, 3), CELLS.slice(1, 3)];

function randomPlan(random: Random): Plan {
  const isWide = random() < WIDE.odds;
  const columns = isWide
    ? firstColumns(pick(WIDE.widths, random))
    : pick([1, 1, 3, 3, 3], random) << 2 * randomTable(random);
  const cells = pick(CELL_SETS, random);
  const randomRow = (): Row => {
    const row = NULL_ROW.slice();
    for (const place of placesOf(columns)) row[place] = pick(cells, random);
    return row;
  };
  // Random wide rows would seldom agree on several columns, so these differ from one row in one cell.
  const common = isWide ? randomRow() : NULL_ROW;
  const nearCopy = () => common.with(pick(placesOf(columns), random), pick(cells, random));
  const length = pick([0, 1, 1, 1, 2, 2, 2, 3, 3, 4], random);
  const rows: Row[] = [];
  while (rows.length < length) rows.push(isWide ? nearCopy() : randomRow());
  return tableOf(columns, random() < 0.65 ? [rows] : rows.map((row) => [row]));
}

const number = (n: number) => constantOf(Scalar.of(n));

function randomNumber(random: Random, columns = randomColumns(random)): Expression {
  if (columns === 0) {
    return random() < 0.2
      ? constantOf(null)
      : number(random() < 0.6 ? pick([0, 1, 1, 2, 2, 3], random) : Math.floor(random() * 25) - 12);
  }
  const parts = placesOf(columns).map(columnAt).map((column) =>
    random() < 0.75 ? column : rowwise(
      pick(["coalesce", "nullif", "-", "*"], random),
      column,
      number(pick([0, 1, 2], random)),
    )
  );
  return parts.reduce((a, b) => rowwise(pick(["+", "-", "coalesce"], random), a, b));
}

function randomTruth(random: Random, columns = randomColumns(random)): Expression {
  const [first, second, ...rest] = placesOf(columns).map(columnAt);
  if (!first) return constantOf(pick([true, true, false, null], random));
  const comparison = () => pick(["=", "=", "<>", "<", ">=", "not-distinct"], random);
  if (!second) {
    const test = random() < 0.3
      ? rowwise("is-null", first)
      : rowwise(comparison(), first, number(pick([0, 1, 1], random)));
    return random() < 0.2 ? rowwise("not", test) : test;
  }
  if (rest.length === 0 && random() < 0.55) return rowwise(comparison(), first, second);
  return rowwise(
    pick(["and", "or", "or"], random),
    randomTruth(random, first.reads),
    randomTruth(random, columns & ~first.reads),
  );
}

/** The columns of the tables in the bounded check: (a), (c), (e), (a, b) and (a, b, c). */
const SMALL_TABLES = [0b1, 0b100, 0b10000, 0b11, 0b111];
const SMALL_COLUMNS = 0b10111 | 1 << TABLE_COLUMNS;
const SMALL_SETS = Array.from({ length: SMALL_COLUMNS + 1 }, (_, set) => set).filter((set) =>
  isWithin(set, SMALL_COLUMNS)
);

export const boundAt = (size: number): string =>
  `${size} rows in each table, of the columns (a), (c), (e), (a, b) or (a, b, c)`;

const drawRow = (from: Draw, columns: Columns): Row =>
  NULL_ROW.map((cell, place) => columns >> place & 1 ? from.integer() : cell);

function anyExpression(from: Draw, drawDatum: () => Datum): Expression {
  const reads = from.choose(SMALL_SETS);
  const [rows, results]: [Row[], Datum[]] = [[], []];
  const at = (row: Row) => {
    const place = placeOfRow(row, rows, reads);
    if (place >= 0) return results[place];
    results.push(drawDatum());
    return results[rows.push(row) - 1];
  };
  const arm = (row: Row, i: number) =>
    `WHEN ${
      placesOf(reads).map((place) =>
        `${COLUMNS[place]} IS NOT DISTINCT FROM ${showCell(row[place])}`
      ).join(" AND ")
    } THEN ${showDatum(results[i])}`;
  const anyRow = drawRow(from, reads);
  const text = () => {
    const usual = showDatum(at(rows[0] ?? anyRow));
    return reads === 0 ? usual : `CASE ${rows.map(arm).join(" ")} END`;
  };
  return { reads, varies: false, at, text, anyRow };
}

function expressionSort(
  read: (text: string) => Datum | undefined,
  corners: Datum[],
): SortSpec<Expression> {
  return {
    corners: corners.map(constantOf),
    literal(text) {
      const datum = text === "null" ? null : read(text);
      return datum === undefined ? undefined : constantOf(datum);
    },
    show: (e) => e.reads === 0 ? fingerprint(e) : e.text(),
    fingerprint,
    differ: expressionsDiffer,
  };
}

/** An expression's results at a few rows, or just one if they are all the same. */
function fingerprint(e: Expression): string {
  if (isLiteral(e)) return String(e.datum);
  const resultAt = (row: Row) =>
    e.varies ? showInEach(e, (engine) => String(e.at(row, engine))) : String(e.at(row, "SQLite"));
  const results = (e.reads === 0 ? [NULL_ROW] : PROBE_ROWS).map(resultAt);
  return results.every((result) => result === results[0]) ? results[0] : results.join(" ");
}

const aggregate = (
  text: string,
  reads: Columns,
  place: number,
  of: (cells: Scalar[], count: number) => Scalar,
): Aggregate => ({
  reads,
  place,
  of: (rows) =>
    of(
      rows.flatMap((row) => placesOf(reads).map((own) => row[own])).filter((cell) =>
        !cell.equals(NULL_CELL)
      ),
      rows.length,
    ),
  text: () => `${text}(${namesOf(reads)[0] ?? "*"})`,
});

const folding = (f: (a: Scalar, b: Scalar) => Scalar) => (cells: Scalar[]) =>
  cells.length > 0 ? cells.reduce(f) : NULL_CELL;
const countAll = (place: number) => aggregate("COUNT", 0, place, (_, count) => Scalar.of(count));

const AGGREGATES: Record<string, (cells: Scalar[]) => Scalar> = {
  COUNT: ({ length }) => Scalar.of(length),
  SUM: folding((a, b) => a.add(b)),
  MIN: folding((a, b) => a.min(b)),
  MAX: folding((a, b) => a.max(b)),
};

export const SORTS: SortedDomainSpec["sorts"] = {
  Num: {
    ...expressionSort((text) => /^-?\d+$/.test(text) ? Scalar.parse(text) : undefined, [
      null,
      ...[0, 1, -1, 2].map((n) => Scalar.of(n)),
    ]),
    random: (random) => randomNumber(random),
    draw: (from) => anyExpression(from, () => from.choose([true, false]) ? from.integer() : null),
  },
  Truth: {
    ...expressionSort((text) => [true, false].find((value) => String(value) === text), [
      true,
      false,
      null,
    ]),
    random: (random) => randomTruth(random),
    draw: (from) => anyExpression(from, () => from.choose([true, false, null])),
    truth: holds,
  },
  Plan: {
    corners: [tableOf(1, []), tableOf(1, [[NULL_ROW.with(0, CELLS[1])]])],
    random: randomPlan,
    draw(from) {
      const columns = from.choose(SMALL_TABLES);
      const groups: Row[][] = [];
      for (let left = from.length(0); left > 0; left--) {
        if (groups.length === 0 || from.choose([false, true])) groups.push([]);
        groups.at(-1)!.push(drawRow(from, columns));
      }
      return tableOf(columns, groups);
    },
    show: showPlan,
    fingerprint: showPlan,
    differ: plansDiffer,
  },
  Cols: {
    corners: [0, 1, 3],
    random: randomKeys,
    draw: (from) => from.choose(SMALL_SETS),
    show: (k: Columns) => `(${namesOf(k)})`,
  },
  Agg: {
    corners: [countAll(TABLE_COLUMNS)],
    random(random) {
      const [place, [column]] = [
        TABLE_COLUMNS + Number(random() < 0.25),
        placesOf(randomColumns(random)),
      ];
      const [name, of] = pick(Object.entries(AGGREGATES), random);
      return column === undefined ? countAll(place) : aggregate(name, 1 << column, place, of);
    },
    draw(from): Aggregate {
      const [reads, place] = [from.choose(SMALL_SETS), TABLE_COLUMNS + from.choose([0, 1])];
      const known: [readonly Row[], Scalar][] = [];
      const of = (rows: readonly Row[]) =>
        (known.find(([other]) => sameBag(other, rows, reads)) ??
          known[known.push([rows, from.integer()]) - 1])[1];
      return { reads, place, of, text: () => `some_aggregate(${namesOf(reads)})` };
    },
    show: (f: Aggregate) => `${f.text()} AS ${COLUMNS[f.place]}`,
    fingerprint: (f: Aggregate) => `${f.text()} ${f.place}`,
  },
  Kind: { values: KINDS, literal: (text) => KINDS.find((kind) => kind === text) },
};
