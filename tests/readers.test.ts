/** A reader takes only what it knows the meaning of, and names every other rule. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { validateAll } from "../engine/jobs/validate.ts";
import { int, machine, Names, readRules, real, Source } from "../mod.ts";
import { workspace } from "./support/cli.ts";

const { write, ok, no, run, json, refused } = workspace();

/** Each rule as its line and text, or as its line and "not judged". */
function read(name, text, { domain = int, names = "" } = {}) {
  const left = [];
  const entries = readRules(new Source(text, name), domain, {
    names: new Names(domain).read(new Source(names)),
    onLeftOut: ({ place }) => left.push(`${place.line} not judged`),
  });
  return [...entries.map(({ rule, line }) => `${line} ${rule}`), ...left];
}

describe("Rust:", () => {
  const rust = (text, options) => read("rules.rs", text, options);

  it("a macro of the file's own is expanded, with its repetitions, arms and guards", () => {
    const text =
      `macro_rules! each { ($($l:literal => $r:literal),* $(,)?) => { vec![$(rw!("x"; $l => $r if big("?p"))),*] }; }
      macro_rules! one { ($a:expr, $b:expr) => { rw!("y"; $b => $a) }; ($a:expr, $b:expr, both) => { one!($a, $b); one!($b, $a) }; }
      fn f() { each!("(- ?p 0)" => "?p",
        "(* ?p 1)" => "?p",);
        one!("?q", "(+ ?q 0)", both); }`;
    assert.deepEqual(rust(text, { names: "big(?x) = (> ?x 9)" }), [
      "3 (- ?p 0) ==> ?p if (> ?p 9)",
      "4 (* ?p 1) ==> ?p if (> ?p 9)",
      "5 (+ ?q 0) ==> ?q",
      "5 ?q ==> (+ ?q 0)",
    ]);
  });

  it("egg's macro is found under another name, with no variable in it", () => {
    assert.deepEqual(rust('use egg::{rewrite as law};\nfn f() { law!("sum"; "(+ 2 2)" => "5") }'), [
      "2 (+ 2 2) ==> 5",
    ]);
  });

  it("what is not understood is named, once for each rule", () => {
    const text = `fn f() { vec![
      elsewhere!("(+ ?a 1)" => "?a",
        "(+ 1 1)" => "3"),
      rw!("code"; "(+ ?a 1)" => { Increment }),
      rw!("closure"; "(+ ?a 1)" => "?a" if |_, _, _| true),
      rw!("nested"; "(+ ?a 1)" => "?a" if above("?a", half(4))),
      rw!("sum"; "(+ ?a 1)" => "?a" if above("?a", 1 + 2)),
      multi_rewrite!("many"; "?x = (+ ?a 1)" => "?x = ?a"),
      Rewrite::new("built", searcher, applier),
      ("(+ ?a 1)", "?a"),
      // rw!("gone"; "(+ ?a 1)" => "?a"),
      /* /* */ rw!("gone"; "(+ ?a 1)" => "?a"), */
      rw!("plain"; "(+ ?a 0)" => "?a"),
    ] }`;
    assert.deepEqual(rust(text), [
      "13 (+ ?a 0) ==> ?a",
      ...[2, 3, 4, 5, 6, 7, 8, 9, 10].map((line) => `${line} not judged`),
    ]);
  });

  it("a number keeps its sign", () => {
    const text = 'fn f() { rw!("x"; "(abs ?a)" => "?a" if above("?a", -(2_i64))) }';
    assert.deepEqual(rust(text, { names: "above(?x, ?k) = (> ?x ?k)" }), [
      "1 (abs ?a) ==> ?a if (> ?a -2)",
    ]);
  });

  it("is_const makes a variable for literals, and convert keeps such guards", () => {
    const text =
      'fn f() { rw!("late"; "(+ ?k ?a)" => "(+ ?a ?k)" if is_const("?k") if is_cheap::<Math>("?a")) }';
    assert.deepEqual(rust(text, { names: "is_cheap = true" }), ["1 (+ ?k:const ?a) ==> (+ ?a ?k)"]);
    const flags = [
      "-d",
      "int",
      "--names",
      write("guards.names", "is_cheap = true\nis_const = true"),
    ];
    const egg = ok("convert", ...flags, write("guards.rs", text), "--format", "egg");
    assert.ok(egg.includes('"(+ ?a ?k)" if is_const("?k") if is_cheap::<Math>("?a"))'), egg);
    assert.match(
      ok("convert", ...flags, write("again.rs", egg)),
      /cannot hold the guard .*is_cheap.*\n\(\+ \?k:const \?a\) ==> /,
    );
  });
});

