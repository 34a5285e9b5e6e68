/** rustc agrees that each form of Rust in the mutation test builds the rule that the test puts in it. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { workspace } from "../support/cli.ts";
import { RUST_FORMS, RUST_TRAPS } from "../support/rule_forms.ts";

const { directory, path, write } = workspace();
const skip = spawnSync("rustc", ["--version"]).status !== 0 && "rustc is not installed";

/** Has the names of egg's that the forms use, and keeps a pattern as its text. */
const EGG = `
use std::marker::PhantomData;
pub struct Pattern<L>(pub String, PhantomData<L>);
impl<L> std::str::FromStr for Pattern<L> {
    type Err = ();
    fn from_str(text: &str) -> Result<Self, ()> { Ok(Pattern(text.into(), PhantomData)) }
}
pub struct Rewrite<L, N> { pub searcher: Pattern<L>, pub applier: Pattern<L>, analysis: PhantomData<N> }
impl<L> Rewrite<L, ()> {
    pub fn new(_: &str, searcher: Pattern<L>, applier: Pattern<L>) -> Option<Self> {
        Some(Rewrite { searcher, applier, analysis: PhantomData })
    }
}
#[macro_export]
macro_rules! side { ($text:literal) => { $text.parse().unwrap() }; ($code:expr) => { $code }; }
#[macro_export]
macro_rules! rewrite {
    ($name:expr; $l:tt => $r:tt) => { $crate::Rewrite::new($name, $crate::side!($l), $crate::side!($r)).unwrap() };
}
pub use rewrite as multi_rewrite;`;

const OTHER = `pub mod other {
    use egg::*;
    macro_rules! set { ($x:ident, $v:expr) => { let $x = $v; }; }
    pub(crate) use set;
    pub fn law<L>(l: &str, r: &str) -> Rewrite<L, ()> { rewrite!("r"; { l.parse().unwrap() } => { r.parse().unwrap() }) }
    pub fn parsed<L>(text: &str) -> Rewrite<L, ()> { let (l, r) = text.split_once(" => ").unwrap(); law(l, r) }
}`;

it("each form of Rust builds its rule", { skip }, () => {
  const forms = Object.entries({ ...RUST_FORMS, ...RUST_TRAPS });
  const rule = { lhs: "(- ?a ?a)", rhs: "(* ?a 5)", decoy: "0" };
  const modules = forms.map(([, form], i) =>
    `mod m${i} { use egg::{rewrite as rw, *}; use crate::other; pub struct L;\n${form(rule)} }`
  );
  const prints = forms.map((_, i) =>
    `for r in m${i}::rules() { print!("{} => {};", r.searcher.0, r.applier.0) } print!("@");`
  );
  write("egg.rs", EGG);
  write("main.rs", `${OTHER}\n${modules.join("\n")}\nfn main() { ${prints.join("\n")} }`);
  for (const args of [["--crate-type=lib", "egg.rs"], ["--extern=egg=libegg.rlib", "main.rs"]]) {
    const options = { cwd: directory, encoding: "utf8" };
    const built = spawnSync("rustc", ["--edition=2021", "-Awarnings", ...args], options);
    assert.equal(built.status, 0, built.stderr);
  }
  const printed = spawnSync(path("main"), { encoding: "utf8" }).stdout.replace(/\s+/g, " ");
  const built = printed.split("@");
  for (const [i, [name]] of forms.entries()) {
    assert.match(built[i], /\(- \?a \?a\) => [^;]*\(\* \?a 5\)/, name);
  }
});
