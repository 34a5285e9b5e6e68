import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { formatRules, repair, Ruleset, showTerm, simplify, sql } from "../mod.ts";
import { queryResults } from "../domains/sql/sqlite.ts";
import { workspace } from "./support/cli.ts";
import { rule } from "./support/terms.ts";

const { write, run } = workspace();
const verdict = (text) => rule(sql, text).validate(sql);

describe("sql", () => {
  it("proves rules about expressions, and about all tables", async () => {
    for (
      const text of [
        "(not (and ?p ?q)) ==> (or (not ?p) (not ?q))",
        "(coalesce (nullif ?a ?b) ?b) ==> (coalesce ?a ?b)",
        "(join left ?p ?l ?r) ==> (join right ?p ?r ?l)",
        "(filter ?p (union-all ?l ?r)) ==> (union-all (filter ?p ?l) (filter ?p ?r))",
        "(filter ?p (join left ?q ?l ?r)) ==> (join left ?q (filter ?p ?l) ?r) if (within ?p ?l)",
        "(distinct ?r) ==> ?r if (unique (cols ?r) ?r)",
      ]
    ) assert.equal((await verdict(text)).status, "valid", text);
  });

  it("refutes with a script whose last two queries differ", async () => {
    for (
      const text of [
        "(or ?p (not ?p)) ==> true",
        "(* ?a 0) ==> 0",
        "(join left ?q ?l (filter ?p ?r)) ==> (filter ?p (join left ?q ?l ?r))",
        "(distinct (union-all ?l ?r)) ==> (union-all (distinct ?l) (distinct ?r))",
        "(filter ?p (limit 1 (sort ?e ?r))) ==> (limit 1 (filter ?p (sort ?e ?r)))",
      ]
    ) {
      const { status, script } = await verdict(text);
      assert.equal(status, "invalid", text);
      const statements = script.trimEnd().split("\n");
      assert.ok(statements.filter((line) => line.startsWith("INSERT")).length <= 4, script);
      const [first, second] = queryResults(statements);
      assert.ok(Array.isArray(first) && Array.isArray(second), script);
      assert.notDeepEqual(first, second, script);
    }
  });

  it("proves a rule about bags, and instances of rules that it can prove", async () => {
    for (
      const text of [
        "(filter (exists ?r) ?l) ==> (join semi true ?l ?r) if (apart (cols ?l) ?r)",
        "(filter (<> ?a ?b) (filter (= ?c ?d) ?r)) ==> (filter (and (= ?c ?d) (<> ?a ?b)) ?r)",
        "(distinct (distinct (offset ?n (sort ?e ?r)))) ==> (distinct (offset ?n (sort ?e ?r)))",
      ]
    ) assert.equal((await verdict(text)).status, "valid", text);
  });

  it("names the engine in which a rule fails", async () => {
    const nullIsFirst = "(filter (is-null ?e) (limit 1 (sort ?e ?r))) ==> " +
      "(limit 1 (filter (is-null ?e) ?r))";
    for (
      const [text, note] of [
        ["(if (= ?d 0) null (% ?n ?d)) ==> (% ?n ?d)", /fails in PostgreSQL, .* division by zero/],
        ["(is-null (/ ?n 0)) ==> (is-null ?n)", /fails in SQLite, where a divisor of 0/],
        [nullIsFirst, /fails in PostgreSQL, which sorts NULL last/],
      ]
    ) assert.match((await verdict(text)).note, note, text);
  });

  it("says why a database cannot show a fault", async () => {
    const huge = 2n ** 70n;
    for (
      const [text, reason] of [
        ["(offset 2 ?r) ==> (offset -2 ?r)", /a count is negative/],
        [`(< ?a ${huge}) ==> (<= ?a ${huge})`, /64 bits/],
      ]
    ) {
      const { script, note } = await verdict(text);
      assert.match(note, reason);
      assert.doesNotMatch(script, /^[^-\n]/m);
    }
  });

  it("refutes a rule that fails only on a table of four columns", async () => {
    const narrowed = (plan) => `(project ?k (project ?j ${plan}))`;
    const { status, script } = await verdict(
      `${narrowed("(distinct (project ?i ?r))")} ==> ${narrowed("(distinct ?r)")} ` +
        "if (and (nonempty ?k) (and (not (within ?j ?k)) (not (within ?i ?j))))",
    );
    assert.equal(status, "invalid");
    assert.match(script, /a INTEGER, b INTEGER, c INTEGER, d INTEGER/);
  });

  it("gives up on a plan with too many rows, where it could run out of memory", () => {
    const copies = Array.from({ length: 30 }).reduce(
      (plan) => ["join", "inner", "true", plan, ["project", "k", "r"]],
      "r",
    );
    const [table] = sql.sorts.find(({ name }) => name === "Plan").corners.slice(-1);
    const twoRows = sql.compile(["union-all", "r", "r"], ["r"])([table]);
    assert.equal(sql.compile(copies, ["r", "k"])([twoRows, 0]).rankings("SQLite"), undefined);
  });

  it("reads rules that pin a variable to Plan", async () => {
    const text = "(join anti false ?l:Plan ?r:Plan) ==> ?l:Plan";
    assert.equal((await verdict(text)).status, "valid");
    assert.match(String(rule(sql, "(within ?p:Truth ?r:Plan) ==> (within (not ?p) ?r)")), /:Plan/);
  });

  it("keeps a variable's name out of a script", async () => {
    const { script } = await verdict("(distinct ?drop'table) ==> ?drop'table");
    assert.doesNotMatch(script, /'/);
  });

  it("repairs with the fact that is missing", async () => {
    const text = "(filter ?p (join inner ?q ?l ?r)) ==> (join inner ?q (filter ?p ?l) ?r)";
    const { rule: { condition } } = await repair(sql, rule(sql, text));
    assert.match(showTerm(condition), /^\((within \?p \?l|apart \?p \?r)\)$/);
  });

  it("simplifies a plan under a fact", () => {
    const rules = Ruleset.of(sql, "(distinct ?r) ==> ?r if (unique (cols ?r) ?r)");
    const term = "(filter p (distinct r))";
    assert.equal(showTerm(simplify(rules, term).term), term);
    assert.equal(
      showTerm(simplify(rules, term, { assume: ["(unique (cols r) r)"] }).term),
      "(filter p r)",
    );
    assert.match(formatRules(rules, "egg"), /yours to fill in: unique\./);
    assert.match(formatRules(rules, "egglog"), /UNIQUE NOT NULL/);
  });

  it("does not judge what it leaves out, and names the part", () => {
    const file = write("a.rules", "(window ?w (empty ?r)) ==> (empty ?r)\n(not true) ==> false");
    const { stdout, stderr } = run(["verify", "--domain=sql", file]);
    assert.match(stderr, /not judged: .*no windows/);
    assert.match(stdout, /1 valid, 0 invalid, 0 unknown, 1 not judged/);
  });
});

it("a sort is pinned on a variable, and not on a literal beside it", () => {
  assert.doesNotMatch(String(rule(sql, "(coalesce null:Num ?a:Num) ==> ?a")), /null:/);
});
