/**
 * The value of a plan is the set of lists of rows that it may return. `(sort a r)` may return tied rows in
 * any order, and `(limit 1 r)` may return any one row of a table.
 */

import { UNSURE } from "../../engine/mod.ts";
import { attempt, type Engine, type EngineDependent, ERROR, showInEach } from "./engines.ts";
import {
  type Columns,
  namesOf,
  placeOfRow,
  placesOf,
  type Row,
  type Rows,
  sameBag,
  showCell,
} from "./rows.ts";

/** Groups of rows, in order. The rows of a group are tied, and may come in any order. */
export type Ranking = readonly Rows[];

export interface Plan extends EngineDependent {
  columns: Columns;
  /** The plan may return any list that one of these allows. Undefined if they are too large to work with. */
  rankings(engine: Engine): readonly Ranking[] | undefined;
  /** Whether its rows would be in order if those of its variables were: true of a filter, false of a join. */
  keepsOrder: boolean;
  /** Whether the rows of one of its variables are in order. */
  hasOrderedVariable: boolean;
}

/** These bound the time and the memory of one evaluation. Twelve joins of four rows would have millions. */
export const MOST = { rows: 200, rankings: 40, rowsToPermute: 6 };

/** What a variable stands for. */
export function tableOf(columns: Columns, groups: Ranking): Plan {
  const rankings = [withoutGaps(groups)];
  return {
    columns,
    rankings: () => rankings,
    varies: false,
    keepsOrder: true,
    hasOrderedVariable: groups.length > 1,
  };
}

export interface Operation {
  columns: Columns;
  inputs: readonly [Plan] | readonly [Plan, Plan];
  keepsOrder: boolean;
  /** Whether the engines may disagree, even if they agree on the inputs. */
  varies?: boolean;
  /** The results for one ranking of each input. Undefined stands for one with too many rows. */
  results(engine: Engine, first: Ranking, second: Ranking): Iterable<Ranking | undefined>;
}

/** The rankings of a plan that has no row. */
export const NO_ROWS: readonly Ranking[] = [[]];

/**
 * The rows are worked out when first asked for, since a search drops most plans for their columns alone.
 * It makes millions of them, so this is a class and not some closures.
 */
class Computed implements Plan {
  /** Null until they are asked for. */
  #inSqlite?: Ranking[] | null = null;
  #inPostgres?: Ranking[] | null = null;
  readonly varies: boolean;
  readonly columns: Columns;
  readonly keepsOrder: boolean;
  readonly hasOrderedVariable: boolean;

  constructor(private operation: Operation) {
    const [first, second = first] = operation.inputs;
    this.varies = operation.varies || first.varies || second.varies;
    this.columns = operation.columns;
    this.keepsOrder = operation.keepsOrder;
    this.hasOrderedVariable = first.hasOrderedVariable || second.hasOrderedVariable;
  }

