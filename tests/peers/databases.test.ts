/** The evaluator of `sql`, and its counterexample scripts, against real databases. */

import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { attempt, ERROR } from "../../domains/sql/engines.ts";
import { valueOf } from "../../domains/sql/operators.ts";
import { planOfRows, Translation } from "../../domains/sql/queries.ts";
import { allowsMore } from "../../domains/sql/results.ts";
import { queryResults } from "../../domains/sql/sqlite.ts";
import { instancesOf, sortedRule } from "../../engine/language/instances.ts";
import { fittingInputs } from "../../engine/language/shapes/fitting.ts";
import { Rule, sql } from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { plans } from "../support/plans.ts";
import { runInPostgres } from "../support/postgres.ts";
import { assertScriptsShowFaults } from "../support/sql_scripts.ts";
import { rule, seeded } from "../support/terms.ts";

const place = workspace();

const cases = (await fc.sample(plans(3), seeded(400))).flatMap((plan) => {
  const [instance] = instancesOf(sql, new Rule(plan, plan));
  const { lhs } = sortedRule(sql, instance);
  const { variables } = instance;
  return fittingInputs(sql, { terms: [instance.lhs], variables }, 3).toArray().map((input) => {
    const values = new Map(variables.map(({ name }, i) => [name, input[i]]));
    const translation = new Translation(values);
    const { text, columns } = translation.selectRows(lhs);
    return { statements: [...translation.setUp(), text], columns, plan: valueOf(lhs, values) };
  });
});

function assertAllowed(rows, { statements, columns, plan }, engine) {
  assert.ok(Array.isArray(rows), `${rows}\n${statements.join("\n")}`);
  assert.notEqual(allowsMore(plan, planOfRows(rows, columns), engine), true, statements.join("\n"));
}

it("SQLite returns rows that the evaluator allows", () => {
  const results = cases.map(({ statements }) => queryResults(statements)[0]);
  assert.ok(results.filter((rows) => rows.length > 0).length > 300);
  for (const [i, rows] of results.entries()) assertAllowed(rows, cases[i], "SQLite");
});

it("so does PostgreSQL, and it mostly stops at the divisions at which the evaluator does", () => {
  const results = runInPostgres(place, cases.map(({ statements }) => statements));
  const counts = { withRows: 0, stoppedByBoth: 0, stoppedByOne: 0 };
  for (const [i, [result]] of results.entries()) {
    // The planner may skip a division, or do one early, so the two need not agree on every error.
    const stops = [
      result === "division by zero",
      attempt(() => cases[i].plan.rankings("PostgreSQL")) === ERROR,
    ];
    if (stops.includes(true)) {
      counts[stops.includes(false) ? "stoppedByOne" : "stoppedByBoth"]++;
      continue;
    }
    assert.ok(Array.isArray(result), `${result}\n${cases[i].statements.join("\n")}`);
    const rows = result.map((row) => row.map((cell) => cell === "NULL" ? null : BigInt(cell)));
    assertAllowed(rows, cases[i], "PostgreSQL");
    if (rows.length > 0) counts.withRows++;
  }
  assert.ok(counts.withRows > 300 && counts.stoppedByBoth > 0, JSON.stringify(counts));
});

it("a counterexample's script shows the fault in each engine that its note names", async () => {
  const FALSE_RULES = [
    "(or ?p (not ?p)) ==> true",
    "(coalesce (> (* ?x 70000) (* 70000 70000)) false) ==> false if (= ?x 70001)",
    "(if (= ?d 0) null (% ?n ?d)) ==> (% ?n ?d)",
    "(is-null (/ ?n 0)) ==> (is-null ?n)",
    "(exists (filter (is-null ?e) (offset 1 (sort ?e ?r)))) ==> false if (unique ?e ?r)",
    "(limit 1 (sort ?e ?r)) ==> (limit 1 (sort (neg ?e) ?r))",
    "(limit 1 (filter ?p (sort ?e ?r))) ==> (limit 1 (filter ?p ?r))",
    "(sort ?e (distinct ?r)) ==> (distinct (sort ?e ?r))",
    "(filter ?p ?r) ==> (sort 0 (filter ?p ?r))",
    "?r ==> (union-all (limit 1 ?r) (offset 1 ?r))",
    "(limit ?n ?r) ==> (limit (- ?n 5) ?r)",
    "(join full ?p ?l ?r) ==> (join left ?p ?l ?r)",
    "(project ?k (filter ?p ?r)) ==> (filter ?p (project ?k ?r))",
    "(group ?k ?f (union-all ?r ?r)) ==> (group ?k ?f ?r)",
    "(intersect-all ?l ?r) ==> (except-all ?l ?r)",
  ];
  const verdicts = [];
  for (const text of FALSE_RULES) verdicts.push(await rule(sql, text).validate(sql));
  assertScriptsShowFaults(place, verdicts);
});
