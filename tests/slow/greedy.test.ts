import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import {
  checkTermination,
  explore,
  int,
  machine,
  refute,
  Ruleset,
  showTerm,
  simplify,
  synthesize,
} from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { rule, rulesOver, seeded, sortedTerms, terms } from "../support/terms.ts";

const { write, ok, no, json, run } = workspace();
const listOf = (...texts) => texts.map((text) => rule(int, text));
const check = (...texts) => checkTermination(int, listOf(...texts));
const rewritten = (rules, term, domain = int) =>
  simplify(new Ruleset(domain, rules), term, { scheduler: "greedy" });

describe("greedy rewriting", () => {
  it("takes arguments first, then folding, then the first rule, and commutes nothing", () => {
    const rules = listOf("(+ ?x 0) ==> ?x", "(* ?x 2) ==> (+ ?x ?x)", "(* ?x ?c:const) ==> 7");
    assert.equal(showTerm(rewritten(rules, "(+ 0 (* (+ a (- 3 3)) 2))").term), "(+ 0 (+ a a))");
  });

  it("reports a term that does not come to rest, with its loop", () => {
    const { code, stderr } = run([
      "simplify",
      "-d",
      "int",
      "--scheduler",
      "greedy",
      "--rules",
      write("swap.rules", "(+ ?x ?y) ==> (+ ?y ?x)"),
      "(+ a b)",
    ]);
    assert.equal(code, 1);
    assert.match(stderr, /does not come to rest:\n.*\(\+ a b\)\n= \(\+ b a\)/);
  });
});

describe("the check for loops", () => {
  it("finds a precedence, weights, or a path order", () => {
    assert.match(
      check("(+ ?x ?y) ==> (- ?x (- ?y))", "(min ?x ?y) ==> (max ?x ?y)").order,
      /Knuth-Bendix/,
    );
    assert.match(check("(* ?x (+ ?y ?z)) ==> (+ (* ?x ?y) (* ?x ?z))").order, /path order/);
    assert.equal(check("(+ ?c:const ?x) ==> (+ ?x ?c)").status, "terminates");
  });

  it("shows a loop that only some instance has, with its condition met", () => {
    const rules = listOf(
      "(min ?x ?y) ==> (max ?y ?x)",
      "(max (* ?x ?c:const) ?y) ==> (min ?y (* ?x ?c)) if (< 5 ?c)",
    );
    const { status, kind, steps } = checkTermination(int, rules);
    assert.deepEqual([status, kind], ["loops", "returns"]);
    assert.ok(rewritten(rules, steps[0].term).loop);
  });

  it("shows growth, and does not take a countdown for it", () => {
    assert.equal(check("(abs ?x) ==> (abs (- ?x))").kind, "grows");
    assert.equal(check("(* ?x ?c:const) ==> (+ ?x (* ?x (- ?c 1))) if (< 1 ?c)").status, "unknown");
  });

  it("names the rules that never fire, and lets those be", () => {
    const { status, shadowed } = check(
      "(+ ?x 0) ==> ?x",
      "(+ (* ?a ?b) 0) ==> (+ (* ?b ?a) 0)",
      "(* (+ ?a 0) 1) ==> ?a",
      "(+ 0 ?x) ==> ?x",
    );
    assert.equal(status, "terminates");
    assert.deepEqual(shadowed.map(({ rule, by }) => `${showTerm(rule.lhs)} ${showTerm(by.lhs)}`), [
      "(+ (* ?a ?b) 0) (+ ?x 0)",
      "(* (+ ?a 0) 1) (+ ?x 0)",
    ]);
  });

  it("agrees with rewriting, on random rules", async () => {
    const operators = [["+", 2], ["*", 2], ["-", 1]];
    const lists = await fc.sample(
      fc.array(rulesOver(terms(["?x", "?y", "?x", "1"], operators, 2)), {
        minLength: 1,
        maxLength: 3,
      }),
      seeded(150),
    );
    const samples = [...await fc.sample(terms(["a", "b", "1"], operators, 3), seeded(30))];
    const seen = Map.groupBy(lists, (rules) => {
      const { status, steps } = checkTermination(int, rules);
      if (status === "loops") assert.ok(rewritten(rules, steps[0].term).loop, String(rules));
      for (const term of status === "terminates" ? samples : []) {
        assert.equal(rewritten(rules, term).loop, undefined, `${rules} on ${showTerm(term)}`);
      }
      return status;
    });
    assert.ok(seen.get("loops").length > 5 && seen.get("terminates").length > 15);
  });

  it("fails CI on a loop, and on unknown if strict", () => {
    const loop = write(
      "loop.rules",
      "(+ ?x 0) ==> ?x\n(- ?x ?y) ==> (+ ?x (- ?y))\n(+ ?x (- ?y)) ==> (- ?x ?y)\n",
    );
    assert.deepEqual(
      no("verify", "-d", "int", "--loops", loop, "--format", "github").match(
        /^::error file=loop.rules,line=\d/gm,
      ).map((line) => line.at(-1)),
      ["2", "3"],
    );
    const open = write("open.rules", "(* ?x ?c:const) ==> (+ ?x (* ?x (- ?c 1))) if (< 1 ?c)");
    assert.match(no("verify", "-d", "int", "--loops", open), /open.rules:1: fits no order/);
    ok("verify", "-d", "int", "--loops", open, "--no-strict");
    const partly = write("partly.rules", "(+ ?x 0) ==> ?x\n(frob ?x) ==> ?x\n");
    assert.equal(
      json("verify", "-d", "int", "--loops", partly, "--skip-malformed").loops.status,
      "unknown",
    );
  });
});

