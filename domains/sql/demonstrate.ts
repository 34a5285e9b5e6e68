/** A counterexample as a script for a database. It is given only if our own SQLite shows the difference. */

import type { Demonstration, SortedRule } from "../../engine/mod.ts";
import { type Expression, rowsFor, sameDatum } from "./expressions.ts";
import { valueOf } from "./operators.ts";
import { within } from "./prover/regions.ts";
import { planOfRows, Translation } from "./queries.ts";
import { allowsMore, bagOf, type Plan, sameBag } from "./rows.ts";
import { queryResults } from "./sqlite.ts";

type Values = ReadonlyMap<string, unknown>;

/** A limit may take any rows that are not in order. Where the database's own choice hides the fault, these make another. */
const DIRECTIONS = ["NULLS FIRST", "DESC NULLS FIRST", "DESC NULLS LAST"];

export function demonstrate(rule: SortedRule, values: Values): Demonstration | undefined {
  const { sort } = rule.lhs;
  if (sort !== "Plan") {
    return sort === "Num" || sort === "Truth" ? ofExpressions(rule, values) : undefined;
  }
  const hasChoice = within(rule.rhs).some(({ name }) => name === "limit" || name === "offset");
  return [undefined, ...hasChoice ? DIRECTIONS : []].values().map((direction) =>
    ofPlans(rule, values, direction)
  ).find(Boolean);
}

function run(statements: string[]): { script: string; results: (unknown[][] | string)[] } {
  return {
    script: statements.map((text) => `${text}\n`).join(""),
    results: queryResults(statements),
  };
}

const REFUSED = "the database refuses the second query, which reads a column that is not there";

function ofPlans(
  { lhs, rhs }: SortedRule,
  values: Values,
  direction?: string,
): Demonstration | undefined {
  const translation = new Translation(values, direction);
  const queries = [lhs, rhs].map((side) => translation.query(side));
  const { script, results: [first, second] } = run([
    ...translation.setUp(),
    ...queries.map(({ text }) => `${text};`),
  ]);
  const [left, right] = [lhs, rhs].map((side) => valueOf<Plan>(side, values));
  if (!left || typeof first === "string") return undefined;
  if (typeof second === "string") {
    return !right && second.startsWith("no such column") ? { script, note: REFUSED } : undefined;
  }
  const [before, after] = [first, second].map((rows, i) => planOfRows(rows, queries[i].columns));
  if (allowsMore(left, before) !== false || allowsMore(left, after) !== true) return undefined;
  if (right && allowsMore(right, after) !== false) return undefined;
  if (direction) {
    return {
      script,
      note: "each ORDER BY beside a LIMIT picks rows that the plan is free to pick",
    };
  }
  if (before.columns !== after.columns) {
    return String(first) === String(second) ? undefined : { script };
  }
  const isOrder = sameBag(bagOf(before)!, bagOf(after)!, before.columns);
  return { script, note: isOrder ? "only the order of the rows shows the difference" : undefined };
}

function ofExpressions({ lhs, rhs }: SortedRule, values: Values): Demonstration | undefined {
  const [left, right] = [lhs, rhs].map((side) => valueOf<Expression>(side, values));
  const row = left &&
    rowsFor(left).find((own) => !right || !sameDatum(left.at(own), right.at(own)));
  if (!row) return undefined;
  const translation = new Translation(values);
  const texts = [lhs, rhs].map((side) => translation.expression(side, true));
  const from = translation.inputs.size > 0 ? " FROM input" : "";
  const { script, results: [first, second] } = run([
    ...translation.setUp(row),
    ...texts.map((text) => `SELECT ${text}${from};`),
  ]);
  if (typeof first === "string") return undefined;
  if (typeof second === "string") {
    return !right && second.startsWith("no such column") ? { script, note: REFUSED } : undefined;
  }
  return first[0][0] === second[0][0] ? undefined : { script };
}
