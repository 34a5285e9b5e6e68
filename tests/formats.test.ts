import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { readRules } from "../mod.ts";
import { Source } from "../engine/support/source.ts";
import {
  bool,
  bv,
  cad,
  defineDomain,
  formatRules,
  halide,
  InputError,
  parseTerm,
  rational,
  real,
  Ruleset,
  showTerm,
  trig,
} from "../mod.ts";
import { workspace } from "./support/cli.ts";
import { lines, rulesOver, seeded, signature, terms } from "./support/terms.ts";

const { path, write } = workspace();
const read = (content, domain = halide) =>
  Ruleset.fromFile(domain, path(write("x.rules", content)));
const keys = (rules) => Array.from(rules, ({ key }) => key).sort();
const CLEAN = "(+ ?a -1) <=> (- ?a 1)\n(min ?a ?a) ==> ?a\n";
const ODD_NAMES = [
  "'; DROP TABLE enodes; --",
  "<script>",
  'a"b\\',
  "#x",
  "a=>b",
  "two\nlines",
  "|",
];
const odd = defineDomain({
  name: "odd",
  values: [0],
  operators: Object.fromEntries(ODD_NAMES.map((name) => [name, { arity: 1, evaluate: (a) => a }])),
});

describe("a rule file reads as the clean one with", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const UNTIDY = {
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": utf16(`\ufeff${CLEAN}`),
    "big-endian UTF-16": utf16(`\ufeff${CLEAN}`).swap16(),
    "CRLF": CLEAN.replaceAll("\n", "\r\n"),
    "CR": `# old Mac\r${CLEAN.replaceAll("\n", "\r")}`,
    "tabs and no-break spaces": CLEAN.replaceAll(" ", "\t\u00a0\u200b"),
    "blank lines and no last newline": `\n\n${CLEAN.replace("\n", "\n \n").trimEnd()}`,
    "comments": `# one ?x\n; two\n// three rw!(\n${CLEAN.replaceAll("\n", " ; more\n")}`,
    "other arrows and minus signs": CLEAN.replace("<=>", "↭").replace("==>", "⇝").replaceAll(
      "-",
      "−",
    ),
    "a short arrow and no spaces": CLEAN.replace(" ==> ", "=>"),
    "rules over several lines": "(+ ?a\n   -1)\n  <=>\n(- ?a 1)\n(min ?a ?a) ==>\n  ?a",
    "the paper's notation": CLEAN.replaceAll("?", ""),
  };
  for (const [name, content] of Object.entries(UNTIDY)) {
    it(name, () => assert.equal(String(read(content)), CLEAN));
  }
});

describe("a malformed rule is named by line and column:", () => {
  const MALFORMED = [
    ["(+ ?a ?b) -> (+ ?b ?a)", 11, /"==>"/],
    ["?a ==> ?b", 8, /\?b is on the right/],
    ["(* ?a 0) <=> 0", 4, /\?a is only on the left/],
    ["min ==> min", 1, /an operator, where a term belongs/],
    ["(max ?a ?b) ==> ?b if (< ?a ?c)", 29, /is in the condition, but not on the left/],
    ["(+ ?a b) ==> (+ b ?a)", 7, /b is no constant.*\?b/],
    ["(+ ?a (min ?a ?b ?c)) ==> ?a", 8, /"min" takes 2 arguments in halide, but has 3/],
    ["(mod ?a 1) ==> 0", 2, /unknown operator mod/],
    ["(+ ?a 1.5) ==> ?a", 7, /1.5 is no constant/],
    ["(+ ?a (* ?b 1) ==> ?a", 1, /never closed/],
    ["(+ ?a 0)) ==> ?a", 9, /found "\)"/],
    ["(+ ?a 0) ==>", 10, /no right side/],
    ["(+ ?a 0) ==> ?a ?a", 17, /expected the end of the rule/],
  ];
  for (const [text, column, reason] of MALFORMED) {
    it(text, () => {
      const source = new Source(`(- ?a 0) ==> ?a\n${text}\n(* ?a 1) ==> ?a`, "mine.rules");
      const expected = (error) => {
        assert.ok(error.message.startsWith(`mine.rules:2:${column}: `), error.message);
        assert.ok(error.message.endsWith(`\n    ${text}\n    ${" ".repeat(column - 1)}^`));
        assert.match(error.reason, reason);
        return true;
      };
      assert.throws(() => readRules(source, halide), expected);
      const skipped = [];
      const entries = readRules(source, halide, { onMalformed: (error) => skipped.push(error) });
      assert.deepEqual([entries.map(({ line }) => line), skipped.map(expected)], [[1, 3], [true]]);
    });
  }

  it("a condition on the next line", () => {
    assert.throws(
      () => read("(max ?a ?b) ==> ?b\n  when (< ?a ?b)"),
      /:2:3: a condition is written/,
    );
  });

  it("nesting past the limit", () => {
    assert.throws(() => read("(- ".repeat(100_000)), /--max-depth/);
    assert.throws(() => read(`{"rules": ${"[".repeat(100_000)}`), InputError);
  });
});

