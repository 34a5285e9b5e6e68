// The parts of the searches for general rules and for cheaper terms, each by itself.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Sketch } from "../engine/search/generalization/sketch.ts";
import { abstractSubterms } from "../engine/search/generalization/subterms.ts";
import { TestInputs } from "../engine/search/generalization/test_inputs.ts";
import { CheaperSearch } from "../engine/search/learning/cheaper.ts";
import { Learner } from "../engine/search/learning/learner.ts";
import { literalTemplates } from "../engine/search/learning/literal_templates.ts";
import { rankByGain } from "../engine/search/learning/ranking.ts";
import { contextOf } from "../engine/language/context.ts";
import { Validator } from "../engine/prove/validator.ts";
import { holdsAt, valueAt } from "../engine/language/evaluate.ts";
import { symbolOf, variablesIn } from "../engine/language/expr.ts";
import { Instance, ruleBetween } from "../engine/language/instances.ts";
import { Costs, machine } from "../mod.ts";
import { EVERY_ENTRY, expr, rule } from "./support/terms.ts";

const i8 = machine(8);
const [x] = variablesIn(expr(i8, "(add x y)"));
const sides = (lhs, rhs) => new Instance(expr(i8, lhs), expr(i8, rhs));

describe("generalization:", () => {
  it("a subterm that does not matter becomes a variable, and one that matters stays", async () => {
    using validator = new Validator(contextOf(i8), "search");
    const { instance } = await abstractSubterms(
      i8,
      sides("(sub (mul x y) (mul x y))", "(add 0 0)"),
      validator,
    );
    assert.equal(String(ruleBetween(i8, instance)), "(sub ?a ?a) ==> (add 0 0)");
  });

  it("a sketch finds the function of the literals that fills its hole", () => {
    const example = sides("(add (add x 3) 4)", "(add x 7)");
    const slots = [{ literal: i8.leaf("3"), paths: [[0, 1]] }, {
      literal: i8.leaf("4"),
      paths: [[1]],
    }];
    const sketch = new Sketch(i8, example, slots, 3);
    const rhs = sketch.bestRightSide(
      [[5n, 1n], [6n, 6n], [9n, 3n]].map((point) => sketch.solve(point)),
    );
    assert.equal(valueAt(rhs, [...sketch.consts, x], [11n, 13n, 20n]), 44n);
  });

  it("test inputs reach an input that chance would miss", () => {
    const i64 = machine(64);
    const test = expr(i64, "(eq (add x c) d)");
    const [own, ...consts] = variablesIn(test);
    const inputs = new TestInputs(i64, [test], consts, [own]);
    assert.ok(
      inputs.refute(
        [123456789n, 987654321987n],
        (input) => holdsAt(test, [...consts, own], input),
        "extra",
      ),
    );
  });
});

describe("learning:", () => {
  const cheaper = (text, wanted) =>
    new CheaperSearch(i8, expr(i8, text), 100_000, { costs: Costs.ATOMS, ...wanted }).find();

  it("the search finds a part, a new literal and another operator, and nothing for a cheapest term", () => {
    assert.equal(cheaper("(xor (xor x y) y)"), x);
    assert.equal(valueAt(cheaper("(add (add x 3) 4)"), [x], [10n]), 17n);
    assert.equal(symbolOf(cheaper("(sub (or x y) (and x y))")), "xor");
    assert.equal(cheaper("(mul x y)"), undefined);
  });

  it("the search gives only what is wanted", () => {
    assert.equal(
      cheaper("(sub (or x y) (and x y))", { isWanted: ({ atoms }) => atoms < 3 }),
      undefined,
    );
  });

  it("subterms are searched smallest first, and none that a rule has improved", () => {
    const learner = new Learner(i8, [expr(i8, "(mul (add x 0) y)")], Costs.ATOMS);
    assert.deepEqual(learner.nextBatch().map(symbolOf), ["add"]);
    learner.add([rule(i8, "(add ?x 0) ==> ?x")]);
    assert.deepEqual(learner.nextBatch().map(({ atoms }) => atoms), [3]);
    assert.deepEqual(learner.nextBatch(), []);
  });

  it("rules are ranked by what they save, and one that saves nothing is dropped", () => {
    const rules = [
      "(mul (mul ?x 1) 1) ==> ?x",
      "(sub (neg ?x) 0) ==> (neg ?x)",
      "(add ?x 0) ==> ?x",
    ].map((text) => rule(i8, text));
    const terms = ["(add x 0)", "(mul (mul (add y 0) 1) 1)"].map((text) => expr(i8, text));
    const { gains } = rankByGain(contextOf(i8), rules, terms, EVERY_ENTRY);
    assert.deepEqual(gains.map(({ rule, saved }) => [rule.lhs[0], saved]), [["add", 4], [
      "mul",
      4,
    ]]);
  });

  it("templates of one step come before those of three", () => {
    const templates = literalTemplates(i8, {
      operators: [i8.operator("add", 2)],
      sorts: [x.sort],
      isBasic: () => true,
    });
    assert.deepEqual([templates[0].atoms, templates.at(-1).atoms], [3, 7]);
  });
});
