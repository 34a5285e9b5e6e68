import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { sufficientRules } from "../engine/internal.ts";
import {
  bool,
  bv,
  derive,
  fastForward,
  fastForwardNaive,
  halide,
  inferRules,
  Metric,
  rational,
  recursiveRules,
  Ruleset,
  trig,
  Workload,
} from "../mod.ts";
import { PAPER_WORKLOADS } from "../recipes/trig.ts";
import { lines, rule, seeded, signature, terms } from "./support/terms.ts";

const derivesAll = (rules, targets) => [...targets].every((target) => rules.canDerive(target));

describe("rulesets", () => {
  it("count directions, and rules that differ only in names once", () => {
    const rules = Ruleset.of(
      halide,
      "(+ ?a 0) <=> ?a",
      "(+ ?x 0) ==> ?x",
      "(+ ?a ?b) <=> (+ ?b ?a)",
    );
    assert.equal(rules.size, 3);
    assert.deepEqual(lines(rules), ["(+ ?a 0) <=> ?a", "(+ ?a ?b) ==> (+ ?b ?a)"]);
  });

  it("partition by a test that may wait, which filter refuses", async () => {
    const rules = Ruleset.of(bool, "(& ?a ?a) ==> ?a", "(& ?a ?b) ==> ?a");
    const parts = await rules.partition((r) => r.isValid(bool));
    assert.deepEqual(parts.map(lines), [["(& ?a ?a) ==> ?a"], ["(& ?a ?b) ==> ?a"]]);
    assert.throws(() => rules.filter((r) => r.isValid(bool)), /use partition/);
  });

  it("know that commutativity saturates, and associativity does not", () => {
    const saturates = (text) => rule(halide, text).isSaturating(halide);
    assert.ok(saturates("(+ ?x ?y) ==> (+ ?y ?x)") && saturates("?x ==> (min ?x ?x)"));
    assert.ok(!saturates("(+ ?x (+ ?y ?z)) ==> (+ (+ ?x ?y) ?z)") && !saturates("?x ==> (+ ?x 0)"));
  });
});

describe("derivability", () => {
  const [a, b, c] = ["(- ?x)", "(* ?x -1)", "(- 0 ?x)"];

  it("derives a ==> b from b ==> a only when both sides are seeded", () => {
    const [rules, goal] = [Ruleset.of(halide, `${b} ==> ${a}`), rule(halide, `${a} ==> ${b}`)];
    assert.ok(rules.canDerive(goal, { mode: "lhs-rhs" }));
    assert.deepEqual(derive(rules, goal, { mode: "lhs" }), { derived: false, stop: "saturated" });
  });

  it("takes one iteration from both sides where it takes two from the left", () => {
    const [rules, goal] = [
      Ruleset.of(halide, `${a} ==> ${b}`, `${b} <=> ${c}`),
      rule(halide, `${a} ==> ${c}`),
    ];
    assert.ok(rules.canDerive(goal, { iterations: 1 }));
    assert.ok(!rules.canDerive(goal, { iterations: 1, mode: "lhs" }));
    assert.ok(rules.canDerive(goal, { iterations: 2, mode: "lhs" }));
  });

  it("reports a merge of constants as a conflict, not as a derivation", () => {
    const rules = Ruleset.of(rational, "(/ ?a ?a) ==> 1", "(/ 0 ?a) ==> 0");
    assert.deepEqual(derive(rules, rule(rational, "(/ 0 0) ==> 1")), {
      derived: false,
      stop: "conflict",
      conflict: ["0", "1"],
    });
    assert.ok(!rules.canDerive(rule(rational, "(/ ?x ?x) ==> 1")));
  });

  it("names only the rules that are needed", () => {
    const needed = ["(+ ?a ?b) ==> (+ ?b ?a)", "(+ ?a 0) ==> ?a"];
    const rules = Ruleset.of(halide, "(* ?a 1) ==> ?a", needed[0], "(- ?a ?a) ==> 0", needed[1]);
    assert.deepEqual(sufficientRules(rules, rule(halide, "(+ 0 ?x) ==> ?x")).map(String), needed);
  });
});