describe("other tools' files", () => {
  it("give egg's rules, past comments, raw strings and line breaks", () => {
    const rust = String.raw`
      use egg::{rewrite as rw, *};
      /* rw!("no"; "?a" => "0") /* nested */ */
      fn rules<'a>() -> Vec<Rewrite<Math, ()>> { let c = '"'; vec![
        // rw!("no"; "?a" => "1"),
        rw!("shift"; "(Add ?a
                          -1)" <=> r#"(- ?a 1)"#),
        egg::rewrite!("min"; "(min ?a \
                              ?a)" => "?a"),
        rw!("cancel"; "(/ ?a ?a)" => "1" if is_not_zero("?a")),
        rw!("fold"; "(* ?a ?b)" => { Fold::new() }),
      ]}`;
    const skipped = [];
    const options = {
      rename: new Map([["Add", "+"]]),
      onMalformed: (e) => skipped.push(`${e.place.line} ${e.reason}`),
    };
    const entries = readRules(new Source(rust), halide, options);
    assert.equal(String(new Ruleset(halide, entries.map(({ rule }) => rule))), CLEAN);
    assert.match(
      skipped.join("\n"),
      /^10 not judged: the condition is_not_zero has no meaning yet.*\n11 not judged: a side of it is Rust code/,
    );
  });

  it("give Herbie's rules, with neg, (PI) and commented-out forms", () => {
    const racket = `#lang racket
      (require "../utils/common.rkt")
      (struct rule (name input output) #:transparent)
      (define-rules trig
        [odd (sin (neg x)) (neg (sin x))]
        #;[wrong (sin x)
                 x]
        [sixth (sin (/ (PI) 6)) 1/2])`;
    assert.deepEqual(lines(read(racket, trig)), [
      "(sin (~ ?x)) ==> (~ (sin ?x))",
      "(sin (/ PI 6)) ==> 1/2",
    ]);
  });

  it("point into JSON, and never drop a condition there", () => {
    assert.throws(
      () => read('{"rules": [\n  {"lhs": "(mod ?a 1)", "rhs": "0"}]}'),
      /:2:13: unknown operator mod/,
    );
    assert.throws(
      () => read('{"rules": [\n  {"lhs": "0" "rhs": "0"}]}'),
      /:2:15: not valid JSON: comma expected/,
    );
    assert.match(
      String(read('[{"lhs": "?a", "rhs": "0", "if": "(== ?a 0)"}]')),
      / if \(== \?a 0\)/,
    );
    assert.throws(() => read('{"version": 2, "rules": []}'), /version 1/);
  });
});

describe("writing and then reading", () => {
  for (const domain of [bool, bv(8), halide, rational, trig, cad, odd]) {
    it(`gives the same rules of ${domain.name}`, async () => {
      const patterns = terms(
        ["?a", "?PI", "?1", ...domain.spec.constants ?? []],
        signature(domain),
        2,
      );
      await fc.assert(
        fc.property(
          fc.array(fc.tuple(rulesOver(patterns), fc.boolean()), { maxLength: 5 }),
          (list) => {
            const rules = new Ruleset(
              domain,
              list.flatMap(([r, both]) => both && r.reverse ? [r, r.reverse] : [r]),
            );
            for (const format of ["rules", "json", "egg", "herbie", "szalinski"]) {
              assert.deepEqual(
                keys(Ruleset.of(domain, formatRules(rules, format))),
                keys(rules),
                format,
              );
            }
          },
        ),
        seeded(60),
      );
    });
  }

  it("gives the same term, whatever its atoms", async () => {
    const atoms = fc.oneof(fc.string({ unit: "binary" }), fc.string());
    await fc.assert(
      fc.property(
        fc.array(fc.oneof(atoms, fc.array(atoms, { minLength: 1 })), { minLength: 1 }),
        (term) => {
          assert.deepEqual(parseTerm(showTerm(term)), term);
        },
      ),
      seeded(2000),
    );
  });
});

