import assert from "node:assert/strict";
import { it } from "node:test";
import { readTermEntries } from "../../engine/formats/read_terms.ts";
import { operandChanges } from "../../engine/language/terms/operands.ts";
import { contextOf } from "../../engine/language/context.ts";
import { rankByGain } from "../../engine/search/learning/ranking.ts";
import { greedyHeading, readCosts } from "../../engine/internal.ts";
import {
  domainFromSmtLib,
  generalize,
  int,
  learn,
  machine,
  Ruleset,
  showTerm,
  simplify,
  Source,
  wasm,
} from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { EVERY_ENTRY, expr, rule } from "../support/terms.ts";

const { write, json } = workspace();

it("a part with an unknown operator stands as a variable, on request", () => {
  const text = `(i32.sub (call $f (i32.mul v1 (i32.const 1)) (i32.const 7)) (local.get $0))
    (i32.store (local.get $0) (i32.xor (local.get $1) (local.get $1)))`;
  assert.throws(() => readTermEntries(new Source(text), wasm), /call/);
  assert.deepEqual(
    readTermEntries(new Source(text), wasm, { opaque: true }).map(({ term }) => showTerm(term)),
    ["(i32.sub v2 v3)", "(i32.mul v1 (i32.const 1))", "(i32.xor v3 v3)"],
  );
});

it("a rule says what it does to its operands", () => {
  for (
    const [text, changes] of Object.entries({
      "(+ (+ ?a ?b) ?c) ==> (+ ?a (+ ?b ?c))": [],
      "(* ?c:const ?a) ==> (* ?a ?c)": [],
      "(+ ?a ?b) ==> (+ ?b ?a)": ["reorders"],
      "(* ?a 2) ==> (+ ?a ?a)": ["repeats"],
      "(- (+ ?a ?b) ?a) ==> ?b": ["drops"],
      "(* (+ ?a ?b) ?c) ==> (+ (* ?a ?c) (* ?b ?c))": ["repeats", "reorders"],
    })
  ) assert.deepEqual(operandChanges(rule(int, text)), changes, text);
});

it("learn can leave out the rules that change operands", () => {
  const args = [
    "learn",
    "-d",
    "bool",
    "--opaque",
    "--terms",
    write("a.terms", "(& (f) (f))\n(~ (~ (g x)))"),
  ];
  const marks = (...more) =>
    new Set(json(...args, ...more).rules.map(({ operands }) => `${operands}`));
  assert.deepEqual(marks(), new Set(["", "drops"]));
  assert.deepEqual(marks("--keep-operands"), new Set([""]));
});

it("a rule that serves one term comes last, however often that is repeated", () => {
  const rules = ["(- (+ ?a ?b) ?b) ==> ?a", "(+ ?a 0) ==> ?a"].map((text) => rule(int, text));
  const terms = ["(- (+ x y) y)", "(- (+ x y) y)", "(+ x 0)", "(+ (* x y) 0)"].map((text) =>
    expr(int, text)
  );
  const { gains } = rankByGain(contextOf(int), rules, terms, EVERY_ENTRY);
  assert.deepEqual(gains.map(({ saved }) => saved), [4, 8]);
});

it("the order of greedy rules is named in a sentence, however many operators there are", () => {
  assert.ok(greedyHeading(wasm).length < 250);
});

it("a language in SMT-LIB can print its numbers as signed", async () => {
  const language = (sort) =>
    domainFromSmtLib(
      new Source(`(set-info :enumo-signed "${sort}") (define-sort Word () (_ BitVec 16))
      (define-fun flip ((a Word)) Word (bvnot a))`),
    );
  const domain = language("Word");
  assert.deepEqual((await rule(domain, "(flip 0) ==> 0").validate(domain)).values, ["-1", "0"]);
  assert.throws(() => language("Byte"), /Byte is no sort of bit-vectors here; there are Word/);
});

it("an example with a condition is generalized with it", async () => {
  const bytes = machine(8);
  const { rule: general } = await generalize(bytes, rule(bytes, "(lshr ?x 3) ==> 0 if (ult ?x 8)"));
  assert.equal(String(general), "(lshr ?x ?c:const) ==> 0 if (ult ?x (shl 1 ?c))");
});

it("a family is one entry, and serves spellings that the terms did not have", async () => {
  const terms = ["(select (slt a b) a b)", "(select (slt c 3) c 3)", "(not (not a))"];
  const { rules, gains } = await learn(machine(32), terms, { top: 1 });
  assert.deepEqual(new Set(gains.map(({ entry }) => entry)), new Set([1]));
  assert.deepEqual(gains.filter(({ terms }) => terms > 0).map(({ saved }) => saved), [6]);
  const greedily = (term) => showTerm(simplify(rules, term, { scheduler: "greedy" }).term);
  assert.match(greedily("(select (uge p q) p q)"), /^\(umax /);
  assert.match(greedily("(select (sgt p q) q p)"), /^\(smin /);
});

it("a relative does not inherit a condition that it has no need of", async () => {
  const { rules } = await learn(machine(32), ["(and (ult x 9) (ult x 20))"]);
  assert.ok(rules.size > 1);
  assert.doesNotMatch(String(rules), /^\(and \(eq \S+ \S+\) \(eq .* if \(ult/m);
});

it("both arms of a choice are seen, though one is a constant", async () => {
  const { gains } = await learn(machine(32), ["(select (sgt x 1008) (add x 16) 1024)"]);
  assert.equal(showTerm(gains[0].after), "(add (smax x 1008) 16)");
});

it("a condition owes nothing to literals at which the left side is constant", async () => {
  const { gains } = await learn(wasm, ["(i32.ne (i32.and x (i32.const 255)) (i32.const 45))"]);
  assert.equal(showTerm(gains[0].rule.condition), "(i32.lt_u ?c (i32.const 128))");
});

it("a literal's cost can depend on its size", async () => {
  const read = (text) => readCosts(new Source(text), machine(32));
  const costs = read("literal -64..63 1\nliterals -8192 .. 8191: 2\nliteral 5");
  const of = (text) => costs.of(machine(32), text);
  assert.deepEqual(["-64", "64", "8191", "8192"].map(of), [1, 2, 2, 5]);
  const { gains } = await learn(machine(32), ["(mul x 65536)"], { costs });
  assert.equal(showTerm(gains[0].after), "(shl x 16)");
  assert.throws(() => read("mul 3\nliteral 9..1 2"), /:2:.*the lower first/);
});

it("simplify leaves no part that it would shrink alone", () => {
  const rules = Ruleset.of(
    int,
    `(+ ?a ?b) ==> (+ ?b ?a)
     (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)
     (- ?a ?b) ==> (+ ?a (* ?b -1))
     (+ ?a (* ?a -1)) ==> (* ?a (+ 1 -1))
     (* ?a 0) ==> (min 0 (max 0 (* ?a ?a)))
     (min ?a (max ?a ?b)) ==> ?a`,
  );
  const term = "(max (+ a (+ b (+ c (+ d (+ e (+ f g)))))) (- x x))";
  const last = (options) => showTerm(simplify(rules, term, { nodes: 40, ...options }).term[2]);
  assert.deepEqual([last({ parts: false }), last({})], ["(- x x)", "0"]);
});