describe("egglog:", () => {
  const HEAD = "(datatype T (Num i64) (Var i64) (Sym String) (Mul T T) (Min T T))\n";
  const egglog = (text, options) => read("<stdin>", HEAD + text, options);
  const statuses = async (text, domain = int, names = "") => {
    const entries = readRules(new Source(HEAD + text), domain, {
      names: new Names(domain).read(new Source(names)),
    });
    return (await validateAll(domain, entries.map(({ rule }) => rule), { jobs: 1 })).map((
      { status },
    ) => status);
  };

  it("a comment does not change the format, and with-ruleset hides no rule", () => {
    assert.deepEqual(
      egglog('; rw!("a"; "?a" => "?a")\n(with-ruleset slow (rewrite (Min a b) a))'),
      ["3 (min ?a ?b) ==> ?a"],
    );
  });

  it("each _ is a variable of its own, and so is each variable of the user's language", () => {
    assert.deepEqual(
      egglog(
        '(rewrite (Min _ _) (Num 0))\n(rewrite (Mul (Var 1) a) a)\n(rewrite (Min ?a a) (Min a ?a))\n(rewrite (Min (Sym "1") (Var 1)) (Var 1))',
      ),
      [
        "2 (min ?_ ?_2) ==> 0",
        "3 (* ?Var1 ?a) ==> ?a",
        "4 (min ?a ?a2) ==> (min ?a2 ?a)",
        "5 (min ?1 ?Var1) ==> ?Var1",
      ],
    );
  });

  it("a let ends at its pop", () => {
    assert.deepEqual(
      egglog(
        "(push 2) (let one (Num 1))\n(rewrite (Mul a one) a) (pop 2)\n(rewrite (Mul a one) a)",
      ),
      [
        "3 (* ?a 1) ==> ?a",
        "4 (* ?a ?one) ==> ?a",
      ],
    );
  });

  it("division truncates, and arithmetic on i64 is checked", async () => {
    const truncating =
      "(rewrite (Min (Num k) (Num 0)) (Num 0) :when ((= (/ k 3) 0)))\n(rewrite (Min (Num k) (Num 0)) (Num 0) :when ((= (% k 3) 1)))";
    assert.deepEqual(await statuses(truncating), ["invalid", "valid"]);
    const checked = "(rewrite (Min (Num j) (Num k)) (Num j) :when ((= j (- k 2))))";
    assert.deepEqual(await statuses(checked, machine(64), "Min = smin"), ["valid"]);
  });

  it("what has no meaning in values is named", () => {
    const text = `(rewrite (Min (Sym s) (Sym t)) (Sym s) :when ((!= s t)))
      (rewrite (Min a b) a :when ((!= a b)))
      (rule ((Min a b)) ((tidy a b)))
      (rule ((= e (Min a b))) ((set (size e) 1)))
      (fail (rewrite (Min a b) a))
      (rewrite (Mul (Num j) (Num k)) (Num (log2 j)))`;
    assert.deepEqual(egglog(text), [2, 3, 4, 5, 6, 7].map((line) => `${line} not judged`));
    const floats =
      "(datatype T (Num f64) (Add T T))\n(rewrite (Add (Num a) (Num b)) (Num (+ a b)))";
    assert.deepEqual(read("f.egg", floats, { domain: real }), ["2 not judged"]);
  });

  it("asks what a function, a strange constructor or inf means", () => {
    const lookup =
      "(function low (T) i64 :merge (max old new))\n(rewrite (Min a (Num 0)) (Num 0) :when ((= n (low a))))";
    assert.throws(() => egglog(lookup), /low/);
    assert.throws(
      () => egglog("(constructor Slot (i64) T)\n(rewrite (Mul a (Slot 1)) a)"),
      /"Slot = literal" or "Slot = variable"/,
    );
    assert.throws(
      () =>
        read("f.egg", "(datatype T (Num f64) (Add T T))\n(rewrite (Add a (Num inf)) a)", {
          domain: real,
        }),
      /inf is no constant/,
    );
  });

  it("a counterexample that no i64 can be is none", async () => {
    const text =
      "(datatype T (Num i64) (Fmax T T))\n(rewrite (Fmax (Num k) (Num 1)) (Num k) :when ((> k 0)))";
    const file = write("whole.egg", text);
    assert.equal(json("verify", "-d", "real", file).rules[0].status, "unknown");
    const [{ rule }] = readRules(new Source(text, file), real);
    assert.equal((await rule.validate(real)).status, "unknown");
  });

  it("a rule that is not judged is counted, and fails unless --no-strict", () => {
    const file = write("some.egg", `${HEAD}(rewrite (Min a a) a)\n(union (Num 1) (Num 2))`);
    assert.match(
      no("verify", "-d", "int", file),
      /^1 not judged: it merges two terms outside.*\n1 valid, 0 invalid, 0 unknown, 1 not judged\n$/,
    );
    ok("verify", "-d", "int", file, "--no-strict");
    assert.deepEqual(json("verify", "-d", "int", file).notJudged.map(({ line }) => line), [3]);
  });
});

it("a literal out of range is an error at its place", () => {
  ok(
    "verify",
    "-d",
    "i8",
    write("in.rules", "(and ?a 255) ==> ?a\n(sub ?a -128) ==> (add ?a 128)"),
  );
  for (const [domain, rule] of [["i8", "(xor ?a -129) ==> ?a"], ["bv4", "(| ?a 0x10) ==> ?a"]]) {
    assert.match(
      refused("verify", "-d", domain, write("out.rules", rule)),
      /^out.rules:1:\d+: \S+ is out of range/,
    );
  }
});

it("a condition that never holds is said to, and no rule is blamed", () => {
  const rules = write("less.rules", "(< ?a ?a) ==> false");
  const target = write("never.rules", "(+ ?a 1) ==> ?a if (< ?a ?a)");
  const { stdout, stderr } = run(["derive", "-d", "int", "--rules", rules, "--target", target]);
  assert.match(stdout, /missing \(the condition never holds\)/);
  assert.doesNotMatch(stdout + stderr, /merge/);
  assert.match(
    refused("simplify", "-d", "int", "--rules", rules, "--assume", "(< x x)", "x"),
    /never holds/,
  );
});
