import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { showSteps } from "../../engine/internal.ts";
import { validateAll } from "../../engine/jobs/validate.ts";
import {
  derive,
  explore,
  formatRules,
  generalize,
  int,
  machine,
  Ruleset,
  showTerm,
  simplify,
} from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { rule } from "../support/terms.ts";

const i32 = machine(32);
const { write, ok, json, run } = workspace();
const simplified = (rules, term, options) => showTerm(simplify(rules, term, options).term);
const MASK = "(lshr (shl ?x ?c:const) ?c) ==> (and ?x (lshr -1 ?c))";

describe("a :const variable", () => {
  const rules = Ruleset.of(
    i32,
    MASK,
    "(and (or ?x ?c:const) ?d:const) ==> (and ?x ?d) if (eq (and ?c ?d) 0)",
  );

  for (const scheduler of ["restarts", "saturating", "egg", "greedy"]) {
    it(`matches only literals, under ${scheduler}`, () => {
      const results = [
        "(lshr (shl a 8) 8)",
        "(lshr (shl a (add 4 4)) 8)",
        "(lshr (shl a b) b)",
        "(and (or a 8) 7)",
        "(and (or a 9) 7)",
      ];
      assert.deepEqual(results.map((term) => simplified(rules, term, { scheduler })), [
        "(and a 16777215)",
        "(and a 16777215)",
        results[2],
        "(and a 7)",
        results[4],
      ]);
    });
  }

  it("adds only the value of what is computed, and steps show it", () => {
    const { nodes, steps } = simplify(rules, "(lshr (shl a 8) 8)", {
      scheduler: "saturating",
      steps: true,
    });
    assert.equal(nodes, 6);
    assert.match(showSteps(steps), /where \(lshr -1 8\) is 16777215/);
  });

  it("does not fire where that has no value", () => {
    const rules = Ruleset.of(
      i32,
      "(udiv (mul ?x ?c:const) ?d:const) ==> (udiv ?c ?d) if (eq ?x 1)",
    );
    assert.equal(
      simplified(rules, "(udiv (mul a 6) 0)", { assume: ["(eq a 1)"] }),
      "(udiv (mul a 6) 0)",
    );
    assert.equal(simplified(rules, "(udiv (mul a 6) 2)", { assume: ["(eq a 1)"] }), "3");
  });

  it("is never computed on a literal of another sort", () => {
    const rules = Ruleset.of(
      i32,
      "(ule ?c:const ?x) ==> (ult (add -1 ?c) ?x) if (ne 0 ?c)",
      "(and true ?x) ==> ?x",
    );
    assert.equal(
      simplified(rules, "(and true (ule 3 (select false 1 a)))"),
      "(ule 3 (select false 1 a))",
    );
  });

  it("is a literal of unknown value in a target", () => {
    const derived = (text) => derive(rules, rule(i32, text)).derived;
    assert.equal(
      derived("(lshr (shl ?y (add ?k:const 1)) (add ?k 1)) ==> (and ?y (lshr -1 (add ?k 1)))"),
      true,
    );
    assert.equal(derived("(lshr (shl ?y ?k) ?k) ==> (and ?y (lshr -1 ?k))"), false);
  });

  it("is left out of a format that cannot say it, with a word on that", () => {
    const file = write(
      "real.rules",
      "(+ (+ ?x ?c:const) ?d:const) ==> (+ ?x (+ ?c ?d))\n(+ ?x 0) ==> ?x",
    );
    const { stdout, stderr } = run(["convert", "-d", "real", file, "--format", "herbie"]);
    assert.match(stdout, /\(\+ a 0\) a/);
    assert.match(stderr + stdout, /Left out: 1 rule about literals/);
    assert.match(formatRules(Ruleset.of(i32, MASK), "json"), /\?c:const/);
  });
});

describe("generalize", () => {
  const general = async (domain, text) => {
    const found = await generalize(domain, rule(domain, text));
    assert.equal((await found.rule.validate(domain)).status, "valid");
    return found;
  };

  it("finds the function of the literals", async () => {
    assert.equal(
      String((await general(i32, "(lshr (shl ?x 8) 8) ==> (and ?x 16777215)")).rule),
      MASK,
    );
  });

  it("finds the weakest condition, and says that it is", async () => {
    const { rule, weakest } = await general(i32, "(and (or ?x 8) 7) ==> (and ?x 7)");
    assert.deepEqual([showTerm(rule.condition), weakest], ["(disjoint ?c ?d)", true]);
  });

  it("keeps a zero that the rule is about, and says that a literal is a mask", async () => {
    const { rule } = await general(i32, "(eq (lshr ?x 6) 0) ==> (ult ?x 64)");
    assert.equal(simplified(new Ruleset(i32, [rule]), "(eq (lshr a 20) 0)"), "(ult a 1048576)");
    const masks = new Ruleset(i32, [
      (await general(i32, "(and (add ?x 8) 7) ==> (and ?x 7)")).rule,
    ]);
    assert.equal(simplified(masks, "(and (add a 196608) 65535)"), "(and a 65535)");
  });

  it("makes variables of what does not matter", async () => {
    assert.equal(
      (await general(int, "(- (+ (* ?a ?b) (min ?a 3)) (min ?a 3)) ==> (* ?a ?b)")).rule.key,
      "(- (+ ?a ?b) ?b) ==> ?a",
    );
  });

  it("marks what stays as it was, and refutes what is false", () => {
    const file = write("examples.rules", "(add ?x 0) ==> ?x\n(add ?x 1) ==> ?x\n");
    const { code, stdout, stderr } = run(["generalize", "-d", "int", "--rename", "add=+", file]);
    assert.equal(code, 1);
    assert.match(stdout, /\(\+ \?x 0\) ==> \?x .*as it was/);
    assert.match(stderr, /examples.rules:2: invalid.*\n.*at \?x = /);
    assert.equal(json("verify", "-d", "int", write("out.rules", stdout)).valid, 1);
  });

  it("follows the costs", () => {
    const [file, costs] = [
      write("div.rules", "(udiv ?x 8) ==> (lshr ?x 3)"),
      write("costs", "udiv 25\n"),
    ];
    const rules = Ruleset.of(i32, ok("generalize", "-d", "i32", file, "--costs", costs));
    const term = simplify(rules, "(udiv a 1024)", { scheduler: "greedy" }).term;
    assert.equal(showTerm(term), "(lshr a 10)");
  });
});

it("explore finds rules about literals from the signature", async () => {
  const rules = await explore(machine(8), { ops: "and shl lshr", budget: 40 });
  assert.match(
    simplified(rules, "(lshr (shl a 3) 3)", { scheduler: "egg" }),
    /^\(and (a 31|31 a)\)$/,
  );
  const verdicts = await validateAll(
    rules.domain,
    [...rules].filter(({ consts }) => consts.length > 0),
    { jobs: 1 },
  );
  assert.deepEqual(new Set(verdicts.map(({ status }) => status)), new Set(["valid"]));
});

it("those rules add no operator that was not asked for", async () => {
  const rules = await explore(int, { ops: "+ *", consts: "0 1", budget: 12 });
  assert.ok([...rules].some(({ consts }) => consts.length > 0));
  for (const term of ["(* x -1)", "(+ (* x 5) x)"]) {
    assert.doesNotMatch(simplified(rules, term), /\(- /);
  }
});
