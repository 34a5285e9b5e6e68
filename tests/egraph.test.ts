import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { onStatement, useScratchDirectory } from "../engine/internal.ts";
import {
  bool,
  ConflictError,
  defineDomain,
  EGraph,
  halide,
  loadEGraph,
  rational,
  Rule,
  Ruleset,
  saveEGraph,
  Scheduler,
  showTerm,
  trig,
  Workload,
} from "../mod.ts";
import { workspace } from "./support/cli.ts";
import { checkInvariants, NaiveEGraph } from "./support/naive.ts";
import { rulesOver, seeded, terms } from "./support/terms.ts";

const { path, directory } = workspace();
const OPERATORS = [["f", 2], ["g", 1], ["h", 3]];
/** No meaning, so that any rule may be applied. */
const free = defineDomain({
  name: "free",
  operators: {
    k: { arity: 0 },
    ...Object.fromEntries(OPERATORS.map(([name, arity]) => [name, { arity }])),
  },
  fastForwarding: { rules: [], exploratory: [], forbidden: [] },
});
const someTerms = fc.array(terms(["a", "b", "k"], OPERATORS, 2), { minLength: 1, maxLength: 8 });
const someRules = fc.array(rulesOver(terms(["?x", "?y", "?x", "k"], OPERATORS, 2)), {
  minLength: 1,
  maxLength: 3,
});
const UNLIMITED = { iterations: Infinity, nodes: Infinity, matches: Infinity };
const AC = Ruleset.of(halide, "(+ ?a ?b) ==> (+ ?b ?a)", "(+ ?a (+ ?b ?c)) ==> (+ (+ ?a ?b) ?c)");
const sum = (n) =>
  Workload.of(Array.from({ length: n }, (_, i) => `x${i}`).reduce((a, b) => `(+ ${b} ${a})`));

/** For each item, the first one in its class. */
const partition = (classes) => classes.map((eclass) => classes.indexOf(eclass));

