import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { FORMATS } from "../engine/internal.ts";
import {
  defineDomain,
  derive,
  EGraph,
  formatRules,
  grammarOf,
  grammarTerms,
  int,
  machine,
  Metric,
  readRules,
  Rule,
  Ruleset,
  Scheduler,
  showTerm,
  simplify,
  Source,
} from "../mod.ts";
import { workspace } from "./support/cli.ts";
import { NaiveEGraph } from "./support/naive.ts";
import { rule, seeded } from "./support/terms.ts";

const { write, json, run, refused } = workspace();

describe("sorts", () => {
  it("are inferred, and pinned in print only where more would fit", () => {
    assert.equal(String(rule(int, "(+ ?a:Int 0) ==> ?a")), "(+ ?a 0) ==> ?a");
    assert.equal(String(rule(int, "(== ?a ?a:Bool) ==> true")), "(== ?a:Bool ?a) ==> true");
  });

  it("make an ill-sorted rule an error with a caret", () => {
    assert.throws(
      () => Ruleset.of(int, "(+ ?a (< ?a 1)) ==> ?a"),
      /1:7: "\+" takes Int here, but this is Bool\n.*\n {10}\^/,
    );
  });

  it("keep a rule, a bare variable too, from the terms of another", () => {
    const rules = Ruleset.of(int, "?a ==> (+ ?a 0)");
    using egraph = EGraph.of(int, [["<", "x", "1"]]).eqsat(
      rules,
      Scheduler.simple({ iterations: 1 }),
    );
    assert.equal(egraph.nodes().filter(({ op }) => op === "+").length, 3 - 1);
  });

  it("leave only well-sorted terms in a workload", () => {
    const grammar = grammarOf(int, { ops: "< ! +", consts: "", vars: 1 });
    const terms = grammarTerms(grammar, Metric.Atoms, 3).force(int).map((term) =>
      showTerm(term).replace(/:\w+/g, "")
    );
    assert.deepEqual(terms.sort(), ["(! (! b))", "(! b)", "(+ a a)", "(< a a)", "a", "b"]);
  });
});

describe("the SQL matcher, on sorted and conditional rules,", () => {
  // Nothing evaluates or folds here, so the rules need not be true.
  const free = defineDomain({
    name: "free",
    sorts: {
      N: { corners: [0], literal: (text) => text === "0" ? 0 : undefined },
      B: { values: [false, true], literal: (text) => text === "true" ? true : undefined },
    },
    operators: Object.fromEntries(
      Object.entries({ f: "N N -> N", p: "N -> B", n: "B -> B", pick: "B N -> N" })
        .map(([name, signature]) => [name, { signature, evaluate: () => undefined }]),
    ),
  });
  const sorted = (N, B, depth) => {
    if (depth === 0) return { N: fc.constantFrom(...N), B: fc.constantFrom(...B) };
    const below = sorted(N, B, depth - 1);
    const call = (name, ...args) => fc.tuple(fc.constant(name), ...args);
    return {
      N: fc.oneof(below.N, call("f", below.N, below.N), call("pick", below.B, below.N)),
      B: fc.oneof(below.B, call("p", below.N), call("n", below.B)),
    };
  };
  const [patterns, grounds] = [
    sorted(["?a", "?b", "0"], ["?p", "true"], 2),
    sorted(["x", "y", "0"], ["true"], 3),
  ];
  const conditions = fc.option(fc.tuple(fc.constant("p"), fc.constantFrom("?a", "0")), {
    nil: undefined,
    freq: 2,
  });
  const rules = fc.oneof(
    ...["N", "B"].map((sort) =>
      fc.tuple(patterns[sort].filter(Array.isArray), patterns[sort], conditions)
    ),
  )
    .filter(([lhs, ...rest]) =>
      (String(rest).match(/\?\w/g) ?? []).every((v) => String(lhs).includes(v))
    );

  it("agrees with the naive one, and never merges two sorts", async () => {
    let fired = 0;
    await fc.assert(
      fc.property(
        fc.array(rules, { minLength: 1, maxLength: 5 }),
        fc.array(grounds.N, { minLength: 2, maxLength: 4 }),
        (drawn, seeds) => {
          const all = [[["p", "0"], "true"], ...drawn].map((parts) => new Rule(...parts));
          const start = [...seeds, ["p", "x"], ["f", "x", "y"]].map((
            term,
          ) => ["f", term[0] === "p" ? ["pick", term, "0"] : term, "0"]);
          const naive = new NaiveEGraph();
          for (const term of start) naive.add(term);
          naive.rebuild();
          const matches = ({ lhs }) =>
            naive.classes.flatMap((eclass) =>
              naive.match(lhs, eclass, {}).map((bindings) => ({ eclass, bindings }))
            );
          for (let i = 0; i < 2; i++) {
            const asked = all.flatMap((rule) =>
              rule.condition ? matches(rule).map(({ bindings }) => [rule.condition, bindings]) : []
            );
            for (const [condition, bindings] of asked) naive.add(condition, bindings);
            naive.rebuild();
            const holds = (condition, bindings) =>
              !condition || naive.classes.some((c) =>
                naive.match("true", c, {}).length > 0 &&
                naive.match(condition, c, bindings).length > 0
              );
            const found = all.flatMap((rule) =>
              matches(rule).filter(({ bindings }) => holds(rule.condition, bindings)).map((
                match,
              ) => ({ rule, ...match }))
            );
            fired += found.filter(({ rule }) => rule.condition).length;
            for (const { rule, eclass, bindings } of found) {
              naive.merge(
                eclass,
                naive.add(rule.rhs, bindings),
              );
            }
            naive.rebuild();
          }
          using egraph = EGraph.of(free, start).eqsat(all, Scheduler.simple({ iterations: 2 }));
          assert.deepEqual([egraph.nodeCount, egraph.classCount], [
            naive.nodes.length,
            naive.classes.length,
          ]);
          for (const nodes of Map.groupBy(egraph.nodes(), ({ eclass }) => eclass).values()) {
            assert.equal(new Set(nodes.map(({ op }) => ["p", "n", "true"].includes(op))).size, 1);
          }
        },
      ),
      seeded(150),
    );
    assert.ok(fired > 20, String(fired));
  });
});

