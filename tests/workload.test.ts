import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { recursiveWorkloads } from "../engine/paper/grammar.ts";
import { inputLimits } from "../engine/internal.ts";
import {
  Filter,
  grammarTerms,
  iterMetric,
  measure,
  Metric,
  parseTerm,
  showTerm,
  Workload,
} from "../mod.ts";
import { PAPER_WORKLOADS } from "../recipes/trig.ts";
import { workspace } from "./support/cli.ts";
import { denote } from "./support/naive.ts";
import { seeded, terms } from "./support/terms.ts";

const texts = (workload) => workload.force().map(showTerm);
const { path } = workspace();

describe("the paper's examples", () => {
  it("plugs each occurrence independently", () => {
    const plugged = Workload.of("X (foo X X)").plug("X", "1 y");
    assert.deepEqual(texts(plugged), [
      "1",
      "y",
      "(foo 1 1)",
      "(foo 1 y)",
      "(foo y 1)",
      "(foo y y)",
    ]);
  });

  it("measures (+ a b) as 3 atoms, 1 list and depth 2", () => {
    assert.deepEqual(Object.values(Metric).map((metric) => measure(metric, parseTerm("(+ a b)"))), [
      3,
      1,
      2,
    ]);
  });

  it("takes (+ a b c) for canonical, and not (+ b a c)", () => {
    const workload = Workload.of("(+ a b c) (+ b a c) (+ a c)").filter(Filter.Canon("a", "b", "c"));
    assert.deepEqual(texts(workload), ["(+ a b c)"]);
  });

  it("has the trigonometric workloads' sizes", () => {
    const sizes = Object.values(PAPER_WORKLOADS).map((workload) => workload.force().length);
    assert.deepEqual(sizes, [22, 52, 118, 13, 57, 373, 287]);
  });
});

describe("workloads", () => {
  it("hold each term once", () => {
    assert.equal(Workload.of("a b x").union("c x d d").force().length, 5);
  });

  it("match a repeated pattern variable only with equal terms", () => {
    const workload = Workload.of("(f (+ a a)) (f (+ a b)) (+ (g a) (g a))").filter(
      Filter.Contains("(+ ?x ?x)"),
    );
    assert.deepEqual(texts(workload), ["(f (+ a a))", "(+ (g a) (g a))"]);
  });

  it("count binary trees by the Catalan numbers", () => {
    const trees = iterMetric(Workload.of("x (f E E)"), "E", Metric.Lists, 8);
    assert.equal(trees.force().length, 1 + 1 + 2 + 5 + 14 + 42 + 132 + 429 + 1430);
  });

  it("never build the part of a product that a size bound rules out", () => {
    const sizes = iterMetric(Workload.of("x (f E)"), "E", Metric.Atoms, 40);
    const wide = Workload.of("(g E E E E E E E E E E)").plug("E", sizes);
    assert.equal(wide.filter(Filter.MetricLt(Metric.Atoms, 13)).force().length, 11);
  });

  it("push an exclusion into what is plugged", () => {
    const many = Workload.of("x (bad D D D)").plug("D", "0 1 2 3 4 5 6 7 8 9");
    const product = Workload.of("(g E E E E)").plug("E", many);
    assert.deepEqual(texts(product.filter(Filter.Not(Filter.Contains("bad")))), ["(g x x x x)"]);
  });

  it("refuse 10^12 terms, and name the flag", () => {
    const huge = Workload.of(`(f ${"D ".repeat(12)})`).plug("D", "0 1 2 3 4 5 6 7 8 9");
    assert.throws(() => huge.force(), /--max-terms/);
    const grammar = { variables: "a b c", operators: ["-", "+ * min max"] };
    assert.throws(() => grammarTerms(grammar, Metric.Atoms, 25).force(), /--max-terms/);
  });

  it("from a grammar are refused by their exact count, before any term is built", () => {
    const usual = inputLimits.terms;
    try {
      for (const operators of [["-"], ["", "+"], ["- !", "+ *", "if"], ["", "", "", "f"]]) {
        const grammar = { variables: "a b", constants: "0", operators };
        inputLimits.terms = usual;
        inputLimits.terms = grammarTerms(grammar, Metric.Atoms, 6).force().length;
        assert.equal(recursiveWorkloads(grammar, Metric.Atoms, 6).length, 6);
        inputLimits.terms--;
        assert.throws(() => recursiveWorkloads(grammar, Metric.Atoms, 6), /--max-terms/);
      }
    } finally {
      inputLimits.terms = usual;
    }
  });

  it("come back from a file as they were", () => {
    const workload = Workload.from([["f", "two words", "a"], "b"]);
    workload.toFile(path("terms.txt"));
    assert.deepEqual(Workload.fromFile(path("terms.txt")).force(), workload.force());
  });

  it("mean what the paper's equations say, however they are optimized", async () => {
    const atoms = (term) => [term].flat(Infinity);
    const sizes = {
      atoms: (term) => atoms(term).length,
      lists: (term) => showTerm(term).split("(").length - 1,
      depth: (term) => typeof term === "string" ? 1 : 1 + Math.max(...term.map(sizes.depth)),
    };
    const bound = fc.tuple(fc.constantFrom("atoms", "lists", "depth"), fc.nat(7));
    const { filter } = fc.letrec((tie) => ({
      filter: fc.oneof(
        { maxDepth: 2 },
        bound.map(([m, n]) => ({ data: Filter.MetricLt(m, n), holds: (t) => sizes[m](t) < n })),
        bound.map(([m, n]) => ({ data: Filter.MetricEq(m, n), holds: (t) => sizes[m](t) === n })),
        fc.constantFrom("a", "f", "X", "(g a)")
          .map((part) => ({
            data: Filter.Contains(part),
            holds: (t) => showTerm(t).includes(part),
          })),
        tie("filter").map((f) => ({ data: Filter.Not(f.data), holds: (t) => !f.holds(t) })),
        fc.tuple(tie("filter"), tie("filter"), fc.boolean()).map(([f, g, and]) => ({
          data: (and ? Filter.And : Filter.Or)(f.data, g.data),
          holds: (t) => and ? f.holds(t) && g.holds(t) : f.holds(t) || g.holds(t),
        })),
      ),
    }));
    const set = fc.record({
      set: fc.array(terms(["a", "b", "X", "Y"], [["f", 2], ["g", 1]], 1), {
        minLength: 1,
        maxLength: 3,
      }),
    });
    const tree = (depth) =>
      depth === 0 ? set : fc.oneof(
        fc.record({ union: fc.tuple(tree(depth - 1), set) }),
        fc.record({ filter, of: tree(depth - 1) }),
        fc.record({
          templates: tree(depth - 1),
          target: fc.constantFrom("X", "Y"),
          fillers: tree(depth - 1),
        }),
      );
    const build = (w) =>
      w.set
        ? Workload.from(w.set)
        : w.union
        ? build(w.union[0]).union(build(w.union[1]))
        : w.filter
        ? build(w.of).filter(w.filter.data)
        : build(w.templates).plug(w.target, build(w.fillers));
    await fc.assert(
      fc.property(fc.record({ filter, of: tree(2) }), (workload) => {
        assert.deepEqual(texts(build(workload)).sort(), denote(workload).map(showTerm).sort());
      }),
      seeded(1500),
    );
  });
});

it("a workload can be built up by thousands of unions", () => {
  let all = Workload.of();
  for (let i = 0; i < 3000; i++) all = all.union(`(f ${i % 2500})`);
  assert.equal(all.force().length, 2500);
});
