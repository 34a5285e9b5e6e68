/** The evaluator of `sql` against real databases. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { it } from "node:test";
import * as fc from "fast-check";
import { planOfRows, Translation } from "../../domains/sql/queries.ts";
import { valueOf } from "../../domains/sql/operators.ts";
import { allowsMore } from "../../domains/sql/rows.ts";
import { instancesOf, sortedRule } from "../../engine/language/instances.ts";
import { fittingInputs } from "../../engine/language/shapes/fitting.ts";
import { Rule, sql } from "../../mod.ts";
import { queryResults } from "../../domains/sql/sqlite.ts";
import { workspace } from "../support/cli.ts";
import { plans } from "../support/plans.ts";
import { seeded } from "../support/terms.ts";

const { directory, path, write } = workspace();

const cases = (await fc.sample(plans(3), seeded(400))).flatMap((plan) => {
  const [instance] = instancesOf(sql, new Rule(plan, plan));
  const { lhs } = sortedRule(sql, instance);
  const { variables } = instance;
  return fittingInputs(sql, { terms: [instance.lhs], variables }, 3).toArray().map((input) => {
    const values = new Map(variables.map(({ name }, i) => [name, input[i]]));
    const translation = new Translation(values);
    const { text, columns } = translation.query(lhs);
    return {
      statements: [...translation.setUp(), `${text};`],
      columns,
      plan: valueOf(lhs, values),
    };
  });
});

function assertAllowed(results) {
  assert.ok(results.filter((rows) => rows.length > 0).length > 300);
  for (const [i, { statements, columns, plan }] of cases.entries()) {
    assert.ok(Array.isArray(results[i]), `${results[i]}\n${statements.join("\n")}`);
    assert.notEqual(allowsMore(plan, planOfRows(results[i], columns)), true, statements.join("\n"));
  }
}

it("SQLite returns rows that the evaluator allows", () => {
  assertAllowed(cases.map(({ statements }) => queryResults(statements).at(-1)));
});

it("so does PostgreSQL", () => {
  const bin = execFileSync("sh", ["-c", "ls -d /usr/lib/postgresql/*/bin | tail -1"], {
    encoding: "utf8",
  }).trim();
  // The server refuses to run as root.
  const prefix = Deno.uid() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  if (prefix.length > 0) execFileSync("chown", ["postgres", directory]);
  const run = (program, ...args) => {
    const [first, ...rest] = [...prefix, `${bin}/${program}`, ...args];
    return execFileSync(first, rest, { cwd: directory, encoding: "utf8", maxBuffer: 2 ** 26 });
  };
  run("initdb", "--no-sync", "--auth=trust", path("data"));
  const options = `-c listen_addresses='' -c fsync=off -k ${directory}`;
  run("pg_ctl", "-D", path("data"), "-l", path("log"), "-o", options, "-w", "start");
  try {
    const script = cases.map(({ statements }) =>
      `BEGIN;\n${statements.join("\n")}\nROLLBACK;\n\\echo end\n`
    ).join("");
    const output = run(
      "psql",
      ...["-h", directory, "-d", "postgres", "-XqAt", "-P", "null=NULL", "-v", "ON_ERROR_STOP=1"],
      ...["-f", write("cases.sql", script)],
    );
    assertAllowed(
      output.split("end\n").slice(0, -1).map((rows) =>
        rows.split("\n").filter(Boolean).map((row) =>
          row.split("|").map((cell) => cell === "NULL" ? null : BigInt(cell))
        )
      ),
    );
  } finally {
    run("pg_ctl", "-D", path("data"), "-m", "immediate", "stop");
  }
});
