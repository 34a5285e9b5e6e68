/** The adapters, against the real optimizers at their pinned versions. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { it } from "node:test";
import { parseTerm, showTerm } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { run } = workspace();
const python = (
  name,
) => [Deno.env.get("PEERS_PYTHON") ?? "python3", `${ROOT}examples/optimizers/${name}_adapter.py`];
const deno = (
  name,
) => [
  Deno.execPath(),
  "run",
  "-A",
  "-q",
  "--no-config",
  `${ROOT}examples/optimizers/${name}_adapter.mjs`,
];

const audit = (options, command) =>
  JSON.parse(
    run(["audit", "--json", "--patience=20", ...options.split(" "), "--", ...command]).stdout,
  );
const answers = ([program, ...args], terms) =>
  execFileSync(program, args, { input: `${terms.join("\n")}\n`, encoding: "utf8" }).split("\n")
    .map((line) => line.split("\t")[0]);

it("sqlglot's faults with NULL and with subtraction are found", () => {
  const { wrong, failed } = audit("--domain=sql --budget=20000 --no-missed", python("sqlglot"));
  const found = wrong.map(({ term, result }) => `${term} ${result}`.replaceAll(":Truth", ""));
  for (
    const fault of [
      /^\(\S+ .*\(- -?\d+ \w\)/,
      /^\(and \(\S+ (\w) -?\d+\) \(\S+ \1 -?\d+\)\) false/,
      /^\(and \w \(or .*not|^\(or \w \(and .*not/,
      /^\(or \(and .*\(and .*not|^\(and \(or .*\(or .*not/,
    ]
  ) assert.ok(found.some((text) => fault.test(text)), `${fault} in\n${found.join("\n")}`);
  assert.ok(wrong.length <= 12);
  assert.ok(wrong.every(({ native }) => native.input.includes('"')));
  assert.deepEqual(failed, []);
});

it("Binaryen makes no wrong rewrite, and leaves terms that our rules shrink", () => {
  // Missed rules get a share of the time, and in the least share a busy machine finds only a few.
  const { wrong, failed, missed } = audit("--domain=wasm --budget=36000", deno("binaryen"));
  assert.deepEqual([wrong, failed], [[], []]);
  const examples = missed.flatMap(({ example }) => example ?? []).slice(0, 60);
  const size = (text) => showTerm(parseTerm(text)).replaceAll(/\w+\.const /g, "").split(" ").length;
  const left = answers(deno("binaryen"), examples.map(({ before }) => before));
  assert.ok(examples.filter(({ after }, i) => left[i] && size(left[i]) > size(after)).length >= 10);
});

it("SymPy and math.js speak the protocol", () => {
  const terms = ["(+ x (* 2 x))", "(pow (neg x) z)", "(hypot x y)"];
  assert.deepEqual(answers(deno("mathjs"), ["(log e)", "(log E)"]), ["(log e)", "1", ""]);
  assert.deepEqual(answers(python("sympy"), terms), ["(* 3 x)", "(pow (* -1 x) z)", "", ""]);
  assert.deepEqual(answers(deno("mathjs"), terms), [
    "(* 3 x)",
    "(* (pow x z) (pow (neg 1) z))",
    "",
    "",
  ]);
});

it("both of PyTorch's faults are found, one of them only with a range", () => {
  const options = `--domain=${ROOT}examples/python_ints.smt2 --ranges --budget=20000 --no-missed`;
  const { wrong } = audit(options, python("torch"));
  assert.ok(wrong.some(({ pattern }) => /^\(fdiv \(fdiv /.test(pattern)));
  assert.ok(wrong.some(({ pattern, condition }) => pattern.startsWith("(fmod ") && condition));
});
