import assert from "node:assert/strict";
import { it } from "node:test";
import { readTermEntries } from "../engine/formats/read_terms.ts";
import { operandChanges } from "../engine/language/terms/operands.ts";
import { rankByGain } from "../engine/find/learning/ranking.ts";
import { greedyHeading } from "../engine/internal.ts";
import {
  Costs,
  domainFromSmtLib,
  generalize,
  int,
  machine,
  showTerm,
  Source,
  wasm,
} from "../mod.ts";
import { workspace } from "./support/cli.ts";
import { expr, rule } from "./support/terms.ts";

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
  assert.deepEqual(json(...args).rules.map(({ operands }) => `${operands}`).sort(), ["", "drops"]);
  assert.deepEqual(json(...args, "--keep-operands").rules.map(({ operands }) => operands), [[]]);
});

it("a rule that serves one term comes last, however often that is repeated", () => {
  const rules = ["(- (+ ?a ?b) ?b) ==> ?a", "(+ ?a 0) ==> ?a"].map((text) => rule(int, text));
  const terms = ["(- (+ x y) y)", "(- (+ x y) y)", "(+ x 0)", "(+ (* x y) 0)"].map((text) =>
    expr(int, text)
  );
  const { gains } = rankByGain(int, rules, terms, Costs.ATOMS, Infinity);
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
