/** `verify` passes only if every rule is proved, accepted or set aside. */

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { describe, it } from "node:test";
import {
  bool,
  bv,
  defineDomain,
  InputError,
  int,
  Names,
  Source,
  sql,
  verify,
  wasm,
} from "../mod.ts";
import { workspace } from "./support/cli.ts";

const { directory, path, write, run } = workspace();

const TRUE = "(& ?a ?a) ==> ?a";
const FALSE = "(& ?a ?b) ==> ?a";
const rw = (lhs, rhs, guard) => `rw!("r"; "${lhs}" => "${rhs}"${guard ? ` if ${guard}` : ""})`;
const [TRUE_RS, FALSE_RS] = [rw("(& ?a ?a)", "?a"), rw("(& ?a ?b)", "?a")];
const rust = (...lines) => `fn rules() -> Vec<Rewrite> { vec![\n${lines.join("\n")}\n] }`;

function check(file, text, { domain = bool, names = "", ...options } = {}) {
  return verify(domain, [new Source(text, file)], {
    names: [domain].flat().map((one) => new Names(one).read(new Source(names))),
    jobs: 1,
    ...options,
  });
}

/** Such as "invalid 2": each cause, with its line. */
const failures = async (account) =>
  (await account).failures.map(({ cause, rule }) => rule ? `${cause} ${rule.line}` : cause);

describe("by default it fails, and without strict it passes,", () => {
  const unprovable = defineDomain({
    name: "unprovable",
    corners: [0, 1],
    random: (random) => random(),
    operators: { same: { arity: 1, evaluate: (a) => a } },
  });
  const CASES = {
    "with no rule": ["no rule", "a.rules", "# none"],
    "with only a rule that is not judged": [
      "not judged 2",
      "a.rs",
      rust('rw!("r"; "?a" => { F })'),
    ],
    "when the time is up": ["unproved 1", "a.rules", TRUE, { deadline: 0 }],
    "with a malformed rule that is skipped": ["not judged 2", "a.rules", `${TRUE}\n(& ?a`, {
      skipMalformed: true,
    }],
    "with a rule that is only tested": ["unproved 1", "a.rules", "(same ?a) ==> ?a", {
      domain: unprovable,
    }],
    "with a rule that one domain cannot read": [
      "not judged 1",
      "a.rules",
      "(& ?a 15) <=> (& 15 ?a)",
      {
        domain: [bv(2), bv(4)],
      },
    ],
    "where a rule that is set aside may close a loop": [
      "may loop",
      "a.rules",
      `${TRUE}\n?a ==> (load ?a)`,
      { loops: true, names: "load = aside" },
    ],
  };
  for (const [name, [failure, file, text, options]] of Object.entries(CASES)) {
    it(name, async () => {
      assert.deepEqual(await failures(check(file, text, options)), [failure]);
      assert.ok((await check(file, text, { ...options, strict: false })).passed);
    });
  }

  it("but allowTested excuses no rule that some domain leaves untested", async () => {
    const partial = defineDomain({
      ...unprovable.spec,
      name: "partial",
      agreement: "where-defined",
      operators: { same: { arity: 1, evaluate: () => undefined } },
    });
    const passes = async (domain) =>
      (await check("a.rules", "(same ?a) ==> ?a", { domain, allowTested: true })).passed;
    assert.deepEqual([await passes(unprovable), await passes([unprovable, partial])], [
      true,
      false,
    ]);
  });
});

it("each input needs a rule, and a shard needs none", async () => {
  const inputs = [new Source(TRUE, "a.rules"), new Source("fn main() {}", "b.rs")];
  assert.deepEqual((await verify(bool, inputs)).failures, [{ cause: "no rule", path: "b.rs" }]);
  assert.ok((await check("a.rules", TRUE, { shard: () => [] })).passed);
});

it("a rule keeps its own verdicts where a domain cannot read its neighbour", async () => {
  const text = rust(`${rw("(& ?a 15)", "?a")}, ${rw("(+ (+ ?a 3) 1)", "?a")},`);
  const { rules } = await check("a.rs", text, { domain: [bv(2), bv(4)] });
  assert.deepEqual(
    rules.map(({ domains }) => Object.entries(domains).map(([name, { status }]) => name + status)),
    [["bv4valid"], ["bv2valid", "bv4invalid"]],
  );
});

it("a rule's own verdict is that of verify", async () => {
  for (const exact of [false, true]) {
    const text = "(f32.mul ?x (f32.const 1)) ==> ?x";
    const [{ rule, verdict }] = (await check("a.rules", text, { domain: wasm, exact })).rules;
    assert.ok(exact ? verdict.status === "invalid" : verdict.upTo);
    assert.deepEqual(await rule.validate(wasm, { exact }), verdict);
  }
});

