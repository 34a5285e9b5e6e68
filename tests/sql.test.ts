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
