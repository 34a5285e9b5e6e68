/** Each kind of input that once let a false rule pass, refused a true one, or never ended. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  cad,
  checkTermination,
  defineDomain,
  domainFromSmtLib,
  formatRules,
  int,
  machine,
  Names,
  readRules,
  real,
  Ruleset,
  showTerm,
  simplify,
  Source,
  wasm,
} from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { rule } from "../support/terms.ts";

const { write, ok, no, run, json, refused } = workspace();
const i16 = machine(16);
const verdictOf = (domain, text) => rule(domain, text).validate(domain);
const statusOf = async (domain, text) => (await verdictOf(domain, text)).status;

/** The rules of a file as text, and the line of each thing that is not judged. */
function read(domain, name, text, names = "") {
  const lines = [];
  const note = (error) => lines.push(error.place.line);
  const entries = readRules(new Source(text, name), domain, {
    names: new Names(domain).read(new Source(names)),
    onLeftOut: note,
    onMalformed: note,
  });
  return [...entries.map(({ rule }) => String(rule)), ...lines];
}

describe("a false rule does not pass", () => {
  it("through Z3's remainder of floats", async () => {
    const half = domainFromSmtLib(`(define-fun rem ((a Float16) (b Float16)) Float16 (fp.rem a b))
      (define-fun zero ((a Float16)) Bool (fp.isZero a)) (define-fun is ((a Float16) (b Float16)) Bool (fp.eq a b))`);
    // The divisor is 37 times the least subnormal number, and 11840 is 37 times 320.
    assert.equal(
      await statusOf(half, "(zero (rem ?a 2.2e-6)) ==> false if (is ?a 11840)"),
      "invalid",
    );
    assert.equal(await statusOf(half, "(rem (rem ?a 3) 3) ==> (rem ?a 3)"), "valid");
  });

  it("through a model that has a typed literal", async () => {
    const { witness } = await verdictOf(
      wasm,
      "(i64.eq (i64.mul ?x (i64.const 3)) (i64.const 370370367)) ==> (i32.const 0)",
    );
    assert.deepEqual(witness, { "?x": "i64.const 123456789" });
  });

  it("through one of egglog's numbers that the domain does not have", () => {
    const language = "(datatype E (Num i64) (smin E E) (add E E))\n";
    assert.deepEqual(
      read(i16, "a.egg", `${language}(rewrite (smin x (Num a)) x :when ((>= a 40000)))`),
      [2],
    );
    const floats = domainFromSmtLib(
      "(define-fun mul ((a Float32) (b Float32)) Float32 (fp.mul RNE a b))",
    );
    assert.deepEqual(
      read(
        floats,
        "a.egg",
        "(datatype E (Num f64) (mul E E))\n(rewrite (mul (Num 0.0) (Num 2.0)) (Num 0.0))",
      ),
      [2],
    );
  });

  it("through Rust or Racket that no reader follows", () => {
    const macro =
      `macro_rules! m { ($p:pat => $l:tt) => { rw!("a"; $l => "1") }; ($($t:tt)*) => { rw!("b"; "0" => "0") }; }
      fn r() { m!(x => "(* ?a 0)"); }`;
    assert.deepEqual(read(int, "a.rs", macro), [2]);
    const hidden =
      `type Row = u8;\nfn r() { rw!("a"; "(* ?a 1)" => "?a");\n map.insert(parse("(* ?a 2)"), 3);\n assert!(check("(+ ?a 1)")); }`;
    assert.deepEqual(read(int, "a.rs", hidden), ["(* ?a 1) ==> ?a", 3]);
    assert.deepEqual(
      read(real, "a.rkt", "(define-rules a [one (* a 1) a])\n(my-rules [two (* a 2) a])"),
      ["(* ?a 1) ==> ?a", 2],
    );
    assert.deepEqual(read(int, "a.md", "Also (- ?a 0) ==> 0.\n```\n(* ?a 1) ==> ?a\n```"), [
      "(* ?a 1) ==> ?a",
      1,
    ]);
  });

  it("in any of several domains", () => {
    const file = write(
      "widths.rules",
      "(shl ?x 16) ==> ?x\n(add ?x 0) ==> ?x\n(and ?x 65535) ==> (and 65535 ?x)",
    );
    assert.match(
      no("verify", "-d", "i32", "-d", "i8", "-d", "i16", file),
      /:1: invalid in i32:[^]*2 valid, 1 invalid, 0 unknown, 1 not judged/,
    );
    assert.match(run(["convert", "-d", "i8", "-d", "i16", file]).stderr, /--domain i8 is not used/);
  });

  it("as tested, where few inputs give it a value", async () => {
    const sparse = defineDomain({
      name: "sparse",
      agreement: "where-defined",
      corners: [0, 1],
      random: (random) => 2 + Math.floor(random() * 1e9),
      operators: { f: { arity: 1, evaluate: (a) => a < 2 ? a : undefined } },
    });
    assert.deepEqual(await verdictOf(sparse, "(f ?a) ==> ?a"), {
      status: "unknown",
      why: "the sides had values at only 2 inputs, and the domain offers no proof",
      tested: false,
    });
  });
});

