import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { explore, machine, real, synthesize } from "../../mod.ts";
import { assertDerives } from "../support/recipes.ts";

describe("explore", () => {
  it("finds an identity of functions that is too large to enumerate", async () => {
    const rules = await explore(real, { ops: "+ - * / sin cos", consts: "1", budget: 90 });
    assertDerives(rules, "(sin (+ a b)) ==> (+ (* (sin a) (cos b)) (* (cos a) (sin b)))");
  });

  it("gives the same rules on one thread as on two, where Z3 gives up on some", async () => {
    const options = { ops: "add mul udiv urem", budget: 30, effort: 0.1 };
    const recipe = (run) => run.explore(options);
    const [one, two] = [
      await synthesize(machine(32), recipe, { ...options, jobs: 1 }),
      await synthesize(machine(32), recipe, { ...options, jobs: 2 }),
    ];
    assert.ok(one.outcomes.some(({ fate }) => fate === "unknown"));
    assert.equal(String(one.rules), String(two.rules));
  });
});
