import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { instancesOf } from "../../engine/language/instances.ts";
import { argumentsQuery, counterexampleQuery } from "../../engine/smt/encode.ts";
import { parseSmt } from "../../engine/smt/smt_term.ts";
import { asIntegers } from "../../engine/prove/as_integers.ts";
import { commonFactors, congruences, multiples } from "../../engine/prove/lemmas.ts";
import { linearize } from "../../engine/prove/linearize.ts";
import { Polynomial } from "../../engine/support/polynomial.ts";
import { Solver } from "../../engine/prove/solver.ts";
import { int, machine, refute, showTerm } from "../../mod.ts";
import { rule, seeded, terms } from "../support/terms.ts";

const [i8, i32] = [machine(8), machine(32)];
const queryOf = (domain, goal) => counterexampleQuery(domain, instancesOf(domain, goal)[0]);
const relaxed = (goal) => [...linearize(queryOf(int, goal))];
const binary = (names) => names.split(" ").map((name) => [name, 2]);

it("a linear query is left as it is", () => {
  assert.deepEqual(relaxed(rule(int, "(* (+ ?a ?b) 2) ==> (+ (* ?a 2) (* 2 ?b))")), []);
});

it("the relaxation proves rules about products and quotients, with no product in it", async () => {
  using solver = new Solver(int.solver);
  for (
    const text of [
      "(min (* ?a ?c) (* ?b ?c)) ==> (* (min ?a ?b) ?c) if (< 0 ?c)",
      "(/ (+ (* ?a ?c) ?b) ?c) ==> (+ ?a (/ ?b ?c)) if (!= ?c 0)",
      "(% (+ (% ?a ?c) ?b) ?c) ==> (% (+ ?a ?b) ?c)",
    ]
  ) {
    const query = relaxed(rule(int, text)).at(-1);
    assert.doesNotMatch(query, /\(\* [kv]|\((div|mod) /);
    assert.equal((await solver.check(query, 0)).status, "unsat", text);
  }
});

it("multiples and common factors of a divisor need only the first, small relaxation", async () => {
  using solver = new Solver(int.solver);
  for (
    const text of [
      "(/ (- ?b (* ?a ?c)) ?d) ==> (- (/ ?b ?d) (* ?a (/ ?c ?d))) if (== (% ?c ?d) 0)",
      "(% (* ?a (% ?b ?c)) ?c) ==> (% (* ?b ?a) ?c)",
      "(% (* ?a ?c) (* ?b ?c)) ==> (* (% ?a ?b) ?c) if (&& (< 0 ?c) (!= (* ?b ?c) 0))",
    ]
  ) assert.equal((await solver.check(relaxed(rule(int, text))[0], 0)).status, "unsat", text);
});

it("every lemma about divisions holds at the true quotients and remainders", async () => {
  const [a, b, c] = ["a", "b", "c"].map((name) => Polynomial.variable(name));
  const pairs = [
    [a, c],
    [b, c],
    [a.mul(b), c],
    [a.mul(b).add(a.mul(c)), c],
    [b.mul(Polynomial.variable("r0")).add(Polynomial.constant(1)), c],
    [a.mul(b).add(Polynomial.constant(1)), c],
    [a, b],
    [a.mul(c), b.mul(c)],
  ];
  const divisions = pairs.map(([dividend, divisor], i) => (
    {
      dividend,
      divisor,
      quotient: Polynomial.variable(`q${i}`),
      remainder: Polynomial.variable(`r${i}`),
    }
  ));
  const kinds = [multiples, commonFactors, congruences].map((kind) => kind(divisions));
  assert.ok(kinds.every((lemmas) => lemmas.length > 2));
  const [divide, remainder] = ["/", "%"].map((op) => int.compile([op, "x", "y"], ["x", "y"]));
  const MEANINGS = {
    "+": (...args) => args.reduce((x, y) => x + y),
    "*": (x, y) => x * y,
    "-": (x) => -x,
    "=": (x, y) => x === y,
    "distinct": (x, y) => x !== y,
    ">": (x, y) => x > y,
    "and": (...args) => args.every(Boolean),
    "=>": (x, y) => !x || y,
  };
  const small = fc.bigInt({ min: -6n, max: 6n });
  const lemmas = kinds.flat().map(parseSmt);
  await fc.assert(
    fc.property(fc.record({ a: small, b: small, c: small }), (inputs) => {
      const values = { ...inputs };
      const valueOf = (term) =>
        typeof term === "string"
          ? term.split("*").map((factor) => factor.split("^")).reduce(
            (n, [name, exponent = 1]) => n * (values[name] ?? BigInt(name)) ** BigInt(exponent),
            1n,
          )
          : MEANINGS[term[0]](...term.slice(1).map(valueOf));
      for (const [i, pair] of pairs.entries()) {
        const args = pair.map((part) => valueOf(parseSmt(String(part))));
        [values[`q${i}`], values[`r${i}`]] = [divide(args), remainder(args)];
      }
      for (const lemma of lemmas) assert.ok(valueOf(lemma), showTerm(lemma));
    }),
    seeded(1000),
  );
});

it("the relaxation of a false rule is never unsatisfiable", async () => {
  using solver = new Solver(int.solver);
  const side = terms(["?a", "?b", "0", "1", "-2"], binary("* / % + min"), 2);
  const small = fc.integer({ min: -3, max: 3 });
  let tried = 0;
  await fc.assert(
    // Fixing the variables leaves one counterexample, which a wrong lemma would cut off.
    fc.asyncProperty(side, side, small, small, async (lhs, rhs, a, b) => {
      const goal = { lhs, rhs, condition: ["&&", ["==", "?a", `${a}`], ["==", "?b", `${b}`]] };
      const query = relaxed(goal).at(-1);
      if (!query || !refute(int, goal)) return;
      tried++;
      const { status } = await solver.check(query, 0);
      assert.notEqual(status, "unsat", showTerm([lhs, rhs, goal.condition]));
    }),
    seeded(250),
  );
  assert.ok(tried > 50, `${tried}`);
});

it("bit-vectors as integers have the values that the evaluator gives", async () => {
  using solver = new Solver(int.solver);
  const operators = [...binary("add sub mul udiv urem sdiv srem smin umax"), ["neg", 1], [
    "not",
    1,
  ]];
  const term = terms(["?a", "?b", "1", "-128"], operators, 2);
  const byte = fc.oneof(fc.constantFrom(0, -1, 127, -128), fc.integer({ min: -128, max: 127 }));
  await fc.assert(
    fc.asyncProperty(term, byte, byte, async (inner, a, b) => {
      const lhs = ["add", inner, "0"];
      const value = i8.compile(lhs, ["?a", "?b"])([BigInt(a), BigInt(b)]);
      if (value === undefined) return;
      const condition = ["and", ["eq", "?a", `${a}`], ["eq", "?b", `${b}`]];
      for (const [claim, status] of [[value, "unsat"], [value ^ 1n, "sat"]]) {
        const query = asIntegers(queryOf(i8, { lhs, rhs: `${claim}`, condition }));
        assert.equal((await solver.check(query, 0)).status, status, showTerm([lhs, condition]));
      }
    }),
    seeded(120),
  );
});

it("rules about 32-bit quotients are proved, which circuits cannot do", async () => {
  for (
    const text of [
      "(add (mul (udiv ?a ?b) ?b) (urem ?a ?b)) ==> ?a",
      "(urem ?a (lshr (shl 1 ?b) ?c)) ==> (urem ?a (shl 1 (sub ?b ?c)))",
    ]
  ) assert.equal((await rule(i32, text).validate(i32, { effort: 0.3 })).status, "valid", text);
});

it("equal arguments prove nothing where only the right side may lack a value", async () => {
  using solver = new Solver(i8.solver);
  const [instance] = instancesOf(i8, rule(i8, "(add ?a 0) ==> (add ?a (urem 0 ?a))"));
  assert.equal((await solver.check(argumentsQuery(i8, instance), 0)).status, "sat");
});
