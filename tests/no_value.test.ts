/** Valid rules must not go wrong on a term with no value, wherever that term comes from. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { deriveAll } from "../engine/internal.ts";
import {
  builtin,
  defineDomain,
  derive,
  formatRules,
  machine,
  parseTerm,
  real,
  Ruleset,
  showTerm,
  simplify,
} from "../mod.ts";

const [i8, trig, rational, exponential, sql] = [
  machine(8),
  ...["trig", "rational", "exponential", "sql"].map((name) => builtin(name).domain),
];
const SCHEDULERS = ["restarts", "saturating", "egg"];
/** Zero at one x only, which is among no samples. */
const RARELY_ZERO = "(- (* 13 x) 5000)";

const simplified = (rules, term, options) => showTerm(simplify(rules, term, options).term);
const greedily = (rules, term) => simplified(rules, term, { scheduler: "greedy" });
const derived = (rules, lhs, rhs) => derive(rules, { lhs: parseTerm(lhs), rhs: parseTerm(rhs) });
const QUOTIENTS = ["(/ ?a ?a) ==> 1", "(/ 0 ?a) ==> 0"];

describe("simplify keeps a term's value", () => {
  it("beside an untaken branch", () => {
    const rules = Ruleset.of(
      real,
      ...QUOTIENTS,
      "(exp (log ?a)) ==> ?a",
      "(exp (log ?a)) ==> (fabs ?a)",
    );
    for (const scheduler of SCHEDULERS) {
      const result = (term) => simplified(rules, term, { scheduler });
      assert.match(result("(if (< 0 y) (exp (log y)) (fabs y))"), /\(fabs y\)\)$/);
      assert.equal(result("(if (== y 1) (/ 0 0) (+ y 0))"), "(if (== y 1) (/ 0 0) (+ y 0))");
      // Here the whole has a value only if the logarithm does.
      assert.equal(result("(+ (exp (log y)) (if p (fabs y) 2))"), "(+ y (if p y 2))");
    }
    assert.equal(simplified(rules, "(if p (/ y y) 2)"), "(if p 1 2)");
  });

  it("when a right side has such a branch", () => {
    const maker = "(sin ?p) ==> (if (!= ?p 0) (* (sin ?p) (/ ?p ?p)) 0)";
    const rules = Ruleset.of(real, ...QUOTIENTS, "(- ?x ?x) ==> 0", maker);
    for (const scheduler of SCHEDULERS) {
      assert.equal(simplified(rules, "(+ (sin (- h h)) (/ h h))", { scheduler }), "1");
    }
  });

  it("when a condition has no value", () => {
    const rules = Ruleset.of(
      i8,
      "(udiv ?a ?a) ==> 1",
      "(sub ?a ?b) ==> (urem ?a ?b) if (eq (udiv ?a ?b) 1)",
      "(urem ?a ?a) ==> 0",
    );
    // At 0 the left side has a value, and the remainder has none.
    const isDerived = (lhs, rhs) =>
      derive(rules, { lhs: parseTerm(lhs), rhs: parseTerm(rhs) }, { mode: "lhs" }).derived;
    assert.ok(!isDerived("(sub y y)", "(urem y y)"));
    assert.ok(isDerived("(add (udiv y y) (sub y y))", "(add 1 0)"));
  });

  it("with rules that hold only where both sides are defined", () => {
    const rules = Ruleset.of(
      exponential,
      "(log (* ?a ?b)) ==> (+ (log ?a) (log ?b))",
      "(- (+ ?a ?b) ?a) ==> ?b",
      "(+ ?a ?a) ==> (* 2 ?a)",
      "(/ (* 2 ?a) 2) ==> ?a",
    );
    const half = `(/ (log (* ${RARELY_ZERO} ${RARELY_ZERO})) 2)`;
    assert.equal(simplified(rules, half), half);
    assert.equal(simplified(rules, "(+ (log y) (/ (log (* y y)) 2))"), "(* 2 (log y))");
  });

  it("and its lack of one, where the agreement is everywhere", () => {
    const rules = Ruleset.of(rational, "(* ?a 0) ==> 0");
    const term = `(* (/ 1 ${RARELY_ZERO}) 0)`;
    assert.equal(simplified(rules, term), term);
    assert.equal(simplified(rules, `(* ${RARELY_ZERO} 0)`), "0");
  });

  it("under an operator that tells whether its argument has one", () => {
    const domain = defineDomain({
      name: "fallbacks",
      values: [0, 1, 2],
      literal: (text) => /^[012]$/.test(text) ? Number(text) : undefined,
      agreement: "refines",
      operators: {
        div: { arity: 2, evaluate: (a, b) => b === 0 ? undefined : Math.floor(a / b) },
        else: { arity: 2, lazy: true, evaluate: (a, b) => a ?? b },
      },
    });
    const rules = Ruleset.of(domain, "(div ?a ?a) ==> 1", "(else ?a ?b) ==> ?a");
    assert.equal(simplified(rules, "(else (div y y) 2)"), "(else (div y y) 2)");
    assert.equal(greedily(rules, "(else (div y y) 2)"), "(else (div y y) 2)");
    assert.equal(simplified(rules, "(else y (div 1 1))"), "y");
  });

  it("when it rewrites greedily", () => {
    const unchanged = (rules, term) => assert.equal(greedily(rules, term), term);
    const branches = Ruleset.of(rational, "(if ?p ?a ?b) ==> (+ (* 0 ?a) (if ?p (~ (~ ?a)) ?b))");
    unchanged(branches, "(if y (/ 1 y) 0)");
    unchanged(
      Ruleset.of(exponential, "(log (* ?a ?b)) ==> (+ (log ?a) (log ?b))"),
      "(log (* y z))",
    );
    const conditional = Ruleset.of(
      i8,
      "(udiv ?a ?a) ==> 1",
      "(eq 1 1) ==> true",
      "(sub ?a ?b) ==> (urem ?a ?b) if (eq (udiv ?a ?b) 1)",
    );
    unchanged(conditional, "(sub y y)");
    assert.equal(greedily(Ruleset.of(real, ...QUOTIENTS), "(if p (/ y y) 2)"), "(if p 1 2)");
  });

  it("and leaves alone a term that never has one", () => {
    assert.equal(simplified(Ruleset.of(real, ...QUOTIENTS), "(/ 0 0)"), "(/ 0 0)");
  });

  it("and its order", () => {
    const rules = Ruleset.of(sql, "(join anti false ?l ?r) ==> ?l");
    const term = "(limit 3 (join anti false (filter p (sort k t)) u))";
    assert.equal(simplified(rules, term), term);
    assert.equal(simplified(rules, "(join anti false (filter p t) u)"), "(filter p t)");
  });
});

