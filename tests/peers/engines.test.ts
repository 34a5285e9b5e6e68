/** `audit --run` with the adapters, against the real engines at their pinned versions. */

import assert from "node:assert/strict";
import { it } from "node:test";
import { ROOT, workspace } from "../support/cli.ts";
import { withPostgres } from "../support/postgres.ts";

const place = workspace();

function audit(options, adapter, ...args) {
  const python = Deno.env.get("ENGINES_PYTHON") ?? "python3";
  const { code, stdout, stderr } = place.run([
    ...`audit --domain=sql --run --json --jobs=1 --patience=30 ${options} --`.split(" "),
    ...[python, `${ROOT}examples/optimizers/${adapter}_adapter.py`, ...args],
  ]);
  assert.notEqual(code, 2, stderr);
  return JSON.parse(stdout);
}

function assertRight({ wrong, failed, tried, passed }) {
  assert.deepEqual([wrong, failed, passed], [[], [], true]);
  assert.ok(tried.operators.join.sent - tried.operators.join.declined > 200);
}

it("DataFusion 44's faults of CASE and of EXCEPT ALL are found", () => {
  const { wrong } = audit("--budget=4500", "datafusion");
  for (
    const fault of [
      /CASE WHEN a THEN b (ELSE .*NULL.* )?END/,
      /CASE WHEN a THEN b ELSE c END/,
      /(EXCEPT|INTERSECT) ALL/,
    ]
  ) assert.ok(wrong.some(({ script }) => fault.test(script)), String(fault));
});

it("DuckDB 1.5.1 loses the rows of ORDER BY with OFFSET 0, and raises no other alarm", () => {
  const terms = place.write("offset.terms", "(offset 0 (sort x r))\n".repeat(10));
  const known = place.write("duckdb.known", "(offset 0 (sort ?x ?r))\n");
  const found = audit(`--budget=2000 --dialect=duckdb --terms=${terms} --known=${known}`, "duckdb");
  assertRight(found);
  assert.match(found.known[0].script, /ORDER BY .* OFFSET 0;/);
  assert.equal(found.known[0].got, "no rows");
});

it("PostgreSQL raises no alarm, and keeps only the table that it had", () => {
  withPostgres(place, (psql) => {
    psql("-c", "CREATE TABLE t1 AS SELECT 42 AS a");
    const database = `host=${place.directory} user=postgres`;
    assertRight(audit("--budget=2000 --dialect=postgresql", "dbapi", "psycopg2", database));
    assert.equal(psql("-c", "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"), "t1\n");
    assert.equal(psql("-c", "SELECT * FROM t1"), "42\n");
  });
});
