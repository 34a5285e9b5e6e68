/** A valid rule of `sql` must not fire where a sort, a limit or a division makes it wrong. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { instancesOf } from "../engine/language/instances.ts";
import { isEquality, neededTraits } from "../engine/language/traits.ts";
import { derive, Ruleset, showTerm, simplify, sql } from "../mod.ts";
import { rule } from "./support/terms.ts";

const instance = (text) => instancesOf(sql, rule(sql, text))[0];
const needs = (text, wanted) =>
  neededTraits(sql, instance(text)).filter(({ trait }) => trait === wanted)
    .map(({ variable }) => variable.name).join(" ");

const IN_TO_JOIN =
  "(filter (in ?x ?y ?r) ?l) ==> (join semi (= ?x ?y) ?l ?r) if (apart (cols ?l) ?r)";

describe("a rule needs", () => {
  it("no order of a variable whose order it would lose or reveal", () => {
    assert.equal(needs(IN_TO_JOIN, "unordered"), "?l");
    assert.equal(needs("(union-all ?l (empty ?r)) ==> ?l", "unordered"), "?l");
    const pushed = "(limit ?n (union-all ?l ?r)) ==> (limit ?n (union-all ?l (limit ?n ?r)))";
    assert.equal(needs(pushed, "unordered"), "?r");
  });

  it("nothing of an order that both sides keep, or both lose", () => {
    for (
      const text of [
        "(filter ?p (filter ?q ?r)) ==> (filter ?q (filter ?p ?r))",
        "(union-all ?l ?r) ==> (union-all ?r ?l)",
        "(limit 2 (limit 3 ?r)) ==> (limit 2 ?r)",
        "(filter ?p (sort ?e ?r)) ==> (sort ?e (filter ?p ?r))",
      ]
    ) {
      assert.equal(needs(text, "unordered"), "", text);
      assert.ok(isEquality(sql, instance(text)), text);
    }
  });

  it("the same rows each time of a plan that it reads twice", () => {
    assert.equal(needs("(except-all (union-all ?l ?r) ?r) ==> ?l", "repeatable"), "?r");
    assert.equal(needs("(union-all ?r (empty ?r)) ==> ?r", "repeatable"), "");
  });

  it("no error of a term that it drops, or evaluates at other rows", () => {
    assert.equal(needs("(+ ?a ?b) ==> (+ ?b ?a)", "total"), "");
    assert.equal(needs("(or ?p (and ?p ?q)) ==> ?p", "total"), "?q");
    assert.equal(needs("(if ?p ?q false) ==> (and (coalesce ?p false) ?q)", "total"), "?q");
    assert.equal(needs("(filter ?p (distinct ?r)) ==> (distinct (filter ?p ?r))", "total"), "?p");
  });
});

it("a rule that only refines is no equality", () => {
  for (
    const text of [
      "(distinct (sort ?e ?r)) ==> (sort ?e (distinct ?r))",
      "(union-all (limit 1 ?r) (offset 1 ?r)) ==> ?r",
      "(% ?a 0) ==> null",
    ]
  ) assert.equal(isEquality(sql, instance(text)), false, text);
});

for (const scheduler of [undefined, "greedy"]) {
  describe(`simplify${scheduler ? ", when greedy," : ""}`, () => {
    const simplified = (rules, term) =>
      showTerm(simplify(Ruleset.of(sql, ...rules), term, { scheduler }).term);

    it("keeps a sort under a limit, though the same sort goes elsewhere", () => {
      const rules = [
        "(intersect-all ?r ?r) ==> ?r",
        "(intersect-all (sort ?e ?l) ?r) ==> (intersect-all ?l ?r)",
        "(intersect-all ?l (sort ?e ?r)) ==> (intersect-all ?l ?r)",
      ];
      assert.equal(
        simplified(
          rules,
          "(except-all (offset 2 (sort k t)) (intersect-all (sort k t) (sort k t)))",
        ),
        "(except-all (offset 2 (sort k t)) t)",
      );
    });

    it("uses a rule about bags on a table, and not on a sorted plan", () => {
      const rules = [
        "(filter ?p (filter ?p (filter (and ?p ?p) ?r))) ==> (filter ?p (union-all ?r (empty ?r)))",
      ];
      const over = (plan) => `(limit 3 (filter p (filter p (filter (and p p) ${plan}))))`;
      assert.equal(simplified(rules, over("t")), "(limit 3 (filter p (union-all t (empty t))))");
      assert.equal(simplified(rules, over("(sort k t)")), over("(sort k t)"));
    });

    it("does not take two limits for the same rows", () => {
      const rules = ["(except-all ?r ?r) ==> (empty ?r)"];
      const twice = (plan) => `(except-all ${plan} ${plan})`;
      assert.equal(simplified(rules, twice("(distinct t)")), "(empty (distinct t))");
      assert.equal(simplified(rules, twice("(limit 1 t)")), twice("(limit 1 t)"));
    });

    it("leaves a division behind its guard", () => {
      const rules = [
        "(if ?p ?q ?p) ==> (and ?p ?q) if (not (is-null ?p))",
        "(is-null (not-distinct ?a ?b)) ==> false",
      ];
      const guarded = (test) => `(if (not-distinct y 2) ${test} (not-distinct y 2))`;
      assert.equal(simplified(rules, guarded("(> x y)")), "(and (not-distinct y 2) (> x y))");
      assert.equal(simplified(rules, guarded("(> (/ x y) 1)")), guarded("(> (/ x y) 1)"));
    });
  });
}

it("derive takes a goal's variable for a bag only if no limit sees its order", () => {
  const rules = Ruleset.of(sql, "(intersect-all ?r ?r) ==> ?r");
  const outcome = (text) => {
    const { derived, stop } = derive(rules, rule(sql, text));
    return derived || stop;
  };
  assert.equal(outcome("(distinct (intersect-all ?r ?r)) ==> (distinct ?r)"), true);
  assert.equal(
    outcome("(union-all (limit 1 ?r) (intersect-all ?r ?r)) ==> (union-all (limit 1 ?r) ?r)"),
    "saturated",
  );
});

it("a rule that drops an expression never puts it in the place of another", () => {
  const rules = Ruleset.of(sql, "(if ?p ?z ?z) ==> (or ?z (or ?z ?z))");
  const [one, other] = ["p", "q"].map((column) => `(if ${column} (exists s) (exists s))`);
  const plan = `(join inner true (filter ${one} t) (filter ${other} u))`;
  assert.equal(showTerm(simplify(rules, plan).term), plan);
});
