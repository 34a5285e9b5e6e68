import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  bool,
  bv,
  explore,
  inferConditionalRules,
  int,
  machine,
  Metric,
  real,
  recursiveRules,
  repair,
  Ruleset,
  Workload,
} from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { assertDerives } from "../support/recipes.ts";
import { rule } from "../support/terms.ts";

const { write, ok, json } = workspace();

describe("explore", () => {
  it("gives stronger rules for more budget, and never many more than that", async () => {
    const [small, large] = [
      await explore(bv(4), { budget: 25 }),
      await explore(bv(4), { budget: 150 }),
    ];
    assert.ok(small.size <= 50 && large.size <= 170);
    assert.ok(large.filter((goal) => small.canDerive(goal, { nodes: 2000 })).size < large.size / 2);
    assertDerives(
      large,
      ...Array.from(small, String),
      "(^ a a) ==> 0",
      "(* a (+ b c)) ==> (+ (* c a) (* b a))",
    );
  });

  it("to a number of atoms, finds all that enumerating every term finds", async () => {
    const grammar = { variables: "a b c", constants: "0 1", operators: ["~ -", "+ & <<"] };
    const plain = await recursiveRules(bv(3), grammar, Metric.Atoms, 5);
    assertDerives(
      await explore(bv(3), { ops: "~ - + & <<", atoms: 5 }),
      ...Array.from(plain, String),
    );
  });

  it("leaves out what the prior rules give", async () => {
    const prior = Ruleset.of(
      bool,
      "(& ?a ?b) ==> (& ?b ?a)",
      "(& ?a (& ?b ?c)) <=> (& (& ?a ?b) ?c)",
    );
    const follows = (rules) => rules.filter((found) => prior.canDerive(found)).size;
    const [alone, after] = [
      await explore(bool, { ops: "&" }),
      await explore(bool, { ops: "&", prior }),
    ];
    assert.ok(follows(alone) >= 2);
    assert.equal(follows(after), 0);
    assertDerives(prior.union(after), ...Array.from(alone, String));
  });

  it("says what it covered, why agrees, and a saved run resumes to the same bytes", () => {
    const args = ["synth", "-d", "bv4", "--ops", "+ & >>", "--budget", "20", "--db", "run.db"];
    const first = json(...args);
    assert.match(first.coverage, /^all terms of 3 variables to \d operations/);
    assert.deepEqual(json(...args, "--resume").rules, first.rules);
    assert.deepEqual(json("sql", "run.db", "SELECT coverage FROM runs"), [{
      coverage: first.coverage,
    }]);
    assert.equal(json("why", "run.db", "(* ?a ?b) ==> (* ?b ?a)").reason, "never-enumerated");
    const swapped = json("why", "run.db", "(>> ?c (& ?a ?b)) ==> (>> ?c (& ?b ?a))");
    assert.match(swapped.text, /explore covered its sides/);
    assert.deepEqual(swapped.followsFrom.map((text) => rule(bv(4), text).key), [
      "(& ?a ?b) ==> (& ?b ?a)",
    ]);
  });
});

describe("conditional rules", () => {
  const over = (template, fillers) => Workload.of(template).plug("V", fillers);

  it("have the weakest predicate, and come with the implications that they need", async () => {
    const terms = over("V true false (max V V) (< V V) (<= V V)", "a:Int b:Int");
    const rules = await inferConditionalRules(
      int,
      terms,
      over("(< V V) (<= V V) (== V V)", "a:Int b:Int"),
    );
    assert.match(String(rules), /\(max \?a \?b\) ==> \?. if \(<= /);
    assert.doesNotMatch(String(rules), /\(max \?a \?b\) ==> \?. if \((<|==) /);
    assertDerives(rules, "(<= ?x ?y) ==> true if (< ?x ?y)", "(<= ?x ?y) ==> true if (== ?x ?y)");
    for (const found of rules) assert.equal(await found.isValid(int), true);
  });

  it("turn a division by a power of two into a shift", async () => {
    const terms = Workload.of("(udiv a:Int b:Int) (lshr a:Int (ctz b:Int))");
    const rules = await inferConditionalRules(
      machine(8),
      terms,
      Workload.of("(eq (popcnt b:Int) 1) (ne b:Int 0)"),
    );
    assert.match(
      String(rules),
      /\(lshr \?a \(ctz \?b\)\) <=> \(udiv \?a \?b\) if \(eq \(popcnt \?b\) 1\)/,
    );
  });

  it("come from the signature alone with --conditions", () => {
    const rules = ok(
      "synth",
      "-d",
      "real",
      "--ops",
      "+ * log <",
      "--consts",
      "0",
      "--budget",
      "60",
      "--conditions",
      "3",
    );
    assert.match(rules, /\(log \(\* \?a \?b\)\) ==> \(\+ \(log \?.\) \(log \?.\)\) if \(< 0 \?.\)/);
  });
});

describe("repair", () => {
  const repaired = async (domain, text) =>
    String((await repair(domain, rule(domain, text)))?.rule).split(" if ")[1];

  it("gives the weakest simple condition, or none", async () => {
    assert.equal(await repaired(int, "(/ ?a ?a) ==> 1"), "(!= ?a 0)");
    assert.equal(await repaired(int, "(min ?a ?b) ==> ?b"), "(<= ?b ?a)");
    assert.equal(await repaired(int, "(+ ?a 1) ==> ?a"), undefined);
    assert.equal(await repaired(real, "?x ==> (* (sqrt ?x) (sqrt ?x))"), "(<= 0 ?x)");
  });

  it("is in the output of verify, with the conditions that are stronger than they need be", () => {
    const file = write(
      "some.rules",
      "(abs ?a) ==> ?a if (< 5 ?a)\n(* ?a 2) ==> ?a\n(- ?a 1) ==> ?a\n(+ ?a 0) ==> ?a if (< 0 ?a)\n",
    );
    const [strong, wrong, hopeless, needless] = json("verify", "-d", "int", file, "--repair").rules;
    assert.match(strong.weaker, /if \((<= 0|< -1) \?a\)$/);
    assert.deepEqual([wrong.repair, hopeless.repair, needless.weaker], [
      "(* ?a 2) ==> ?a if (== ?a 0)",
      null,
      "(+ ?a 0) ==> ?a",
    ]);
  });
});