describe("--greedy", () => {
  it("gives rules that terminate, keep values, and need no commutativity", async () => {
    const i8 = machine(8);
    const rules = [...await explore(i8, { ops: "add sub and", budget: 40, greedy: true })];
    const { status, shadowed } = checkTermination(i8, rules);
    assert.deepEqual([status, shadowed], ["terminates", []]);
    assert.equal(
      showTerm(rewritten(rules, "(add 3 (add (add 0 (and a a)) 4))", i8).term),
      "(add a 7)",
    );
    for (const term of await fc.sample(sortedTerms(i8, ["?x", "?y"], 3), seeded(200))) {
      assert.equal(refute(i8, { lhs: term, rhs: rewritten(rules, term, i8).term }), undefined);
    }
  });

  it("minimizes to what greedy rewriting needs", () => {
    const file = write(
      "mine.rules",
      [
        "(+ ?x ?y) <=> (+ ?y ?x)",
        "?x <=> (+ ?x 0)",
        "(+ (+ ?x 0) 0) ==> ?x",
        "(- (+ ?x ?y) ?y) ==> ?x",
      ].join("\n"),
    );
    const [heading, ...rules] = ok("minimize", "-d", "int", "--greedy", file).trim().split("\n");
    assert.match(heading, /^# Try these rules in this order.*Knuth-Bendix/);
    const results = ["(+ 0 a)", "(- (+ a b) a)", "(- (+ a b) b)"].map((term) =>
      rewritten(listOf(...rules), term).term
    );
    assert.deepEqual(results, ["a", "b", "a"]);
    assert.ok(!rules.some((text) => text.includes("(+ (+")));
  });
});

it("a greedy rule does not need the sort of a variable to be looked up", async () => {
  const i8 = machine(8);
  const { rules } = await synthesize(
    i8,
    (run) => run.explore({ ops: "ne xor and", budget: 30, literals: false }),
    { greedy: true },
  );
  const texts = Array.from(rules, String);
  assert.deepEqual(texts.filter((text) => /:(Bool|Int)|^\(ne \?. \?.\) ==> \(xor/.test(text)), []);
  assert.ok(texts.includes("(and ?a ?a) ==> ?a"));
});
