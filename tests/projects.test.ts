/** Rule files as other projects keep them, in and out. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import {
  bool,
  formatRules,
  InputError,
  int,
  Names,
  rational,
  readRules,
  real,
  Ruleset,
  Source,
} from "../mod.ts";
import { workspace } from "./support/cli.ts";
import { seeded } from "./support/terms.ts";

const { path, write, read, ok, no, run, json } = workspace();

const NAMES =
  "# What our names mean.\nAdd = +\nDiv = /\nis_not_zero(?x) = (!= ?x 0)\nis_const = true\n";
const EGGLOG = `(datatype Math (Num i64) (Var String) (Add Math Math :cost 2) (Div Math Math))
(let one (Num 1))
(birewrite (Add a (Add b c)) (Add (Add a b) c) :ruleset algebra)
(rewrite (Div a one) a :subsume)
(rewrite (Add (Num m) (Num n)) (Num (+ m n)))
(rewrite (Div (Num n) (Num n)) one :when ((!= n 0)))
(rewrite (Div (Num 0) a) one)
(run 2)
`;
const EGG = `fn rules() -> Vec<Rewrite> { vec![
    rw!("cancel"; "(Div ?a ?a)" => "1" if is_not_zero("?a")),
    rw!("order"; "(max ?a ?b)" => "?a" if ConditionEqual::parse("(<= ?b ?a)", "true")),
    rw!("hasty"; "(Div (Add ?a ?c) ?c)" => "(Add (Div ?a ?c) 1)" if is_const("?c")),
]}
`;

function readAll(domain, text, names = "") {
  const notes = [];
  const note = (error) => notes.push(error.reason);
  const entries = readRules(new Source(text), domain, {
    names: new Names(domain).read(new Source(names)),
    onLeftOut: note,
    onWarning: note,
  });
  return [...entries.map(({ rule }) => String(rule)), ...notes];
}

describe("reading", () => {
  it("takes an egglog program, with its literals, lets and conditions", () => {
    assert.deepEqual(readAll(int, EGGLOG, NAMES), [
      "(+ ?a (+ ?b ?c)) ==> (+ (+ ?a ?b) ?c)",
      "(+ (+ ?a ?b) ?c) ==> (+ ?a (+ ?b ?c))",
      "(/ ?a 1) ==> ?a",
      "(+ ?m:const ?n:const) ==> (+ ?m ?n)",
      "(/ ?n:const ?n) ==> 1 if (!= ?n 0)",
      "(/ 0 ?a) ==> 1",
    ]);
  });

  it("takes egg's conditions once they have a meaning, and else shows the line to add", () => {
    const [file, names] = [write("rules.rs", EGG), write("enumo.names", NAMES)];
    const { rules } = json("verify", "-d", "int", file, "--names", names);
    assert.deepEqual(rules.map(({ name, line, status }) => `${name} ${line} ${status}`), [
      "cancel 2 valid",
      "order 3 valid",
      "hasty 4 invalid",
    ]);
    assert.match(
      no("verify", "-d", "int", file, "--names", names, "--format", "github"),
      /^::error file=rules.rs,line=4,title=invalid rule::rules.rs:4: .*\(Div .*hasty%0A/,
    );
    assert.match(
      run(["verify", "-d", "int", file, "--rename", "Div=/"]).stderr,
      /rules.rs:2:.*add the line "is_not_zero\(\?x\) = CONDITION"/,
    );
  });

  it("takes calls of a wrapper macro, and warns of a stray bracket", () => {
    const wrapped =
      'macro_rules! r { ($n:ident, $l:literal, $r:literal) => { rewrite!(stringify!($n); $l => $r) }; }\nr!(same, "(| ?a ?a)", "?a");';
    assert.deepEqual(readAll(bool, wrapped), ["(| ?a ?a) ==> ?a"]);
    const [rule, warning] = readAll(bool, 'fn f() { rw!("x"; "(~ (~ ?a)))" => "?a") }');
    assert.deepEqual([rule, typeof warning], ["(~ (~ ?a)) ==> ?a", "string"]);
  });

  it("takes Herbie's older and newer forms", () => {
    const older =
      "(define-ruleset* halves (arithmetic simplify)\n  #:type ([a real])\n  [half (/ a 2) (* 1/2 a)])";
    assert.deepEqual(readAll(real, older), ["(/ ?a 2) ==> (* 1/2 ?a)"]);
    assert.deepEqual(
      readAll(real, "(define-rules roots [square a (* (sqrt a) (sqrt a)) #:unsound])"),
      ["?a ==> (* (sqrt ?a) (sqrt ?a))"],
    );
  });

  it("tells formats apart, and names those that it does not read", () => {
    assert.deepEqual(readAll(bool, "// see (define-rules x)\nfn main() { let x = 1; }\n"), []);
    assert.deepEqual(readAll(bool, '```json\n[{"lhs": "(~ (~ ?a))", "rhs": "?a"}]\n```\n'), [
      "(~ (~ ?a)) ==> ?a",
    ]);
    assert.throws(() => readAll(int, "(define-rule plus-zero ((x Int)) (+ x 0) x)"), /RARE/);
    assert.throws(() => readAll(int, "(rule (simplify (iadd ty x (iconst ty 0))) x)"), /ISLE/);
    assert.throws(
      () => readAll(int, "if (rewrite(x + 0, x) ||\n    rewrite(0 + x, x)) { return y; }"),
      /Halide/,
    );
  });

  it("is the same for files with a byte-order mark and Windows line ends", () => {
    const windows = (text) => `\ufeff${text.replaceAll("\n", " \r\n")}`;
    for (const text of [EGG, EGGLOG]) {
      assert.deepEqual(readAll(int, windows(text), windows(NAMES)), readAll(int, text, NAMES));
    }
  });

  it("meets any damage with rules or a clear error", async () => {
    const damaged = (text) =>
      fc.tuple(
        fc.nat(text.length),
        fc.nat(6),
        fc.constantFrom("", "(", ")", '"', "()", " :when ", "=", "?", "\n", "if", "#"),
      )
        .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
    const cases = fc.oneof(
      fc.tuple(fc.oneof(damaged(EGG), damaged(EGGLOG)), fc.constant(NAMES)),
      fc.tuple(fc.constant(EGG), damaged(NAMES)),
    );
    await fc.assert(
      fc.property(cases, ([text, names]) => {
        try {
          readAll(int, text, names);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }),
      seeded(3000),
    );
  });
});

describe("writing", () => {
  it("keeps the user's names and operators, and says what minimize dropped", () => {
    const file = write(
      "own.rs",
      'fn f() { vec![\nrw!("swap"; "(Add ?a ?b)" => "(Add ?b ?a)"),\nrw!("right"; "(Add ?a 0)" => "?a"),\nrw!("left"; "(Add 0 ?a)" => "?a"),\n]}',
    );
    const { stdout, stderr } = run([
      "minimize",
      "-d",
      "rational",
      file,
      "--rename",
      "Add=+",
      "--format",
      "egg",
    ]);
    assert.match(stdout, /"swap", "\(Add \?a \?b\)"/);
    assert.match(stderr, /own.rs:[34]: redundant: \(Add .*# (left|right)/);
  });

  it("says what the rules assume", () => {
    assert.match(
      formatRules(Ruleset.of(rational, "(* ?a 0) ==> 0"), "egg"),
      /^\/\/ [^]*fold[^]*value/i,
    );
  });

  it("gives a Cargo project that is well-formed Rust", () => {
    ok(
      "convert",
      "-d",
      "int",
      write("p.rules", "(max ?a ?b) ==> ?a if (<= ?b ?a)\n(== ?a:Int ?a) ==> true\n"),
      "--format",
      "egg-project",
      "-o",
      "project",
    );
    assert.match(read("project/Cargo.toml"), /egg = /);
  });

  it("that project is Rust", {
    skip: spawnSync("rustfmt", ["--version"]).status !== 0 && "rustfmt is not installed",
  }, () => {
    const { status, stderr } = spawnSync("rustfmt", [
      "--edition",
      "2021",
      path("project/src/main.rs"),
    ], { encoding: "utf8" });
    assert.equal(status, 0, stderr);
  });
});
