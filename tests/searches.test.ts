// The parts of the searches for conditions, for general rules and for cheaper terms, each by itself.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { edgesOf } from "../engine/search/conditions/bounds.ts";
import { separatingConditions } from "../engine/search/conditions/conjunctions.ts";
import { countRows, Pool, weakestFirst } from "../engine/search/conditions/predicates.ts";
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
import { Instance, ruleBetween, writtenTerm } from "../engine/language/instances.ts";
import { Budget } from "../engine/support/budget.ts";
import { Costs, machine, showTerm } from "../mod.ts";
import { EVERY_ENTRY, expr, rule } from "./support/terms.ts";

const i8 = machine(8);
const [x, y] = variablesIn(expr(i8, "(add x y)"));
const shown = (term) => showTerm(writtenTerm(i8, term));
const everyValue = x.sort.spec.values.map((value) => [value]);
const sides = (lhs, rhs) => new Instance(expr(i8, lhs), expr(i8, rhs));

describe("conditions:", () => {
  const separating = (isGood, operands = []) => {
    const { good, bad } = Object.groupBy(everyValue, ([value]) => isGood(value) ? "good" : "bad");
    const problem = { variables: [x], good, bad, operands, familiar: new Set() };
    const [{ term }] = separatingConditions(i8, problem, { budget: new Budget(0) });
    assert.deepEqual(everyValue.filter((input) => holdsAt(term, [x], input)), good);
    return term;
  };

  it("one test is found where one is enough", () => {
    assert.equal(shown(separating((value) => value !== 0n)), "(ne x 0)");
  });

  it("a range and a parity are told apart exactly", () => {
    separating((value) => value > 0n && value < 50n && value % 2n === 0n, [i8.leaf("50")]);
  });

  it("the edges of a run of good values are solved for", () => {
    const isBad = ([value]) => value < 10n || value > 77n;
    const edges = edgesOf(0, [[20n], [40n]], [[0n], [120n]], isBad);
    assert.deepEqual(edges.flat(), [10n, 9n, 77n, 78n]);
  });

  it("of two predicates that suffice, the weaker comes first", () => {
    const pool = new Pool(i8, [x, y], [[1n, 2n], [2n, 2n], [3n, 2n]]);
    const [strict, loose, wrong] = ["ult", "ule", "ne"].map((test) =>
      pool.predicate(expr(i8, `(${test} x y)`))
    );
    const agreement = pool.agreement(expr(i8, "(umin x y)"), x);
    assert.equal(countRows(agreement), 2);
    assert.deepEqual(weakestFirst([strict, wrong, loose], agreement, strict.rows), [loose, strict]);
  });
});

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
