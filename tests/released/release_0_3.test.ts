// The exports, flags, JSON fields and files of release 0.3.0. Like the rest of this folder, it is never edited.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import { program } from "../../cli/main.ts";
import { Ruleset, wasm } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { directory, path, write, ok, json } = workspace();
const pinned = (name) => `${ROOT}tests/released/${name}`;

it("a program of release 0.3.0 type-checks and runs", () => {
  const args = [
    "run",
    "-A",
    "-q",
    "--check",
    `--config=${ROOT}deno.json`,
    pinned("program_0_3.ts"),
  ];
  const { stdout, stderr } = spawnSync(Deno.execPath(), args, { cwd: directory, encoding: "utf8" });
  assert.equal(stdout, "done\n", stderr);
});

it("every command has the flags of release 0.3.0", () => {
  const shape = (flags) => flags.replace(/<.*>/, "<>");
  const released = JSON.parse(Deno.readTextFileSync(pinned("v3.flags.json")));
  for (const [words, flags] of Object.entries(released)) {
    const command = words.split(" ")
      .reduce((outer, word) => outer.commands.find((inner) => inner.name() === word), program());
    const offered = command.options.map((option) => shape(option.flags));
    const lost = flags.split("; ").filter((flag) => flag && !offered.includes(shape(flag)));
    assert.deepEqual(lost, [], words);
  }
});

describe("the JSON has the fields of release 0.3.0:", () => {
  const turning = write("turning.rules", "(add ?a ?b) ==> (add ?b ?a)\n");
  const example = write("example.rules", "(add (add ?x 3) 4) ==> (add ?x 7)\n");
  const FIELDS = [
    [
      `verify -d i8 ${turning} --loops`,
      "loops.status loops.kind loops.steps loops.rules loops.shadowed notJudged",
    ],
    [`generalize -d i8 ${example}`, "rules.lhs rules.rhs"],
    [
      `learn -d i8 --terms ${pinned("v3.terms")}`,
      "cost.given cost.before cost.after terms skipped rules.terms rules.saved rules.before rules.after",
    ],
  ];
  const has = (value, [field, ...rest]) =>
    field === undefined ||
    [value].flat().some((item) => item?.[field] !== undefined && has(item[field], rest));
  for (const [command, fields] of FIELDS) {
    it(command.split(" ")[0], () => {
      const result = json(...command.split(" "));
      assert.deepEqual(fields.split(" ").filter((path) => !has(result, path.split("."))), []);
    });
  }
});

describe("files of release 0.3.0 open whole:", () => {
  it("rule text and JSON, with typed literals and variables for literals", () => {
    for (const name of ["v3.rules", "v3.json"]) {
      assert.deepEqual(Array.from(Ruleset.fromFile(wasm, pinned(name)), String), [
        "(i32.add (i32.add ?x ?c:const) ?d:const) ==> (i32.add ?x (i32.add ?c ?d))",
        "(i32.and ?x (i32.const -1)) ==> ?x",
        "(i32.div_u ?x ?c:const) ==> ?x if (i32.eq ?c (i32.const 1))",
      ]);
    }
  });

  it("a run", () => {
    const views = JSON.parse(Deno.readTextFileSync(pinned("v3.views.json")));
    for (const [view, rows] of Object.entries(views).filter(([, rows]) => rows.length > 0)) {
      const query = `SELECT ${Object.keys(rows[0])} FROM ${view}`;
      assert.deepEqual(json("sql", pinned("v3.db"), query), rows, view);
    }
  });

  it("a run that is resumed", () => {
    Deno.copyFileSync(pinned("v3.db"), path("resumed.db"));
    const rules = ok(
      "learn",
      "-d",
      "i8",
      "--terms",
      pinned("v3.terms"),
      "--db",
      "resumed.db",
      "--resume",
    );
    assert.match(rules, /\(add \(add \?x \?c:const\) \?d:const\) ==> \(add \?x \(add \?c \?d\)\)/);
  });
});
