/** The reader of Rust takes the rule that rustc would build, or else says that it is not judged. */

import assert from "node:assert/strict";
import { it } from "node:test";
import { verify } from "../engine/jobs/verify/verify.ts";
import { formatRules, int, Names, readRules, Ruleset, Source } from "../mod.ts";
import { RUST_FORMS } from "./support/rule_forms.ts";

const NAMES = `zero(?x) = (== ?x 0)
neg(?x) = (< ?x 0)
Above(?x, ?y) = (> ?x ?y)
law!(?name, ?l, ?r) = ?l ==> ?r`;

/** Each rule's text, and the line of each that is not judged. */
function read(text, names = NAMES) {
  const left = [];
  const entries = readRules(new Source(text, "rules.rs"), int, {
    names: new Names(int).read(new Source(names)),
    onMalformed: ({ place }) => left.push(place.line),
  });
  return [...entries.map(({ rule }) => String(rule)), ...left];
}

const guarded = (guard, before = "") =>
  read(`fn f() { ${before} rw!("r"; "(max ?a ?b)" => "?a" if ${guard}) }`);
const ruleIf = (condition) => [`(max ?a ?b) ==> ?a if ${condition}`];

it("reads each form that it follows, and leaves nothing of it unjudged", () => {
  for (const [name, form] of Object.entries(RUST_FORMS)) {
    const found = read(form({ lhs: "(- ?a ?a)", rhs: "(* ?a 5)" }));
    assert.ok(found.some((rule) => /^\(- \?a \?a\) ==> .*\(\* \?a 5\)/.test(rule)), name);
    assert.deepEqual(found.filter(Number.isInteger), [], name);
  }
});

it("leaves only the rule whose pattern it cannot read", () => {
  const text = `fn f() { vec![
    Rewrite::new("subst", "(let $x ?v ?body)", "?body[$x := ?v]"),
    rw!("open"; "(+ ?a 0" => "?a"),
    rw!("unseen"; "(- ?a ?a\\u{200b})" => "0"),
    rw!("plain"; "(+ ?a 1)" => "?a"),
  ] }`;
  assert.deepEqual(read(text), ["(+ ?a 1) ==> ?a", 2, 3, 4]);
});

it("names a rule that has no string like a pattern", () => {
  for (
    const code of [
      'fn f() -> Vec<Rewrite> { vec![unit("-", 1)] }',
      'fn f() -> Rewrite { laws::unit("-", 1) }',
      "fn f() -> Vec<Rewrite> { more_rules!() }",
      'fn f() -> Vec<Rewrite> { include!("rules.in") }',
      "fn f() { for k in 0..3 { rules.push(unit(MINUS, k)); } }",
      'fn f() { add_unit(&mut rules, "-", 1); }',
      'fn f() { elsewhere!("r"; "1" => "0"); }',
      "fn f() { Rewrite { name, searcher, applier }; }",
      "fn f() { parts.map(Rewrite::new); }",
      'fn f() { Above("r", "1", "0"); }',
      "fn f() { <Rewrite<L, ()>>::new(name, l, r); }",
      'use both_ways::birewrite as rw; fn f() { rw!("r"; "(* ?a 0)" => "0"); }',
      'fn f() { BiRewrite::new("r", "(* ?a 0)", "0"); }',
      "macro_rules! unit { ($op:tt) => { rw!($op; { lhs($op) } => { rhs() }) }; }",
    ]
  ) assert.deepEqual(read(code), [1], code);
});

it("takes no program, message or list of other rules for a rule", () => {
  const text = `define_language! { enum L { "+" = Add([Id; 2]), Num(i32), } }
    fn all(config: &Config) -> Vec<Rewrite> {
      let mut rules = vec![rw!("r"; "(+ ?a 0)" => "?a"), fold::rule()];
      if config.has("slow") { rules.extend(slow::rules(config)); }
      info!("(+ ?a 1) is {}", "(+ 1 ?a)");
      rules
    }
    fn main() {
      let start = "(+ x 0)".parse().unwrap();
      let goal = "x".parse().unwrap();
      check(&start, &goal, "is it (really) so?");
    }`;
  assert.deepEqual(read(text), ["(+ ?a 0) ==> ?a"]);
});

