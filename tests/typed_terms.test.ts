import assert from "node:assert/strict";
import { it } from "node:test";
import { showExpr, variablesIn } from "../engine/language/expr.ts";
import { instancesOf, ruleBetween } from "../engine/language/instances.ts";
import {
  builtin,
  defineDomain,
  derive,
  int,
  real,
  Ruleset,
  showTerm,
  simplify,
  wasm,
} from "../mod.ts";
import { expr, rule } from "./support/terms.ts";

it("a leaf knows its sort and its marks, and a value has one literal", () => {
  const [p, c] = variablesIn(expr(int, "(select ?p ?c:const 1)"));
  assert.deepEqual([p.sort.name, p.onlyLiterals, c.name, c.sort.name, c.onlyLiterals], [
    "Bool",
    false,
    "?c",
    "Int",
    true,
  ]);
  assert.equal(expr(real, "2/4"), expr(real, "0.5"));
  assert.equal(expr(wasm, "(i32.const 0xffffffff)"), expr(wasm, "(i32.const -1)"));
});

it("a rule that is made of typed terms keeps them, and its text resolves to the same", () => {
  const texts = ["(== ?x ?y) ==> (== ?y ?x)", "(select ?p ?c:const ?c) ==> ?c if (== ?p ?p)"];
  for (const instance of texts.flatMap((text) => instancesOf(int, rule(int, text)))) {
    const made = ruleBetween(int, instance);
    const [kept, resolved] = [made, rule(int, String(made))].map((one) =>
      instancesOf(int, one).map(({ parts }) => showExpr(parts))
    );
    assert.deepEqual(kept, resolved);
  }
});

it("a goal that its caller changes is read again", () => {
  const rules = Ruleset.of(int, "(+ ?a 0) ==> ?a");
  const goal = { lhs: ["+", "x", "0"], rhs: "x" };
  assert.ok(derive(rules, goal).derived);
  goal.rhs = "y";
  assert.ok(!derive(rules, goal).derived);
});

it("every scheduler of simplify folds the same constants", () => {
  const none = new Ruleset(builtin("bv8").domain);
  for (const scheduler of ["greedy", "egg", "saturating", "restarts"]) {
    assert.equal(
      showTerm(simplify(none, "(& x (+ 1 2))", { scheduler }).term),
      "(& x 3)",
      scheduler,
    );
  }
});

it("a domain may have more sorts than a word has bits", async () => {
  const numbers = Array.from({ length: 70 }, (_, i) => i);
  const domain = defineDomain({
    name: "many",
    sorts: Object.fromEntries(numbers.map((i) => [`S${i}`, { values: [0, 1] }])),
    operators: {
      same: { signature: "?s -> ?s", evaluate: (a) => a },
      last: { signature: "S69 -> S69", evaluate: (a) => 1 - a },
    },
  });
  assert.equal(expr(domain, "(same (last a))").sort.name, "S69");
  assert.ok(await rule(domain, "(last (same (last ?a))) ==> ?a").isValid(domain));
});

it("a sort may have parameters, which a signature can leave open", async () => {
  const pairs = (values) => ({ values: values.flatMap((a) => values.map((b) => [a, b])) });
  const domain = defineDomain({
    name: "pairs",
    sorts: {
      Bit: { values: [0, 1] },
      Trit: { values: [0, 1, 2] },
      "Pair<Bit>": pairs([0, 1]),
      "Pair<Trit>": pairs([0, 1, 2]),
    },
    operators: {
      pair: { signature: "?s ?s -> Pair<?s>", evaluate: (a, b) => [a, b] },
      first: { signature: "Pair<?s> -> ?s", evaluate: ([a]) => a },
    },
  });
  assert.deepEqual(expr(domain, "(pair a:Trit b)").sort.parameters.map(({ name }) => name), [
    "Trit",
  ]);
  assert.ok(await rule(domain, "(first (pair ?a ?b)) ==> ?a").isValid(domain));
  assert.ok(!await rule(domain, "(pair (first ?p:Pair<Bit>) (first ?p)) ==> ?p").isValid(domain));
  assert.throws(
    () => defineDomain({ ...domain.spec, sorts: { "Pair<Bit>": pairs([0, 1]) } }),
    /needs the sort "Bit"/,
  );
});

it("a prover is trusted for a stronger agreement only if it reads the agreement", async () => {
  const verdict = async (prove) => {
    const domain = defineDomain({ ...real.spec, prove }).withAgreement("everywhere");
    return (await rule(domain, "(cos (neg ?a)) ==> (cos ?a)").validate(domain)).status;
  };
  assert.equal(await verdict((_lhs, _rhs, _claim) => true), "unknown");
  assert.equal(await verdict((...args) => args[2].agreement === "everywhere"), "valid");
});
