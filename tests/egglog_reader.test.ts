/** Whatever an egglog program does that may merge terms is a rule to judge, or is named. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { int, Names, readRules, Source } from "../mod.ts";
import { refute } from "../engine/language/refuter.ts";

const HEAD = "(datatype* (T (Num i64) (Var String) (Sub T T) (Max T T) (Slot i64))" +
  " (B (Less T T))) (relation pos (T)) (relation seen (T)) (relation over (T i64))\n";
const NAMES = `pos(?x) = (> ?x 0)
  over(?x, ?n) = (> ?x ?n)
  seen(?x) = true
  Less(?a, ?b) = (< ?a ?b)
  least(?x, ?n) = (<= ?n ?x)
  twice(?x) = (+ ?x ?x)`;

/** For each claim, "true" or "false" as test inputs have it; and then each "not judged". */
function outcomes(text, head = HEAD) {
  const left = [];
  const note = ({ place }) => left.push(place.line === 2 ? "not judged" : `line ${place.line}`);
  const entries = readRules(new Source(head + text, "a.egg"), int, {
    names: new Names(int).read(new Source(NAMES)),
    onLeftOut: note,
    onMalformed: note,
  });
  return [...entries.map(({ rule }) => String(!refute(int, rule))), ...left].join(", ");
}

function check(cases) {
  for (const [text, expected] of cases) assert.equal(outcomes(text), expected, text);
}

describe("egglog:", () => {
  it("each action of a rule is accounted for", () => {
    const rule = (actions) => `(rule ((= e (Max a b))) ((union e (Max b a)) ${actions}))`;
    check([
      [rule("(set (Sub a b) e)"), "true, false"],
      [rule("(let d (Max b a)) (set (Max d d) e)"), "true, true"],
      [`(function Min (T T) T) ${rule("(set (Min a b) e)")}`, "true, false"],
      [`(function twice (T) T :merge old) ${rule("(set (twice a) e)")}`, "true, false"],
      [rule("(pos e)"), "true, false"],
      [rule('(seen e) (Sub a b) (Less a b) (subsume (Max a b)) (panic "no")'), "true"],
      [rule("(set (elsewhere a) e)"), "true, not judged"],
      [rule("(fuse a b)"), "true, not judged"],
      [rule("(let unused (fuse a b))"), "true, not judged"],
      [rule("(seen (fuse a b))"), "true, not judged"],
      [`(relation output (T)) ${rule("(output e)")}`, "true, not judged"],
      [rule("(vec-union (vec-of a) (vec-of b))"), "not judged"],
      ["(rule ((= e (Max a b))) ((seen e)))", ""],
      ["(for ((= e (Max a b))) ((union e a)))", "false"],
    ]);
  });

  it("a command outside a rule is judged, harmless or named", () => {
    check([
      ["(pos (Num 1)) (pos (Num 0))", "true, false"],
      ['(let $a (Sub (Var "x") (Num 1))) (seen $a) (run 2) (check (= $a $a)) (extract $a)', ""],
      ["(ruleset r) (run-schedule (repeat 2 (saturate r (run r))))", ""],
      ['(input seen "rows.csv") (fail (check (= (Num 1) (Num 2))))', ""],
      ...[
        "(union (Num 1) (Num 2))",
        "(set (Num 1) (Num 2))",
        '(include "more.egg")',
        '(input over "rows.csv")',
        "(fail (union (Num 1) (Num 2)))",
        "(let $a (fuse (Num 1) (Num 2)))",
        "(extract (multiset-union-values (multiset-of (Num 1) (Num 2))))",
        "(run-schedule (seq (eval (union (Num 1) (Num 2)))))",
        "(function f (T) i64 :on_merge ((union (Num old) (Num new))) :merge old)",
        "(function f (T) T :merge (fuse old new))",
        "(rule ((= e (Max a b))) ((union e a)) :when ((= a b)))",
        "(pop)",
      ].map((command) => [command, "not judged"]),
    ]);
  });

  it("a merge has to keep what its function says", () => {
    const merge = (expression) => `(function least (T) i64 :merge ${expression})`;
    check([
      [merge("(max old new)"), ""],
      [merge("(- (max old new) 1)"), "true"],
      [merge("(+ old new)"), "false"],
      ["(function twice (T) T :merge (Max old new))", "true"],
      ["(function twice (T) T :merge (Sub old new))", "false"],
      ["(function size (T) i64 :merge (+ old new))", ""],
    ]);
  });

  it("that the e-graph has a term does not make the term true", () => {
    const rule = "(rewrite (Max a b) b :when ((Less a b)))";
    assert.equal(outcomes(rule), "false");
    assert.equal(outcomes(`${rule} (rewrite (Less a b) (Less a b))`, "\n"), "false, true");
  });

  it("a number is known as one, in whatever order the facts come", () => {
    check([
      ["(rule ((= p (Num m)) (= q (Num n)) (> m n)) ((pos (Sub p q))))", "true"],
      ["(rule ((>= m n) (= p (Num m)) (= q (Num n))) ((pos (Sub p q))))", "false"],
      ["(rule ((>= m n) (over a m) (over b n)) ((over a n)))", "true"],
      ["(rule ((= k m) (< j k) (= p (Num m)) (Num j)) ((over p j)))", "true"],
    ]);
  });

  it("reads => and or of any length, and :unsafe-seminaive", () => {
    const rule = (test) =>
      `(rule ((= e (Max (Num j) (Num k))) (guard ${test})) ((union e (Num k))) :unsafe-seminaive)`;
    check([
      [rule("(or (bool-= j k) (bool-< j k) (bool-< (+ j 1) k))"), "true"],
      [rule("(or (bool-= j k) (bool-< j k) (bool-> j k))"), "false"],
      [rule("(=> (bool->= j k) (bool-= j k))"), "true"],
      [rule("(=> (bool-= j k) (bool->= j k))"), "false"],
    ]);
  });

  it("guesses neither what a constructor makes, nor that two names are one", () => {
    check([
      ["(rewrite (Sub (Slot i) (Num 1)) (Slot (- i 1)))", "not judged"],
      ["(rewrite (Sub a a\u200b) (Num 0))", "false"],
    ]);
  });
});
