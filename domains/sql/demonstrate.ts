/**
 * A counterexample as a script for SQLite and PostgreSQL: tables, rows, and last the two queries. We run it
 * in our own SQLite, once as it is and once with NULL sorted last, as PostgreSQL does. The note says which
 * engine shows the difference, if only one does, or else why neither can.
 */

import type { Demonstration, SortedRule, SortedTerm } from "../../engine/mod.ts";
import { attempt, type Engine, ENGINES, ERROR } from "./engines.ts";
import { differAt, type Expression, rowsFor } from "./expressions.ts";
import { BIGINT_LIMIT } from "./magnitudes.ts";
import { valueOf } from "./operators.ts";
import { planOfRows, Translation, type TranslationOptions } from "./queries.ts";
import { allowsMore, bagOf, type Plan } from "./results.ts";
import { DIVISIONS } from "./row_operators.ts";
import { NULL_ROW, sameBag } from "./rows.ts";
import { queryResults } from "./sqlite.ts";
import { isCall, isCut, isPlan, subterms } from "./terms.ts";

type Values = ReadonlyMap<string, unknown>;

/** What one engine makes of the two queries. */
type Outcome = "differ" | "differ in order" | "agree" | "first fails" | "second fails";

/** Of the counterexamples to a rule, people see one with the least doubt. */
const DOUBT = { inBoth: 0, inOne: 1, byError: 2, byRefusal: 3, byFolding: 4, notShown: 5 };

/** Ways to pick among tied rows. One that makes the left side's choice would hide the fault. */
const UP = "NULLS FIRST";
const DOWN = "DESC NULLS LAST";
const DIRECTIONS = [[UP], [DOWN], [UP, DOWN], [DOWN, UP], ["DESC NULLS FIRST"], ["NULLS LAST"]];

interface Script {
  statements: string[];
  translation: Translation;
  /** For each query, its rows in our SQLite, or the message with which it was refused. */
  results: (unknown[][] | string)[];
}

export function demonstrate(rule: SortedRule, values: Values): Demonstration | undefined {
  const { lhs, rhs } = rule;
  if (!isPlan(lhs) && lhs.sort !== "Num" && lhs.sort !== "Truth") return undefined;
  if (valueOf(lhs, values) === undefined || valueOf(rhs, values) === undefined) {
    return ofMissingValue(rule, values);
  }
  return isPlan(lhs) ? ofPlans(rule, values) : ofExpressions(rule, values);
}

function scriptOf(
  { lhs, rhs }: SortedRule,
  values: Values,
  options: TranslationOptions = {},
  breaksTies = false,
): Script {
  const translation = new Translation(values, options);
  const queries = [lhs, rhs].map((side) =>
    isPlan(side)
      ? translation.selectRows(side, breaksTies).text
      : translation.selectExpression(side)
  );
  const statements = [...translation.setUp(), ...queries];
  return { statements, translation, results: queryResults(statements) };
}

const textOf = (statements: string[]): string => statements.map((line) => `${line}\n`).join("");

/** A script that databases would refuse, or run in another way than we mean, is given as comments. */
function notRunnable({ statements }: Script, reason: string): Demonstration {
  return {
    script: textOf(statements.map((line) => `-- ${line}`)),
    note: `a database cannot show it: ${reason}`,
    doubt: DOUBT.notShown,
  };
}

/** Why the script is of no use in a database, if it is not. */
function obstacleIn({ translation, results }: Script): string | undefined {
  if (translation.largest > BIGINT_LIMIT) return "the numbers may not fit in 64 bits";
  const refusal = results.find((result) => typeof result === "string");
  return refusal && `SQLite answers "${refusal}"`;
}

function ofMissingValue(rule: SortedRule, values: Values): Demonstration {
  const script = scriptOf(rule, values);
  const isNegative = (cut: SortedTerm) => {
    const count = valueOf<Expression>(cut.args[0], values);
    return count?.reads !== 0 || String(count.at(NULL_ROW, "SQLite")).startsWith("-");
  };
  if ([rule.lhs, rule.rhs].flatMap(subterms).filter(isCut).some(isNegative)) {
    const reason = "a count is negative or reads a column, and PostgreSQL refuses such a query";
    return notRunnable(script, reason);
  }
  const [first, second] = script.results;
  const isRefused = typeof second === "string" && second.startsWith("no such column");
  if (!isRefused || obstacleIn({ ...script, results: [first] })) {
    return notRunnable(script, "the columns of one side do not fit together");
  }
  return {
    script: textOf(script.statements),
    note: "the database refuses the second query, which reads a column that is not there",
    doubt: DOUBT.byRefusal,
  };
}

function ofExpressions(rule: SortedRule, values: Values): Demonstration {
  const [left, right] = [rule.lhs, rule.rhs].map((side) => valueOf<Expression>(side, values)!);
  const rows = rowsFor(left);
  const row = rows.find((own) => ENGINES.every((engine) => differAt(left, right, own, engine))) ??
    rows.find((own) => ENGINES.some((engine) => differAt(left, right, own, engine))) ?? rows[0];
  const script = scriptOf(rule, values, { row });
  const outcomeIn = (engine: Engine): Outcome => {
    const failure = failureOf([left, right].map((side) => () => side.at(row, engine)));
    if (failure) return failure;
    const isOther = engine === "PostgreSQL" && (left.varies || right.varies);
    const { results } = isOther ? scriptOf(rule, values, { row, nullsLast: true }) : script;
    return String(results[0]) === String(results[1]) ? "agree" : "differ";
  };
  const reason = "the results are equal, but the right side reads a column that the left does not";
  return described(rule, values, script, outcomeIn, reason);
}

