import assert from "node:assert/strict";
import { it } from "node:test";
import { halide, Ruleset } from "../mod.ts";
import { contextOf } from "../engine/language/context.ts";
import { select } from "../engine/paper/selection/select.ts";

const CANDIDATES = Ruleset.of(
  halide,
  "(+ ?a ?b) ==> (+ ?b ?a)",
  "(* ?a ?b) ==> (* ?b ?a)",
  "(- (+ ?a ?b)) ==> (- (+ ?b ?a))",
  "(- (* ?a ?b)) ==> (- (* ?b ?a))",
);

/** The fates, where the commutativity of `*` gets no proof, and verdicts come after `delay` ms. */
async function fates(ahead, delay) {
  const validator = {
    context: contextOf(halide),
    async validate(rule) {
      await new Promise((resolve) => setTimeout(resolve, delay(rule)));
      return rule.lhs[0] === "*" ? { status: "unknown", why: "" } : { status: "valid", how: "smt" };
    },
  };
  const found = [];
  const onOutcome = ({ fate }) => found.push(fate);
  await select(validator, CANDIDATES, [], { prefer: "first", ahead, onOutcome });
  return found;
}

it("a candidate that followed only from an unproved rule is judged for itself", async () => {
  for (const ahead of [0, 8]) {
    for (const delay of [() => 0, (rule) => rule.lhs[0] === "+" ? 30 : 0]) {
      assert.deepEqual(await fates(ahead, delay), ["chosen", "unknown", "redundant", "chosen"]);
    }
  }
});
