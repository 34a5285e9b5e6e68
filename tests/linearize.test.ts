import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { instancesOf } from "../engine/language/instances.ts";
import { counterexampleQuery } from "../engine/language/smt.ts";
import { linearize } from "../engine/proving/linearize.ts";
import { Solver } from "../engine/proving/solver.ts";
import { int, refute, showTerm } from "../mod.ts";
import { rule, seeded, terms } from "./support/terms.ts";

const relaxed = (goal) => linearize(counterexampleQuery(int, instancesOf(int, goal)[0]));

it("a linear query is left as it is", () => {
  assert.equal(relaxed(rule(int, "(* (+ ?a ?b) 2) ==> (+ (* ?a 2) (* 2 ?b))")), undefined);
});

it("the relaxation proves rules about products and quotients, with no product in it", async () => {
  using solver = new Solver(int.solver);
  for (
    const text of [
      "(min (* ?a ?c) (* ?b ?c)) ==> (* (min ?a ?b) ?c) if (< 0 ?c)",
      "(/ (+ (* ?a ?c) ?b) ?c) ==> (+ ?a (/ ?b ?c)) if (!= ?c 0)",
    ]
  ) {
    const query = relaxed(rule(int, text));
    assert.doesNotMatch(query, /\(\* [kv]|\((div|mod) /);
    assert.equal((await solver.check(query, 0)).status, "unsat", text);
  }
});

it("the relaxation of a false rule is never unsatisfiable", async () => {
  using solver = new Solver(int.solver);
  const side = terms(
    ["?a", "?b", "0", "1", "-2"],
    ["*", "/", "%", "+", "min"].map((name) => [name, 2]),
    2,
  );
  let tried = 0;
  await fc.assert(
    // Fixing the variables leaves one counterexample, which a wrong lemma would cut off.
    fc.asyncProperty(
      side,
      side,
      fc.integer({ min: -3, max: 3 }),
      fc.integer({ min: -3, max: 3 }),
      async (lhs, rhs, a, b) => {
        const goal = { lhs, rhs, condition: ["&&", ["==", "?a", `${a}`], ["==", "?b", `${b}`]] };
        const query = relaxed(goal);
        if (!query || !refute(int, goal)) return;
        tried++;
        assert.notEqual(
          (await solver.check(query, 0)).status,
          "unsat",
          showTerm([lhs, rhs, goal.condition]),
        );
      },
    ),
    seeded(250),
  );
  assert.ok(tried > 50, `${tried}`);
});
