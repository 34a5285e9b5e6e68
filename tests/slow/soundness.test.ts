import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { proveReal } from "../../domains/prover/prove.ts";
import { validateAll } from "../../engine/jobs/validate.ts";
import { bv, real, refute, showTerm, subterms } from "../../mod.ts";
import { rule, seeded, terms } from "../support/terms.ts";

it("the prover of real proves no near miss that samples refute", async () => {
  const identities = [
    "(tanh (+ ?x ?x)) ==> (/ (* 2 (tanh ?x)) (+ 1 (* (tanh ?x) (tanh ?x))))",
    "(sin (acos ?x)) ==> (sqrt (- 1 (* ?x ?x)))",
    "(cosh (asinh ?x)) ==> (hypot 1 ?x)",
    "(+ (log ?x) (log ?y)) ==> (log (* ?x ?y))",
    "(* (pow ?x ?y) ?x) ==> (pow ?x (+ ?y 1))",
    "(+ (fmin ?x ?y) (fmax ?x ?y)) ==> (+ ?x ?y)",
    "(fmin ?x (fmax ?y ?z)) ==> ?x if (<= ?x ?y)",
    "(atan2 ?y ?x) ==> (atan (/ ?y ?x)) if (< 0 ?x)",
    "(copysign (cbrt ?x) ?y) ==> (cbrt (copysign ?x ?y))",
    "(log1p (expm1 ?x)) ==> (* (sqrt ?x) (sqrt ?x)) if (<= 0 ?x)",
  ].map((text) => rule(real, text));
  const prove = ([lhs, rhs, condition]) =>
    proveReal(lhs, rhs, { condition, agreement: "refines" }) === true;
  const parts = ({ lhs, rhs, condition }) => condition ? [lhs, rhs, condition] : [lhs, rhs];
  assert.deepEqual(identities.filter((identity) => !prove(parts(identity))).map(String), []);
  const numeric = real.operators.filter(({ arity, takes, gives }) =>
    arity > 0 && [...takes, gives].every(({ name }) => name === "Real")
  )
    .map(({ name, arity }) => [name, arity]);
  let refuted = 0;
  await fc.assert(
    fc.property(
      fc.constantFrom(...identities),
      fc.nat(),
      fc.boolean(),
      terms(["?x", "?y", "0", "1", "-1", "2"], numeric, 1),
      (identity, place, turns, part) => {
        const lists = parts(identity).flatMap(subterms).filter(Array.isArray);
        const target = lists[place % lists.length];
        const change = (term) =>
          term === target ? term.with(-1, part) : Array.isArray(term) ? term.map(change) : term;
        const [a, b, condition] = parts(identity).map(change);
        const [lhs, rhs] = turns ? [b, a] : [a, b];
        if (!refute(real, { lhs, rhs, condition })) return;
        refuted++;
        assert.ok(!prove([lhs, rhs, condition]), showTerm([lhs, rhs, condition ?? "true"]));
      },
    ),
    seeded(1500),
  );
  assert.ok(refuted > 700);
});

it("a query that fills Z3's memory is unknown, and the next gets its verdict", async () => {
  const tower = (last) =>
    Array.from({ length: 60 }).reduce((inner) => `(* (^ ${inner} ?b) ?c)`, last);
  const rules = [
    `${tower("(+ (& ?a ?b) (| ?a ?b))")} ==> ${tower("(+ ?a ?b)")}`,
    "(+ ?a ?b) ==> (+ ?b ?a)",
  ].map((text) => rule(bv(128), text));
  const verdicts = await validateAll(bv(128), rules, { jobs: 1, effort: 10 });
  assert.deepEqual(verdicts.map(({ status }) => status), ["unknown", "valid"]);
});
