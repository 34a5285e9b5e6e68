/** `audit --run`, on SQLite as it is and with faults planted in it. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { queryResults } from "../../domains/sql/sqlite.ts";
import { audit, int, sql } from "../../mod.ts";
import { workspace } from "../support/cli.ts";

const { write, run, refused } = workspace();

/** SQLite, which runs `change(query)` in the place of each query. */
const sqlite = (change = (query) => query, dialect = "sqlite") => ({
  dialect,
  run({ setup, query }) {
    const [result] = queryResults([...setup, change(query)]);
    if (typeof result === "string") return /syntax error/.test(result) ? "" : { error: result };
    return { rows: result.map((row) => row.map((cell) => cell === null ? null : Number(cell))) };
  },
});

const audited = (engine, terms, more) => audit(sql, engine, { budget: 1, terms, jobs: 1, ...more });
const times = (count, term) => Array(count).fill(term);
const statementsOf = ({ script }) => script.trimEnd().split("\n");

describe("an audit of an engine", () => {
  it("finds a lost DISTINCT with no hint, and shrinks it to one table of two rows", async () => {
    const engine = sqlite((query) => query.replaceAll("SELECT DISTINCT", "SELECT"));
    const { wrong, failed, passed, tried } = await audit(sql, engine, { budget: 1500, jobs: 1 });
    assert.deepEqual([wrong.length, failed, passed], [1, [], false]);
    const [{ script, pattern, expected, got }] = wrong;
    assert.match(pattern, /^\(distinct \?\w\)$/);
    assert.match(
      script,
      /^CREATE TABLE t1 \(a INTEGER\);\nINSERT INTO t1 VALUES (\S+), \1;\nSELECT DISTINCT a FROM t1;\n$/,
    );
    assert.equal(got, `${expected} ${expected}`);
    assert.ok(tried.operators.join.sent > 100);
  });

  it("tries an expression in a select list, in WHERE and in ON", async () => {
    for (const clause of [/^SELECT .* AS \w FROM/, /WHERE/, / ON /]) {
      const engine = sqlite((query) => clause.test(query) ? query.replace(" <= ", " < ") : query);
      const { wrong } = await audited(engine, times(10, "(<= x y)"));
      assert.match(statementsOf(wrong[0]).at(-1), clause);
    }
  });

  it("tries each spelling of an operator", async () => {
    const engine = sqlite((query) =>
      query.replace(" UNION ALL ", " INTERSECT ").replace(" UNION SELECT", " EXCEPT SELECT")
    );
    const onlySets = sqlite((query) => query.replace(" UNION SELECT", " UNION ALL SELECT"));
    const terms = times(20, "(union-all l r)");
    assert.match((await audited(onlySets, terms)).wrong[0].script, / UNION SELECT/);
    assert.match((await audited(engine, terms)).wrong.at(-1).script, / UNION ALL /);
  });

  it("holds rows to an ORDER BY, and lets NULL sort at either end", async () => {
    const terms = times(30, "(limit 2 (sort x r))");
    const nullsLast = (query) => query.replace(/(ORDER BY \S+( DESC)?)(?= LIMIT)/, "$1 NULLS LAST");
    assert.deepEqual((await audited(sqlite(nullsLast), terms)).wrong, []);
    const { wrong } = await audited(sqlite((query) => query.replace(" DESC", "")), terms);
    assert.match(wrong[0].term, /^\(sort /);
    assert.match(wrong[0].expected, / then /);
  });

  it("lets a limit with no order keep any rows", async () => {
    const engine = sqlite((query) => query.replace(" LIMIT", " ORDER BY 1 DESC LIMIT"));
    assert.deepEqual((await audited(engine, times(30, "(limit 2 r)"))).wrong, []);
  });

  it("takes 7 / 2 as 3.5 unless the dialect truncates", async () => {
    const exact = (query) => query.replaceAll(" / ", " * 1.0 / ");
    const terms = times(10, "(/ x y)");
    assert.deepEqual((await audited(sqlite(exact, "standard"), terms)).wrong, []);
    assert.match((await audited(sqlite(exact), terms)).wrong[0].got, /\.\d/);
  });

  it("reports an error once, and only where the query has a value", async () => {
    const engine = sqlite((query) => query.replace(/ABS|%/, "no_such_function"));
    const terms = ["(abs x)", "(+ y (abs x))", "(filter (= (abs x) y) r)"];
    const { failed } = await audited(engine, terms);
    assert.deepEqual(failed.map(({ pattern }) => pattern), ["(refuses (abs ?x))"]);
    const stops = {
      run: (request) => /%/.test(request.query) ? { error: "zero" } : sqlite().run(request),
    };
    assert.deepEqual((await audited(stops, ["(filter (= (% x y) z) r)"])).failed, []);
    assert.equal((await audited(stops, ["(% x 2)"])).failed.length, 1);
  });

  it("accepts a known fault by the pattern of its report", async () => {
    const engine = sqlite((query) => query.replace("LEFT JOIN", "JOIN"));
    const terms = times(10, "(distinct (join left p l r))");
    const { wrong } = await audited(engine, terms);
    const again = await audited(engine, terms, { known: wrong.map(({ pattern }) => pattern) });
    assert.deepEqual([wrong.length, again.wrong[0].isKnown, again.passed], [1, true, true]);
  });

  it("blames a join, and not the expression in its ON", async () => {
    const engine = sqlite((query) => query.replace("LEFT JOIN", "JOIN"));
    const { wrong } = await audited(engine, [...times(10, "(not p)"), ...times(10, "(neg x)")]);
    assert.deepEqual(wrong.map(({ pattern }) => pattern.split(" ", 2).join(" ")), ["(join left"]);
  });

  it("lets no known entry accept an engine that returns no rows", async () => {
    const known = ["(not|is-null ?q)", "(neg|abs ?x)", "(join left ?p ?l ?r)"];
    const terms = ["(not p)", "(+ x y)"];
    assert.equal((await audited({ run: () => ({ rows: [] }) }, terms, { known })).passed, false);
  });

  it("keeps to a budget, and fails if that leaves an operator unsent", async () => {
    const { tried, shortfall } = await audit(sql, sqlite(), { budget: 50, jobs: 1 });
    assert.ok(tried.terms <= 50);
    assert.match(shortfall, /^no term was sent with /);
  });

  it("gives the same tables as data, for an engine with no INSERT", async () => {
    const setupOf = ({ name, columns, rows }) => [
      `CREATE TABLE ${name} (${columns.map(({ name, type }) => `${name} ${type}`)})`,
      ...rows.map((row) => `INSERT INTO ${name} VALUES (${row.map(String)})`),
    ];
    const engine = {
      run: ({ tables, query }) => sqlite().run({ setup: tables.flatMap(setupOf), query }),
    };
    assert.ok((await audited(engine, times(10, "(and p (in x y (join full q l r)))"))).passed);
  });

  it("needs a domain that writes programs", async () => {
    await assert.rejects(audit(int, sqlite()), /domain int writes no programs/);
  });
});

describe("enumo audit --run", () => {
  const answering = (answer) => [
    ...["audit", "--domain=sql", "--run", "--budget=30", "--jobs=1", "--patience=30", "--"],
    ...["sh", write("adapter.sh", `while read -r line; do echo '${answer}'; done`)],
  ];

  it("fails an adapter whose answers cannot be read", () => {
    const { code, stdout, stderr } = run(answering('{"rows": 3}'));
    assert.notEqual(code, 0);
    assert.match(stdout + stderr, /its answer cannot be read: it has neither "error" nor "rows"/);
  });

  it("refuses an adapter that declines everything", () => {
    assert.match(refused(...answering("")), /the engine ran no term/);
  });

  it("refuses a dialect that is unknown, or has no --run", () => {
    assert.match(
      refused("audit", "--domain=sql", "--run", "--dialect=x", "true"),
      /it has standard/,
    );
    assert.match(refused("audit", "--domain=sql", "--dialect=duckdb", "true"), /needs --run/);
  });
});
