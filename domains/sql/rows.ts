/** Columns, rows, and the lists of rows that a plan may return. */

import { Scalar, UNSURE } from "../../engine/mod.ts";

/** Every column has a name of its own. Tables have the first eight, and aggregates give the last two. */
export const COLUMNS: readonly string[] = "a b c d e f g h m n".split(" ");
export const TABLE_COLUMNS = 8;

/** A set of columns, with one bit for each. */
export type Columns = number;

const PLACES = Array.from(
  { length: 2 ** COLUMNS.length },
  (_, set) => [...COLUMNS.keys()].filter((place) => set >> place & 1),
);

export const placesOf = (set: Columns): readonly number[] => PLACES[set];
export const namesOf = (set: Columns): string[] => placesOf(set).map((place) => COLUMNS[place]);
export const isWithin = (some: Columns, all: Columns): boolean => (some & ~all) === 0;

/** A cell for each column. Only those that its plan has mean anything. */
export type Row = readonly Scalar[];

/** In a table this number stands for NULL. So a symbol may be NULL too, and nobody has to ask until it matters. */
export const NULL_CELL: Scalar = Scalar.of(-1);
export const NULL_ROW: Row = COLUMNS.map(() => NULL_CELL);

/** What random tables hold. */
export const CELLS: readonly Scalar[] = [NULL_CELL, ...[0, 1, 2].map((n) => Scalar.of(n))];

export const showCell = (cell: Scalar): string => cell.equals(NULL_CELL) ? "NULL" : String(cell);

export function sameRow(a: Row, b: Row, columns: Columns): boolean {
  return placesOf(columns).every((place) => a[place].equals(b[place]));
}

/** The row, with these columns from another. */
export function merged(row: Row, other: Row, columns: Columns): Row {
  return row.map((cell, place) => columns >> place & 1 ? other[place] : cell);
}

/** Where a row is among others. The very same cells are looked for first, since that needs no cases. */
export function placeOfRow(row: Row, rows: readonly Row[], columns: Columns): number {
  const same = rows.findIndex((other) =>
    placesOf(columns).every((place) => row[place] === other[place])
  );
  return same >= 0 ? same : rows.findIndex((other) => sameRow(row, other, columns));
}

/** The rows of `from` that are left when each of `taken` has removed one equal row, and those that were removed. */
export function subtract(
  from: readonly Row[],
  taken: readonly Row[],
  columns: Columns,
): { left: Row[]; removed: Row[] } {
  const [left, removed] = [[...from], [] as Row[]];
  for (const row of taken) {
    const place = placeOfRow(row, left, columns);
    if (place >= 0) removed.push(...left.splice(place, 1));
  }
  return { left, removed };
}

export function sameBag(a: readonly Row[], b: readonly Row[], columns: Columns): boolean {
  return a.length === b.length && subtract(a, b, columns).left.length === 0;
}

export function distinctRows(rows: readonly Row[], columns: Columns): Row[] {
  return rows.reduce(
    (kept: Row[], row) => placeOfRow(row, kept, columns) < 0 ? [...kept, row] : kept,
    [],
  );
}

/** Groups of rows, in order. The rows of a group are tied, and may come in any order. */
export type Ranking = readonly (readonly Row[])[];

export interface Plan {
  columns: Columns;
  /** It may return any list that one of these allows. Undefined if they are too many to work with. */
  rankings(): readonly Ranking[] | undefined;
}

const MOST_RANKINGS = 40;
const MOST_ROWS_TO_PERMUTE = 6;

/** The rankings are worked out when first asked for, since most plans that a search makes do not fit. */
export function planOf(
  columns: Columns,
  inputs: readonly Plan[],
  rank: (...rankings: Ranking[]) => Iterable<Ranking>,
): Plan {
  let known: { rankings?: Ranking[] } | undefined;
  const workOut = () => {
    const given = inputs.map((input) => input.rankings());
    if (given.includes(undefined)) return undefined;
    const choices = given.reduce(
      (all: Ranking[][], own) => all.flatMap((some) => own!.map((next) => [...some, next])),
      [[]],
    );
    const all = choices.values().flatMap((choice) => rank(...choice)).take(MOST_RANKINGS + 1)
      .toArray();
    return all.length > MOST_RANKINGS
      ? undefined
      : all.map((ranking) => ranking.filter(({ length }) => length > 0));
  };
  return { columns, rankings: () => (known ??= { rankings: workOut() }).rankings };
}

/** A plan's rows, if it has no choice of them. */
export function bagOf(plan: Plan): Row[] | undefined {
  const [first, ...others] = plan.rankings()?.map((ranking) => ranking.flat()) ?? [];
  return others.every((other) => sameBag(first, other, plan.columns)) ? first : undefined;
}

/** Whether the right plan may return a list that the left may not. */
export function allowsMore(left: Plan, right: Plan): boolean | typeof UNSURE {
  const { columns } = left;
  if (columns !== right.columns) return true;
  const [allowed, returned] = [left.rankings(), right.rankings()];
  if (!allowed || !returned) return UNSURE;
  const verdicts = returned.map((ranking) => {
    const rows = ranking.flat();
    const same = allowed.filter((other) => sameBag(other.flat(), rows, columns));
    const isCoarser = (other: Ranking) =>
      other.length <= 1 ||
      (other.length === ranking.length &&
        other.every((group, i) => sameBag(group, ranking[i], columns)));
    if (same.length === 0 || same.some(isCoarser)) return same.length === 0;
    return rows.length > MOST_ROWS_TO_PERMUTE
      ? UNSURE
      : !eachOrderIsAllowed(ranking, same, columns);
  });
  return verdicts.includes(true) || (verdicts.includes(UNSURE) && UNSURE);
}

function eachOrderIsAllowed(
  ranking: Ranking,
  allowed: readonly Ranking[],
  columns: Columns,
): boolean {
  const without = ([first, ...rest]: Ranking, place: number) =>
    first.length > 1 ? [first.toSpliced(place, 1), ...rest] : rest;
  return allowed.length > 0 && (ranking[0] ?? []).every((row, i) => {
    const next = allowed.flatMap((other) => {
      const place = placeOfRow(row, other[0], columns);
      return place < 0 ? [] : [without(other, place)];
    });
    return eachOrderIsAllowed(without(ranking, i), next, columns);
  });
}

export function showPlan(plan: Plan): string {
  const row = (cells: Row) => `(${placesOf(plan.columns).map((place) => showCell(cells[place]))})`;
  const lists = plan.rankings()?.map((ranking) =>
    `[${ranking.map((group) => group.map(row).join(" ")).join(" then ")}]`
  );
  return `(${namesOf(plan.columns)})${lists ? [...new Set(lists)].join(" or ") : "[…]"}`;
}
