/**
 * Takes files whose rules all pass, and changes one rule or one line of a names file so that the rule
 * is false. `verify` must then fail. That a rule is false is shown here, by trying small integers.
 */

import assert from "node:assert/strict";
import { it } from "node:test";
import { verify } from "../engine/jobs/verify/verify.ts";
import { int, Names, Source } from "../mod.ts";
import { EGGLOG_SET, OTHER_FORMS, RUST_FORMS, RUST_TRAPS } from "./support/rule_forms.ts";
import { seeded } from "./support/terms.ts";

const MUTANTS_EACH = 6;

const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "min": Math.min,
  "max": Math.max,
};
const TESTS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "!=": (a, b) => a !== b,
};
const LEAVES = ["?a", "?b", "0", "1", "2"];
const WORD = /[^\s()]+/g;

/** Every operator has two operands, so a term can be read without its brackets. */
function evaluate(text, values) {
  const words = text.match(WORD);
  const next = () => {
    const word = words.shift();
    const operator = OPERATORS[word] ?? TESTS[word];
    return operator ? operator(next(), next()) : values[word] ?? Number(word);
  };
  return next();
}

function isFalse({ lhs, rhs, condition = "1" }) {
  const small = [-3, -2, -1, 0, 1, 2, 3];
  return small.flatMap((a) => small.map((b) => ({ "?a": a, "?b": b }))).some((values) =>
    evaluate(condition, values) && evaluate(lhs, values) !== evaluate(rhs, values)
  );
}

/** Each text that has another operator, test or leaf in one place. */
function changesOf(text) {
  const kinds = [Object.keys(OPERATORS), Object.keys(TESTS), LEAVES];
  return [...text.matchAll(WORD)].flatMap(({ 0: word, index }) =>
    kinds.find((kind) => kind.includes(word))
      .map((other) => text.slice(0, index) + other + text.slice(index + word.length))
  );
}

const TRUE_RULES = [
  { lhs: "(+ ?a ?b)", rhs: "(+ ?b ?a)" },
  { lhs: "(- (+ ?a ?b) ?b)", rhs: "?a" },
  { lhs: "(* 2 (+ ?a ?b))", rhs: "(+ (* ?a 2) (+ ?b ?b))" },
  { lhs: "(max ?a (min ?a ?b))", rhs: "(* ?a 1)" },
  { lhs: "(- (+ ?a ?b) (min ?a ?b))", rhs: "(max ?a ?b)" },
];
/** `decoy` is the right side before the change. */
const FALSE_RULES = TRUE_RULES.flatMap(({ lhs, rhs: decoy }) =>
  changesOf(decoy).map((rhs) => ({ lhs, rhs, decoy }))
).filter(isFalse);

let { seed } = seeded();
/** Some of the items, chosen by Park and Miller's generator. */
function draw(items, count) {
  const keyed = items.map((item) => [seed = seed * 48271 % (2 ** 31 - 1), item]);
  return keyed.sort(([a], [b]) => a - b).slice(0, count).map(([, item]) => item);
}

async function passes(file, text, names = "") {
  const options = { names: new Names(int).read(new Source(names)), jobs: 1 };
  return (await verify(int, [new Source(text, file)], options)).passed;
}

/** A file with a true rule besides, so that it cannot fail only for having none. */
const rust = (code) =>
  `use egg::{rewrite as rw, *};\nfn sound() { rw!("one"; "(* ?a 1)" => "?a"); }\n${code}`;

/** A case is a name, the arguments of `passes` for the original, and those for each mutant. */
async function check(t, cases) {
  const [refused, survivors] = [[], []];
  for (const [name, original, mutants] of cases) {
    assert.ok(mutants.length > 0, name);
    if (!await passes(...original)) refused.push(name);
    for (const mutant of mutants) if (await passes(...mutant)) survivors.push([name, ...mutant]);
  }
  t.diagnostic(`${cases.flatMap(([, , mutants]) => mutants).length} mutants`);
  assert.deepEqual({ refused, survivors }, { refused: [], survivors: [] });
}

function caseOf(name, file, form, original = form) {
  // A right side such as "0" does not look like a pattern, so only a right reading can catch it.
  const kinds = Map.groupBy(FALSE_RULES, ({ rhs }) => rhs.includes("("));
  const mutants = [...kinds.values()].flatMap((rules) => draw(rules, MUTANTS_EACH / 2))
    .map((rule) => [file, form(rule)]);
  return [name, [file, original(draw(TRUE_RULES, 1)[0])], mutants];
}

it("a false rule fails in each form of Rust", (t) =>
  check(
    t,
    Object.entries(RUST_FORMS).map(([name, form]) =>
      caseOf(name, "a.rs", (rule) => rust(form(rule)))
    ),
  ));

it("a false rule fails where Rust hides it behind the true one", (t) =>
  check(
    t,
    Object.entries(RUST_TRAPS).map(([name, form]) =>
      caseOf(name, "a.rs", (rule) => rust(form(rule)), (rule) => rust(RUST_FORMS["rw!"](rule)))
    ),
  ));

it("a false rule fails in egglog, Herbie, rule text and JSON", (t) =>
  check(t, [
    ...Object.entries(OTHER_FORMS).map(([file, form]) => caseOf(file, file, form)),
    caseOf("set", "a.egg", EGGLOG_SET, OTHER_FORMS["union.egg"]),
  ]));

it("a false rule fails after a comment that accepts another", (t) =>
  check(
    t,
    ['// rw!("old"; "1" => "0"), // enumo: allow', 'rw!("old"; "1" => "0"), // enumo: allow'].map(
      (above) => {
        const form = (line) => ({ lhs, rhs }) =>
          rust(`fn f() { vec![\n${line}\nrw!("r"; "${lhs}" => "${rhs}"),\n] }`);
        return caseOf(above, "a.rs", form(above), form(""));
      },
    ),
  ));

