// Building terms from templates, and finding the patterns that match a term.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { match, showExpr, variablesIn } from "../engine/language/expr.ts";
import { equationKey, Instance, instanceKey } from "../engine/language/instances.ts";
import { PatternTrie } from "../engine/language/pattern_trie.ts";
import { plug, plugOnce } from "../engine/search/enumeration/templates.ts";
import { machine, Workload } from "../mod.ts";
import { expr } from "./support/terms.ts";

const i8 = machine(8);
const terms = (...texts) => texts.map((text) => expr(i8, text));
const [add, neg, select] = [["add", 2], ["neg", 1], ["select", 3]]
  .map(([name, arity]) => i8.operator(name, arity));

describe("templates:", () => {
  it("plugging gives the terms that a workload's plug does", () => {
    const fillers = terms("(neg x)", "0");
    const workload = Workload.of("(add E E) (neg E)").plug("E", "(neg x) 0");
    assert.deepEqual(
      plug([add, neg], () => fillers).map(showExpr).sort(),
      workload.typed(i8).map(showExpr).sort(),
    );
  });

  it("a filler goes only where its sort fits", () => {
    assert.deepEqual(
      plug([select], () => terms("(ult x 1)", "0")).map(showExpr),
      terms("(select (ult x 1) 0 0)").map(showExpr),
    );
  });

  it("an inner term takes each place in turn", () => {
    assert.deepEqual(
      plugOnce([add, neg], terms("(neg x)"), () => terms("0")).map(showExpr),
      terms("(add (neg x) 0)", "(add 0 (neg x))", "(neg (neg x))").map(showExpr),
    );
  });
});

describe("the trie of patterns:", () => {
  const twoLevels = (...texts) => {
    const leaves = texts.map((text) => expr(i8, `(neg ${text})`).args[0]);
    const single = plug([add, neg], () => leaves);
    return plug([add, neg], () => [...leaves, ...single]);
  };

  it("finds what matching each pattern by itself does, in the same order", () => {
    const patterns = twoLevels("?a", "?b", "0");
    const trie = new PatternTrie();
    for (const pattern of patterns) trie.add(pattern, pattern);
    for (const term of twoLevels("x", "(neg y)", "0")) {
      const expected = patterns.filter((pattern) => match(pattern, term, new Map()));
      assert.deepEqual(trie.matching(term).map(showExpr), expected.map(showExpr));
    }
  });

  it("turns the arguments only of an operator that commutes, and gives the bindings", () => {
    const trie = new PatternTrie((operator) => operator === add);
    for (const pattern of terms("(add ?a 0)", "(sub ?a 0)")) trie.add(pattern, pattern);
    const [sum, difference] = terms("(add 0 (neg x))", "(sub 0 (neg x))");
    assert.ok(trie.some(sum, (_, [bound]) => bound === sum.args[1]));
    assert.deepEqual(trie.matching(difference), []);
  });

  it("a variable that is left out matches only itself", () => {
    const [pattern, same, other] = terms("(add x y)", "(add x 1)", "(add y 1)");
    const trie = new PatternTrie();
    trie.add(pattern, "found", variablesIn(pattern).slice(1));
    assert.deepEqual([trie.matching(same), trie.matching(other)], [["found"], []]);
  });
});

it("an instance's key ignores names but not marks, and an equation's ignores the direction too", () => {
  const sides = (...texts) => new Instance(...terms(...texts));
  const one = sides("(add ?x (neg ?y))", "(sub ?x ?y)");
  const renamed = sides("(add ?y (neg ?x))", "(sub ?y ?x)");
  const marked = sides("(add ?x (neg ?y:const))", "(sub ?x ?y:const)");
  assert.equal(instanceKey(i8, one), instanceKey(i8, renamed));
  assert.notEqual(instanceKey(i8, one), instanceKey(i8, marked));
  assert.notEqual(instanceKey(i8, one), instanceKey(i8, one.reverse));
  assert.equal(equationKey(i8, one), equationKey(i8, renamed.reverse));
});