describe("a condition", () => {
  const rules = Ruleset.of(
    int,
    "(max ?a ?b) ==> ?b if (<= ?a ?b)",
    "(<= ?a ?b) ==> true if (< ?a ?b)",
  );

  it("lets a rule fire only where it is assumed, folds, or follows by rules", () => {
    assert.equal(showTerm(simplify(rules, "(max x y)").term), "(max x y)");
    assert.equal(simplify(rules, "(max x y)", { assume: ["(< x y)"] }).term, "y");
    assert.equal(
      derive(rules, rule(int, "(max ?x ?y) ==> ?y if (&& (< 0 ?x) (< ?x ?y))")).derived,
      true,
    );
    assert.equal(derive(rules, rule(int, "(max ?x ?y) ==> ?y if (< 0 ?x)")).derived, false);
  });

  it("that can never hold gets a warning", () => {
    const { stderr } = run([
      "verify",
      "-d",
      "int",
      write("idle.rules", "(+ ?a 1) ==> ?a if (< ?a ?a)\n"),
    ]);
    assert.match(stderr, /idle.rules:1: the condition can never hold/);
  });

  it("is kept by every format, or the rule is refused", () => {
    const one = Ruleset.of(int, "(max ?a ?b) ==> ?b if (<= ?a ?b)");
    for (const format of FORMATS) {
      if (["herbie", "szalinski", "megalibm"].includes(format)) {
        assert.throws(() => formatRules(one, format), /\(max \?a \?b\)/);
      } else if (["smt2", "latex"].includes(format)) {
        assert.match(formatRules(one, format), /<=|\\le/);
      } else {assert.deepEqual(
          readRules(new Source(formatRules(one, format)), int, { onLeftOut() {} }).map(({ rule }) =>
            rule.key
          ),
          [...one].map(({ key }) => key),
          format,
        );}
    }
  });
});

it("--agreement overrides a domain's own, and refinement judges each direction", () => {
  const file = write("ratio.rules", "(/ (* ?a ?b) ?b) ==> ?a\n(* ?a 0) ==> (/ 0 ?a)\n");
  const statuses = (agreement) =>
    json("verify", "-d", "rational", file, "--agreement", agreement).rules.map(({ status }) =>
      status
    ).join();
  assert.deepEqual(["everywhere", "refines", "where-defined"].map(statuses), [
    "invalid,invalid",
    "valid,invalid",
    "valid,valid",
  ]);
  assert.match(
    refused("verify", "-d", "cad", write("c.rules", "(+ ?a ?b) ==> ?a if ?b\n")),
    /no truth values/,
  );
});

describe("machine integers agree with WebAssembly's", () => {
  const ORDER = "clz ctz popcnt add sub mul sdiv udiv srem urem and or xor shl ashr lshr rotl rotr"
    .split(" ");
  const TESTS = "eq ne slt ult sgt ugt sle ule sge uge".split(" ");
  for (const [width, type, first, firstTest] of [[32, 0x7f, 0x67, 0x46], [64, 0x7e, 0x79, 0x51]]) {
    it(`of ${width} bits`, async () => {
      const section = (id, ...bytes) => [id, bytes.length, ...bytes];
      const edges = [0n, 1n, -1n, BigInt(width), -(2n ** BigInt(width - 1))];
      const values = fc.oneof(
        fc.constantFrom(...edges),
        fc.bigInt({ min: edges[4], max: -edges[4] - 1n }),
      );
      for (const [i, name] of [...ORDER, ...TESTS].entries()) {
        const isTest = i >= ORDER.length;
        const body = [
          0,
          0x20,
          0,
          ...i < 3 ? [] : [0x20, 1],
          isTest ? firstTest + i - ORDER.length : first + i,
          0x0b,
        ];
        const bytes = [
          0,
          97,
          115,
          109,
          1,
          0,
          0,
          0,
          ...section(1, 1, 0x60, 2, type, type, 1, isTest ? 0x7f : type),
          ...section(3, 1, 0),
          ...section(7, 1, 1, 102, 0, 0),
          ...section(10, 1, body.length, ...body),
        ];
        const { f } =
          new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes))).exports;
        const ours = machine(width).compile([name, "a:Int", ...i < 3 ? [] : ["b:Int"]], ["a", "b"]);
        const theirs = (input) => {
          try {
            return (isTest ? Boolean : BigInt)(f(...width === 32 ? input.map(Number) : input));
          } catch {
            return undefined;
          }
        };
        await fc.assert(
          fc.property(
            fc.tuple(values, values),
            (input) => assert.equal(ours(input), theirs(input), name),
          ),
          seeded(200),
        );
      }
    });
  }
});
