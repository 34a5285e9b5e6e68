import assert from "node:assert/strict";
import { once } from "node:events";
import { describe, it } from "node:test";
import { Worker } from "node:worker_threads";
import { validateAll } from "../engine/jobs/validate.ts";
import { endedAt, TooSlow } from "../engine/prove/time_limit.ts";
import { TIMED_OUT } from "../engine/prove/verdict.ts";
import { entryPoint } from "../engine/support/entry_points.ts";
import { defineDomain, type Draw } from "../mod.ts";
import { rule } from "./support/terms.ts";

function forever(): never {
  for (;;);
}

describe("work that never reaches a safe point", () => {
  it("is ended at its time, and later work runs as usual", () => {
    assert.throws(() => endedAt(Date.now() + 20, forever), TooSlow);
    assert.equal(endedAt(Infinity, () => 7), 7);
    assert.throws(() => endedAt(Infinity, () => BigInt("seven")), SyntaxError);
  });

  const same = { signature: "N -> N", evaluate: (n: unknown) => n };
  const numbers = { N: { corners: [0, 1, 2] } };
  const ENDLESS = {
    "an evaluator": {
      sorts: numbers,
      operators: { f: { ...same, evaluate: (n) => n > 2 ? forever() : n + 3 } },
    },
    "a domain's prover": { sorts: numbers, operators: { f: same }, prove: forever },
    "a domain's obligations": { sorts: numbers, operators: { f: same }, obligations: forever },
    "an evaluator on symbols": {
      sorts: { N: { draw: (from: Draw) => from.cell() } },
      operators: { f: { ...same, evaluate: (x) => x.value ? x : forever() } },
    },
  };
  for (const [name, spec] of Object.entries(ENDLESS)) {
    it(`does not outlast the time-out: ${name}`, async () => {
      const domain = defineDomain({ name: "endless", ...spec });
      const verdicts = await validateAll(domain, [rule(domain, "(f (f ?a)) ==> ?a")], {
        timeout: 0.3,
      });
      assert.deepEqual(verdicts, [TIMED_OUT]);
    });
  }

  it("costs no verdict of the false rules before it", async () => {
    const domain = defineDomain({ name: "endless", ...ENDLESS["an evaluator"] });
    const rules = ["(f ?a) ==> ?a", "(f ?b) ==> ?b", "(f (f ?a)) ==> ?a"].map((text) =>
      rule(domain, text)
    );
    const [first, second, last] = await validateAll(domain, rules, { timeout: 1 });
    assert.deepEqual([first.witness, second.witness, last], [
      { "?a": "0" },
      { "?b": "0" },
      TIMED_OUT,
    ]);
  });

  it("is ended inside Z3, though it has no limit on work", async () => {
    // Eighty pigeons do not fit in seventy-nine holes, and no search will find that out.
    const pigeons = Array.from({ length: 80 }, (_, i) => `p${i}`);
    const commands =
      pigeons.map((p) => `(declare-const ${p} (_ BitVec 7)) (assert (bvult ${p} (_ bv79 7)))`)
        .join("") + `(assert (distinct ${pigeons.join(" ")})) (check-sat)`;
    const thread = new Worker(entryPoint("engine/prove/z3_thread"));
    thread.postMessage({ context: "test", commands, milliseconds: 200 });
    assert.deepEqual(await once(thread, "message"), [{ aborted: "time" }]);
    await thread.terminate();
  });
});