describe("the SQL engine", () => {
  it("matches, applies and rebuilds as a naive e-graph does", async () => {
    await fc.assert(
      fc.property(someTerms, someRules, (seeds, rules) => {
        const naive = new NaiveEGraph();
        const ids = seeds.map((term) => naive.add(term));
        naive.rebuild();
        let iterations = 0;
        for (; iterations < 4 && naive.nodes.length < 60; iterations++) naive.iterate(rules);
        using start = EGraph.of(free, seeds);
        using result = start.eqsat(rules, Scheduler.simple({ ...UNLIMITED, iterations }));
        checkInvariants(result);
        assert.deepEqual([result.nodeCount, result.classCount], [
          naive.nodes.length,
          naive.classes.length,
        ]);
        assert.deepEqual(
          partition(seeds.map((t) => result.lookup(t))),
          partition(ids.map((id) => naive.find(id))),
        );
      }),
      seeded(300),
    );
  });

  it("skips, among many rules, only the joins that cannot match", async () => {
    const idle = { lhs: ["h", ["h", "c", "c", "c"], "c", "?x"], rhs: "?x" };
    const padding = Array(400).fill(Rule.from(idle));
    const outcome = (seeds, rules, scheduler) => {
      using start = EGraph.of(free, seeds);
      using result = start.eqsat(rules, scheduler);
      return [result.nodeCount, result.classCount, partition(seeds.map((t) => result.lookup(t)))];
    };
    const kinds = fc.constantFrom("simple", "compress");
    // With few operators, nested patterns often match.
    const few = OPERATORS.slice(0, 2);
    const deep = fc.array(terms(["a", "k"], few, 3), { minLength: 3, maxLength: 6 });
    const nested = fc.array(rulesOver(terms(["?x", "?y", "k"], few, 2)), {
      minLength: 3,
      maxLength: 5,
    });
    await fc.assert(
      fc.property(deep, nested, kinds, (seeds, rules, kind) => {
        const scheduler = Scheduler[kind]({ ...UNLIMITED, iterations: 2 });
        assert.deepEqual(
          outcome(seeds, [...padding, ...rules], scheduler),
          outcome(seeds, rules, scheduler),
        );
      }),
      seeded(150),
    );
  });

  it("runs a rule's join only once a merge has put its operators together", () => {
    const texts = ["(f (g ?x) ?y) ==> ?y", "(g (f ?x ?y)) ==> ?x", "(h ?x ?y ?z) ==> (g ?x)"];
    const rules = [...Ruleset.of(free, ...texts)];
    const many = Array(10).fill(rules).flat();
    const joined = new Set();
    using start = EGraph.of(free, [["f", ["h", "a", "a", "a"], "b"], ["g", "b"]]);
    onStatement(({ rule }) => rule && joined.add(rule));
    try {
      start.eqsat(many, Scheduler.simple({ iterations: 1 }));
      assert.deepEqual([...joined], [rules[2].key]);
      using result = start.eqsat(many, Scheduler.simple({ iterations: 2 }));
      assert.deepEqual([...joined], [rules[2].key, rules[0].key]);
      assert.equal(result.lookup(["f", ["g", "a"], "b"]), result.lookup("b"));
    } finally {
      onStatement(undefined);
    }
  });

  it("closes merges under congruence as a naive e-graph does", async () => {
    const small = terms(["a", "b", "c", "k"], OPERATORS, 1);
    await fc.assert(
      fc.property(someTerms, fc.array(fc.tuple(small, small), { maxLength: 4 }), (seeds, pairs) => {
        const naive = new NaiveEGraph();
        const ids = seeds.map((term) => naive.add(term));
        for (const [a, b] of pairs) naive.merge(naive.add(a), naive.add(b));
        naive.rebuild();
        using result = EGraph.of(free, seeds).assume(pairs);
        checkInvariants(result);
        assert.equal(result.classCount, naive.classes.length);
        assert.deepEqual(
          partition(seeds.map((t) => result.lookup(t))),
          partition(ids.map((id) => naive.find(id))),
        );
      }),
      seeded(200),
    );
  });

  it("finds the same when it starts from new rows as when each iteration starts afresh", () => {
    const rules = AC.union(
      Ruleset.of(halide, "(+ ?a 0) ==> (- ?a 1)", "(- (+ ?a ?b) 1) ==> (+ ?a (- ?b 1))"),
    );
    const start = Workload.of("(+ a (+ b (+ c (+ d (+ 0 e)))))").toEGraph(halide);
    let stepwise = start;
    do stepwise = stepwise.eqsat(rules, Scheduler.simple({ ...UNLIMITED, iterations: 1 })); while (
      stepwise.report.stop !== "saturated"
    );
    const atOnce = start.eqsat(rules, Scheduler.simple(UNLIMITED));
    assert.deepEqual([atOnce.nodeCount, atOnce.classCount], [
      stepwise.nodeCount,
      stepwise.classCount,
    ]);
  });

  it("saturates a sum of ten leaves to one class for each subset", () => {
    using result = sum(10).toEGraph(halide).eqsat(AC, Scheduler.simple(UNLIMITED));
    // An e-node for each leaf, and for each ordered split of each subset in two.
    assert.deepEqual([result.nodeCount, result.classCount], [
      3 ** 10 - 2 ** 11 + 1 + 10,
      2 ** 10 - 1,
    ]);
    assert.equal(result.report.stop, "saturated");
  });

  it("runs a few statements however many matches there are", () => {
    const start = Workload.of("(+ V (+ V V))").plug("V", "a b c d e f g h i j").toEGraph(halide);
    let statements = 0;
    onStatement(({ rule }) => statements += rule ? 1 : 0);
    const result = start.eqsat(AC, Scheduler.simple({ iterations: 1 }));
    onStatement(undefined);
    assert.ok(result.lookup("(+ (+ h i) j)") === result.lookup("(+ h (+ j i))"));
    assert.ok(statements > 0 && statements < 10);
  });

  it("gives the same on disk, and leaves no file there", () => {
    const inMemory = sum(6).toEGraph(halide).eqsat(AC, Scheduler.simple(UNLIMITED));
    Deno.mkdirSync(path("scratch"));
    useScratchDirectory(path("scratch"));
    using onDisk = sum(6).toEGraph(halide).eqsat(AC, Scheduler.simple(UNLIMITED));
    useScratchDirectory(undefined);
    assert.deepEqual(onDisk.snapshot(), inMemory.snapshot());
    assert.deepEqual([...Deno.readDirSync(path("scratch"))], []);
  });
});

describe("compress", () => {
  it("adds no class, leaves its input alone", async () => {
    await fc.assert(
      fc.property(someTerms, someRules, (seeds, rules) => {
        using start = EGraph.of(free, seeds);
        const before = start.snapshot();
        using result = start.compress(rules, { nodes: 2000 });
        checkInvariants(result);
        assert.ok(result.classCount <= start.classCount && result.nodeCount <= start.nodeCount);
        assert.ok(
          result.nodes().every(({ eclass }) => before.nodes.some((node) => node.eclass === eclass)),
        );
        assert.deepEqual(EGraph.of(free, seeds).snapshot(), before);
        assert.equal(start.classCount, before.nodes.length);
      }),
      seeded(200),
    );
  });

  it("merges what a naive e-graph does, though it never repairs its last iteration", async () => {
    await fc.assert(
      fc.property(someTerms, someRules, (seeds, rules) => {
        // A last iteration leaves out the rules that match everything.
        rules = rules.filter(({ lhs }) => lhs[0] !== "?");
        using start = EGraph.of(free, seeds);
        using settled = start.compress(rules, { iterations: 0 });
        const naive = new NaiveEGraph();
        const all = seeds.flatMap(function parts(term) {
          return typeof term === "string" ? [term] : [term, ...term.slice(1).flatMap(parts)];
        });
        const ids = all.map((term) => naive.add(term));
        partition(all.map((term) => settled.lookup(term)))
          .forEach((first, i) => naive.merge(ids[i], ids[first]));
        naive.rebuild();
        naive.iterate(rules);
        using result = start.compress(rules, { ...UNLIMITED, iterations: 1 });
        assert.deepEqual(
          partition(all.map((term) => result.lookup(term))),
          partition(ids.map((id) => naive.find(id))),
        );
      }),
      seeded(300),
    );
  });

  it("folds constants, and merges by congruence above them, in its last iteration", () => {
    const rules = Ruleset.of(rational, "(- (+ ?a ?b) ?c) ==> (+ ?a (- ?b ?c))");
    const [a, b] = ["(fabs (- (+ x 5) 3))", "(fabs (+ x 2))"];
    const result = Workload.of(a, b).toEGraph(rational).compress(rules, { iterations: 1 });
    assert.equal(result.lookup(a), result.lookup(b));
  });

  it("merges two terms that meet only at a new one", () => {
    const rules = Ruleset.of(free, "(g ?x) ==> (h ?x ?x ?x)", "(f ?x ?x) ==> (h ?x ?x ?x)");
    const result = Workload.of("(g a) (f a a)").toEGraph(free).compress(rules, { iterations: 1 });
    assert.equal(result.lookup("(g a)"), result.lookup("(f a a)"));
    assert.equal(result.lookup("(h a a a)"), undefined);
  });
});

