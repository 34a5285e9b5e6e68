import assert from "node:assert/strict";
import { it } from "node:test";
import { formatRules, Ruleset, sql } from "../../mod.ts";
import { runEgglog } from "./egglog.ts";

it("in egglog, a rule about bags drops a sort only where no limit sees it", () => {
  const rules = Ruleset.of(
    sql,
    "(intersect-all ?r ?r) ==> ?r",
    "(intersect-all (sort ?e ?l) ?r) ==> (intersect-all ?l ?r)",
    "(intersect-all ?l (sort ?e ?r)) ==> (intersect-all ?l ?r)",
  );
  const table = '(VarPlan "t")';
  const sorted = `(Sort (Var "k") ${table})`;
  const both = `(Intersectall ${sorted} ${sorted})`;
  const [[setUp, dropped, merged]] = runEgglog([[
    `${formatRules(rules, "egglog")}\n(Exceptall (Offset (Lit "2") ${sorted}) ${both})\n(run 10)`,
    `(check (= ${both} ${table}))`,
    `(check (= ${sorted} ${table}))`,
  ]]);
  assert.equal(setUp.error, undefined);
  assert.equal(dropped.error, undefined);
  assert.match(merged.error, /Check failed/);
});