it("reads a guard with the grouping that Rust gives it", () => {
  const either = guarded('zero("?a") || neg("?b")');
  assert.deepEqual(guarded('or(&[zero("?a"), neg("?b")])'), either);
  const unless = 'macro_rules! unless { ($c:expr) => { rw!("r"; "(max ?a ?b)" => "?a" if !$c) }; }';
  assert.deepEqual(
    read(`${unless} fn f() { unless!(zero("?a") || neg("?b")) }`),
    guarded('!(zero("?a") || neg("?b"))'),
  );
  const or = "fn or(a: C, b: C) -> C { move |e| a(e) || b(e) }";
  assert.deepEqual(guarded('or(zero("?a"), neg("?b"))', or), either);
  assert.deepEqual(guarded('zero("?b")', "use signs::neg as zero;"), ruleIf("(< ?b 0)"));
  assert.deepEqual(guarded('Above("?a", LOW)', "const LOW: i64 = -3;"), ruleIf("(> ?a -3)"));
  assert.deepEqual(guarded('Above { x: "?a", y: "?b" }'), ruleIf("(> ?a ?b)"));
});

it("does not judge a guard that it knows only in part", () => {
  for (
    const [guard, before] of [
      ['not(ConditionEqual::parse("?a", "?b"))'],
      ['not(zero("?a"), neg("?b"))'],
      ['zero("?a").or(neg("?b"))'],
      ['first.or(neg("?b"))'],
      ['zero::<1>("?a")'],
      ['and(zero("?a"), neg("?b"))', "fn and(a: C, b: C) -> C { move |e| a(e) || b(e) }"],
      ['zero("?a")', "let zero = neg;"],
      ['Above { y: "?a", x: "?b" }', "struct Above { x: Var, y: Var }"],
    ]
  ) assert.deepEqual(guarded(guard, before), [1], guard);
});

it("reads both directions of <=> in a macro that a names file explains", () => {
  assert.deepEqual(read('fn f() { law!("r"; "(+ ?a 0)" <=> "?a") }'), [
    "(+ ?a 0) ==> ?a",
    "?a ==> (+ ?a 0)",
  ]);
});

it("reads a macro that only other files call, as far as its arguments leave it certain", () => {
  const text = `macro_rules! all { ($marks:expr, $rhs:expr) => { $marks.guard(vec![
    rw!("known"; "(+ ?a 0)" => "?a"),
    rw!("open"; "(+ ?a 1)" => $rhs),
  ]) }; }`;
  assert.deepEqual(read(text), ["(+ ?a 0) ==> ?a", 3]);
});

it("lets a names file or a comment excuse a rule that it cannot read, and no other", async () => {
  const text = `fn unit(l: &str) -> Rewrite { rw!("r"; l => { Fold }) }
    fn f() { vec![
      rw!("a"; "(+ ?a 0)" => "?a"),
      rw!("b"; "(load ?a)" => { Fold }),
      unit("(load ?a)"),
      build("(load ?a)", fold),
      unit("(+ ?a 1)"), // enumo: allow
      rw!("load"; "(+ ?a 1)" => { Fold }),
    ] }`;
  const names = new Names(int).read(new Source("load = aside"));
  const { unjudged } = await verify(int, [new Source(text, "a.rs")], { names, jobs: 1 });
  assert.deepEqual(unjudged.filter(({ accepted }) => !accepted).map(({ line }) => line), [8]);
});

it("reads what a user has added to a table that Enumo wrote", () => {
  const ours = formatRules(Ruleset.of(int, "(* ?a 0) ==> 0"), "egg");
  const added = `${ours}\nfn mine() { Rewrite::new("r", "1", "0"); }`;
  assert.deepEqual(read(added), ["(* ?a 0) ==> 0", "1 ==> 0"]);
  const flipped = ours.replace("pattern(lhs), pattern(rhs)", "pattern(rhs), pattern(lhs)");
  assert.equal(read(flipped).filter(Number.isInteger).length, 1);
});

it("ends on macros, functions, constants and imports that never do", () => {
  for (
    const code of [
      'macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); rw!("r"; "1" => $t) }; } fn f() { m!(a); }',
      'fn g(l: &str) { g(l); g(l); rw!("r"; l => r); } fn f() { g("1"); }',
      'const A: &str = B; const B: &str = A; fn f() { rw!("r"; "1" => A); }',
      'mod a { pub use super::b::*; pub use super::b::R; } mod b { pub use super::a::*; pub use super::a::R; } fn f() { rw!("r"; a::R => a::S); }',
    ]
  ) assert.deepEqual([...new Set(read(code))], [1], code);
});
