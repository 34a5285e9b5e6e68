import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { it } from "node:test";
import { ENUMO, ROOT, workspace } from "../support/cli.ts";

const { directory, path } = workspace();
const text = (name) => Deno.readTextFileSync(`${ROOT}${name}`);

it("the sessions of the README and the tutorial print what they show", () => {
  cpSync(`${ROOT}examples`, path("examples"), { recursive: true });
  const sessions = (text("README.md") + text("docs/tutorial.md")).matchAll(
    /```console\n([^]*?)```/g,
  ).map(([, body]) => body);
  const steps = [...sessions].flatMap((body) => body.split(/^\$ /m).slice(1));
  assert.ok(steps.length > 10);
  for (const step of steps) {
    const [command, ...shown] = step.trimEnd().split("\n");
    const script = `enumo() { "$0" ${
      ENUMO.map((word) => `'${word}'`).join(" ")
    } "$@"; }; ${command}`;
    const { stdout, stderr, status } = spawnSync("sh", ["-c", script, Deno.execPath()], {
      cwd: directory,
      encoding: "utf8",
    });
    assert.ok(status <= 1, `${command}\n${stderr}`);
    for (const line of shown.filter((line) => line !== "…")) {
      assert.ok(stdout.split("\n").includes(line), `${command}\nlacks: ${line}`);
    }
  }
});
