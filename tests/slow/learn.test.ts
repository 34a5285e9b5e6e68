import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { int, learn, machine, Ruleset, showTerm, simplify } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { write, read, ok, json, run, refused } = workspace();
const TERMS = [
  "(eq (add (add a 3) 4) b)",
  "(add (add b 10) -2)",
  "(lshr (shl a 8) 8)",
  "(sub a b)",
];
const terms = write("mine.terms", TERMS.join("\n"));
const learning = (...more) => ["learn", "-d", "i32", "--terms", terms, ...more];

const heads = ({ rules }) => rules.filter(({ terms }) => terms > 0);

describe("learn", () => {
  const plain = json(...learning("--jobs", "1", "--db", "run.db"));

  it("gives proved rules, best first, that work on other terms", () => {
    const file = write("more.json", JSON.stringify(plain));
    assert.equal(json("verify", "-d", "i32", file).valid, plain.size);
    assert.deepEqual(heads(plain).map(({ lhs }) => lhs.slice(0, 9)), ["(add (add", "(lshr (sh"]);
    assert.equal(
      ok("simplify", "-d", "i32", "--rules", file, "(lshr (shl (add (add z 1) 99) 4) 4)"),
      "(and (add z 100) 268435455)\n",
    );
  });

  it("says what each gains, in the same bytes on two threads and when resumed", () => {
    const { stdout, stderr } = run(learning("--jobs", "2"));
    assert.match(stdout, /2 terms.* 4\b.*\(add \(add b 10\) -2\).*\(add b 8\)/s);
    assert.match(stderr, /cost 20, 14 with these/);
    assert.equal(ok(...learning("--jobs", "1", "--db", "run.db", "--resume")), stdout);
  });

  it("can be asked why, and reported", () => {
    assert.equal(
      json("why", "run.db", "(lshr (shl ?x ?c:const) ?c) ==> (and ?x (lshr -1 ?c))").reason,
      "chosen",
    );
    ok("report", "run.db", "--out", "report.html");
    assert.match(read("report.html"), /\?c:const/);
  });

  it("keeps the first N entries, and nothing that the user has", () => {
    assert.deepEqual(
      json(...learning("--top", "1")).rules,
      plain.rules.filter(({ entry }) => entry === 1),
    );
    const have = write("have.rules", "(add (add ?x ?y) ?z) ==> (add ?x (add ?y ?z))");
    assert.deepEqual(heads(json(...learning("--rules", have))).map(({ lhs }) => lhs), [
      heads(plain)[1].lhs,
    ]);
  });

  it("never looks at right sides", () => {
    const file = write(
      "wrong.rules",
      TERMS.map((term) => `${term} ==> ${term.startsWith("(eq") ? "true" : "5"}`).join("\n"),
    );
    assert.deepEqual(
      json("learn", "-d", "i32", "--terms", file).rules.map(({ rhs }) => rhs),
      plain.rules.map(({ rhs }) => rhs),
    );
  });

  it("names a bad term by its line, and skips one that is too large", () => {
    assert.match(
      refused("learn", "-d", "i32", "--terms", write("bad.terms", "(add a 1)\n(add a (eq a a))")),
      /bad.terms:2:/,
    );
    const tree = (depth) => depth === 0 ? "a" : `(mul ${tree(depth - 1)} ${tree(depth - 1)})`;
    const { code, stdout, stderr } = run([
      "learn",
      "-d",
      "i32",
      "--terms",
      write("large.terms", `${tree(11)}\n(sub a a)`),
    ]);
    assert.deepEqual([code, /large.terms:1: .*skipped/.test(stderr), /==> 0/.test(stdout)], [
      0,
      true,
      true,
    ]);
  });

  it("follows costs", () => {
    const args = ["-d", "i32", "--costs", write("my.costs", "mul 3\nudiv 25\n")];
    const rules = write(
      "shift.rules",
      ok("learn", ...args, "--terms", write("div.terms", "(udiv x 8)")),
    );
    assert.equal(ok("simplify", ...args, "--rules", rules, "(udiv y 8)"), "(lshr y 3)\n");
    assert.match(ok("convert", ...args, rules, "--format", "egglog"), /\(Udiv Int Int :cost 25\)/);
  });

  it("works in a user's language", () => {
    const domain = ["-d", `${ROOT}examples/saturating.smt2`];
    const rules = write(
      "bytes.rules",
      ok("learn", ...domain, "--terms", write("bytes.terms", "(subs (subs x 3) 4)")),
    );
    assert.equal(
      ok("simplify", ...domain, "--rules", rules, "(subs (subs y 100) 50)"),
      "(subs y 150)\n",
    );
  });

  it("is in the library", async () => {
    const { rules, cost } = await learn(int, ["(< (+ x 3) (+ x 5))"], { jobs: 1 });
    assert.deepEqual([cost.before, cost.after], [7, 1]);
    assert.equal(showTerm(simplify(rules, "(< (+ y -9) (+ y 70))").term), "true");
    assert.equal(
      (await learn(machine(8), ["(add x 0)"], {
        prior: Ruleset.of(machine(8), "(add ?x 0) ==> ?x"),
      })).rules.size,
      0,
    );
  });
});