/** Tries each way to pick among tied rows, until one shows the difference as well as can be. */
function ofPlans(rule: SortedRule, values: Values): Demonstration {
  let best: Demonstration | undefined;
  for (const breaksTies of [false, true]) {
    for (const directions of DIRECTIONS) {
      const script = scriptOf(rule, values, { directions }, breaksTies);
      const outcomeIn = (engine: Engine) =>
        outcomeOfPlans(
          rule,
          values,
          engine,
          breaksTies,
          (nullsLast) =>
            nullsLast ? scriptOf(rule, values, { directions, nullsLast }, breaksTies) : script,
        );
      const reason = "the sides differ in their columns, or in rows that no ORDER BY singles out";
      const shown = described(rule, values, script, outcomeIn, reason);
      if (!best || shown.doubt! < best.doubt!) best = shown;
      if (shown.doubt === DOUBT.inBoth || obstacleIn(script)) return best;
      if (script.translation.tieBreaks === 0) break;
    }
  }
  return best!;
}

/** Unless the script `breaksTies`, the order of its output is the database's choice, and shows nothing. */
function outcomeOfPlans(
  { lhs, rhs }: SortedRule,
  values: Values,
  engine: Engine,
  breaksTies: boolean,
  run: (nullsLast: boolean) => Script,
): Outcome {
  const sides = [lhs, rhs].map((side) => valueOf<Plan>(side, values)!);
  const failure = failureOf(sides.map((side) => () => side.rankings(engine)));
  if (failure) return failure;
  const results = run(engine === "PostgreSQL" && sides.some(({ varies }) => varies)).results;
  const [before, after] = sides.map(({ columns }, i) =>
    planOfRows(results[i] as unknown[][], columns)
  );
  if (allowsMore(sides[0], before, engine) !== false) return "agree";
  if (allowsMore(sides[0], after, engine) !== true) return "agree";
  if (before.columns !== after.columns) {
    const bags = results.map((rows) =>
      String((rows as unknown[][]).map((row) => `(${row})`).sort())
    );
    return bags[0] === bags[1] ? "agree" : "differ";
  }
  if (!sameBag(bagOf(before, engine)!, bagOf(after, engine)!, before.columns)) return "differ";
  return breaksTies ? "differ in order" : "agree";
}

function failureOf([first, second]: (() => unknown)[]): Outcome | undefined {
  if (attempt(first) === ERROR) return "first fails";
  return attempt(second) === ERROR ? "second fails" : undefined;
}

/** `reason` says why the script shows nothing, if it does not. */
function described(
  rule: SortedRule,
  values: Values,
  script: Script,
  outcomeIn: (engine: Engine) => Outcome,
  reason: string,
): Demonstration {
  const obstacle = obstacleIn(script);
  if (obstacle) return notRunnable(script, obstacle);
  const outcomes = ENGINES.map(outcomeIn);
  const [inSqlite, inPostgres] = outcomes.map((outcome) => outcome.startsWith("differ"));
  const postgres = outcomes[1];
  const shown = (doubt: number, ...notes: string[]): Demonstration => {
    if (outcomes.includes("differ in order")) {
      notes.push("only the order of the rows shows the difference");
    }
    if (script.translation.tieBreaks > 0) {
      notes.push("each ORDER BY of all columns makes a choice that the plan is free to make");
    }
    return { script: textOf(script.statements), note: notes.join("; ") || undefined, doubt };
  };
  if (inSqlite && inPostgres) return shown(DOUBT.inBoth);
  if (postgres === "second fails") {
    const where = inSqlite ? "SQLite, and in PostgreSQL" : "PostgreSQL";
    const note = `it fails in ${where}, which ${stops("second", rule.rhs)}`;
    return isPlan(rule.lhs) && hasConstantError(rule.lhs, values)
      ? shown(DOUBT.byFolding, note, "it may stop the first too, which divides a constant by zero")
      : shown(DOUBT.byError, note);
  }
  if (inPostgres) return shown(DOUBT.inOne, "it fails in PostgreSQL, which sorts NULL last");
  if (!inSqlite) return notRunnable(script, reason);
  if (postgres === "agree") return shown(DOUBT.inOne, "it fails in SQLite, which sorts NULL first");
  const note = "it fails in SQLite, where a divisor of 0 gives NULL";
  return shown(DOUBT.byError, note, `PostgreSQL ${stops("first", rule.lhs)}`);
}

/** Whether a side comes out with a division such as `1 / 0`, which PostgreSQL computes even if no row reaches it. */
function hasConstantError(side: SortedTerm, values: Values): boolean {
  return subterms(side).filter((part) => isCall(part, ...DIVISIONS)).some((division) => {
    const value = valueOf<Expression>(division, values);
    return value?.reads === 0 && attempt(() => value.at(NULL_ROW, "PostgreSQL")) === ERROR;
  });
}

/** PostgreSQL's planner may leave out a division whose result it does not need, or move it past a filter. */
function stops(query: "first" | "second", side: SortedTerm): string {
  const maySkip = subterms(side).some((part) =>
    isPlan(part) || isCall(part, "and", "or", "between") || part.name === "null"
  );
  const unless = maySkip ? ", unless its planner skips the division" : "";
  return `stops the ${query} query at a division by zero${unless}`;
}
