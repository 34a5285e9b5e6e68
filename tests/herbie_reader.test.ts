/** Each way in which a Racket file makes a rule is read as Herbie means it, or is not judged. */

import assert from "node:assert/strict";
import { it } from "node:test";
import { readRules, real, Source } from "../mod.ts";

function read(text) {
  const left = [];
  const note = ({ place }) => left.push(place.line);
  const source = new Source(`#lang racket ${text}`, "rules.rkt");
  return { entries: readRules(source, real, { onLeftOut: note, onMalformed: note }), left };
}

it("a sound- operator is the plain one where that has a value, and else its last argument", () => {
  const VALUES = {
    "(sound-/ 6 3 7)": "2",
    "(sound-/ 6 0 7)": "7",
    "(sound-/ 6 3 (/ 1 0))": "2",
    "(sound-log 1 7)": "0",
    "(sound-log 0 7)": "7",
    "(sound-log -1 7)": "7",
    "(sound-pow 2 -1 7)": "1/2",
    "(sound-pow -2 3 7)": "-8",
    "(sound-pow -2 1/2 7)": "7",
    "(sound-pow 0 2 7)": "0",
    "(sound-pow 0 -1 7)": "7",
  };
  for (const [term, value] of Object.entries(VALUES)) {
    const [{ rule, written }] = read(`(define-rules g [r ${term} 0])`).entries;
    assert.equal(real.sorts[0].show(real.compile(rule.lhs, [])([])), value, term);
    assert.equal(written, `${term} ==> 0`);
  }
});

it("rules are found past nested comments and long strings, and in the rule structure", () => {
  const { entries, left } = read(`#| a #| b |# " |# (define-rule one g (* a 1) a)
    (define |odd;name| "${"x".repeat(5000)}") (define-rules g [two (* a 2) a])
    (define text #<<END\n " (\nEND
    (list (rule 'three '(* a 3) 'a '(g))))
    (match-define (rule name input output _) r)`);
  assert.deepEqual(entries.map(({ name, line }) => `${line} ${name}`), [
    "1 one",
    "2 two",
    "6 three",
  ]);
  assert.deepEqual(left, []);
});

it("any other way to make a rule is not judged", () => {
  const FORMS = [
    "(define-syntax-rule (commutes op) (define-rules g [c (op a b) (op b a)]))",
    "(set! all (cons (rule 'r (flip input) 'a '(g)) all))",
    "(set! all (cons (rule 'r `(+ a ,n) 'a '(g)) all))",
    "(register-ruleset! 'r '(g) '() more)",
    '(include "more.rkt")',
    "(define-ruleset r (g) #:type ([a complex]) [r (sqrt (* a a)) (fabs a)])",
    "(define-rules g [r (sin PI) 0])",
    "(define-rules [r (+ a 1) a] [s (+ a 0) a])",
    "(define-rules g [r (+ a 0) a #:when (odd? a)])",
    "(define-rule r g (+ a 1) (+ a 0) a)",
  ];
  for (const form of FORMS) assert.deepEqual(read(`\n${form}`), { entries: [], left: [2] }, form);
});