  rankings(engine: Engine): readonly Ranking[] | undefined {
    if (engine === "SQLite" || !this.varies) {
      if (this.#inSqlite === null) this.#inSqlite = this.#evaluate("SQLite");
      return this.#inSqlite;
    }
    if (this.#inPostgres === null) this.#inPostgres = this.#evaluate(engine);
    return this.#inPostgres;
  }

  #evaluate(engine: Engine): Ranking[] | undefined {
    const { inputs, results } = this.operation;
    const firsts = inputs[0].rankings(engine);
    const seconds = inputs.length > 1 ? inputs[1]!.rankings(engine) : NO_ROWS;
    if (!firsts || !seconds) return undefined;
    const rankings: Ranking[] = [];
    for (const first of firsts) {
      for (const second of seconds) {
        for (const ranking of results(engine, first, second)) {
          if (!ranking || rowCount(ranking) > MOST.rows) return undefined;
          if (rankings.length === MOST.rankings) return undefined;
          rankings.push(withoutGaps(ranking));
        }
      }
    }
    return rankings;
  }
}

export const planOf = (operation: Operation): Plan => new Computed(operation);

const hasRows = (rows: Rows): boolean => rows.length > 0;

/** The ranking without its empty groups. */
function withoutGaps(ranking: Ranking): Ranking {
  return ranking.every(hasRows) ? ranking : ranking.filter(hasRows);
}

/** A ranking's rows. V8 runs this much faster than `flat`. */
export function rowsIn(ranking: Ranking): Rows {
  if (ranking.length === 1) return ranking[0];
  const rows: Row[] = [];
  for (const tied of ranking) for (const row of tied) rows.push(row);
  return rows;
}

const rowCount = (ranking: Ranking): number =>
  ranking.reduce((count, { length }) => count + length, 0);

/** A plan's rows, if it has no choice of them. */
export function bagOf(plan: Plan, engine: Engine): Rows | undefined {
  const bags = plan.rankings(engine)?.map(rowsIn);
  return bags?.every((bag) => sameBag(bags[0], bag, plan.columns)) ? bags[0] : undefined;
}

type Answer = boolean | typeof UNSURE;

/** True if either is, and else `UNSURE` if either is. */
const either = (a: Answer, b: Answer): Answer => a === true || b === false ? a : b;

/** Whether two plans, as the sides of a rule, refute it in one of the engines. */
export function plansDiffer(left: Plan, right: Plan): Answer {
  if (left.columns !== right.columns) return true;
  // If only one side keeps order, the rule is about bags, and claims nothing of an ordered variable.
  const isAboutBags = left.keepsOrder !== right.keepsOrder;
  if (isAboutBags && (left.hasOrderedVariable || right.hasOrderedVariable)) return false;
  const inSqlite = allowsMore(left, right, "SQLite");
  if (inSqlite === true || !(left.varies || right.varies)) return inSqlite;
  return either(inSqlite, allowsMore(left, right, "PostgreSQL"));
}

/** Whether the left plan runs, and the right one fails or may return a list that the left may not. */
export function allowsMore(left: Plan, right: Plan, engine: Engine): Answer {
  const allowed = attempt(() => left.rankings(engine));
  if (allowed === ERROR) return false;
  if (left.columns !== right.columns) return true;
  if (!allowed) return UNSURE;
  const returned = attempt(() => right.rankings(engine));
  if (returned === ERROR) return true;
  if (!returned) return UNSURE;
  let answer: Answer = false;
  for (const ranking of returned) {
    answer = either(answer, hasOtherList(ranking, allowed, left.columns));
    if (answer === true) break;
  }
  return answer;
}

/** Whether a ranking allows a list that none of the others do. */
function hasOtherList(ranking: Ranking, others: readonly Ranking[], columns: Columns): Answer {
  const rows = rowsIn(ranking);
  const withSameRows = others.filter((other) => sameBag(rowsIn(other), rows, columns));
  if (withSameRows.length === 0) return true;
  const allowsAll = (other: Ranking) =>
    other.length <= 1 ||
    (other.length === ranking.length &&
      other.every((group, i) => sameBag(group, ranking[i], columns)));
  if (withSameRows.some(allowsAll)) return false;
  if (rows.length > MOST.rowsToPermute) return UNSURE;
  return !eachOrderIsAllowed(ranking, withSameRows, columns);
}

/** Takes each row that may come first out of the ranking, and out of the allowed ones that may start with it. */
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
  const showRow = (row: Row) => `(${placesOf(plan.columns).map((place) => showCell(row[place]))})`;
  const showRanking = (ranking: Ranking) =>
    `[${ranking.map((group) => group.map(showRow).join(" ")).join(" then ")}]`;
  return showInEach(plan, (engine) => {
    const lists = plan.rankings(engine)?.map(showRanking) ?? ["[…]"];
    return `(${namesOf(plan.columns)})${[...new Set(lists)].join(" or ")}`;
  });
}
