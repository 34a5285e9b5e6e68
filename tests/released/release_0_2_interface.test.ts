// The exports, flags and JSON fields of release 0.2.0. Like the rest of this folder, it is never edited.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import { program } from "../../cli/main.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { directory, write, ok, json } = workspace();
const pinned = (name) => `${ROOT}tests/released/${name}`;

it("a program of release 0.2.0 type-checks and runs", () => {
  const args = [
    "run",
    "-A",
    "-q",
    "--check",
    `--config=${ROOT}deno.json`,
    pinned("program_0_2.ts"),
  ];
  const { stdout, stderr } = spawnSync(Deno.execPath(), args, { cwd: directory, encoding: "utf8" });
  assert.equal(stdout, "done\n", stderr);
});

it("every command has the flags of release 0.2.0", () => {
  const shape = (flags) => flags.replace(/<.*>/, "<>");
  const released = JSON.parse(Deno.readTextFileSync(pinned("v2.flags.json")));
  for (const [words, flags] of Object.entries(released)) {
    const command = words.split(" ")
      .reduce((outer, word) => outer.commands.find((inner) => inner.name() === word), program());
    const offered = command.options.map((option) => shape(option.flags));
    const lost = flags.split("; ").filter((flag) => flag && !offered.includes(shape(flag)));
    assert.deepEqual(lost, [], words);
  }
});

describe("the JSON has the fields of release 0.2.0:", () => {
  const mixed = write(
    "mixed.rules",
    "(abs ?a) ==> ?a if (< 5 ?a)  # name: large\n(min ?a ?b) ==> ?b\n",
  );
  const zero = write(
    "zero.rules",
    "(+ ?a 0) <=> ?a\n(+ (+ ?a 0) 0) ==> ?a\n(abs ?a) ==> ?a if (< 5 ?a)\n",
  );
  const terms = write("some.terms", "(+ (abs 7) (+ x 0))\n");
  const FIELDS = [
    ["synth -d bool --ops & --budget 5", "coverage"],
    [`convert -d int ${mixed}`, "rules.condition rules.name"],
    [`verify -d int ${mixed} --repair`, "rules.condition rules.name rules.repair rules.weaker"],
    [
      `minimize -d int ${zero} --for ${terms}`,
      "limits dropped.rule dropped.file dropped.line dropped.reason gain.before.atoms gain.after.nodes",
    ],
    [
      `simplify -d int --rules ${zero} --terms ${terms} --steps --scheduler egg`,
      "atoms inputAtoms growth.rule growth.nodes results.term results.atoms results.inputAtoms " +
      "results.stop results.iterations results.nodes results.steps.term results.steps.rule " +
      "results.steps.direction results.steps.file results.steps.line",
    ],
    [
      ["prove", "-d", "int", "--rules", zero, "--steps", "--assume", "(< 5 x)", "(abs x)", "x"],
      "steps.conditions",
    ],
    [
      `derive -d int --rules ${mixed} --target ${mixed}`,
      "scheduler missing.witness missing.values missing.conflict missing.steps.fault missing.blame.rule missing.blame.cause",
    ],
    ["domains", "domains.sorts domains.operators.signature"],
  ];
  const has = (value, [field, ...rest]) =>
    field === undefined ||
    [value].flat().some((item) => item?.[field] !== undefined && has(item[field], rest));
  for (const [command, fields] of FIELDS) {
    const args = Array.isArray(command) ? command : command.split(" ");
    it(args[0], () => {
      const result = json(...args);
      assert.deepEqual(fields.split(" ").filter((path) => !has(result, path.split("."))), []);
    });
  }
});

it("an SMT-LIB domain of release 0.2.0 has its meaning", () => {
  const domain = pinned("examples/sql.smt2");
  assert.match(ok("check-domain", "-d", domain), /0 problems/);
  const rules = write("sql.rules", "(NOT (NOT ?p)) ==> ?p\n(OR ?p (NOT ?p)) ==> TRUE\n");
  assert.deepEqual(json("verify", "-d", domain, rules).rules.map(({ status }) => status), [
    "valid",
    "invalid",
  ]);
});
