/** What stands around a rule can change what it says: a loop, an assignment, another action, a fact. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { readFile } from "../engine/formats/read_file.ts";
import { int, Names, refute, Source } from "../mod.ts";

const read = (file: string, text: string, names = "") =>
  readFile(new Source(text, file), new Names(int).read(new Source(names))).rules;

/** What samples say of each rule in turn. */
function outcomes(file: string, text: string, names?: string): string {
  return read(file, text, names).map(({ entries, setAside }) => {
    if (entries.length === 0) return setAside ? "aside" : "unread";
    return entries.some(({ rule }) => refute(int, rule)) ? "false" : "holds";
  }).join(" ");
}

describe("in Rust,", () => {
  const rule = `rw!("zero"; "(+ ?a 0)" => "?a")`;

  it("code that replaces a side of a rule is not judged", () => {
    for (
      const code of [
        "for Rewrite { applier, .. } in &mut all { *applier = other(); }",
        "let Rw { searcher: s, .. } = &mut all[0]; *s = other();",
        "all.iter_mut().for_each(|egg::Rewrite { ref mut applier, .. }| *applier = other());",
        "std::mem::swap(&mut all[0].applier, &mut other);",
        "all[0].applier.clone_from(&other);",
        "fn set(Rewrite { applier, .. }: &mut Rw) { *applier = other(); }",
      ]
    ) {
      assert.equal(
        outcomes("a.rs", `fn f() { let mut all = [${rule}]; ${code} }`),
        "holds unread",
        code,
      );
    }
    const looking = "for Rewrite { name, .. } in &all { show(name, all[0].searcher.vars()); }";
    assert.equal(outcomes("a.rs", `fn f() { let all = [${rule}]; ${looking} }`), "holds");
  });

  it("a table's loop may only take each row from left to right", () => {
    const table = `const T: &[Line] = &[("zero", "(+ ?a 0)", "?a")];`;
    for (
      const [loop, expected] of [
        [`for (n, l, r) in T { println!("{} {}", r, l); b.add(n, l, r); }`, "holds"],
        ["for (n, l, r) in T { b.add(n, l, r); b.add(n, r, l); }", "holds unread"],
        ["T.iter().for_each(|&(n, l, r)| b.add(n, r, l));", "holds unread"],
        [
          "for (i, (_, l, r)) in T.iter().enumerate() { let x = l; b.add(i, r, x); }",
          "holds unread",
        ],
        ["for row in T { b.add(row.0, row.2, row.1); }", "holds unread"],
      ]
    ) assert.equal(outcomes("a.rs", `${table} fn f(b: &mut B) { ${loop} }`), expected, loop);
  });

  it("a row with no variable is not passed over", () => {
    const table = `const T: &[Line] = &[("no", "1", "2")];`;
    assert.equal(outcomes("a.rs", `${table} fn f() { ${rule}; }`), "unread holds");
    assert.equal(outcomes("a.rs", table), "");
  });

  it("a ConditionalApplier in rewrite! is a guard", () => {
    const text = `fn f() { rw!("one"; "(/ ?a ?a)" => {
      ConditionalApplier { condition: ok("?a"), applier: "1".parse::<Pattern<L>>().unwrap() } }); }`;
    assert.equal(outcomes("a.rs", text, "ok(?x) = (!= ?x 0)"), "holds");
    assert.equal(outcomes("a.rs", text, "ok(?x) = (!= ?x 1)"), "false");
  });

  it("a variant that a names line calls unknown is no rule", () => {
    const text = `define_language! { enum L { "Vec" = Vec(Box<[Id]>), } } fn f() { ${rule}; }`;
    assert.equal(outcomes("a.rs", text, "(Vec ?a) = unknown"), "holds");
  });

  it("include! is named as a file that is not read", () => {
    const [{ fault }] = read("a.rs", `fn f() { rules.extend(include!("more.in")); }`);
    assert.match(fault!.error.reason, /an included file is not read/);
  });
});

describe("in egglog,", () => {
  const egglog = (rule: string) =>
    outcomes(
      "a.egg",
      `(datatype E (Num i64) (Add E E) (Mul E E) (Div E E) (Read E)) ${rule}`,
      "Add = +\nMul = *\nDiv = /\nRead = aside",
    );

  it("an action that is set aside hides no other", () => {
    assert.equal(egglog("(rule ((= e (Add a b))) ((Read b) (union e a)))"), "false");
    assert.equal(
      egglog("(rule ((= e (Add a b))) ((union e (Read b)) (union e a)))"),
      "aside false",
    );
    assert.equal(egglog("(rule ((= e (Add a b))) ((Read b) (union e a)) :odd)"), "unread");
    assert.equal(egglog("(rule ((= e (Read a))) ((union e a)))"), "aside");
  });

  it("a primitive as a fact says only that it has a result", () => {
    const cancel = (fact: string) =>
      egglog(`(rewrite (Div (Num n) (Num n)) (Num 1) :when (${fact}))`);
    assert.equal(cancel("(% 7 n)"), "holds");
    assert.equal(cancel("(guard (bool-> n 0))"), "holds");
    assert.equal(cancel("(bool-> n 0)"), "false");
    assert.equal(cancel("(not (bool-= n 0))"), "false");
  });

  it("a union of two matched parts is an implication", () => {
    assert.equal(egglog("(rule ((= (Add a b) (Add a c))) ((union b c)))"), "holds");
    assert.equal(egglog("(rule ((= (Mul a b) (Mul a c))) ((union b c)))"), "false");
    assert.equal(egglog("(rule ((= e (Add a b))) ((union a b)))"), "false");
    assert.equal(egglog("(rule ((= e (Add a b))) ((union e elsewhere)))"), "unread");
    const [{ entries }] = read("a.egg", "(rule ((= e (Add a b))) ((union a b)))", "Add = +");
    assert.equal(entries[0].written, "a ==> b if (= e (Add a b))");
  });
});
