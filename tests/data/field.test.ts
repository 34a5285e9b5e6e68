/** Holds the results against the rules that projects ship, and against independent checkers. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  assertSoundFewAndStrong,
  data,
  defaultRules,
  derived,
  json,
  no,
  ok,
  rules,
  tool,
  write,
} from "./given.ts";

describe("a recipe's rules are sound, few and strong:", () => {
  const RECIPES = [
    ["i32", "explore", 1200, { "field/cranelift": 767, "field/instcombine": 85 }],
    ["int", "explore", 1000, { "field/halide": 1070 }],
    ["int", "full", 1200, { "field/chompy-halide": 70, "field/chompy-caviar": 38 }],
    ["real", "full", 1000, { "field/herbie": 395 }],
  ];
  for (const [domain, recipe, most, targets] of RECIPES) {
    it(`${domain} ${recipe}`, () => {
      assertSoundFewAndStrong(domain, recipe, most, targets);
    });
  }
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
  const { wrong, failed } = JSON.parse(
    no("audit", "--json", "--no-missed", "--domain", "i32", "--", ...toy),
  );
  const roots = new Set(wrong.map(({ term }) => term.match(/(?<=\()\w+/g).slice(0, 2).join(" ")));
  assert.ok(roots.size === 12 && wrong.length === 12, [...roots].join(", "));
  assert.deepEqual(failed, []);
});