describe("candidates", () => {
  it("pair every two terms with the same values", () => {
    const candidates = Workload.of("a (& a a) (| a a) (~ a)").toEGraph(bool).findCandidates();
    assert.deepEqual(lines(candidates), [
      "(& ?a ?a) <=> ?a",
      "(| ?a ?a) <=> ?a",
      "(| ?a ?a) <=> (& ?a ?a)",
    ]);
  });

  it("match where both terms are defined, and never a term that is defined nowhere", () => {
    const candidates = Workload.of("(/ a a) 1 (/ a 0)").toEGraph(rational).findCandidates();
    assert.deepEqual(lines(candidates), ["(/ ?a ?a) ==> 1"]);
  });

  it("come from the classes that a run merged", () => {
    const before = Workload.of("(+ a 0) (* a 1) b").toEGraph(halide);
    const after = before.eqsat(Ruleset.of(halide, "(+ ?a 0) ==> (* ?a 1)"));
    assert.deepEqual(lines(before.candidatesByDiff(after)), ["(+ ?a 0) <=> (* ?a 1)"]);
  });

  it("need no more samples for many variables than for few", () => {
    const names = Array.from({ length: 40 }, (_, i) => `x${i}`);
    const [forward, backward] = [names, names.toReversed()].map((list) =>
      list.reduce((t, x) => ["+", t, x])
    );
    assert.equal(Workload.from([forward, backward]).toEGraph(halide).findCandidates().size, 1);
  });
});

describe("minimize", () => {
  it("drops only rules that follow from the kept ones, and keeps only valid ones", async () => {
    const workloads = fc.array(terms(["a", "b", "true"], signature(bool), 2), {
      minLength: 5,
      maxLength: 25,
    });
    await fc.assert(
      fc.asyncProperty(workloads, async (list) => {
        const candidates = Workload.from(list).toEGraph(bool).findCandidates();
        const kept = await candidates.union(Ruleset.of(bool, "(-> ?x ?y) ==> (-> ?y ?x)"))
          .minimize();
        assert.ok([...kept].every((r) => candidates.has(r)));
        assert.ok(derivesAll(kept, candidates));
      }),
      seeded(40),
    );
  });

  it("keeps a set from which all follows and none can go, where limits cut chains short", async () => {
    const limits = { iterations: 1 };
    const suffice = (rules, given) => [...given].every((goal) => rules.canDerive(goal, limits));
    const all = [
      ...Workload.of("a (~ (~ a)) (& a a) (OP E E) (~ (OP E E))").plug("OP", "& |")
        .plug("E", "a b (~ a) (& a b)").toEGraph(bool).findCandidates(),
    ];
    await fc.assert(
      fc.asyncProperty(fc.subarray(all, { minLength: 20, maxLength: 30 }), async (some) => {
        const given = new Ruleset(bool, some);
        const kept = await given.minimize([], limits);
        assert.ok(suffice(kept, given));
        for (const { equation } of kept) {
          assert.ok(!suffice(kept.filter((other) => other.equation !== equation), given), equation);
        }
      }),
      seeded(10),
    );
  });

  it("keeps a rule whose reverse a limit on matches puts out of reach", async () => {
    const limits = { iterations: 1, matches: 1 };
    const given = Ruleset.of(
      halide,
      "(min ?a ?b) ==> (- (+ ?a ?b) (max ?a ?b))",
      "(* (min ?a ?b) (min ?c ?d)) <=> (* (- (+ ?a ?b) (max ?a ?b)) (min ?c ?d))",
    );
    const [general, ...directions] = given;
    const alone = new Ruleset(halide, [general]);
    assert.deepEqual(directions.map((goal) => alone.canDerive(goal, limits)), [true, false]);
    assert.equal((await given.minimize([], limits)).size, 3);
    assert.equal((await given.minimize()).size, 1);
  });

  it("with quick, keeps a rule that only later ones derive", async () => {
    const given = Ruleset.of(
      halide,
      "(* (+ ?p ?q) ?r) ==> (* (+ ?q ?p) ?r)",
      "(+ ?p ?q) ==> (+ ?q ?p)",
      "(+ ?p 1) ==> (+ 1 ?p)",
    );
    assert.deepEqual(lines(await given.minimize([], { quick: true })), lines(given).slice(0, 2));
    assert.deepEqual(lines(await given.minimize()), ["(+ ?p ?q) ==> (+ ?q ?p)"]);
  });

  it("keeps a general rule rather than its instance, and nothing that the prior says", async () => {
    const candidates = Ruleset.of(
      halide,
      "(+ ?a 1) ==> (+ 1 ?a)",
      "(+ ?a ?b) ==> (+ ?b ?a)",
      "(* ?a 1) ==> ?a",
    );
    const kept = await candidates.minimize(Ruleset.of(halide, "(* ?x 1) ==> ?x"));
    assert.deepEqual(lines(kept), ["(+ ?a ?b) ==> (+ ?b ?a)"]);
  });
});