it("a rule fails when one part of its guard or of a names line makes it false", (t) => {
  const maxIf = (guard, before = "") =>
    rust(`${before}\nfn f() { rw!("r"; "(max ?a ?b)" => "?a" if ${guard}); }`);
  const guards = {
    "a line for a guard": (c) => ["a.rs", maxIf('big("?a", "?b")'), `big(?a, ?b) = ${c}`],
    "a line for a whole path": (c) => [
      "a.rs",
      maxIf('loose::big("?a", "?b") && big("?b", "0")'),
      `big(?a, ?b) = (>= ?a ?a)\nloose::big(?a, ?b) = ${c}`,
    ],
    "a line for a path, and one for its last part": (c) => [
      "a.rs",
      maxIf('loose::big("?a", "?b")'),
      `big(?a, ?b) = (> ?a ?b)\nloose::big(?a, ?b) = ${c}`,
    ],
    "a line for an import": (c) => [
      "a.rs",
      maxIf('big("?a", "?b")', "use crate::loose::big;"),
      `big(?a, ?b) = (> ?a ?b)\nloose::big(?a, ?b) = ${c}`,
    ],
    "one of two guards": (c) => [
      "a.rs",
      maxIf('or(&[big("?a", "?b"), other("?a", "?b")])'),
      `big(?a, ?b) = (> ?a ?b)\nother(?a, ?b) = ${c}`,
    ],
    "ConditionEqual": (c) => ["a.rs", maxIf(`ConditionEqual::parse("${c}", "true")`)],
    "ConditionalApplier": (c) => [
      "a.rs",
      rust(
        `fn f() { Rewrite::new("r", "(max ?a ?b)", ConditionalApplier { applier: "?a", condition: big("?a", "?b") }); }`,
      ),
      `big(?a, ?b) = ${c}`,
    ],
    "a line for a builder": (c) => [
      "a.rs",
      rust('fn f() { first("(max ?a ?b)", "?a", "?b"); }'),
      `first(?l, ?a, ?b) = ?l ==> ?a if ${c}`,
    ],
    "a line for a relation": (c) => [
      "a.egg",
      "(datatype M (Max M M))\n(relation Big (M M))\n(rewrite (Max a b) a :when ((Big a b)))",
      `Big(?a, ?b) = ${c}`,
    ],
    "rule text": (c) => ["a.rules", `(max ?a ?b) ==> ?a if ${c}`],
    "JSON": (c) => ["a.json", JSON.stringify([{ lhs: "(max ?a ?b)", rhs: "?a", condition: c }])],
  };
  const conditions = changesOf("(>= ?a ?b)")
    .filter((condition) => isFalse({ lhs: "(max ?a ?b)", rhs: "?a", condition }));

  const swap = (op) => rust(`fn f() { rw!("r"; "(${op} ?a ?b)" => "(+ ?b ?a)"); }`);
  const meanings = {
    "a line for an operator": (term) => ["a.rs", swap("Sum"), `Sum(?a, ?b) = ${term}`],
    "a line with a pattern": (term) => [
      "a.rs",
      swap("Op Plus"),
      `(Op Plus ?a ?b) = ${term}\n(Op _ ?a ?b) = (+ ?a ?b)`,
    ],
    "a line for a side": (term) => [
      "a.rs",
      rust('fn f() { rw!("r"; "(+ ?b ?a)" => { Fold::new("?a", "?b") }); }'),
      `Fold::new(?a, ?b) = ${term}`,
    ],
    "a line for Herbie": (
      term,
    ) => ["a.rkt", "(define-rules g [r (+ b a) (sum a b)])", `sum(?a, ?b) = ${term}`],
  };
  const hasBoth = (term) => term.includes("?a") && term.includes("?b");
  const terms = changesOf("(+ ?a ?b)").filter((lhs) =>
    hasBoth(lhs) && isFalse({ lhs, rhs: "(+ ?b ?a)" })
  );

  // A variable may stand for `Plus`, so the line for that counts too.
  const anyKind = (
    term,
  ) => ["a.rs", swap("Op ?kind"), `(Op Plus ?a ?b) = ${term}\n(Op _ ?a ?b) = (+ ?a ?b)`];
  const anyGuard = (c) => [
    "a.rs",
    rust('fn f(kind: Kind) { rw!("r"; "(max ?a ?b)" => "?a" if big(kind, "?a", "?b")); }'),
    `big(Loose, ?a, ?b) = ${c}\nbig(_, ?a, ?b) = (> ?a ?b)`,
  ];
  // Where `cheap` fails, the rule fires whatever the values are.
  const negated = (guard) => ["a.rs", maxIf(guard), "small(?a, ?b) = (< ?a ?b)\ncheap = true"];

  const casesOf = (forms, right, wrong) =>
    Object.entries(forms).map((
      [name, form],
    ) => [name, form(right), draw(wrong, MUTANTS_EACH).map(form)]);
  return check(t, [
    ...casesOf(guards, "(>= ?a ?b)", conditions),
    ...casesOf(meanings, "(+ ?a ?b)", terms),
    ["a variable", meanings["a line with a pattern"]("(+ ?a ?b)"), terms.map(anyKind)],
    ["a parameter", guards["a line for a guard"]("(> ?a ?b)"), conditions.map(anyGuard)],
    [
      "a negation",
      negated('not(small("?a", "?b"))'),
      ['not(and(cheap("?a"), small("?a", "?b")))', '!(small("?a", "?b") && cheap("?a"))'].map(
        negated,
      ),
    ],
  ]);
});
