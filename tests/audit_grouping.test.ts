import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { OptimizerFaults } from "../engine/jobs/audit/optimizer_faults.ts";
import { alternativesOf, writtenPattern } from "../engine/jobs/audit/pattern.ts";
import { Rewriter } from "../engine/jobs/audit/rewriter.ts";
import { isBad } from "../engine/jobs/audit/subject.ts";
import { survey } from "../engine/jobs/audit/survey.ts";
import { asTerm } from "../engine/language/terms/syntax.ts";
import { int, showTerm } from "../mod.ts";
import { applying } from "./support/optimizer.ts";

const typed = (text) => int.resolve([asTerm(text)])[0];

/** The faults that some wrong terms show in an optimizer with these rules. */
async function grouped(rules, terms) {
  const subject = new Rewriter(int, applying(int, ...rules));
  const faults = new OptimizerFaults(subject, (await survey(subject)).vocabulary);
  const trials = await subject.try(terms.map(typed));
  assert.ok(trials.every(isBad));
  await Array.fromAsync(faults.explain(trials));
  return faults;
}

/** Each fault's pattern, with `?v` for any variable, and how many terms showed it. */
const summaryOf = ({ all }) =>
  all.map(({ patterns, count }) => [
    showTerm(writtenPattern(patterns[0])).replace(/\?[a-z]\b/g, "?v"),
    count,
  ]);

describe("telling an optimizer's faults apart", () => {
  it("one slip in the code for all comparisons is one fault", async () => {
    const rules = ["<", "<=", ">", ">="].map((op) => `(${op} (- ?x) ?c:const) ==> (${op} ?x ?c)`);
    const faults = await grouped(rules, ["(< (- x) 3)", "(>= (- y) -1)"]);
    assert.deepEqual(summaryOf(faults), [["(<|<=|>|>= (- ?v) ?c1:const)", 2]]);
  });

  it("two operators that go wrong on the same operands are two", async () => {
    const faults = await grouped(["(/ ?x 2) ==> ?x", "(* ?x 2) ==> ?x"], ["(/ x 2)", "(* x 2)"]);
    assert.deepEqual(summaryOf(faults), [["(/ ?v 2)", 1], ["(* ?v 2)", 1]]);
  });

  it("a fault behind a valid rule, in an operand or at the root, is still one", async () => {
    const faults = await grouped(
      ["(> ?x ?y) ==> (< ?y ?x)", "(- ?x ?y) ==> (+ ?x (- ?y))", "(< (+ ?x ?y) ?x) ==> false"],
      ["(> x (- x y))", "(< (- x y) x)", "(> x (+ x y))", "(< (+ x y) x)"],
    );
    assert.deepEqual(summaryOf(faults), [["(< (+ ?v ?v) ?v)", 4]]);
  });

  it("a rule that comes first and is wrong itself is a fault of its own", async () => {
    const faults = await grouped(
      ["(< (- ?x ?y) ?x) ==> (< (+ ?x ?y) ?x)", "(< (+ ?x ?y) ?x) ==> false"],
      ["(< (+ x y) x)", "(< (- x y) x)"],
    );
    assert.equal(faults.all.length, 2);
  });

  it("a large term is shrunk to the left side of the rule", async () => {
    const faults = await grouped(["(max (min ?x ?y) ?x) ==> ?y"], [
      "(+ (max (min (* a 3) (- b)) (* a 3)) 5)",
    ]);
    assert.deepEqual(summaryOf(faults), [["(max (min ?v ?v) ?v)", 1]]);
  });

  it("only a term that is sure to show a fault again is ruled out", async () => {
    const faults = await grouped(["(* ?x 2) ==> ?x", "(% ?x ?c:const) ==> ?x"], [
      "(* x 2)",
      "(% x 5)",
    ]);
    const terms = ["(+ (* (- y) 2) x)", "(* x 3)", "(% y 7)"];
    assert.deepEqual(terms.map((term) => faults.rulesOut(typed(term))), [true, false, false]);
  });
});

it("a pattern's bars part operators, though a name has bars of its own", () => {
  const terms = alternativesOf(int, asTerm("(&&||| ?p (<|<= ?x 0))")).map((term) => showTerm(term));
  assert.deepEqual(terms.sort(), [
    "(&& ?p (< ?x 0))",
    "(&& ?p (<= ?x 0))",
    "(|| ?p (< ?x 0))",
    "(|| ?p (<= ?x 0))",
  ]);
});
