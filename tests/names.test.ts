/** A project's files are checked as they stand, with a names file to say what they mean. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { validateAll } from "../engine/jobs/validate.ts";
import { int, loadDomain, machine, Names, readRules, real, Source, wasm } from "../mod.ts";
import { ROOT, workspace } from "./support/cli.ts";

const { path, write, read, run, ok, no } = workspace();

const entriesOf = (file, text, names, domain = int) =>
  readRules(new Source(text, file), domain, { names: new Names(domain).read(new Source(names)) });
const rulesOf = (...args) => entriesOf(...args).map(({ rule }) => String(rule));

describe("a names file", () => {
  it("defines, drops operands, and tells arities apart", () => {
    const names = `Twice(?x) = (+ ?x ?x)
      (Bin (Times) _ ?a ?b) = (* ?a ?b)
      Minus(?a) = (- 0 ?a)
      Minus(?a, ?b) = (- ?a ?b)`;
    assert.deepEqual(
      rulesOf(
        "a.rules",
        "(Bin (Times) ?ty ?x 2) ==> (Twice ?x)\n(Minus (Minus ?a ?b)) ==> (Minus ?b ?a)",
        names,
      ),
      ["(* ?x 2) ==> (+ ?x ?x)", "(- 0 (- ?a ?b)) ==> (- ?b ?a)"],
    );
  });

  it("spells literals, in rules and in counterexamples", () => {
    const names = "lit.{} = (i32.const {})\nPlus = i32.add";
    const text = "(Plus ?x lit.1) ==> ?x";
    assert.deepEqual(rulesOf("a.rules", text, names, wasm), ["(i32.add ?x (i32.const 1)) ==> ?x"]);
    assert.match(
      no("verify", "-d", "wasm", "--names", write("a.names", names), write("a.rules", text)),
      /invalid: \(Plus \?x lit\.1\) ==> \?x\n +at \?x = lit\.0 /,
    );
  });

  it("gets a warning for a line that has no effect", () => {
    const files = [write("b.names", "Plus = +\nTimes = *"), write("b.rules", "(Plus ?a 0) ==> ?a")];
    const { stderr } = run(["verify", "-d", "int", "--names", ...files]);
    assert.deepEqual(stderr.match(/b\.names:\d+(?=.*no effect)/g), ["b.names:2"]);
  });

  it("is drafted with its domain and paths, so that verify needs no more", () => {
    const rust = write(
      "draft.rs",
      `define_language! { enum L { Num(i64), "Times" = Mul([Id; 2]), } }
      fn f() { vec![rw!("a"; "(Times ?a 1)" => "?a"), rw!("b"; "(Times ?a 2)" => "?a")] }`,
    );
    ok("init", "--from", rust);
    assert.match(read("enumo.names"), /^@domain int .*\n@path draft.rs$/m);
    const { code, stdout } = run(["verify"]);
    assert.equal(code, 1);
    assert.match(stdout, /1 valid, 1 invalid/);
  });

  it("in the examples has at most 40 lines, and can be read", async () => {
    const DOMAINS = { eggcc: "i64", risinglight: "sql", tokomak: "sql", "wasm-mutate": "wasm" };

    for (const [project, name] of Object.entries(DOMAINS)) {
      const source = Source.read(`${ROOT}examples/projects/${project}.names`);
      assert.ok(source.text.split("\n").length <= 40);
      assert.ok(new Names((await loadDomain(name)).domain).read(source).idle.length > 5);
    }
  });
});

describe("Rust", () => {
  it("is followed through helpers, let, format! and parse", () => {
    const text = `fn unit(op: &str, k: i32) -> Rewrite {
        let lhs = format!("({op} ?x {})", k);
        Rewrite::new(op, lhs.parse::<Pattern<L>>().unwrap(), "?x".parse::<Pattern<L>>().unwrap()).unwrap()
      }
      fn all() -> Vec<Rewrite> { vec![unit("+", 0), unit("*", 1)] }`;
    assert.deepEqual(rulesOf("a.rs", text, ""), ["(+ ?x 0) ==> ?x", "(* ?x 1) ==> ?x"]);
  });

  it("has builders that one line explains", () => {
    const text = 'fn f() { law("unit", "(+ ?a 0)", "?a", ctx) }';
    const [{ rule, name }] = entriesOf("a.rs", text, "law(?name, ?l, ?r, _) = ?l ==> ?r");
    assert.deepEqual([String(rule), name], ["(+ ?a 0) ==> ?a", "unit"]);
  });

  it("has guards that are methods and paths, joined by && || and !", async () => {
    const names = "neg(?x) = (< ?x 0)\nzero(?x) = (== ?x 0)";
    const text = `fn f() { vec![
      rw!("a"; "(abs ?a)" => "?a" if !self.neg("?a")),
      rw!("b"; "(min ?a 0)" => "?a" if sign::neg("?a") || self.zero("?a")),
      rw!("c"; "(abs ?a)" => "?a" if neg("?a") && !zero("?a")),
    ] }`;
    const verdicts = await validateAll(int, entriesOf("a.rs", text, names).map(({ rule }) => rule));
    assert.deepEqual(verdicts.map(({ status }) => status), ["valid", "valid", "invalid"]);
  });
});

it("egglog's actions and analyses are judged", async () => {
  const text = `(datatype E (Num i64) (or E E) (and E E))
    (relation Odd (E))
    (function most (E) i64 :merge (min old new))
    (rule ((= e (or x x))) ((let y (and x x)) (union e y) (subsume (or x x))))
    (rule ((Odd a) (= e (or a b))) ((Odd e)))
    (rule ((Odd a) (= e (and a b))) ((Odd e)))
    (rule ((= e (and a b)) (= m (most a)) (= n (most b))) ((set (most e) (min m n))))`;
  const names = "Odd(?x) = (eq (and ?x 1) 1)\nmost(?x, ?n) = (sle ?x ?n)";
  const rules = entriesOf("a.egg", text, names, machine(64)).map(({ rule }) => rule);
  assert.deepEqual(
    (await validateAll(machine(64), rules)).map(({ status }) => status),
    ["valid", "valid", "invalid", "invalid"],
  );
});

it("egglog's fractions are read, and its operators that a string names", () => {
  const text = `(datatype M (Num BigRat) (Unary String M))
    (let $zero (Num (bigrat (bigint 0) (bigint 1))))
    (rewrite (Unary "sin" $zero) $zero)`;
  assert.deepEqual(rulesOf("a.egg", text, '(Unary "sin" ?x) = (sin ?x)', real), ["(sin 0) ==> 0"]);
});

it("a directory is verified, and a comment accepts a false rule", () => {
  Deno.mkdirSync(path("src/deep"), { recursive: true });
  write("src/main.rs", "fn main() {}");
  write("src/a.rules", "(+ ?a 0) ==> ?a");
  const rust = (comment) => `fn f() { vec![\n${comment}\nrw!("cancel"; "(/ ?a ?a)" => "1"),\n] }`;
  write("src/deep/b.rs", rust(""));
  assert.match(no("verify", "-d", "int", "src"), /src\/deep\/b\.rs:3: invalid/);
  write("src/deep/b.rs", rust("// enumo: allow, since our divisors are never 0"));
  assert.match(ok("verify", "-d", "int", "src", "--strict"), /1 accepted/);
});
