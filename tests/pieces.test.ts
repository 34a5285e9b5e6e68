/** The prover for integers, against Z3: whatever it calls unsatisfiable must have no model. */

import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { instancesOf } from "../engine/language/instances.ts";
import { isUnsatisfiableByPieces } from "../engine/prove/arithmetic/pieces.ts";
import { Solver } from "../engine/prove/solver.ts";
import { counterexampleQuery } from "../engine/smt/encode.ts";
import { parseQuery, printQuery } from "../engine/smt/smt_term.ts";
import { int } from "../mod.ts";
import { rule, seeded } from "./support/terms.ts";

const isProved = (query) => isUnsatisfiableByPieces(query, [], 2000);
const queryOf = (text) => counterexampleQuery(int, instancesOf(int, rule(int, text))[0]);
const DECLARED = "(declare-const x Int) (declare-const y Int) (declare-const p Bool)";
const asserting = (formula) => parseQuery(`${DECLARED} (assert ${formula})`);

/** Counts Z3's answers to the queries that were proved, and to a tenth of the others. */
async function againstZ3(queries) {
  using solver = new Solver({ rlimit: 20_000 }, 0.5);
  const counts = { agreed: 0, satisfiable: 0 };
  for (const [i, query] of queries.entries()) {
    const proved = isProved(query);
    if (!proved && i % 10 > 0) continue;
    const { status } = await solver.check(query, 0);
    assert.ok(!proved || status !== "sat", printQuery(query));
    if (proved && status === "unsat") counts.agreed++;
    if (status === "sat") counts.satisfiable++;
  }
  return counts;
}

const TRUE_RULES = [
  "(max (+ ?a ?b) (+ ?a ?c)) ==> (+ ?a (max ?c ?b))",
  "(- (abs ?a) (min ?a 0)) ==> (max ?a (* -2 ?a))",
  "(< (* ?a 3) 2) ==> (<= ?a 0)",
  "(/ (+ (* ?a 2) 1) 2) ==> ?a",
  "(% (+ ?a -3) -3) ==> (% ?a 3)",
  "(+ (* (/ ?a ?b) ?b) (% ?a ?b)) ==> (select (== ?b 0) 0 ?a)",
  "(== (* ?a ?b) 0) ==> (|| (== ?a 0) (== ?b 0))",
  "(min (* ?a ?c) (* ?b ?c)) ==> (* (max ?a ?b) ?c) if (<= ?c 0)",
  "(< (/ ?a ?c) ?b) ==> (< ?a (* ?b ?c)) if (> ?c 0)",
  "(/ (* ?a ?b) ?b) ==> ?a if (!= ?b 0)",
];

it("sums, choices, quotients and signs of products need no solver", () => {
  assert.deepEqual(TRUE_RULES.filter((text) => !isProved(queryOf(text))), []);
});

it("a true rule with one word changed is proved only if Z3 finds no counterexample", async () => {
  const kinds = ["?a ?b ?c -3 -2 0 1 2 3", "+ - * / % min max", "< <= > == !=", "|| &&"];
  const changed = TRUE_RULES.flatMap((text) => {
    const words = text.split(/([() ])/);
    return words.flatMap((word, i) =>
      (kinds.map((kind) => kind.split(" ")).find((kind) => kind.includes(word)) ?? [])
        .filter((other) => other !== word)
        .map((other) => words.with(i, other).join(""))
    );
  }).filter((text) => {
    const [left, rest] = text.split(" ==> ");
    return (rest.match(/\?\w/g) ?? []).every((variable) => left.includes(variable));
  });
  const { agreed, satisfiable } = await againstZ3(changed.map(queryOf));
  assert.ok(agreed > 10 && satisfiable > 30, `${agreed}, ${satisfiable}`);
});

it("a random formula is called unsatisfiable only if Z3 finds no model", async () => {
  const applied = (names, ...args) =>
    fc.tuple(fc.constantFrom(...names.split(" ")), ...args).map((parts) => `(${parts.join(" ")})`);
  const leaf = fc.constantFrom("x", "y", "x", "y", "0", "1", "2", "3", "(- 1)", "(- 2)");
  const over = (term) =>
    fc.oneof(
      leaf,
      applied("+ - * div mod", term, leaf),
      applied("+ - *", leaf, term, leaf),
      applied("- abs", term),
      applied("ite", fc.oneof(fc.constant("p"), applied("< =", leaf, leaf)), term, leaf),
    );
  const test = applied("< <= > >= = distinct", over(over(leaf)), over(leaf));
  const formula = fc.oneof(
    test,
    applied("not", test),
    applied("or xor => = distinct", test, fc.oneof(fc.constant("p"), test)),
    applied("ite", test, test, test),
  );
  const formulas = await fc.sample(applied("and", formula, formula, formula, formula), seeded(500));
  const { agreed, satisfiable } = await againstZ3(formulas.map(asserting));
  assert.ok(agreed > 100 && satisfiable > 10, `${agreed}, ${satisfiable}`);
});

it("nothing is assumed of what SMT-LIB leaves open, or of what is not an integer", () => {
  for (
    const formula of [
      "(distinct (div x 0) 0)",
      "(distinct (mod x 0) x)",
      "(< (mod x y) 0)",
      "(distinct (div x 0) (mod x 0))",
      "(= (* 2 (/ x 2)) 1)",
      "(not (< 0 1 x))",
    ]
  ) assert.equal(isProved(asserting(formula)), false, formula);
  const between = (sort) => parseQuery(`(declare-const r ${sort}) (assert (and (< 0 r) (< r 1)))`);
  assert.deepEqual([isProved(between("Int")), isProved(between("Real"))], [true, false]);
});
