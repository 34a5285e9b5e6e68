/** No false rule over the reals, or in an SMT-LIB domain, is called valid. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { proveReal } from "../../domains/prover/prove.ts";
import {
  defineDomain,
  domainFromSmtLib,
  halide,
  real,
  refute,
  repair,
  showTerm,
} from "../../mod.ts";
import { rule, seeded, terms } from "../support/terms.ts";

const status = async (domain, text) => (await rule(domain, text).validate(domain)).status;
const proves = (lhs, rhs) => proveReal(lhs, rhs, { agreement: "refines" }) === true;

describe("the prover of the reals", () => {
  it("tells a root from its reciprocal", () => {
    const { lhs } = rule(real, "(/ (/ (cos (/ PI 6)) (+ 1 (sqrt 3))) (- 3 (sqrt 3))) ==> 1/4");
    assert.deepEqual(["1/4", "3/4", "1/12"].map((value) => proves(lhs, value)), [
      true,
      false,
      false,
    ]);
  });

  it("adds angles, and does not take a half turn or a whole one for none", () => {
    const provesRule = (text) => proves(rule(real, text).lhs, rule(real, text).rhs);
    assert.ok(provesRule("(- (atan ?a) (atan ?b)) ==> (atan2 (- ?a ?b) (+ 1 (* ?a ?b)))"));
    assert.ok(!provesRule("(- (atan ?a) (atan ?b)) ==> (atan2 (- ?b ?a) (- -1 (* ?a ?b)))"));
    assert.ok(!provesRule("(atan2 0 (- -1 (* ?a ?a))) ==> (neg (atan2 0 (- -1 (* ?a ?a))))"));
    assert.ok(!provesRule("(+ (atan2 ?a -1) (atan2 ?a -1)) ==> (atan2 (* -2 ?a) (- 1 (* ?a ?a)))"));
  });

  it("proves no term of constants equal to a wrong multiple of itself, or to a wrong number", async () => {
    const constants = ["1", "2", "3", ["sqrt", "2"], ["sqrt", "3"], ["cos", ["/", "PI", "4"]], [
      "sin",
      ["/", "PI", "3"],
    ], "?x"];
    const sums = terms(constants, [["+", 2], ["-", 2]], 1);
    const term = fc.tuple(
      fc.constant("/"),
      fc.tuple(fc.constantFrom("/", "*"), fc.constantFrom(...constants), sums),
      sums,
    );
    let [proved, refuted] = [0, 0];
    await fc.assert(
      fc.property(term, (lhs) => {
        for (const rhs of ["1", "-1", "2", "1/2", "1/4", "3/4", ["sqrt", "2"], ["*", "2", lhs]]) {
          const isFalse = refute(real, { lhs, rhs });
          if (isFalse) refuted++;
          if (!proves(lhs, rhs)) continue;
          proved++;
          assert.ok(!isFalse, showTerm([lhs, rhs]));
        }
      }),
      seeded(250),
    );
    assert.ok(proved > 30 && refuted > 1000, `${proved} ${refuted}`);
  });

  it("is checked by a search in each case, far from where samples fall", async () => {
    const careless = defineDomain({ ...real.spec, prove: (_lhs, _rhs, _claim) => true });
    const rare = "(* (fmax 0 (- ?x 5000)) (fmax 0 (- (neg ?y) (* 3 ?x)))) ==> 0";
    assert.equal(await status(careless, rare), "invalid");
  });
});

it("a huge multiple of π is reduced exactly", async () => {
  assert.equal(await status(real, "(tan (* 80000000000000003/4 PI)) ==> -1"), "valid");
  assert.equal(
    await status(real, "(sin (* 80000000000000001/4 PI)) ==> (neg (sin (/ PI 4)))"),
    "invalid",
  );
});

it("if is lazy in real", async () => {
  assert.equal(await status(real, "(if (< 0 ?x) (log ?x) 0) ==> (log ?x)"), "invalid");
  assert.equal(await status(real, "(if (<= 0 ?x) (* (sqrt ?x) (sqrt ?x)) ?x) <=> ?x"), "valid");
});

it("a weaker condition is implied by the rule's own", async () => {
  const found = await repair(
    halide,
    rule(halide, "(* (- ?a 77777) (max ?a 0)) ==> 0 if (== ?a 77777)"),
  );
  const condition = found?.rule.condition ?? "1";
  assert.notEqual(halide.compile(condition, ["?a"])([77777n]), 0n);
});

describe("SMT-LIB:", () => {
  it("a name with its sort is still the parameter", async () => {
    const domain = domainFromSmtLib(
      "(define-fun n () Int 1) (define-fun times ((m Int) (n Int)) Int (* m (as n Int)))",
    );
    assert.equal(await status(domain, "(times ?a ?b) ==> ?a"), "invalid");
  });

  it("a condition whose truth is left open is not taken for false", async () => {
    const domain = domainFromSmtLib(`(declare-datatype T ((none) (some (flag Bool))))
      (define-fun holds ((t T)) Bool (flag t)) (set-info :enumo-truth holds)
      (define-fun same ((t T)) T t)`);
    assert.equal(await status(domain, "(same ?t) ==> some{true} if ?t"), "unknown");
  });
});