describe("a valid rule has its caveats", () => {
  it("where it changes a NaN's bits", () => {
    const file = write(
      "nan.rules",
      `(f32.sub ?x (f32.const 0)) ==> ?x
      (f32.add ?x ?y) ==> (f32.add ?y ?x)
      (f32.abs (f32.neg ?x)) ==> (f32.abs ?x)
      (f32.demote_f64 (f64.promote_f32 ?x)) ==> ?x
      (f32.mul ?x (f32.const -1)) ==> (f32.neg ?x)`,
    );
    assert.deepEqual(json("verify", "-d", "wasm", file).rules.map(({ upTo }) => Boolean(upTo)), [
      true,
      false,
      false,
      true,
      true,
    ]);
    assert.match(no("verify", "-d", "wasm", file, "--exact"), /2 valid, 3 invalid/);
    assert.match(
      ok("convert", "-d", "wasm", file, "--format", "egg"),
      /NaN's bits: 3 rules.*\n\/\/ +\(f32.sub/,
    );
    assert.doesNotMatch(ok("convert", "-d", "wasm", file, "--exact"), /f32.sub|NaN/);
  });

  it("where it gives a value that there was not", () => {
    const file = write("more.rules", "(udiv ?a ?a) ==> 1\n(udiv ?a 1) ==> ?a");
    assert.match(ok("verify", "-d", "i8", file), /none: 1 valid rule; --agreement everywhere/);
  });
});

describe("a true rule is valid", () => {
  it("if it is piecewise polynomial, divides by a power of two, or has one term for both sides", async () => {
    assert.equal(await statusOf(real, "(fmax (fmax (sin ?x) 3) 2) ==> (fmax (sin ?x) 3)"), "valid");
    assert.equal(await statusOf(real, "(< (fmax ?x 1000) 1000.5) ==> (< ?x 1001)"), "invalid");
    assert.equal(
      await statusOf(wasm, "(f32.div ?x (f32.const -0.125)) ==> (f32.mul (f32.const -8) ?x)"),
      "valid",
    );
    assert.equal(await statusOf(cad, "(Scale ?v ?s) ==> (Scale ?v ?s)"), "valid");
  });

  it("however it is spelled", () => {
    assert.deepEqual(read(int, "a", "// [{}]\n(+ ?a 0) ==> ?a"), ["(+ ?a 0) ==> ?a"]);
    assert.equal(wasm.compile("i64.const -0x10", [])([]), -16n);
    assert.equal(wasm.compile("f64.const -nan:0x1", [])([]), NaN);
    const egglog = `(datatype E (Const f64) (Num f64) (sqrt E) (pow E E))
      (rule ((= e (pow (sqrt a) (Num 2E0)))) ((union a e)))
      (rewrite (pow a (Num +1.)) (pow a (Num 10e-1)))
      (rewrite (pow (Num 0.) (Const k)) (Num 0.) :when ((> k 0.0)))
      (rewrite (Mystery a) a)`;
    assert.deepEqual(read(real, "a.egg", egglog), [
      "(pow (sqrt ?a) 2) ==> ?a",
      "(pow ?a 1) ==> (pow ?a 1)",
      "(pow 0 ?k:const) ==> 0 if (> ?k 0)",
      5,
    ]);
  });

  it("beside an operator of another tool that we do not know, or a false prior", () => {
    assert.match(
      no("verify", "-d", "real", write("h.rkt", "(define-rules a [x (odd-/ a) a] [y (* a 1) a])")),
      /1 valid.*1 not judged/,
    );
    const args = [
      "learn",
      "-d",
      "int",
      "--terms",
      write("t.terms", "(* a 1)"),
      "--rules",
      write("f.rules", "(+ ?a 2) ==> ?a"),
    ];
    assert.match(refused(...args), /--skip-false/);
    assert.match(ok(...args, "--skip-false"), /\(\* \?x 1\) ==> \?x/);
  });
});

