import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { alphabetOf, WEIGHT } from "../engine/search/enumeration/alphabet.ts";
import { Bank } from "../engine/search/enumeration/bank.ts";
import { Enumerator } from "../engine/search/enumeration/enumerator.ts";
import { bestFirst, scoreCandidate } from "../engine/search/enumeration/scores.ts";
import { valueAt } from "../engine/language/evaluate.ts";
import { headOfExpr, showExpr } from "../engine/language/expr.ts";
import { sampleInputs } from "../engine/language/sampler.ts";
import { termsWithValue } from "../engine/search/enumeration/small_terms.ts";
import { usualAlphabet } from "../engine/search/enumeration/weights.ts";
import { bool, machine } from "../mod.ts";
import { expr } from "./support/terms.ts";

const i8 = machine(8);
const [a, b] = ["a", "b"].map((name) => expr(i8, `(add ${name} 0)`).args[0]);
const build = (bank, term) =>
  bank.build(headOfExpr(term), term.args.map((arg) => build(bank, arg)));
const candidatesOf = (bank) =>
  bank.candidates.map(({ later, earlier }) => showExpr([later, earlier]));

describe("the bank", () => {
  it("keeps the first term of each behaviour, and notes a later one as a candidate", () => {
    const bank = new Bank(i8, [a, b]);
    assert.equal(build(bank, expr(i8, "(add a 0)")), a);
    assert.deepEqual(candidatesOf(bank), [showExpr([expr(i8, "(add a 0)"), a])]);
  });

  it("notes no instance of a candidate that it has", () => {
    const bank = new Bank(i8, [a, b]);
    build(bank, expr(i8, "(add a 0)"));
    assert.equal(
      showExpr(build(bank, expr(i8, "(add (mul a b) 0)"))),
      showExpr(expr(i8, "(mul a b)")),
    );
    assert.equal(bank.candidates.length, 1);
  });

  it("folds constants, and drops a term with no value", () => {
    const bank = new Bank(i8, [a]);
    assert.equal(build(bank, expr(i8, "(add 1 1)")).value, 2n);
    assert.equal(build(bank, expr(i8, "(udiv a 0)")), undefined);
    assert.deepEqual(bank.candidates, []);
  });
});

it("enumeration reaches all sixteen functions of two truth values, once each", () => {
  const alphabet = alphabetOf(bool, { vars: 2 });
  const enumerator = new Enumerator(new Bank(bool, alphabet.variables), alphabet);
  enumerator.spend(100_000, 6);
  assert.equal(enumerator.terms.size, 16);
});

it("samples tell the operators that can be undone, and the rare ones", () => {
  const { reversible, weights } = usualAlphabet(i8);
  const names = reversible.map(({ name }) => name);
  assert.deepEqual(["add", "xor", "mul", "and"].map((name) => names.includes(name)), [
    true,
    true,
    false,
    false,
  ]);
  assert.deepEqual([weights.get("and"), weights.get("shl")], [WEIGHT.common, WEIGHT.rare]);
});

it("a general candidate is tried before its instance", () => {
  const scored = [["(add (mul a b) 0)", "(mul a b)"], ["(add a 0)", "(add a 0)"]].map((
    [later, earlier],
    i,
  ) =>
    scoreCandidate(
      { later: expr(i8, later), earlier: i === 0 ? expr(i8, earlier) : a },
      usualAlphabet(i8),
    )
  );
  assert.equal(bestFirst(scored)[0].directions[0][1], a);
});

it("small terms are found by their value at an input", () => {
  const found = termsWithValue(i8, [a, b], 3, { input: [5n, 7n], value: 35n, sort: a.sort })
    .toArray();
  assert.deepEqual(found.map(showExpr), [showExpr(expr(i8, "(mul a b)"))]);
});

it("the largest of the small terms differ from each other and from the smaller ones", () => {
  const found = termsWithValue(i8, [a, b], 5, { input: [5n, 7n], value: 40n, sort: a.sort })
    .toArray();
  const inputs = sampleInputs([a.sort, b.sort], 100, 400);
  const behaviourOf = (term) => inputs.map((input) => valueAt(term, [a, b], input)).join();
  assert.ok(found.every((term) => valueAt(term, [a, b], [5n, 7n]) === 40n));
  assert.equal(new Set(found.map(behaviourOf)).size, found.length);
  assert.ok(found.map(behaviourOf).includes(behaviourOf(expr(i8, "(mul a (add b 1))"))));
});