describe("strategies", () => {
  it("find one rule for a choice between equals, whichever term comes first", async () => {
    for (const text of ["(if a b b) b", "b (if a b b)"]) {
      assert.deepEqual(lines(await inferRules(rational, Workload.of(text))), [
        "(if ?a ?b ?b) ==> ?b",
      ]);
    }
  });

  it("find no rule where there is none", async () => {
    assert.equal((await inferRules(halide, Workload.of("a (+ a b)"))).size, 0);
    assert.equal((await inferRules(halide, Workload.of())).size, 0);
  });

  it("give rulesets that derive each other when terms and variables come in another order", async () => {
    const [first, second] = await Promise.all(
      [["a b c", "& | ^"], ["z y x", "^ | &"]].map(([variables, binary]) =>
        recursiveRules(bool, { variables, operators: ["~", binary] }, Metric.Atoms, 5)
      ),
    );
    assert.ok(first.size > 10 && derivesAll(first, second) && derivesAll(second, first));
  });

  it("find the true pair in a group that a counterexample splits", async () => {
    // No sample has a = 12345, so all three terms look like 0 at first.
    const outcomes = [];
    const workload = Workload.of("0 (== a 12345) (== 12345 a)");
    const rules = await inferRules(halide, workload, [], { onOutcome: (o) => outcomes.push(o) });
    assert.deepEqual(lines(rules), ["(== ?a 12345) <=> (== 12345 ?a)"]);
    assert.deepEqual(outcomes.find(({ fate }) => fate === "invalid").verdict.witness, {
      "?a": "12345",
    });
  });

  it("do not take a rule of 4 bits for one of 32", async () => {
    const workload = Workload.of("0 (<< a 4)");
    assert.deepEqual([
      (await inferRules(bv(4), workload)).size,
      (await inferRules(bv(32), workload)).size,
    ], [1, 0]);
  });

  it("fast-forward to the sum of angles, which the naive way misses", async () => {
    const goal = rule(trig, "(sin (+ ?a ?b)) ==> (+ (* (cos ?a) (sin ?b)) (* (cos ?b) (sin ?a)))");
    const found = await fastForward(trig, PAPER_WORKLOADS.sums);
    assert.ok(found.has(goal));
    assert.doesNotMatch(String(found), /cis|sqr|\bI\b/);
    assert.ok(!(await fastForwardNaive(trig, PAPER_WORKLOADS.sums)).has(goal));
    assert.deepEqual(lines(await fastForwardNaive(trig, Workload.of("(cos 0) 1"))), [
      "(cos 0) <=> 1",
    ]);
  });
});