describe("greedy rewriting", () => {
  const greedily = (domain, rules, term) =>
    simplify(Ruleset.of(domain, rules), term, { scheduler: "greedy" });

  it("does not fire a rule whose computed condition has no value", () => {
    const result = greedily(i16, "(udiv ?x ?c:const) ==> ?x if (eq (udiv 1 ?c) 1)", "(udiv y 0)");
    assert.deepEqual([showTerm(result.term), result.stop], ["(udiv y 0)", "saturated"]);
  });

  it("comes to rest on a large term, and computes no literal past the limit", () => {
    const tree = (depth) => depth === 0 ? "(* y 1)" : `(+ ${tree(depth - 1)} ${tree(depth - 1)})`;
    assert.equal(greedily(int, "(* ?x 1) ==> ?x", tree(11)).iterations, 2048);
    const { term } = greedily(int, "(min ?x ?c:const) ==> (min ?x (* ?c ?c))", "(min y 10)");
    assert.equal(term[2], `1${"0".repeat(512)}`);
  });

  it("is found to loop where only related literals show it", () => {
    const rules = Ruleset.of(
      i16,
      "(select ?p ?a:const:Int ?b:const) ==> (select (not ?p) ?b ?a) if (eq (xor ?a 12345) ?b)",
    );
    assert.equal(checkTermination(i16, [...rules]).status, "loops");
  });

  it("is not said to loop where a guard may forbid it", () => {
    const file = write(
      "g.rs",
      `fn r() { rw!("a"; "(+ ?c ?x)" => "(+ ?x ?c)" if is_const("?c") if other("?x")); }`,
    );
    const loops = (meaning) =>
      json(
        "verify",
        "-d",
        "int",
        file,
        "--loops",
        "--names",
        write("g.names", `other = ${meaning}`),
      );
    assert.equal(loops("nonconst").rules[0].rule, "(+ ?c:const ?x:nonconst) ==> (+ ?x ?c)");
    assert.equal(loops("nonconst").loops.status, "terminates");
    write("g.rs", `fn r() { rw!("a"; "(+ ?c ?x)" => "(+ ?x ?c)" if other("?x")); }`);
    assert.deepEqual([loops("true").loops.status, loops("true").loops.guards], ["unknown", [
      "other",
    ]]);
    assert.equal(
      showTerm(greedily(int, "(* ?x:nonconst ?y) ==> ?y", "(* 2 (* a b))").term),
      "(* 2 b)",
    );
  });
});

it("an export to egglog renames a sort whose name egglog has", () => {
  const domain = domainFromSmtLib(
    "(define-sort BigInt () Int) (define-fun f ((a BigInt)) Bool (= a 0))",
  );
  assert.match(formatRules(Ruleset.of(domain, "(f 0) ==> true"), "egglog"), /\(BigInt_\n/);
});

it("each command that searches says what it has when its time is up", () => {
  const [rules, late] = [write("late.rules", "(+ ?a 0) ==> ?a"), [
    "-d",
    "int",
    "--timeout",
    "0.001",
  ]];
  assert.equal(
    json("verify", ...late, rules, "--loops", "--repair").rules[0].why,
    "the time-out came first",
  );
  assert.equal(
    json("derive", ...late, "--rules", rules, "--target", rules).missing[0].reason,
    "timeout",
  );
  assert.equal(json("minimize", ...late, rules).partial, true);
  assert.equal(json("generalize", ...late, rules).unknown, 1);
  assert.equal(json("simplify", ...late, "--rules", rules, "(+ a 0)").stop, "timeout");
  assert.equal(json("prove", ...late, "--rules", rules, "(+ a 0)", "a").stop, "timeout");
  assert.match(json("check-domain", ...late).problems[0], /time-out/);
});