describe("a line that sets an operator aside", () => {
  const FILES = {
    "a.rules": `${TRUE}\n(& ?a (load ?a)) ==> ?a\n?a ==> (~ ?a) if (load ?a)`,
    "a.rs": rust(TRUE_RS + ",", rw("(load ?a)", "?a") + ",", 'rw!("r"; "(load ?a)" => { F }),'),
    "a.egg": `(datatype E (And E E) (load E)) (rewrite (And load load) load)
      (rewrite (load a) a)
      (rule ((= e (And a b)) (load a)) ((union e a)))`,
  };
  for (const [file, text] of Object.entries(FILES)) {
    it(`takes each rule of ${file} that has it, and no other`, async () => {
      const { passed, rules, setAside } = await check(file, text, { names: "store load = aside" });
      assert.deepEqual([passed, rules.length], [true, 1]);
      assert.deepEqual(setAside.map(({ operator }) => operator), ["load", "load"]);
    });
  }
});

it("a rule is not set aside for its name", async () => {
  const FILES = {
    "a.rs": rust(FALSE_RS.replace('"r"', '"load"')),
    "b.rs": rust('Rewrite::new("load", "(& ?a ?b)", "?a")'),
    "c.rs": rust('("load", "(& ?a ?b)", "?a")'),
    "d.rs": rust('rw!("load"; "?a" => { F })'),
    "a.egg": '(datatype E (Not E))\n(rewrite (Not a) a :name "load" :ruleset load)',
    "a.rkt": "(define-rules load\n[load (not a) a])",
  };
  for (const [file, text] of Object.entries(FILES)) {
    const { passed, setAside } = await check(file, text, { names: "load = aside" });
    assert.deepEqual([passed, setAside], [false, []], file);
  }
});

it("a rule outside the code blocks of a text is not passed over", async () => {
  for (const rule of ["(& a b) ==> a", "(& ?a ?b) => ?a", "(rule ((And a b)) ((union a b)))"]) {
    const text = ["```", TRUE, "```", rule].join("\n");
    assert.deepEqual(await failures(check("a.md", text)), ["not judged 4"]);
  }
});

describe("enumo: allow", () => {
  const ACCEPTED = {
    "above a rule": ["a.rs", rust("// enumo: allow, as ?b is (nearly) always true", FALSE_RS)],
    "after some words": ["a.rules", `${FALSE}  # known; enumo: allow`],
    "in a block": ["a.rs", rust("/*", " * enumo: allow", " */", FALSE_RS)],
    "before a rule": ["a.rs", rust(`/* enumo: allow */ ${FALSE_RS}`)],
    "on a rule that is not judged": ["a.rs", rust("// enumo: allow", 'rw!("r"; "?a" => { F })')],
    "on a rule whose fault is further down": [
      "a.egg",
      "(datatype E (Odd E))\n; enumo: allow\n(rewrite\n  (Odd a)\n  a)",
    ],
    "on an unknown operator": ["a.rules", "(odd ?a) ==> ?a ; enumo: allow"],
    "in JSON": ["a.json", '{"rules": [\n// enumo: allow\n{"lhs": "(~ ?a)", "rhs": "?a"}]}'],
    "in Racket": ["a.rkt", "(define-rules r\n  ; enumo: allow\n  [n (not a) a])"],
  };
  for (const [name, [file, text]] of Object.entries(ACCEPTED)) {
    it(`accepts ${name}`, async () => {
      const { passed, idleAllows } = await check(file, text);
      assert.deepEqual([passed, idleAllows], [true, []]);
      assert.ok(!(await check(file, text.replace("enumo", "x"), { skipMalformed: true })).passed);
    });
  }

  const IDLE = {
    "with a rule that is commented out": [
      "a.rs",
      rust(`// ${FALSE_RS}, // enumo: allow`, FALSE_RS),
    ],
    "with a call that is commented out": ["a.rs", rust("// old(), // enumo: allow", FALSE_RS)],
    "when it is commented out itself": ["a.rules", `# # enumo: allow\n${FALSE}`],
    "in a block with a rule": ["a.rs", rust("/* enumo: allow", `${TRUE_RS} */`, FALSE_RS)],
    "across a comment": ["a.rs", rust("// enumo: allow", `/* ${TRUE_RS}, */ ${FALSE_RS}`)],
    "across Racket's #;": ["a.rkt", "(define-rules r\n; enumo: allow\n#;[o a a] [n (not a) a])"],
    "on a line with two rules": ["a.rs", rust(`${FALSE_RS}, ${FALSE_RS}, // enumo: allow`)],
    "from the line above": ["a.rules", `${TRUE}  # enumo: allow\n${FALSE}`],
    "across a blank line": ["a.rules", `# enumo: allow\n\n${FALSE}`],
    "when it is only spoken of": ["a.rules", `# never write enumo: allow here\n${FALSE}`],
  };
  for (const [name, [file, text]] of Object.entries(IDLE)) {
    it(`accepts nothing, and is reported, ${name}`, async () => {
      const { passed, idleAllows, rules } = await check(file, text);
      assert.deepEqual([passed, idleAllows.length], [false, 1]);
      assert.ok(rules.every(({ accepted, verdict }) => !accepted || verdict.status === "valid"));
    });
  }

  it("is no comment inside a string", async () => {
    const named = FALSE_RS.replace('"r"', '"// enumo: allow"');
    assert.deepEqual(await failures(check("a.rs", rust(named))), ["invalid 2"]);
    const egglog = '(datatype E (Not E))\n(rewrite (Not a) a :name "; enumo: allow")';
    assert.deepEqual(await failures(check("a.egg", egglog)), ["invalid 2"]);
  });

  it("accepts no syntax error", () =>
    assert.rejects(check("a.rules", `(& ?a ==> ?a  # enumo: allow\n${TRUE}`), InputError));
});

