import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { workspace } from "../support/cli.ts";

const { write, read, run, ok, no, json, refused } = workspace();
const domainFile = (fields) =>
  write(
    "my.ts",
    `import { defineDomain } from "enumo";\nexport default defineDomain({ name: "my", ${fields} });\n`,
  );
const MAX = "operators: { max: { arity: 2, evaluate: Math.max } }";

describe("init", () => {
  it("writes a domain that passes its check and gives rules, and never overwrites one", () => {
    ok("init", "starter");
    assert.match(ok("check-domain", "--domain", "starter.ts"), /0 problems/);
    assert.ok(
      ok("synth", "--domain", "./starter.ts", "--budget", "30").includes("(neg (neg ?a)) ==> ?a\n"),
    );
    assert.match(refused("init", "starter"), /exists already/);
  });

  it("gives a domain in which a wrong encoding is caught", () => {
    write("wrong.ts", read("starter.ts").replace("a < b ? b : a", "a < b ? a : b"));
    assert.match(
      no("check-domain", "--domain", "wrong.ts"),
      /wrong.ts: \(max 1 0\) evaluates to 0, but its SMT encoding disagrees/,
    );
  });
});

describe("a domain with an evaluator alone", () => {
  it("has its rules proved if its values are few", () => {
    const { rules } = json("synth", "--domain", domainFile(`values: [0, 1, 2], ${MAX}`));
    assert.ok(rules.length >= 3 && rules.every(({ how }) => how === "exhaustive"));
  });

  it("otherwise has them emitted only on request, and labelled", () => {
    const args = ["synth", "--domain", domainFile(`corners: [0, 1, 2], ${MAX}`), "--atoms", "3"];
    const { stdout, stderr } = run(args);
    assert.equal(stdout, "");
    assert.match(stderr, /--allow-tested/);
    assert.match(ok(...args, "--allow-tested"), /^# tested, not proved: 3 of 3 rules\n/);
    assert.ok(json(...args, "--allow-tested").rules.every(({ how }) => how === "tested"));
  });
});

describe("a mistake in a domain file gets a message about the file:", () => {
  const CASES = {
    "bad syntax": ["values: [0 1]", /my.ts/],
    "a misspelt field": [
      "values: [0], operators: { f: { arity: 1, evalute: (a) => a } }",
      /^my.ts:2:\d+: .*"f" has an unknown field "evalute"/,
    ],
    "no values": [MAX, /my.ts.*"values" or "corners"/],
    "an evaluator that throws": [
      "values: [0], operators: { f: { arity: 1, evaluate: (a) => a.b.c } }",
      /my.ts:2:\d+: domain my failed on \(f 0\)/,
    ],
    "a bad trusted rule": [
      'operators: { f: { arity: 1 } }, fastForwarding: { rules: ["(g ?a) ==> ?a"], exploratory: [], forbidden: [] }',
      /my.ts.*unknown operator g/,
    ],
  };
  for (const [name, [fields, message]] of Object.entries(CASES)) {
    it(
      name,
      () => assert.match(refused("synth", "--domain", domainFile(fields), "--quiet"), message),
    );
  }

  it("no export, or a recipe that throws", () => {
    assert.match(
      refused("synth", "--domain", write("empty.ts", "")),
      /empty.ts: expected `export default/,
    );
    const recipe = write("recipe.ts", "export default async (run) => {\n  await run.infre();\n};");
    assert.match(
      refused("synth", "--domain", "bool", "--recipe", recipe),
      /^recipe.ts:2:\d+: run.infre is not a function/,
    );
  });
});
