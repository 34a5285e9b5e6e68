import assert from "node:assert/strict";
import { describe, it } from "node:test";
import lists from "../examples/lists.ts";
import tensor from "../examples/tensor.ts";
import { defineDomain } from "../mod.ts";
import { ROOT, workspace } from "./support/cli.ts";
import { rule } from "./support/terms.ts";

const { write, run, json } = workspace();
const verdict = (domain, text, options?) => rule(domain, text).validate(domain, options);

describe("a rule about shapes", () => {
  it("is bounded if it is true, and never valid", async () => {
    for (
      const [domain, text] of [
        [tensor, "(transpose (matmul ?a ?b)) ==> (matmul (transpose ?b) (transpose ?a))"],
        [tensor, "(relu (relu ?a)) ==> (relu ?a)"],
        [lists, "(sum (append ?x ?y ?z)) ==> (+ (sum ?z) (sum (append ?y ?x)))"],
        [lists, "(sort (reverse ?x)) ==> (sort ?x)"],
      ]
    ) {
      const { status, bounded, why } = await verdict(domain, text);
      assert.equal(status, "unknown", text);
      assert.ok(bounded >= 2, text);
      const others = domain === tensor ? ", in at most 4 dimensions" : "";
      assert.equal(why, `holds up to size ${bounded}${others}`);
    }
  });

  it("holds up to a larger size with more effort", async () => {
    const text = "(reverse (reverse ?x)) ==> ?x";
    const [usual, more] = [await verdict(lists, text), await verdict(lists, text, { effort: 4 })];
    assert.ok(more.bounded > usual.bounded);
  });

  it("is refuted at small values that fit together", async () => {
    for (
      const text of [
        "(matmul ?a ?b) ==> (matmul ?b ?a)",
        "(relu (ewadd ?a ?b)) ==> (ewadd (relu ?a) (relu ?b))",
        "(conv2d 1 1 0 2 (ewadd ?x ?y) ?w) ==> (ewadd (conv2d 1 1 0 2 ?x ?w) (conv2d 1 1 0 2 ?y ?w))",
      ]
    ) {
      const { status, witness } = await verdict(tensor, text);
      assert.equal(status, "invalid", text);
      for (const value of Object.values(witness)) assert.ok(value.split(",").length <= 4, value);
    }
  });

  it("is refuted at cells that no sample has", async () => {
    const step = defineDomain({
      ...lists.spec,
      operators: {
        ...lists.spec.operators,
        spike: {
          signature: "List -> List",
          evaluate: (list) => list.map((x) => x.mul(3).equals(123456) ? x.add(1) : x),
        },
      },
    });
    assert.match((await verdict(step, "(spike ?x) ==> ?x")).witness["?x"], /41152/);
  });

  it("is unknown if its shapes are too large to try", async () => {
    const { status, bounded, tested, why } = await verdict(
      tensor,
      "(poolmax 500 500 1 1 1 (relu ?x)) ==> (relu (poolmax 500 500 1 1 1 ?x))",
    );
    assert.deepEqual([status, bounded, tested], ["unknown", undefined, false]);
    assert.match(why, /too large to try/);
  });

  it("passes --strict only with --allow-tested", () => {
    const args = [
      "verify",
      `--domain=${ROOT}examples/lists.ts`,
      write("a.rules", "(sum (reverse ?x)) ==> (sum ?x)"),
    ];
    const { valid, bounded, rules } = json(...args);
    assert.deepEqual([valid, bounded, rules[0].status], [0, 1, "unknown"]);
    assert.equal(run([...args, "--strict"]).code, 1);
    assert.equal(run([...args, "--strict", "--allow-tested"]).code, 0);
  });
});

it("inputs that fit are found in a domain that says nothing of shapes", async () => {
  const vectors = defineDomain({
    name: "vectors",
    description: "vectors of up to twelve small numbers",
    agreement: "where-defined",
    corners: [[0]],
    random: (random) =>
      Array.from({ length: 1 + Math.floor(random() * 12) }, () => Math.floor(random() * 7) - 3),
    operators: {
      sub: {
        arity: 2,
        evaluate: (a, b) => a.length === b.length ? a.map((x, i) => x - b[i]) : undefined,
      },
      cat: { arity: 2, evaluate: (a, b) => [...a, ...b] },
    },
  });
  const long = "(sub (sub (cat ?a ?b) ?c) (sub ?d (cat ?e ?f)))";
  const wrong = `${long} ==> (sub (sub (cat ?a ?b) ?d) (sub ?c (cat ?f ?e)))`;
  assert.equal((await verdict(vectors, wrong)).status, "invalid");
  assert.equal((await verdict(vectors, wrong.replace("?f ?e", "?e ?f"))).tested, true);
});
