import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { ROOT, workspace } from "../support/cli.ts";

const { directory } = workspace();

it("a program that follows the manual of release 0.4.0 type-checks and runs", () => {
  const program = `${ROOT}tests/released/0.4.0/program.ts`;
  const args = ["run", "-A", "-q", "--check", `--config=${ROOT}deno.json`, program];
  const { stdout, stderr } = spawnSync(Deno.execPath(), args, { cwd: directory, encoding: "utf8" });
  assert.equal(stdout, "done\n", stderr);
});