describe("a directory", () => {
  let count = 0;
  /** A new directory with a true rule, and these files. */
  function project(files) {
    const root = `project${count++}`;
    for (const [name, text] of Object.entries({ "good.rules": TRUE, ...files })) {
      Deno.mkdirSync(dirname(path(`${root}/${name}`)), { recursive: true });
      write(`${root}/${name}`, text);
    }
    return path(root);
  }
  const within = (root, options) => verify(bool, [root], { jobs: 1, ...options });

  it("is read in a folder named target, and behind links, once", async () => {
    const [root, other] = [project({ "target/arm.rs": rust(FALSE_RS) }), project({})];
    Deno.symlinkSync(other, `${root}/link`);
    Deno.symlinkSync(root, `${root}/target/up`);
    const account = await within(root);
    assert.deepEqual(await failures(account), ["invalid 2"]);
    assert.deepEqual(account.files.map(({ file }) => file.slice(root.length)), [
      "/good.rules",
      "/link/good.rules",
      "/target/arm.rs",
    ]);
  });

  it("names all that it leaves out", async () => {
    const root = project({
      ".git/a.rules": FALSE,
      "Cargo.toml": "",
      "old/a.rules": FALSE,
      "target/CACHEDIR.TAG": "",
      "target/a.rules": FALSE,
    });
    const { passed, leftOut } = await within(root, { exclude: [`${root}/old/`] });
    assert.ok(passed);
    assert.deepEqual(leftOut.map(({ path }) => path.slice(root.length + 1)), [
      ".git",
      "old",
      "target",
      "Cargo.toml",
    ]);
  });

  it("hides no rule in a file of another name, nor a malformed one", async () => {
    const hidden = {
      "more.txt": `Rules:\n${FALSE}`,
      "rules.rs.in": rust(FALSE_RS),
      "more.json": '[\n{"lhs": "?a", "rhs": "?a"}]',
      "odd.rules": `fn f() {}\n${FALSE}`,
    };
    for (const [name, text] of Object.entries(hidden)) {
      assert.deepEqual(await failures(within(project({ [name]: text }))), ["not judged 2"], name);
    }
    await assert.rejects(within(project({ "bad.rules": "(& ?a" })), /bad.rules:1:/);
    await assert.rejects(within(project({ "bad.rs": "fn f() { (" })), /bad.rs:1:/);
  });
});

describe("a negated guard", () => {
  const names = `on(?x) = ?x
    cheap = true
    small = const
    known(?x) = ?x
    !known(?x) = true`;
  const statusUnder = async (guard) =>
    (await check("a.rs", rust(rw("(| ?a ?b)", "?b", guard)), { names })).rules[0].verdict.status;
  // The rule needs ?a to be false.
  const CASES = {
    '!on("?a")': "valid",
    '!(on("?a") || cheap("?a"))': "valid",
    '!(on("?a") && cheap("?a"))': "invalid",
    '!(on("?a") && small("?b"))': "invalid",
    '!(!(!on("?a") || cheap("?a")))': "invalid",
    '!cheap("?a")': "invalid",
    '!known("?a")': "invalid",
  };
  for (const [guard, status] of Object.entries(CASES)) {
    it(`${guard} makes the rule ${status}`, async () =>
      assert.equal(await statusUnder(guard), status));
  }

  it("is not judged where its meaning may be neither true nor false", async () => {
    const text = rust(rw("(is-null ?a)", "false", '!positive("?a")'));
    const account = check("a.rs", text, { domain: sql, names: "positive(?x) = (> ?x 0)" });
    assert.deepEqual(await failures(account), ["not judged 2"]);
  });
});

