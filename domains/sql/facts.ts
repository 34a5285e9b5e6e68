/** The operators that ask a question of a plan: subqueries, and the facts that conditions use. */

import { type SortedOperator, UNSURE } from "../../engine/mod.ts";
import {
  attempt,
  type Engine,
  type EngineDependent,
  enginesFor,
  ERROR,
  raiseError,
  showInEach,
} from "./engines.ts";
import {
  atEveryRow,
  constantOf,
  type Datum,
  type Expression,
  sameDatum,
  showDatum,
} from "./expressions.ts";
import type { Aggregate } from "./plans.ts";
import { bagOf, type Plan } from "./results.ts";
import { type Columns, isWithin, NULL_ROW, type Row, type Rows, sameRow } from "./rows.ts";

type Result = Expression | typeof UNSURE | undefined;

/** Asks a question in each engine. If one of them cannot tell, the answer is `UNSURE`. */
function askEach<T>(
  about: EngineDependent[],
  ask: (engine: Engine) => T | typeof UNSURE,
): { varies: boolean; answer(engine: Engine): T } | typeof UNSURE {
  const answers = enginesFor(...about).map((engine) => attempt(() => ask(engine)));
  if (answers.includes(UNSURE)) return UNSURE;
  const [inSqlite, inPostgres = inSqlite] = answers;
  return {
    varies: answers.length > 1,
    answer(engine) {
      const answer = engine === "SQLite" ? inSqlite : inPostgres;
      return answer === ERROR ? raiseError() : answer as T;
    },
  };
}

/** The answer to a question, as an expression that reads no column. */
function truthOf(
  about: EngineDependent[],
  ask: (engine: Engine) => boolean | typeof UNSURE,
): Result {
  const asked = askEach(about, ask);
  if (asked === UNSURE) return UNSURE;
  return {
    reads: 0,
    varies: asked.varies,
    at: (_, engine) => asked.answer(engine),
    text: () => showDatum(asked.answer("SQLite")),
  };
}

/** An expression's result at each row of a plan, unless the plan has a choice of rows. */
function resultsIn(r: Plan, e: Expression, engine: Engine): Datum[] | typeof UNSURE {
  return bagOf(r, engine)?.map((row) => e.at(row, engine)) ?? UNSURE;
}

function exists(r: Plan): Result {
  return truthOf([r], (engine) => {
    const answers = new Set(r.rankings(engine)?.map(({ length }) => length > 0));
    return answers.size === 1 ? answers.has(true) : UNSURE;
  });
}

/** `e IN (SELECT x FROM r)`. It is NULL if there is no equal value, and a comparison is NULL. */
function isIn(e: Expression, x: Expression, r: Plan): Result {
  if (!isWithin(x.reads, r.columns)) return undefined;
  const asked = askEach([x, r], (engine) => resultsIn(r, x, engine));
  if (asked === UNSURE) return UNSURE;
  const at = (row: Row, engine: Engine) => {
    const [values, value] = [asked.answer(engine), e.at(row, engine)];
    if (values.length === 0) return false;
    if (value === null) return null;
    if (values.some((other) => sameDatum(value, other))) return true;
    return values.includes(null) ? null : false;
  };
  const list = (engine: Engine) => `(${asked.answer(engine).map(showDatum).join(", ")})`;
  const text = () =>
    e.reads === 0
      ? showDatum(at(NULL_ROW, "SQLite"))
      : `(${e.text()} IN ${showInEach(asked, list)})`;
  return { ...e, varies: e.varies || asked.varies, at, text };
}

export const SUBQUERIES: Record<string, SortedOperator> = {
  "exists": { signature: "Plan -> Truth", evaluate: exists, meaning: "it has a row" },
  "in": {
    signature: "Num Num Plan -> Truth",
    evaluate: isIn,
    meaning: "the first is among the values of the second in the plan",
  },
};

const readsOf = (e: Expression | Aggregate | Columns): Columns =>
  typeof e === "number" ? e : e.reads;
const givenBy = (x: Plan | Aggregate | Columns): Columns =>
  typeof x === "number" ? x : "place" in x ? 1 << x.place : x.columns;

/** A question about a plan's rows, which has no value if the plan lacks a column that the question reads. */
function aboutRows(
  e: Expression | Columns,
  r: Plan,
  ask: (rows: Rows, engine: Engine) => boolean,
): Result {
  if (!isWithin(readsOf(e), r.columns)) return undefined;
  return truthOf(typeof e === "number" ? [r] : [e, r], (engine) => {
    const rows = bagOf(r, engine);
    return rows ? ask(rows, engine) : UNSURE;
  });
}

function notNull(e: Expression, r: Plan): Result {
  return aboutRows(e, r, (rows, engine) => rows.every((row) => e.at(row, engine) !== null));
}

function unique(e: Expression | Columns, r: Plan): Result {
  return aboutRows(e, r, (rows, engine) => {
    const agree = (a: Row, b: Row) =>
      typeof e === "number" ? sameRow(a, b, e) : sameDatum(e.at(a, engine), e.at(b, engine));
    return rows.every((a, i) => rows.slice(0, i).every((b) => !agree(a, b)));
  });
}

function references(a: Expression, l: Plan, b: Expression, r: Plan): Result {
  if (!isWithin(a.reads, l.columns) || !isWithin(b.reads, r.columns)) return undefined;
  return truthOf([a, l, b, r], (engine) => {
    const used = resultsIn(l, a, engine);
    const keys = resultsIn(r, b, engine);
    if (used === UNSURE || keys === UNSURE) return UNSURE;
    return used.every((value) => value === null || keys.some((key) => sameDatum(value, key)));
  });
}

/** The columns that `atEveryRow` does not go through are NULL. */
function rejectsNull(p: Expression, r: Plan): Result {
  return truthOf(
    [p],
    (engine) => atEveryRow(p, p.reads & ~r.columns, (row) => p.at(row, engine) !== true),
  );
}

const ABOUT_COLUMNS = ["Num", "Truth", "Cols", "Agg"].flatMap((e) =>
  ["Plan", "Cols", "Agg"].map((x) => `${e} ${x} -> Truth`)
);

export const FACTS: Record<string, SortedOperator> = {
  "within": {
    signature: ABOUT_COLUMNS,
    evaluate: (e, x) => constantOf(isWithin(readsOf(e), givenBy(x))),
    meaning: "the first reads only columns of the second",
  },
  "apart": {
    signature: ABOUT_COLUMNS,
    evaluate: (e, x) => constantOf((readsOf(e) & givenBy(x)) === 0),
    meaning: "the first reads no column of the second",
  },
  "nonempty": {
    signature: "Cols -> Truth",
    evaluate: (k: Columns) => constantOf(k !== 0),
    meaning: "there is a key",
  },
  "not-null": {
    signature: ["Num Plan -> Truth", "Truth Plan -> Truth"],
    evaluate: notNull,
    meaning: "it is NULL at no row",
  },
  "unique": {
    signature: ["Num Plan -> Truth", "Truth Plan -> Truth", "Cols Plan -> Truth"],
    evaluate: unique,
    meaning: "no two rows agree on it, and two NULLs agree: a primary key, or UNIQUE NOT NULL. " +
      "UNIQUE alone is not enough",
  },
  "references": {
    signature: "Num Plan Num Plan -> Truth",
    evaluate: references,
    meaning: "each value in the first plan, NULL aside, is one in the second",
  },
  "rejects-null": {
    signature: "Truth Plan -> Truth",
    evaluate: rejectsNull,
    meaning: "it is never true where all the plan's columns are NULL",
  },
};
