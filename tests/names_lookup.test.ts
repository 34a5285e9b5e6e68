/** What each kind of line in a names file makes of a term or a guard. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { syntaxOf, termOf } from "../engine/language/terms/syntax.ts";
import { int, machine, Names, parseTerm, readRules, showTerm, Source, wasm } from "../mod.ts";

const namesOf = (text, domain = int) => new Names(domain).read(new Source(text, "a.names"));
const syntax = (text) => syntaxOf(parseTerm(text), 0);
const rewritten = (names, text) => showTerm(termOf(names.rewritten(syntax(text))));
const conditionOf = (names, name, ...args) =>
  names.expand(name, args.map(syntax))?.map((one) => showTerm(termOf(one))).join();
const firstRule = (names, file, text) =>
  String(readRules(new Source(text, file), names.domain, { names })[0].rule);

describe("a line", () => {
  it("may have a comment, quotes, and an = in its name", () => {
    const names = namesOf('# first\n  "a b" = +  # sum\n=== = ==\nTwice(?x)=(+ ?x ?x) ; double');
    assert.deepEqual([names.rename("a b", 2), names.rename("===", 2)], ["+", "=="]);
    assert.equal(rewritten(names, "(Twice 3)"), "(+ 3 3)");
  });

  const MISTAKES = {
    "Add = plus": /1:1: expected "NAME = OPERATOR"/,
    "F(?x) = (+ ?x ?y)": /1:9: \?y is not among the parameters of F/,
    "Minus = -\nMinus = +": /2:1: an earlier line says that Minus is -/,
    "(F 0) = 1\n(F _) = 2\nG(?x) = (F ?x)": /3:12: \?x may be 0/,
  };
  for (const [text, message] of Object.entries(MISTAKES)) {
    it(`is refused at its place: ${JSON.stringify(text)}`, () =>
      assert.throws(() => namesOf(text), message));
  }

  it("is idle until a rule needs it", () => {
    const names = namesOf("Add = +\nF(?x) = ?x\nk{} = {}\nload = aside\nfast = true");
    const idle = () => names.idle.map(({ place }) => place.line);
    assert.deepEqual(idle(), [1, 2, 3, 4, 5]);
    readRules(new Source("(Add (F ?a) k0) ==> ?a\n(load ?a) ==> ?a"), int, { names });
    assert.deepEqual(idle(), [5]);
  });

  it("that says true defines a literal, and never turns a guard into one", () => {
    const names = namesOf("(Flag 1) = true\n(Flag 0) = false\nSure(?x) = true");
    assert.equal(firstRule(names, "a.rules", "(! (Flag 1)) ==> (Flag 0)"), "(! true) ==> false");
    assert.equal(firstRule(names, "a.rules", "(! (Sure ?a)) ==> false"), "(! true) ==> false");
    assert.throws(() => firstRule(names, "a.rules", "?a ==> 0 if (! (Sure ?a))"), /Sure/);
    const egglog = "(datatype E (Flag i64) (Not E))\n(rewrite (Not (Flag 1)) (Flag 0))";
    assert.equal(firstRule(names, "a.egg", egglog), "(! true) ==> false");
  });
});

describe("of several lines for one name", () => {
  const names = namesOf(
    `(Less (Signed _) ?a ?b) = (slt ?a ?b)
    (Less Fast ?a ?b) = (slt ?a ?b)
    (Less _ ?a ?b) = (ult ?a ?b)
    (Pick ?a ?a) = ?a
    (Pick _ _) = 0
    (Div ?a 16) = (lshr ?a 4)
    Div = sdiv
    Quick = 1`,
    machine(8),
  );

  const MEANINGS = {
    "(Less (Signed ?w) 1 2)": "(slt 1 2)",
    "(Less ops::Fast 1 2)": "(slt 1 2)",
    "(Less Slow 1 2)": "(ult 1 2)",
    "(Less (Unsigned) 1 2)": "(ult 1 2)",
    "(Pick ?x ?x)": "?x",
    "(Pick 1 2)": "0",
    "(Div ?x 0x10)": "(lshr ?x 4)",
    "(Div ?x 3)": "(Div ?x 3)",
  };
  for (const [call, meaning] of Object.entries(MEANINGS)) {
    it(`${call} takes the first that fits`, () => assert.equal(rewritten(names, call), meaning));
  }

  const DOUBTFUL = [
    "(Less ?kind 1 2)",
    "(Less (flip ?kind) 1 2)",
    "(Less Quick 1 2)",
    "(Pick ?x ?y)",
    "(Div ?x ?y)",
    "(Div ?x (add 8 8))",
  ];
  for (const call of DOUBTFUL) {
    it(`${call} may take either, and is refused`, () =>
      assert.throws(() => rewritten(names, call), /may be/));
  }

  it("so may a variable of egglog, or a guard's argument", () => {
    const egglog = "(datatype E (Less E E E))\n(rewrite (Less kind a b) (Less kind b a))";
    assert.throws(() => firstRule(names, "a.egg", egglog), /kind may be/);
    const guards = namesOf("sign(?x, Any) = true\nsign(?x, _) = (> ?x 0)");
    assert.throws(() => conditionOf(guards, "sign", "?a", "?b"), /\?b may be Any/);
  });
});

it("the longest end of a path that has a line wins", () => {
  const names = namesOf(`big(?x) = (> ?x 9)
    soft::big(?x) = (> ?x 1)
    pair::big(?x, ?y) = (> ?x ?y)
    !big(?x) = (< ?x 5)
    (Kind Int) = 1
    (Kind wide::Int) = 2`);
  const paths = ["big", "hard::big", "soft::big", "crate::soft::big", "pair::big"];
  assert.deepEqual(paths.map((path) => conditionOf(names, path, "?a")), [
    "(> ?a 9)",
    "(> ?a 9)",
    "(> ?a 1)",
    "(> ?a 1)",
    undefined,
  ]);
  assert.deepEqual(["!hard::big", "!soft::big"].map((path) => names.defines(path)), [true, false]);
  assert.equal(rewritten(names, "(+ (Kind a::Int) (Kind a::wide::Int))"), "(+ 1 2)");
});

it("a guard of one variable takes a list, and may ask for literals", () => {
  const names = namesOf("pos(?x) = (> ?x 0)\nnumber = const");
  assert.equal(conditionOf(names, "pos", "?a", "?b"), "(> ?a 0),(> ?b 0)");
  for (const name of ["number", "is_const", "util::is_const"]) {
    assert.equal(conditionOf(names, name, "?a"), "?a:const");
  }
});

it("a term is spelled in the names that the files have used", () => {
  const names = namesOf("Plus = i32.add\nSum = i32.add\nk{} = (i32.const {})", wasm);
  assert.equal(
    firstRule(names, "a.rules", "(Sum ?a k-1) ==> ?a"),
    "(i32.add ?a (i32.const -1)) ==> ?a",
  );
  assert.equal(showTerm(names.spell(parseTerm("(i32.add x (i32.const 7))"))), "(Sum x k7)");
});
