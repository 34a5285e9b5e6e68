// The search for a condition gives what a person would write, or nothing.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  countRows,
  rowsIn,
  TruthTable,
  weakestFirst,
} from "../engine/search/conditions/predicates.ts";
import { variablesIn } from "../engine/language/expr.ts";
import { domainFromSmtLib, generalize, int, machine, repair, showTerm } from "../mod.ts";
import { expr, rule } from "./support/terms.ts";

const [i8, i16] = [machine(8), machine(16)];

async function conditionOf(domain, text) {
  const found = await repair(domain, rule(domain, text));
  return found && showTerm(found.rule.condition);
}

describe("a repair", () => {
  it("is a fact about the rule's own operation, and no bound that fits the samples", async () => {
    assert.equal(await conditionOf(i16, "(sgt (add ?x ?y) ?y) ==> (sgt ?x 0)"), "(nsw-add ?x ?y)");
    assert.equal(await conditionOf(i16, "(ugt (add ?x 1000) 999) ==> true"), "(nuw-add ?x 1000)");
  });

  it("is on literals where that will do", async () => {
    assert.equal(
      await conditionOf(i16, "(and (or ?x ?c:const) ?d:const) ==> (and ?x ?d)"),
      "(disjoint ?c ?d)",
    );
  });

  it("does not pin a literal, make a shift do nothing, or make the left side constant", async () => {
    assert.equal(
      await conditionOf(i8, "(sdiv ?x ?c:const) ==> (lshr ?x (ctz ?c))"),
      "(and (sle 0 ?x) (pow2 ?c))",
    );
    assert.equal(
      await conditionOf(i8, "(ne (shl ?x ?c:const) 0) ==> (ne ?x 0)"),
      "(nuw-shl ?x ?c)",
    );
  });

  it("pins a variable only if no condition is weaker", async () => {
    const found = await repair(int, rule(int, "(+ ?a 7) ==> 7"));
    assert.deepEqual([showTerm(found.rule.condition), found.weakest], ["(== ?a 0)", true]);
    // This holds at 0 and at 40, and no small condition says so.
    assert.equal(await conditionOf(int, "(* ?a (- ?a 39)) ==> (min ?a 1000)"), undefined);
  });

  it("uses the facts that an SMT-LIB file declares", async () => {
    const domain = domainFromSmtLib(`
      (define-fun third ((a Int)) Int (div a 3))
      (define-fun thrice ((a Int)) Int (* 3 a))
      (define-fun whole ((a Int)) Bool (= (mod a 3) 0))
      (set-info :enumo-facts "whole")`);
    assert.equal(await conditionOf(domain, "(thrice (third ?a)) ==> ?a"), "(whole ?a)");
  });
});

it("a literal that is free only where another does nothing stays a literal", async () => {
  const example = "(select (ult (add ?x 9) ?x) -1 (add ?x 9)) ==> (add (umin ?x -10) 9)";
  const found = await generalize(i16, rule(i16, example));
  assert.equal(found.rule.condition, undefined);
  assert.match(String(found.rule), /\?c:const\) \?x\) -1 /);
});

describe("the condition of a generalized rule", () => {
  const conditionFor = async (example: string) =>
    showTerm((await generalize(i16, rule(i16, example))).rule.condition!);

  it("is one fact, and not two bounds that say the same", async () => {
    const example = "(or (and (or ?x 4) 15) (and (or ?x 96) -16)) ==> (and (or ?x 100) -1)";
    assert.equal(await conditionFor(example), "(disjoint ?d ?e)");
  });

  it("is one bound on what the rule computes, and not two facts", async () => {
    const example = "(select (eq 0 ?x) 6 7) ==> (add (umin ?x 1) 6)";
    assert.equal(await conditionFor(example), "(ult (sub ?d ?c) 2)");
  });
});

it("of two predicates that suffice, the weaker comes first", () => {
  const [x, y] = variablesIn(expr(i8, "(add x y)"));
  const table = new TruthTable(i8, [x, y], [[1n, 2n], [2n, 2n], [3n, 2n]]);
  const [strict, loose, wrong] = ["ult", "ule", "ne"].map((test) =>
    table.predicate(expr(i8, `(${test} x y)`))
  );
  const agreement = table.agreement(expr(i8, "(umin x y)"), x);
  assert.deepEqual([countRows(agreement), [...rowsIn(wrong.rows)]], [2, [0, 2]]);
  assert.deepEqual(weakestFirst([strict, wrong, loose], agreement, strict.rows), [loose, strict]);
});
