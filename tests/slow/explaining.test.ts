import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { pruneFor } from "../../engine/rewrite/simplification/prune.ts";
import {
  builtin,
  ConflictError,
  defineDomain,
  explain,
  explore,
  exponential,
  int,
  parseTerm,
  rational,
  Ruleset,
  showTerm,
  simplify,
  trig,
} from "../../mod.ts";
import { replay } from "../support/chains.ts";
import { workspace } from "../support/cli.ts";
import { rule, seeded, terms } from "../support/terms.ts";

const { write, ok, json, refused } = workspace();

const ARITHMETIC = Ruleset.of(
  int,
  "(+ ?a ?b) ==> (+ ?b ?a)",
  "(* ?a ?b) ==> (* ?b ?a)",
  "(+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)",
  "(* ?a (+ ?b ?c)) <=> (+ (* ?a ?b) (* ?a ?c))",
  "(+ ?a 0) ==> ?a",
  "(* ?a 1) ==> ?a",
  "(* ?a 0) ==> 0",
  "(max ?a ?b) ==> ?b if (<= ?a ?b)",
  "(<= ?a ?b) ==> true if (< ?a ?b)",
  "(<= ?a ?a) ==> true",
);
const texts = Array.from(ARITHMETIC, String);
const OPERATIONS = {
  "+": (a, b) => +a + +b,
  "*": (a, b) => a * b,
  "max": Math.max,
  "<": (a, b) => +a < +b,
  "<=": (a, b) => +a <= +b,
};
const fold = ([op, ...args]) => String(OPERATIONS[op]?.(...args));

describe("a chain of steps", () => {
  it("replays, for every simplification of a random term", async () => {
    let length = 0;
    await fc.assert(
      fc.property(terms(["x", "y", "0", "1", "2"], [["+", 2], ["*", 2], ["max", 2]], 3), (term) => {
        const { steps, term: result } = simplify(ARITHMETIC, term, {
          steps: true,
          iterations: 3,
          assume: ["(< x y)"],
        });
        assert.deepEqual([steps[0].term, steps.at(-1).term], [term, result].map(showTerm));
        replay(steps, texts, { fold, assumed: ["(< x y)"] });
        length += steps.length - 1;
      }),
      seeded(60),
    );
    assert.ok(length > 60);
  });

  it("shows why a condition holds, and is not accepted with a step left out", () => {
    const { steps } = explain(ARITHMETIC, rule(int, "(+ (max ?x ?y) 0) ==> ?y if (< ?x ?y)"));
    const assumed = ["(< ?x ?y)"];
    replay(steps, texts, { fold, assumed });
    assert.equal(steps.length, 3);
    assert.equal(steps.find(({ conditions }) => conditions).conditions[0][0].term, "(<= ?x ?y)");
    assert.throws(() => replay(steps.toSpliced(1, 1), texts, { fold, assumed }));
  });

  it("is printed with the rules' names and lines", () => {
    const file = write("named.rules", "(+ ?a 0) ==> ?a  # name: zero\n(+ ?a ?b) ==> (+ ?b ?a)\n");
    assert.match(
      ok("prove", "-d", "int", "--rules", file, "--steps", "(+ 0 x)", "x"),
      /by zero, named.rules:1/,
    );
    const { steps } = json("simplify", "-d", "int", "--rules", file, "--steps", "(+ 0 x)");
    assert.deepEqual(steps.map(({ term }) => term), ["(+ 0 x)", "(+ x 0)", "x"]);
  });
});

