/** Holds the results against the paper's rulesets and an independent checker. The argument is their directory. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { describe, it } from "node:test";
import { ROOT, workspace } from "../support/cli.ts";
import { synthesized } from "../support/default_rules.ts";

const { directory, write, ok, no, json } = workspace();
const data = (name) => resolve(ROOT, Deno.args[0] ?? "../shared", name);
const rules = (name) => data(`${name}.rules`);
const tool = (program, args, input) =>
  spawnSync(program, args, { cwd: directory, input, encoding: "utf8" });

const defaultRules = (domain) =>
  write(
    `${domain}.rules`,
    ok("convert", "--domain", domain, write("found.json", synthesized(domain))),
  );

function derived(domain, file, target) {
  const arithmetic = ["trig", "exponential"].includes(domain)
    ? ["--rules", rules(`reference/${domain}-arithmetic`)]
    : [];
  return json(
    "derive",
    "--domain",
    domain,
    "--rules",
    file,
    ...arithmetic,
    "--target",
    rules(target),
  ).derived;
}

describe("a recipe's rules are sound, few and strong:", () => {
  // The most rules is 1.15 times the reference's, where it has a figure.
  const RECIPES = [
    ["bool", "paper", 73, { "baselines/bool": 51 }],
    ["bv4", "paper", 296, { "baselines/bv4": 84 }],
    ["bv4", "a5", 207, { "baselines/bv4": 84 }],
    ["bv32", "paper", 138, { "baselines/bv32": 78 }],
    // Six of those 113 are false, and a false target is never derived.
    ["rational", "paper", 141, { "baselines/rational": 107 }],
    ["rational", "guarded", 147, { "baselines/rational": 107 }],
    ["halide", "paper", 971, { "baselines/halide": 650 }],
    ["halide", "a5", 552, {}],
    ["halide", "full", 840, { "baselines/halide": 685 }],
    ["trig", "paper", 64, { "reference/paper-trig": 54, "baselines/herbie-trig": 16 }],
    ["trig", "full", 200, { "baselines/herbie-trig": 42 }],
    ["exponential", "paper", 46, { "baselines/herbie-exp": 36 }],
    ["exponential", "full", 200, { "baselines/herbie-exp": 70 }],
    ["bv32", "explore", 400, { "baselines/bv32": 78 }],
    ["cad", "paper", 23, { "reference/paper-cad": 20 }],
    ["i32", "explore", 1200, { "field/cranelift": 767, "field/instcombine": 85 }],
    ["int", "explore", 1000, { "field/halide": 1070 }],
    ["int", "full", 1200, { "field/chompy-halide": 70, "field/chompy-caviar": 38 }],
    ["real", "full", 1000, { "field/herbie": 395 }],
  ];
  for (const [domain, recipe, most, targets] of RECIPES) {
    it(`${domain} ${recipe}`, () => {
      const result = JSON.parse(synthesized(domain, recipe));
      assert.ok(result.size <= most, `${result.size} rules`);
      const file = write(
        "found.rules",
        ok("convert", "--domain", domain, write("found.json", JSON.stringify(result))),
      );
      const check = tool("python3", [data("tools/check_rules.py"), domain, file]);
      assert.equal(check.status, 0, check.stdout);
      for (const [target, least] of Object.entries(targets)) {
        const count = derived(domain, file, target);
        assert.ok(count >= least, `${count} of ${target}`);
      }
      if (domain === "halide" && recipe === "paper") {
        assert.deepEqual(result.stages.slice(-4, -2).map(({ terms }) => terms), [4213, 9233]);
      }
      // These have no SMT encoding, or rules for which Z3 may need a case split or a relaxation.
      if (["trig", "exponential", "cad", "real", "int", "i32"].includes(domain)) return;
      const answers = tool(
        "z3",
        ["-in", "-T:1200"],
        ok("convert", "--domain", domain, file, "--format", "smt2"),
      );
      assert.equal(answers.stdout, "unsat\n".repeat(result.size));
    });
  }
});

describe("verify finds exactly the false rules of", () => {
  const FILES = [
    ["halide", "baselines/halide", 698, 27],
    ["rational", "baselines/herbie-rational", 77, 10],
    ["rational", "baselines/rational", 107, 6],
    ["exponential", "baselines/herbie-exp", 79, 3],
    ["trig", "baselines/herbie-trig", 45, 0],
    ["bool", "baselines/bool", 51, 0],
    ["bv4", "baselines/bv4", 84, 0],
    ["bv32", "baselines/bv32", 78, 0],
    ["halide", "llm/halide-candidates", 939, 36, 2],
    ["trig", "llm/trig-candidates", 194, 2],
    ["exponential", "llm/exponential-candidates", 95, 2, 1],
  ];
  for (const [domain, name, valid, invalid, malformed = 0] of FILES) {
    it(name, () => {
      const result = json("verify", "--domain", domain, rules(name), "--skip-malformed");
      assert.deepEqual([result.valid, result.invalid, result.unknown, result.malformed], [
        valid,
        invalid,
        0,
        malformed,
      ]);
    });
  }
});

describe("derive is within four rules of the reference on", () => {
  const COUNTS = [
    // The reference also counts the six false ones.
    ["rational", "reference/rational", "baselines/rational", 113 - 6],
    ["exponential", "reference/exponential", "baselines/herbie-exp", 40],
    ["trig", "reference/trig", "baselines/herbie-trig", 16],
    ["bool", "baselines/bool", "reference/bool", 62],
    ["bv4", "baselines/bv4", "reference/bv4", 77],
    ["bv32", "baselines/bv32", "reference/bv32", 72],
  ];
  for (const [domain, from, to, theirs] of COUNTS) {
    it(`${from} to ${to}`, () => {
      const count = derived(domain, rules(from), to);
      assert.ok(Math.abs(count - theirs) <= 4, `${count}, and the reference has ${theirs}`);
    });
  }
});

describe("the recorded model output", () => {
  it("minimizes to a strong ruleset for halide", () => {
    const result = json(
      "minimize",
      "--domain",
      "halide",
      "--skip-malformed",
      "--quick",
      rules("llm/halide-candidates"),
    );
    assert.deepEqual([result.invalid, result.malformed, result.size <= 400], [36, 2, true]);
    assert.ok(
      derived("halide", write("llm.json", JSON.stringify(result)), "baselines/halide") >= 675,
    );
  });

  it("has 31 rules in the raw reply", () => {
    const reply = data("llm/raw-response-exponential.txt");
    assert.equal(json("llm", "rules", "--domain", "exponential", "--reply", reply).candidates, 31);
  });
});

describe("verify refutes exactly the rules that are marked false in", () => {
  const FILES = [
    ["int", "halide", 1145],
    ["int", "halide-conditional", 549],
    ["i32", "instcombine", 135],
    ["i32", "cranelift", 850],
    ["real", "herbie", 400],
    ["real", "herbie-unsound", 0],
  ];
  for (const [domain, name, least] of FILES) {
    it(name, () => {
      const file = rules(`field/${name}`);
      const result = json("verify", "--domain", domain, file);
      const marked = Deno.readTextFileSync(file).split("\n").flatMap((line, i) =>
        line.endsWith("; false") ? [i + 1] : []
      );
      assert.deepEqual(
        result.rules.filter(({ status }) => status === "invalid").map(({ line }) => line),
        marked,
      );
      assert.ok(result.valid >= least, `${result.valid} valid`);
    });
  }
});

describe("floats:", () => {
  it("verify refutes each of the false rules, and proves the true ones", () => {
    const [wrong, right] = ["false", "true"].map((name) =>
      json("verify", "--domain", "wasm", rules(`cases/wasm-${name}`))
    );
    assert.deepEqual([wrong.invalid, right.invalid], [wrong.total, 0]);
    assert.ok(right.valid >= 0.9 * right.total, `${right.valid} proved`);
  });

  it("a real engine refutes none of the synthesized rules", () => {
    const file = defaultRules("wasm");
    const check = tool("node", [data("tools/check_wasm.mjs"), file]);
    assert.equal(check.status, 0, check.stdout);
  });
});

it("greedy rules that are learnt from a program are sound, terminate, and rewrite as an independent tool does", () => {
  const terms = rules("programs/zlib");
  const file = write("learnt.rules", ok("learn", "--domain", "i32", "--terms", terms, "--greedy"));
  const check = tool("python3", [data("tools/check_rules.py"), "i32", file]);
  assert.equal(check.status, 0, check.stdout);
  assert.equal(json("verify", "--domain", "i32", file, "--loops").loops.status, "terminates");

  const ours = json(
    "simplify",
    "--domain",
    "i32",
    "--rules",
    file,
    "--scheduler",
    "greedy",
    "--terms",
    terms,
  );
  assert.ok(ours.atoms < 0.85 * ours.inputAtoms, `${ours.atoms} atoms`);
  const theirs = tool("python3", [data("tools/rewrite_with.py"), "i32", file, terms]);
  assert.equal(theirs.status, 0, theirs.stdout);
  assert.match(theirs.stdout, new RegExp(`left ${ours.atoms},`));
});

describe("sql:", () => {
  it("verify refutes each false rule with a few rows, and proves most of the true ones", () => {
    const [wrong, right] = ["sql-false", "sql"].map((name) =>
      json("verify", "--domain", "sql", rules(`field/${name}`))
    );
    assert.equal(wrong.invalid, wrong.total);
    for (const { script } of wrong.rules) {
      assert.ok((script.match(/^INSERT/gm) ?? []).length <= 4, script);
    }
    assert.equal(right.valid + right.bounded, right.total);
    assert.ok(right.valid >= 0.8 * right.total, `${right.valid} proved`);
  });

  it("an independent checker refutes none of the synthesized rules", () => {
    const file = defaultRules("sql");
    const check = tool("python3", [data("tools/check_sql.py"), file, "--samples=300"]);
    assert.equal(check.status, 0, check.stdout);
    assert.ok(derived("sql", file, "field/sql") >= 44);
  });
});

it("an audit finds the faults that are planted in a toy optimizer", () => {
  const toy = ["python3", data("tools/rewrite_with.py"), "i32", rules("cases/planted"), "-"];
  const { wrong, failed } = JSON.parse(no("audit", "--json", "--domain", "i32", "--", ...toy));
  const roots = new Set(wrong.map(({ term }) => term.match(/(?<=\()\w+/g).slice(0, 2).join(" ")));
  assert.ok(roots.size === 12 && wrong.length === 12, [...roots].join(", "));
  assert.deepEqual(failed, []);
});
