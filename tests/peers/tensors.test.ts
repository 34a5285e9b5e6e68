import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { it } from "node:test";
import { Sampler } from "../../engine/language/sampler.ts";
import tensor from "../../examples/tensor.ts";
import { Scalar } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { path, write } = workspace();

const plain = (value) =>
  value instanceof Scalar
    ? Number(value.value.n) / Number(value.value.d)
    : value?.shape
    ? { shape: value.shape, cells: value.cells.map(plain) }
    : value ?? null;

it("the tensor example computes what NumPy does, and has a value where that has", () => {
  const sampler = new Sampler(1);
  const cases = tensor.operators.filter(({ gives }) => gives.name === "Tensor").flatMap((op) => {
    const tries = Array.from({ length: 4000 }, () => {
      const args = op.takes.map((sort) => sampler.value(sort));
      return { name: op.name, args, result: op.evaluate(...args) };
    });
    const { fitting = [], others = [] } = Object.groupBy(
      tries,
      ({ result }) => result ? "fitting" : "others",
    );
    assert.ok(fitting.length >= 10, op.name);
    return [...fitting.slice(0, 100), ...others.slice(0, 100)];
  });
  const lines = cases.map(({ name, args }) => JSON.stringify([name, ...args.map(plain)]));
  const answers = execFileSync(
    Deno.env.get("PEERS_PYTHON") ?? "python3",
    [`${ROOT}tests/peers/tensors.py`, path(write("cases", lines.join("\n")))],
    { encoding: "utf8", maxBuffer: 2 ** 28 },
  ).split("\n");
  const rounded = (value) =>
    value && { ...value, cells: value.cells.map((x) => Math.round(x * 1e9) + 0) };
  for (const [i, { result }] of cases.entries()) {
    assert.deepEqual(rounded(plain(result)), rounded(JSON.parse(answers[i])), lines[i]);
  }
});