describe("blame", () => {
  const PLANTED = [
    ["bool", undefined, "(& ?a (^ ?b ?c)) ==> (^ (& ?a ?b) ?c)", "(| (& x (^ y true)) (& x y))"],
    ["bv4", undefined, "(* (<< ?a ?b) (>> ?c ?b)) ==> (* ?a ?c)", "(+ (* (>> y z) (<< x z)) 0)"],
    [
      "int",
      "+ - * min max",
      "(* (min ?a ?b) (max ?a ?c)) ==> (* ?a ?b)",
      "(- (* (max x z) (min y x)) (* x y))",
    ],
  ];
  for (const [name, ops, planted, term] of PLANTED) {
    it(`falls on the one false rule among a hundred true ones of ${name}`, async () => {
      const { domain } = builtin(name);
      const sound = await explore(domain, { ops, budget: name === "bool" ? 200 : 120 });
      assert.ok(sound.size >= 100, String(sound.size));
      const rules = sound.union(Ruleset.of(domain, planted));
      assert.throws(() => simplify(rules, term, { iterations: 2 }), (error) => {
        assert.deepEqual([error.rule, error.culprit], [planted, "false rule"]);
        assert.equal(error.steps.filter(({ fault }) => fault).length, 1);
        return true;
      });
    });
  }

  it("tells a valid rule that met a term with no value from a false one", () => {
    const rules = Ruleset.of(rational, "(* 0 ?a) ==> 0", "(* ?a (/ 1 ?a)) ==> (/ ?a ?a)");
    const { conflict } = explain(rules, rule(rational, "(* 0 (/ 1 ?x)) ==> 0"));
    assert.deepEqual([conflict.rule, conflict.culprit], ["(* 0 ?a) ==> 0", "no value"]);
  });

  it("gives the chain alone where there is no evaluator", () => {
    const bare = defineDomain({
      name: "bare",
      literal: (text) => /^\d$/.test(text) ? text : undefined,
      operators: { f: { arity: 1 } },
      fastForwarding: { rules: [], exploratory: [], forbidden: [] },
    });
    assert.throws(
      () => simplify(Ruleset.of(bare, "(f ?a) ==> 0", "(f ?a) ==> 1"), "(f x)"),
      (error) =>
        error instanceof ConflictError && error.steps.length === 3 && error.culprit === undefined,
    );
  });

  it("is in the command's message, with the rule's line", () => {
    const file = write("bad.rules", "(+ ?a ?b) ==> (+ ?b ?a)\n(max ?a ?b) ==> ?a\n");
    assert.match(
      refused("simplify", "-d", "int", "--rules", file, "(max x y)"),
      /bad.rules:2[^]*\^ .*false/,
    );
  });
});

describe("simplify", () => {
  it("learns nothing from a branch that is not taken", () => {
    const rules = Ruleset.of(
      exponential,
      "(pow (sqrt ?a) 2) ==> ?a",
      "(pow (sqrt ?a) 2) ==> (fabs ?a)",
      "(if ?c ?a ?a) ==> ?a",
    );
    const { term } = simplify(rules, "(if (+ x (fabs x)) (pow (sqrt x) 2) (fabs x))");
    assert.equal(exponential.compile(term, ["x"])([exponential.compile("-2", [])([])]).mid, 2);
    const zero = Ruleset.of(
      rational,
      "(- ?a ?a) ==> 0",
      "(* ?a (/ ?b ?a)) ==> (* ?b (/ ?a ?a))",
      "(* 0 ?a) ==> 0",
    );
    assert.equal(simplify(zero, "(if (- y y) (/ x (- y y)) x)").term, "x");
  });

  it("by default keeps a small e-graph, and starts again until a long sum has cancelled", () => {
    const rules = Ruleset.of(
      rational,
      "(+ ?a ?b) ==> (+ ?b ?a)",
      "(+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)",
      "(+ ?a (~ ?a)) ==> 0",
      "(+ ?a 0) ==> ?a",
    );
    const sum = [..."abcde"].reduce((inner, leaf) => ["+", ["+", leaf, inner], ["~", leaf]], "x");
    const limits = { nodes: 60, iterations: 3 };
    assert.equal(simplify(rules, sum, limits).term, "x");
    assert.notEqual(simplify(rules, sum, { ...limits, scheduler: "egg" }).term, "x");
  });

  it("under egg's scheduler, bans a rule with too many matches", () => {
    const sum = [..."abcdefghi"].reduce((left, leaf) => ["+", left, leaf]);
    const grown = (matches) =>
      simplify(ARITHMETIC, sum, { scheduler: "egg", iterations: 4, matches }).nodes;
    assert.ok(grown(5) < grown(1000) / 4);
  });

  it("reports on many terms, and names the rule that grew most", () => {
    const rules = write("grow.rules", "(sin ?a) <=> (sin (- PI ?a))\n(+ ?a 0) ==> ?a\n");
    const args = [
      "-d",
      "trig",
      "--rules",
      rules,
      "--scheduler",
      "egg",
      "--terms",
      write("t.terms", "(sin (+ x 0))\n(+ y 0)\n"),
    ];
    const { results, growth } = json("simplify", ...args);
    assert.deepEqual(results.map(({ term, atoms }) => [term, atoms]), [["(sin x)", 2], ["y", 1]]);
    assert.equal(growth[0].rule, "(sin ?a) ==> (sin (- PI ?a))");
  });
});

it("pruning drops a direction that only grows, and keeps one that a term needs", () => {
  const rules = Ruleset.of(
    trig,
    "(sin ?a) <=> (sin (- PI ?a))",
    "(tan ?a) <=> (/ (sin ?a) (cos ?a))",
    "(* (/ ?a ?b) ?b) ==> ?a",
  );
  const { dropped, before, after } = pruneFor(rules, [parseTerm("(* (tan x) (cos x))")]);
  assert.deepEqual(dropped.map(String), ["(sin ?a) ==> (sin (- PI ?a))"]);
  assert.ok(after.atoms === 2 && after.nodes < before.nodes);
});
