/** An option that a command accepts has an effect. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { ENUMO, ROOT, workspace } from "../support/cli.ts";

const { path, write, ok, no, refused } = workspace();
const saved = path("run.db");
Deno.copyFileSync(`${ROOT}tests/released/files/synth.db`, saved);

it("--exact keeps a rule that changes a NaN's bits from rewriting", () => {
  const term = "(f32.mul x (f32.const 1))";
  const file = write("one.rules", "(f32.mul ?x (f32.const 1)) ==> ?x");
  const given = ["-d", "wasm", "--rules", file];
  assert.equal(ok("simplify", ...given, term), "x\n");
  assert.equal(ok("simplify", ...given, term, "--exact"), `${term}\n`);
  no("prove", ...given, term, "x", "--exact");
  no("derive", ...given, "--target", file, "--check", "--exact");
});

it("--skip-false keeps a false rule from being converted", () => {
  const file = write("two.rules", "(& ?a ?b) ==> ?a\n(~ (~ ?a)) ==> ?a");
  assert.doesNotMatch(ok("convert", "-d", "bool", file, "--skip-false"), /&/);
});

it("an option that could change nothing is refused", () => {
  const file = write("same.rules", "(& ?a ?a) ==> ?a");
  assert.match(refused("why", saved, "?a ==> ?a", "--exact"), /--exact has no effect on why/);
  assert.match(refused("verify", "-d", "bool", file, "--skip-false"), /no effect on verify/);
  assert.match(refused("verify", "-d", "bool", file, "--costs", file), /only with --loops/);
});

it("sql with no query lists the views on a terminal", { skip: Deno.build.os !== "linux" }, () => {
  const command = [Deno.execPath(), ...ENUMO, "sql", saved].map((word) => `'${word}'`).join(" ");
  const { status, stdout } = spawnSync("script", ["-qec", command, "/dev/null"], {
    encoding: "utf8",
  });
  assert.equal(status, 0, stdout);
  assert.match(stdout, /^union_find +egraph, id, leader/m);
});