describe("e-graphs", () => {
  it("say which limit stopped a run", () => {
    const stop = (limits) =>
      sum(6).toEGraph(halide).eqsat(AC, Scheduler.simple({ ...UNLIMITED, ...limits })).report.stop;
    assert.deepEqual([{ iterations: 2 }, { nodes: 50 }, { matches: 3 }, {}].map(stop), [
      "iterations",
      "nodes",
      "matches",
      "saturated",
    ]);
  });

  it("extract by the given cost", () => {
    const result = Workload.of("(* a 2)").toEGraph(halide).eqsat(
      Ruleset.of(halide, "(* ?a 2) ==> (+ ?a (+ ?a 0))"),
    );
    let product = 100;
    const noProducts = (op, children) => children.reduce((a, b) => a + b, op === "*" ? product : 1);
    assert.equal(showTerm(result.extract("(* a 2)")), "(* a 2)");
    assert.equal(showTerm(result.extract("(* a 2)", noProducts)), "(+ a (+ a 0))");
    product = 1;
    assert.equal(showTerm(result.extract("(* a 2)", noProducts)), "(* a 2)");
  });

  it("fold constants exactly in rational and trig, and not in halide", () => {
    const folded = Workload.of("(+ (/ 1 3) (/ 1 6)) (/ 1 0)").toEGraph(rational);
    assert.equal(folded.extract("(+ (/ 1 3) (/ 1 6))"), "1/2");
    assert.equal(folded.lookup("2/4"), folded.lookup("1/2"));
    assert.equal(showTerm(folded.extract("(/ 1 0)")), "(/ 1 0)");
    const signed = Workload.of("(- 1 3)").toEGraph(trig);
    assert.equal(signed.lookup("(~ 2)"), signed.lookup("(- 1 3)"));
    assert.equal(Workload.of("(+ 1 1)").toEGraph(halide).lookup("2"), undefined);
  });

  it("name the constants and a rule when two constants merge", () => {
    const rules = Ruleset.of(
      rational,
      "(+ ?a ?b) ==> (+ ?b ?a)",
      "(+ ?a 1) ==> ?a",
      "(* ?a 1) ==> ?a",
    );
    assert.throws(
      () => Workload.of("(+ 2 1)").toEGraph(rational).eqsat(rules),
      (error) =>
        error instanceof ConflictError && `${error.terms}` === "2,3" &&
        error.rule === "(+ ?a 1) ==> ?a",
    );
  });

  it("name the terms and a rule when classes with different samples merge", () => {
    const rules = Ruleset.of(bool, "(& ?a ?b) ==> (| ?a ?b)", "(& ?a ?b) ==> (& ?b ?a)");
    assert.throws(
      () => Workload.of("(& a b) (| a b)").toEGraph(bool).compress(rules),
      /merge \(\| a b\) and \(& a b\), which differ at [^]*by \(& \?a \?b\) ==> \(\| \?a \?b\).*\n.*this rule is false/,
    );
  });

  it("refuse a term that is not of the domain", () => {
    assert.throws(
      () => Workload.of("(min a b c)").toEGraph(halide),
      /"min" takes 2 arguments in halide, but has 3/,
    );
  });

  it("can be saved, loaded and taken further", () => {
    const half = sum(5).toEGraph(halide).eqsat(AC, Scheduler.simple({ iterations: 2 }));
    saveEGraph(half, path("half.db"));
    assert.throws(() => saveEGraph(half, path("half.db")), /holds a run already/);
    assert.throws(() => loadEGraph(bool, path("half.db")), /domain halide, not bool/);
    const loaded = loadEGraph(halide, path("half.db"));
    checkInvariants(loaded);
    assert.deepEqual(loaded.snapshot(), half.snapshot());
    assert.equal(loaded.eqsat(AC, Scheduler.simple(UNLIMITED)).classCount, 2 ** 5 - 1);
    assert.ok(![...Deno.readDirSync(directory)].some(({ name }) => name.startsWith("half.db-")));
  });
});
