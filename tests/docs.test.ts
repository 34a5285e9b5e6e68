import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { it } from "node:test";
import { program } from "../cli/main.ts";
import { VERSION } from "../engine/support/version.ts";
import * as library from "../mod.ts";
import { ENUMO, ROOT, workspace } from "./support/cli.ts";

const { directory, path } = workspace();
const text = (name) => Deno.readTextFileSync(`${ROOT}${name}`);
const commandsOf = (command) => command.commands.flatMap((sub) => [sub, ...commandsOf(sub)]);

it("every command has examples in its help, and it and its options are in the manual", () => {
  const manual = text("docs/commands.md") + text("docs/llm.md");
  for (const command of commandsOf(program())) {
    let help = "";
    command.configureOutput({ writeOut: (part) => help += part }).outputHelp();
    assert.match(help, /Examples:\n {2}enumo /, command.name());
    for (const word of [command.name(), ...command.options.map(({ long }) => long)]) {
      assert.ok(manual.includes(word), word);
    }
  }
});

it("every export is in the manual", () => {
  assert.deepEqual(
    Object.keys(library).filter((name) => !text("docs/library.md").includes(name)),
    [],
  );
});

it("the package has the program's version and dependencies", () => {
  const { version, dependencies } = JSON.parse(text("package.json"));
  assert.equal(version, VERSION);
  const { imports } = JSON.parse(text("deno.json"));
  for (const [name, pinned] of Object.entries(dependencies)) {
    assert.equal(imports[name], `npm:${name}@${pinned}`);
  }
});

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
