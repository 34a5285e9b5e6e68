import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Ruleset } from "../mod.ts";
import { assertDerives, runRecipe } from "./support/recipes.ts";

describe("the paper's recipes", () => {
  it("bool gives De Morgan's laws and distributivity", async () => {
    const { rules } = await runRecipe("bool", "paper");
    assertDerives(
      rules,
      "(~ (& a b)) ==> (| (~ a) (~ b))",
      "(& a (^ b c)) ==> (^ (& a b) (& a c))",
    );
  });

  it("exponential refutes the power of a power, though it derives it", async () => {
    const { rules, stages } = await runRecipe("exponential", "paper");
    const [power] = Ruleset.of(rules.domain, "(pow (pow a b) c) ==> (pow a (* b c))");
    const fates = stages.flatMap(({ outcomes }) => outcomes).filter(({ rule }) =>
      rule.key === power.key
    );
    assert.deepEqual([...new Set(fates.map(({ fate }) => fate))], ["invalid"]);
    assertDerives(rules, "(log (sqrt a)) ==> (* 1/2 (log a))");
  });
});