it("a rule whose guard is only partly known is not taken to keep a later one from looping", async () => {
  const text = rust(
    rw("(| ?a ?b)", "?b", 'on("?b") && cheap("?a")') + ",",
    rw("(| ?a ?b)", "(| (| ?a ?b) ?b)", 'on("?b")'),
  );
  const names = "on(?x) = ?x\ncheap = true";
  const { passed, loops } = await check("a.rs", text, { names, loops: true });
  assert.deepEqual([passed, loops.found.shadowed], [false, []]);
});

it("two terms of one e-class are not taken to be = where NULL is not", async () => {
  const text = rust(rw("(= ?a ?b)", "true", 'ConditionEqual::parse("?a", "?b")'));
  assert.deepEqual(await failures(check("a.rs", text, { domain: sql })), ["not judged 2"]);
});

it("a rule is shown as it was written", async () => {
  const text = "(Less ?a 1) ==> ?a\n(- ?a 1) ==> ?a\n(- (Less ?a 1) 0) ==> ?a if (< (Less ?a 1) 0)";
  const { rules } = await check("a.rules", text, { domain: int, names: "Less = -" });
  assert.deepEqual(rules.map(({ rule, written }) => written ?? String(rule)), text.split("\n"));
});

it("the command has one exit code in every format, and each annotation has its place in its text", () => {
  Deno.mkdirSync(`${directory}/src/.old`, { recursive: true });
  write("src/a.rs", rust(TRUE_RS + ",", rw("(odd ?a)", "?a") + ",", rw("(load ?a)", "?a")));
  const args = ["verify", "-d", "bool", "src", "--names", write("a.names", "load = aside")];
  const [github, json, lenient] = [["--format", "github"], ["--json"], ["--no-strict"]]
    .map((more) => run([...args, ...more]));
  assert.deepEqual([github.code, json.code, lenient.code], [1, 1, 0]);
  assert.match(github.stdout, /^::error file=src\/a.rs,line=3,.*::src\/a.rs:3: .*odd/);
  assert.equal(JSON.parse(json.stdout).passed, false);
  assert.match(lenient.stdout, /^src\/.old: left out[^]*, 1 not judged, 1 set aside\n$/);
});

describe("no false rule goes unseen", () => {
  const causes = async (files) =>
    (await verify(bool, Object.entries(files).map(([name, text]) => new Source(text, name)), {
      jobs: 1,
    }))
      .failures.map(({ cause }) => cause);
  const within = (code) => `fn add(v: &mut Vec<Rw>) { v.push(${TRUE_RS}); ${code} }`;

  for (
    const [name, code] of Object.entries({
      "in a call of a function that the files do not show": `let r = unit("&"); v.insert(0, r);`,
      "in a macro with bare patterns": "add_rule!(v, (& ?a ?b) => ?a);",
      "in a program of egglog within a string": `graph.run("(rewrite (And a b) a)");`,
      "behind a method of a rule": `v.push(${TRUE_RS}.reversed());`,
    })
  ) it(name, async () => assert.deepEqual(await causes({ "a.rs": within(code) }), ["not judged"]));

  it("in a call of another file's helper, whatever type it is said to give", async () => {
    const helper =
      `pub fn first(op: &str) -> Rewrite<L, ()> { Rewrite::new(op, format!("({op} ?a ?a)"), "?a") }
      fn base() { first("&"); }`;
    const caller = `fn more() -> Vec<Rw> { OPS.iter().map(|op| first(op)).collect() }`;
    assert.deepEqual(await causes({ "util.rs": helper, "more.rs": caller }), ["not judged"]);
  });

  it("in a field or a list of JSON that is not understood", async () => {
    const rule = { lhs: "(& ?a ?a)", rhs: "?a" };
    for (const json of [[{ ...rule, both: true }], { rules: [rule], extra: [rule] }]) {
      assert.deepEqual(await causes({ "a.json": JSON.stringify(json) }), ["not judged"]);
    }
    assert.deepEqual(await causes({ "a.json": JSON.stringify([{ ...rule, id: 7 }]) }), []);
  });

  it("after a semicolon, or under one allow in the body of a macro", async () => {
    await assert.rejects(causes({ "a.rules": `${TRUE}; ${FALSE}` }), /starts a comment/);
    const macro =
      `macro_rules! first { ($op:literal) => {\n// enumo: allow\nrw!($op; {concat!("(", $op, " ?a ?b)")} => "?a") } }`;
    assert.deepEqual(await causes({ "a.rs": `${macro}\nfn f() { first!("&"); }` }), ["invalid"]);
  });

  it("and an attribute is no rule", async () => {
    const text = `fn f() -> Vec<Rewrite> { #[cfg(feature = "a")] v.push(${TRUE_RS}); v }`;
    assert.deepEqual(await causes({ "a.rs": text }), []);
  });
});
