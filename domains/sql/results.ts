/**
 * The value of a plan is the set of lists of rows that it may return. `(sort a r)` may return tied rows in
 * any order, and `(limit 1 r)` may return any one row of a table.
 */

import { UNSURE } from "../../engine/mod.ts";
import {
  attempt,
  type Engine,
  type EngineDependent,
  enginesFor,
  ERROR,
  oncePerEngine,
  showInEach,
} from "./engines.ts";
import {
  type Columns,
  namesOf,
  placeOfRow,
  placesOf,
  type Row,
  sameBag,
  showCell,
} from "./rows.ts";

/** Groups of rows, in order. The rows of a group are tied, and may come in any order. */
export type Ranking = readonly (readonly Row[])[];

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
  const rankings = [groups.filter(({ length }) => length > 0)];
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
  inputs: readonly Plan[];
  keepsOrder: boolean;
  /** Whether the engines may disagree, even if they agree on the inputs. */
  varies?: boolean;
  /** The results for one ranking of each input. Undefined stands for one with too many rows. */
  results(engine: Engine, ...inputs: Ranking[]): Iterable<Ranking | undefined>;
}

/** The rows are worked out when first asked for, since a search drops most plans for their columns alone. */
export function planOf(operation: Operation): Plan {
  const { columns, inputs, keepsOrder } = operation;
  const varies = operation.varies || inputs.some((input) => input.varies);
  return {
    columns,
    rankings: oncePerEngine(varies, (engine) => rankingsOf(operation, engine)),
    varies,
    keepsOrder,
    hasOrderedVariable: inputs.some((input) => input.hasOrderedVariable),
  };
}

function rankingsOf({ inputs, results }: Operation, engine: Engine): Ranking[] | undefined {
  const given = inputs.map((input) => input.rankings(engine));
  if (given.includes(undefined)) return undefined;
  const choices = given.every((own) => own!.length === 1)
    ? [given.map((own) => own![0])]
    : given.reduce(
      (all: Ranking[][], own) => all.flatMap((some) => own!.map((next) => [...some, next])),
      [[]],
    );
  const rankings: Ranking[] = [];
  for (const choice of choices) {
    for (const ranking of results(engine, ...choice)) {
      if (!ranking || rowCount(ranking) > MOST.rows || rankings.length === MOST.rankings) {
        return undefined;
      }
      rankings.push(ranking.filter(({ length }) => length > 0));
    }
  }
  return rankings;
}

/** A ranking's rows. V8 runs `concat` much faster than `flat`. */
export const rowsIn = (ranking: Ranking): Row[] => ([] as Row[]).concat(...ranking);

const rowCount = (ranking: Ranking): number =>
  ranking.reduce((count, { length }) => count + length, 0);

/** A plan's rows, if it has no choice of them. */
export function bagOf(plan: Plan, engine: Engine): Row[] | undefined {
  const [first, ...others] = plan.rankings(engine)?.map(rowsIn) ?? [];
  return others.every((other) => sameBag(first, other, plan.columns)) ? first : undefined;
}

type Answer = boolean | typeof UNSURE;

const anyOf = (answers: Answer[]): Answer =>
  answers.includes(true) || (answers.includes(UNSURE) && UNSURE);

/** Whether two plans, as the sides of a rule, refute it in one of the engines. */
export function plansDiffer(left: Plan, right: Plan): Answer {
  if (left.columns !== right.columns) return true;
  // If only one side keeps order, the rule is about bags, and claims nothing of an ordered variable.
  const isAboutBags = left.keepsOrder !== right.keepsOrder;
  if (isAboutBags && (left.hasOrderedVariable || right.hasOrderedVariable)) return false;
  return anyOf(enginesFor(left, right).map((engine) => allowsMore(left, right, engine)));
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
  return anyOf(returned.map((ranking) => hasOtherList(ranking, allowed, left.columns)));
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