describe("each parser", () => {
  const rules = Ruleset.of(halide, CLEAN);
  const noise = fc.oneof(
    fc.constantFrom(...'()[]{}"\\;#?,\n', "#;", "#|", "/*", "==>", "<=>", " if ", "null", ""),
    fc.string(),
  );
  for (const format of ["rules", "json", "egg", "herbie"]) {
    it(`ends damaged ${format} in a value or an error with a place`, async () => {
      await fc.assert(
        fc.property(
          fc.array(fc.tuple(fc.nat(), fc.nat(6), noise), { minLength: 1, maxLength: 5 }),
          fc.boolean(),
          (edits, skip) => {
            const text = edits.reduce((t, [at, cut, added]) => {
              const i = at % (t.length + 1);
              return t.slice(0, i) + added + t.slice(i + cut);
            }, formatRules(rules, format));
            const placed = (error) =>
              assert.ok(error instanceof InputError && error.place, error.stack);
            try {
              readRules(new Source(text), halide, { onMalformed: skip ? placed : undefined });
            } catch (error) {
              placed(error);
            }
          },
        ),
        seeded(2000),
      );
    });
  }
});

describe("exports", () => {
  it("give egglog constructors, and a relation for a bare variable", () => {
    const program = formatRules(
      Ruleset.of(rational, "(+ ?a 0) <=> ?a", "(~ ?a) <=> (* ?a -1)", "(/ ?a 2) ==> (* ?a 1/2)"),
      "egglog",
    );
    for (
      const line of [
        "(rule ((= term (Add a b))) ((universe term)))",
        "(rewrite (Add a (Num 0)) a)",
        "(rule ((universe a)) ((union a (Add a (Num 0)))))",
        "(birewrite (Neg a) (Mul a (Num -1)))",
        '(rewrite (Div a (Num 2)) (Mul a (Lit "1/2")))',
      ]
    ) assert.ok(program.includes(`\n${line}\n`), line);
  });

  it("spell Scale as Szalinski does", () => {
    assert.match(
      formatRules(Ruleset.of(cad, "(Scale (Vec3 1 1 1) ?a) ==> ?a"), "szalinski"),
      /"\(Affine Scale \(Vec3 1 1 1\) \?a\)"/,
    );
  });

  it("guard Szalinski's sizes and not its offsets, and set apart the rules that only reorder", () => {
    const rules = Ruleset.of(
      cad,
      "(Trans (Vec3 ?x ?x ?x) (Sphere ?r ?p)) ==> (Trans (Vec3 ?x ?x ?x) (Scale (Vec3 ?r ?r ?r) (Sphere 1 ?p)))",
      "(Trans ?v (Trans ?w ?s)) ==> (Trans ?w (Trans ?v ?s))",
    );
    const [usual, expanding] = formatRules(rules, "szalinski").split("pub fn expanding_rules");
    assert.match(usual, /Sphere 1 \?p\)\)\)" if is_pos\(&\["\?r"\]\)\)/);
    assert.deepEqual([usual, expanding].map((text) => text.includes("Trans ?v")), [false, true]);
  });

  it("keep odd names out of egglog's and LaTeX's syntax", () => {
    const rules = Ruleset.of(odd, ...ODD_NAMES.map((name) => `(${showTerm(name)} ?a) ==> ?a`));
    assert.match(formatRules(rules, "egglog").replace(/^; .*\n/gm, ""), /^[\w\s()]+$/);
    assert.match(formatRules(rules, "latex"), /\\texttt\{a"b\\symbol\{92\}\}.*\\symbol\{35\}x/s);
    assert.match(
      formatRules(Ruleset.of(trig, "(sin (- PI ?x)) <=> (/ (sin ?x) 1)"), "latex"),
      /\\mathrm\{sin\}\(\\pi - a\) &\\leftrightsquigarrow \\frac/,
    );
  });

  const hasZ3 = spawnSync("z3", ["--version"]).status === 0;
  it("make z3 answer unsat for a true rule, and sat for a false one", { skip: !hasZ3 }, () => {
    const rules = Ruleset.of(rational, "(/ ?a ?a) ==> (if ?a 1 (/ ?a ?a))", "(/ ?a ?a) ==> 1");
    assert.equal(
      spawnSync("z3", ["-in"], { input: formatRules(rules, "smt2"), encoding: "utf8" }).stdout,
      "unsat\nsat\n",
    );
  });
});

it("Megalibm gets its own constructors, and no rule with an operator that it lacks", () => {
  const rules = Ruleset.of(
    real,
    "(sin (- PI ?x)) ==> (* -1/2 (* -2 (sin ?x)))",
    "(< ?x ?x) ==> false",
  );
  const text = formatRules(rules, "megalibm");
  assert.match(text, /^# Left out: 1 rule/);
  assert.match(text, /^a = Var\("a"\)$/m);
  assert.ok(
    text.includes(
      `["enumo-1", sin(sub(CONST_PI(), a)), mul(neg(div(1, 2)), mul(neg(2), sin(a)))],`,
    ),
  );
});
