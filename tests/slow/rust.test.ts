/** Compiles the folding that `--format egg-project` exports, and compares it with the evaluator. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { apply } from "../../engine/language/operator.ts";
import { sampleInputs } from "../../engine/language/sampler.ts";
import { int, machine, wasm } from "../../mod.ts";
import { workspace } from "../support/cli.ts";

const { path, write } = workspace();
const skip = spawnSync("rustc", ["--version"]).status !== 0 && "rustc is not installed";

const MAIN = `
fn main() {
    for line in std::fs::read_to_string("cases").unwrap().lines() {
        let words: Vec<&str> = line.split(' ').collect();
        println!("{}", fold(words[0], &words[1..]).unwrap_or_default());
    }
}`;

for (
  const [domain, spelled, spelling] of [[wasm, "i32.const:0xffffffff", "i32.const:-1"], [
    machine(32),
    "4294967295",
    "-1",
  ], [int, "0xff", "255"]]
) {
  it(`Rust folds ${domain.name} as the evaluator does`, { skip }, () => {
    write("fold.rs", `#![allow(dead_code)]\n${domain.spec.rust}${MAIN}`);
    const built = spawnSync("rustc", ["--edition=2021", "-o", path("fold"), path("fold.rs")], {
      encoding: "utf8",
    });
    assert.equal(built.status, 0, built.stderr);
    const cases = domain.operators.flatMap((operator) =>
      sampleInputs(operator.takes, 150, 50).map((input) => ({ operator, input }))
    );
    const lines = cases.map(({ operator: { name, takes }, input }) =>
      [name, ...input.map((value, i) => takes[i].show(value).replace(" ", ":"))].join(" ")
    );
    write("cases", [...lines, ` ${spelled}`].join("\n"));
    const answers = spawnSync(path("fold"), {
      cwd: path("."),
      encoding: "utf8",
      maxBuffer: 2 ** 26,
    }).stdout.split("\n");
    for (const [i, { operator, input }] of cases.entries()) {
      assert.equal(
        operator.gives.literal(answers[i].replace(":", " ")),
        apply(operator, input),
        lines[i],
      );
    }
    assert.equal(answers[cases.length], spelling);
  });
}