describe("a derivation", () => {
  it("names the side that may have no value", () => {
    const quotient = `(/ ${RARELY_ZERO} ${RARELY_ZERO})`;
    const lacking = (domain, rule, lhs, rhs) => {
      const result = derived(Ruleset.of(domain, rule), lhs, rhs);
      return [result.derived, result.mayLackValue];
    };
    assert.deepEqual(lacking(real, QUOTIENTS[0], quotient, "1"), [true, undefined]);
    assert.deepEqual(lacking(real, QUOTIENTS[0], "1", quotient), [false, "rhs"]);
    assert.deepEqual(lacking(trig, QUOTIENTS[0], "1", quotient), [true, "rhs"]);
    assert.deepEqual(lacking(trig, "(* 0 ?a) ==> 0", "0", "(* 0 (tan x))"), [true, "rhs"]);
    assert.deepEqual(lacking(rational, "(* 0 ?a) ==> 0", `(* 0 ${quotient})`, "0"), [false, "lhs"]);
    assert.deepEqual(
      lacking(machine(32), "(udiv ?a ?a) ==> 1", "1", "(udiv (mul x 7) (mul x 7))"),
      [
        false,
        "rhs",
      ],
    );
  });

  it("asks a solver whether a side has a value, where the rules cannot tell", async () => {
    const rules = Ruleset.of(machine(32), "(udiv ?a ?a) ==> 1");
    const goals = ["(or x 1)", "(xor (mul x 7) 123456)"].map((divisor) => ({
      lhs: "1",
      rhs: parseTerm(`(udiv ${divisor} ${divisor})`),
    }));
    const results = await deriveAll(rules, goals, { jobs: 1 });
    assert.deepEqual(results.map(({ stop }) => stop), ["goal", "no value"]);
  });
});

describe("an export", () => {
  const rules = Ruleset.of(trig, "(* (cos ?a) (tan ?a)) <=> (sin ?a)");

  it("that cannot test a guard leaves the rule out, and says so", () => {
    const left = [];
    const text = formatRules(rules, "megalibm", { onLeftOut: (some) => left.push(...some) });
    assert.deepEqual(left.map(String), ["(sin ?a) ==> (* (cos ?a) (tan ?a))"]);
    assert.match(text, /Left out: 1 rule whose guards this format cannot test/);
    assert.doesNotMatch(formatRules(rules, "herbie"), /Left out/);
  });

  it("of a strict language has no guard that it can do without", () => {
    const strict = Ruleset.of(i8, "(udiv ?a ?a) ==> 1", "(mul ?a 0) ==> 0");
    assert.doesNotMatch(formatRules(strict, "egglog"), /has-value|found/);
    assert.doesNotMatch(formatRules(strict, "egg"), /guards/);
  });
});
