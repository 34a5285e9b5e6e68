/** What stands around a rule can change what it says: a loop, an assignment, another action, a fact. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { readFile } from "../engine/formats/read_file.ts";
import { formatRules, int, Names, refute, Ruleset, Source, verify } from "../mod.ts";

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

  const table = `pub const T: &[Line] = &[("same", "(+ ?a 0)", "?a"), ("no", "(- ?a 1)", "?a")];`;
  const ADD = "add(?name, ?l, ?r) = ?l ==> ?r";

  it("a loop over a table gives the rules that it makes of each row", () => {
    const both = `fn both(n: &str, l: &str, r: &str) -> Vec<Rewrite> {
      vec![Rewrite::new(n, l.parse()?, r.parse()?)?, Rewrite::new(n, r.parse()?, l.parse()?)?] }`;
    for (
      const [loop, expected] of [
        [`for (n, l, r) in T { println!("{} {}", r, l); b.add(n, l, r); }`, "holds false"],
        [
          "for &(n, l, r) in T.iter() { b.add(n, l, r); b.add(n, r, l); }",
          "holds holds false false",
        ],
        ["T.iter().for_each(|&(n, l, r)| b.add(n, r, l)); T.len();", "holds false"],
        ["for (n, l, r) in T { all.extend(both(n, l, r)); }", "holds holds false false"],
        [`for (n, l, r) in T { b.add(n, l, format!("(+ {r} 1)")); }`, "false false"],
      ]
    ) {
      const text = `${table} ${loop.includes("both") ? both : ""} fn f(b: &mut B) { ${loop} }`;
      assert.equal(outcomes("a.rs", text, ADD), expected, loop);
    }
  });

  it("a table fails if the file does not show what is made of its rows", () => {
    for (
      const code of [
        "",
        "other::add_all(b, T);",
        `println!("{} {T:?}", T.len());`,
        "assert!(T.iter().all(|row| b.insert(row)));",
        "for (n, l, r) in T { other::both_ways(b, n, l, r); }",
        "for (n, l, r) in T { b.insert(n, l, r); }",
        "for (n, mut l, r) in T { b.insert(n, l, r); }",
        "for (i, (_, l, r)) in T.iter().enumerate() { let x = l; b.insert(i, r, x); }",
        "for row in T { b.insert(row.0, row.2, row.1); }",
      ]
    ) {
      const text = `${table} fn f(b: &mut B) { ${code} }`;
      assert.equal(outcomes("a.rs", text, ADD), "holds unread false unread", code);
    }
    const partly = "fn f() { for (n, l, r) in T { b.add(n, l, r); b.insert(n, r, l); } }";
    assert.equal(outcomes("a.rs", table + partly, ADD), "holds false unread");
  });

  it("another file's loop over a table fails", async () => {
    const own = `${table} fn f() -> Rewrite { for (n, l, r) in T { b.add(n, l, r); } }`;
    const other = "fn g() { for (n, l, r) in a::T { b.insert(n, r, l); } }";
    const { unjudged } = await verify(int, [new Source(own, "a.rs"), new Source(other, "b.rs")], {
      names: new Names(int).read(new Source(ADD)),
      shard: () => [],
    });
    assert.deepEqual(unjudged.map(({ file }) => file), ["b.rs"]);
  });

  it("an export's loop is believed however it is laid out, and not once it is changed", () => {
    const ours = formatRules(Ruleset.of(int, "(max ?a ?b) ==> ?a if (< ?b ?a)"), "egg");
    const formatted = ours.replace("applier).unwrap()", "applier,\n)\n.unwrap()");
    assert.equal(outcomes("a.rs", formatted), "holds");
    assert.match(outcomes("a.rs", ours.replace("iter().all(", "iter().any(")), /^unread/);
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

it("a file whose lines all end in CR is read", () => {
  const rust = `// Rules.\rfn f() {\r  rw!("r"; "(+ ?a 1)" => "?a"); }\r`;
  assert.deepEqual(read("a.rs", rust).map(({ line }) => line), [3]);
  assert.equal(outcomes("a.egg", "; Rules.\r(rewrite (Add a (Num 1)) a)\r"), "false");
  assert.equal(outcomes("a.rkt", "; Rules.\r(define-rules g [r (+ a 1) a])\r"), "false");
});

it("a rule in JSON is not judged if an unknown field holds a pattern or a rule", () => {
  const withField = (more: unknown) =>
    outcomes("a.json", JSON.stringify([{ lhs: "(+ ?a 0)", rhs: "?a", more }]));
  assert.equal(withField({ lhs: "1", rhs: "2" }), "unread");
  assert.equal(withField([["(+ ?a 1)"]]), "unread");
  assert.equal(withField({ "?a": "3", tags: ["fast"], seen: true }), "holds");
});

describe("rules that come from outside a Rust file", () => {
  const GOOD = `fn good() -> Vec<Rewrite> { vec![rw!("zero"; "(+ ?a 0)" => "?a")] }`;
  const unjudgedIn = async (other: string, text: string, names = "") => {
    const { unjudged } = await verify(int, [new Source(other, "a.rs"), new Source(text, "b.rs")], {
      names: new Names(int).read(new Source(names)),
      shard: () => [],
    });
    return unjudged.filter(({ file }) => file === "b.rs").length;
  };

  it("fail, however they get into a list", () => {
    for (
      const code of [
        `include!("more.rs");`,
        `mod more { include!(concat!(env!("OUT_DIR"), "/more.rs")); }`,
        `fn f() -> Vec<Rewrite> { ["-"].iter().map(|op| laws::swap(op)).collect() }`,
        `fn f() -> Vec<Rewrite> { let v = OPS.map(move |op| { log(op); Laws::swap(op) }); v.into() }`,
        "fn f() -> Vec<Rewrite> { good().into_iter().map(flip).collect() }",
        "fn f() -> Vec<Rewrite> { good().into_iter().map(|rule| rule.flip()).collect() }",
        `fn f() { let mut v = good(); v.push(laws::swap("-")); go(v); }`,
        "fn f() { let mut v = all(); v.extend(OPS.map(laws::swap)); runner.run(&v); }",
        `fn f() { let v = vec![laws::swap("-")]; runner.run(&v); }`,
        `fn f() { runner.run(&[laws::swap("-")]); }`,
      ]
    ) assert.equal(outcomes("a.rs", GOOD + code), "holds unread", code);
  });

  it("are not seen in code that only runs rules, or maps other things", () => {
    for (
      const code of [
        `fn f() { let v = good(); let mut out = vec![]; out.push(show("x")); r.run(&v); r.run(&good()); }`,
        "fn f() -> Vec<Rewrite> { let n = ARGS.map(|a| a.trim()).map(String::from); good() }",
        "fn f() -> Vec<Rewrite> { good().iter().map(|rule| rule.clone()).collect() }",
      ]
    ) assert.equal(outcomes("a.rs", GOOD + code), "holds", code);
  });

  it("fail if a helper of another file is passed by its name", async () => {
    const helper = `pub fn swap(op: &str) -> Rewrite { rw!(op; { left(op) } => { right(op) }) }`;
    assert.equal(await unjudgedIn(helper, `fn f() { go(["-"].map(crate::a::swap)); }`), 1);
    assert.equal(await unjudgedIn(helper, "pub mod swap;"), 0);
  });

  it("fail if rw! may be the project's own", async () => {
    const own = "macro_rules! rw { ($n:tt; $l:tt => $r:tt) => { egg::rewrite!($n; $l <=> $r) }; }";
    assert.equal(await unjudgedIn(own, GOOD), 1);
    assert.equal(await unjudgedIn("", `use crate::rw; ${GOOD}`), 1);
    assert.equal(await unjudgedIn("", GOOD.replace("rw!", "crate::rw!")), 1);
    assert.equal(await unjudgedIn(own, `use egg::rewrite as rw; ${GOOD}`), 0);
    assert.equal(await unjudgedIn("", `use crate::rw; ${GOOD}`, "rw! = rewrite!"), 0);
  });
});

it("a row that egglog adds within an expression is judged", () => {
  const adding = (code: string) =>
    outcomes(
      "a.egg",
      `(datatype E (Num i64) (Tag Unit E)) (relation nz (E)) ${code}`,
      "nz(?x) = (!= ?x 0)",
    );
  assert.equal(adding("(rule ((= e (Num n))) ((let t (nz e))))"), "false");
  assert.equal(adding("(rule ((= e (Num n)) (> n 0)) ((let t (nz e))))"), "holds");
  assert.equal(adding("(rule ((= e (Num n))) ((Tag (nz e) e)))"), "false");
  assert.equal(adding("(let z (nz (Num 0)))"), "false");
  assert.equal(adding("(rule ((= e (Num n))) ((delete (nz e))))"), "");
});
