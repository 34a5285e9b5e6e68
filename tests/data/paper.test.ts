/** Holds the results against the paper's rulesets. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertSoundFewAndStrong, data, derived, json, rules, write } from "./given.ts";

describe("a recipe's rules are sound, few and strong:", () => {
  // The most rules is 1.15 times the reference's, where it has a figure.
  const RECIPES = [
    ["bool", "paper", 73, { "baselines/bool": 51 }],
    ["bv4", "paper", 296, { "baselines/bv4": 84 }],
    ["bv4", "a5", 207, { "baselines/bv4": 84 }],
    ["bv32", "paper", 138, { "baselines/bv32": 78 }],
    // Six of those 113 are false, and a false target is never derived.
    ["rational", "paper", 141, { "baselines/rational": 107 }],
    ["rational", "guarded", 147, { "baselines/rational": 107 }],
    ["halide", "paper", 971, { "baselines/halide": 650 }],
    ["halide", "a5", 552, {}],
    ["halide", "full", 840, { "baselines/halide": 685 }],
    ["trig", "paper", 64, { "reference/paper-trig": 54, "baselines/herbie-trig": 16 }],
    ["trig", "full", 200, { "baselines/herbie-trig": 42 }],
    ["exponential", "paper", 46, { "baselines/herbie-exp": 36 }],
    ["exponential", "full", 200, { "baselines/herbie-exp": 70 }],
    ["bv32", "explore", 400, { "baselines/bv32": 78 }],
    ["cad", "paper", 23, { "reference/paper-cad": 20 }],
  ];
  for (const [domain, recipe, most, targets] of RECIPES) {
    it(`${domain} ${recipe}`, () => {
      const { stages } = assertSoundFewAndStrong(domain, recipe, most, targets);
      if (domain === "halide" && recipe === "paper") {
        assert.deepEqual(stages.slice(-4, -2).map(({ terms }) => terms), [4213, 9233]);
      }
    });
  }
});

describe("verify finds exactly the false rules of", () => {
  const FILES = [
    ["halide", "baselines/halide", 698, 27],
    ["rational", "baselines/herbie-rational", 77, 10],
    ["rational", "baselines/rational", 107, 6],
    ["exponential", "baselines/herbie-exp", 79, 3],
    ["trig", "baselines/herbie-trig", 45, 0],
    ["bool", "baselines/bool", 51, 0],
    ["bv4", "baselines/bv4", 84, 0],
    ["bv32", "baselines/bv32", 78, 0],
    ["halide", "llm/halide-candidates", 939, 36, 2],
    ["trig", "llm/trig-candidates", 194, 2],
    ["exponential", "llm/exponential-candidates", 95, 2, 1],
  ];
  for (const [domain, name, valid, invalid, malformed = 0] of FILES) {
    it(name, () => {
      const result = json("verify", "--domain", domain, rules(name), "--skip-malformed");
      assert.deepEqual([result.valid, result.invalid, result.unknown, result.malformed], [
        valid,
        invalid,
        0,
        malformed,
      ]);
    });
  }
});

describe("derive is within four rules of the reference on", () => {
  const COUNTS = [
    // The reference also counts the six false ones.
    ["rational", "reference/rational", "baselines/rational", 113 - 6],
    ["exponential", "reference/exponential", "baselines/herbie-exp", 40],
    ["trig", "reference/trig", "baselines/herbie-trig", 16],
    ["bool", "baselines/bool", "reference/bool", 62],
    ["bv4", "baselines/bv4", "reference/bv4", 77],
    ["bv32", "baselines/bv32", "reference/bv32", 72],
  ];
  for (const [domain, from, to, theirs] of COUNTS) {
    it(`${from} to ${to}`, () => {
      const count = derived(domain, rules(from), to);
      assert.ok(Math.abs(count - theirs) <= 4, `${count}, and the reference has ${theirs}`);
    });
  }
});

describe("the recorded model output", () => {
  it("minimizes to a strong ruleset for halide", () => {
    const result = json(
      "minimize",
      "--domain",
      "halide",
      "--skip-malformed",
      "--quick",
      rules("llm/halide-candidates"),
    );
    assert.deepEqual([result.invalid, result.malformed, result.size <= 400], [36, 2, true]);
    assert.ok(
      derived("halide", write("llm.json", JSON.stringify(result)), "baselines/halide") >= 675,
    );
  });

  it("has 31 rules in the raw reply", () => {
    const reply = data("llm/raw-response-exponential.txt");
    assert.equal(json("llm", "rules", "--domain", "exponential", "--reply", reply).candidates, 31);
  });
});
