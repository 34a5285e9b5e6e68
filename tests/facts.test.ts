// Facts: the predicates that an optimizer's analyses know, such as "this sum does not overflow".

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { packed } from "../engine/search/kernels/packed.ts";
import { grammarOf } from "../engine/paper/workloads/domain_grammar.ts";
import { int, machine, Ruleset, showTerm, simplify } from "../mod.ts";
import { rule } from "./support/terms.ts";

const [i8, i32] = [machine(8), machine(32)];

describe("facts:", () => {
  const byte = (n: number) => n & 255;
  const signed = (n: number) => n >= -128 && n <= 127;
  const unsigned = (n: number) => n >= 0 && n <= 255;
  const MEANINGS: Record<string, (a: number, b: number) => boolean> = {
    "nsw-add": (a, b) => signed(a + b),
    "nsw-sub": (a, b) => signed(a - b),
    "nsw-mul": (a, b) => signed(a * b),
    "nsw-shl": (a, b) => byte(b) < 8 && signed(a * 2 ** b),
    "nuw-add": (a, b) => unsigned(byte(a) + byte(b)),
    "nuw-sub": (a, b) => unsigned(byte(a) - byte(b)),
    "nuw-mul": (a, b) => unsigned(byte(a) * byte(b)),
    "nuw-shl": (a, b) => byte(b) < 8 && unsigned(byte(a) * 2 ** b),
    "disjoint": (a, b) => byte(a) + byte(b) === byte(a ^ b),
    "divides": (a, b) => Number.isInteger(b / a),
    "pow2": (a) => /^10*$/.test(byte(a).toString(2)),
    "mask": (a) => /^(0|1+)$/.test(byte(a).toString(2)),
  };

  it("the evaluator and the SMT term of each have its meaning at all bytes", () => {
    for (const [name, meaning] of Object.entries(MEANINGS)) {
      const operator = i8.operator(name, meaning.length)!;
      // A kernel is compiled from the SMT term.
      const compiled = packed(i8).operator(name, meaning.length)!;
      assert.ok(compiled.kernel, name);
      for (let a = -128; a < 128; a++) {
        for (let b = -128; b < 128; b++) {
          const results = [
            operator.evaluate!(BigInt(a), BigInt(b)),
            compiled.evaluate!(byte(a), byte(b)) === 1,
          ];
          if (results.includes(!meaning(a, b))) assert.fail(`(${name} ${a} ${b})`);
        }
      }
    }
  });

  it("a rule is valid under the right one, and invalid under another", async () => {
    const status = async (fact: string) =>
      (await rule(i32, `(slt (add ?x ?y) ?y) ==> (slt ?x 0) if (${fact} ?x ?y)`).validate(i32))
        .status;
    assert.deepEqual([await status("nsw-add"), await status("nuw-add")], ["valid", "invalid"]);
    assert.ok(await rule(int, "(* ?b (/ ?a ?b)) ==> ?a if (divides ?b ?a)").isValid(int));
  });

  it("no workload has one", () => {
    for (const domain of [i32, int]) {
      assert.doesNotMatch(grammarOf(domain).operators.join(" "), /nsw|nuw|pow2|mask|di(sj|vides)/);
    }
  });

  it("one about literals is computed, and another has to be known", () => {
    const rules = Ruleset.of(i32, "(sub (or ?x ?y) ?y) ==> ?x if (disjoint ?x ?y)");
    const result = (term: string, ...assume: string[]) =>
      showTerm(simplify(rules, term, { assume }).term);
    assert.equal(result("(sub (or a b) b)"), "(sub (or a b) b)");
    assert.equal(result("(sub (or a b) b)", "(disjoint a b)"), "a");

    const masks = Ruleset.of(
      i32,
      "(urem (and ?x ?c:const) ?d:const) ==> 0 if (and (pow2 ?d) (disjoint ?c (sub ?d 1)))",
    );
    assert.equal(showTerm(simplify(masks, "(urem (and a 48) 16)").term), "0");
    assert.notEqual(showTerm(simplify(masks, "(urem (and a 48) 12)").term), "0");
  });
});
