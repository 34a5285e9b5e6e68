/** The prover of `sql` by itself. A validator would refute a false rule by samples before it asked the prover. */

import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import { Regions } from "../domains/sql/prover/regions.ts";
import { placesAmong } from "../domains/sql/prover/relations.ts";
import { Script } from "../domains/sql/prover/script.ts";
import { constantOf } from "../domains/sql/expressions.ts";
import { ROW_OPERATORS, rowwise } from "../domains/sql/row_operators.ts";
import { NULL_ROW } from "../domains/sql/rows.ts";
import { product } from "../engine/language/signature.ts";
import { instancesOf, sortedRule } from "../engine/language/instances.ts";
import { Solver } from "../engine/prove/solver.ts";
import { Scalar, sql } from "../mod.ts";
import { rule } from "./support/terms.ts";

const solver = new Solver({ rlimit: 200_000 });
after(() => solver[Symbol.dispose]());

const sorted = (text) => instancesOf(sql, rule(sql, text)).map((one) => sortedRule(sql, one));

async function isProved(text) {
  for (const instance of sorted(text)) {
    const scripts = sql.spec.obligations(instance);
    if (typeof scripts === "string") return false;
    for (const script of scripts) {
      if ((await solver.check(script, 0)).status !== "unsat") return false;
    }
  }
  return true;
}

/** For each thing that the prover has to know: a rule that rests on it, and a false rule that is nearly the same. */
const PAIRS = {
  "NULL": [
    "(= ?a:Num ?a) ==> (if (is-null ?a) null true)",
    "(= ?a:Num ?a) ==> true",
  ],
  "division toward zero": [
    "(/ (neg ?a) 2) ==> (neg (/ ?a 2))",
    "(/ (- ?a 2) 2) ==> (- (/ ?a 2) 1)",
  ],
  "copies of a row": [
    "(except-all (union-all ?l ?r) ?r) ==> ?l",
    "(union-all (except-all ?l ?r) ?r) ==> ?l",
  ],
  "the copies in an intersection": [
    "(intersect-all ?r (union-all ?r ?r)) ==> ?r",
    "(intersect-all ?r (distinct ?r)) ==> ?r",
  ],
  "the rows that a projection merges": [
    "(project ?k (union-all ?l ?r)) ==> (union-all (project ?k ?l) (project ?k ?r))",
    "(project ?k (distinct ?r)) ==> (distinct (project ?k ?r))",
  ],
  "rows with no match": [
    "(join left ?p (filter ?q ?l) ?r) ==> (filter ?q (join left ?p ?l ?r))",
    "(join full ?p (filter ?q ?l) ?r) ==> (filter ?q (join full ?p ?l ?r))",
  ],
  "the columns that are there": [
    "(filter ?p (project ?k ?r)) ==> (project ?k (filter ?p ?r))",
    "(project ?k (filter ?p ?r)) ==> (filter ?p (project ?k ?r))",
  ],
  "a group with no keys": [
    "(exists (group ?k ?f ?r)) ==> (exists ?r) if (nonempty ?k)",
    "(exists (group ?k ?f ?r)) ==> (exists ?r)",
  ],
  "what an aggregate sees": [
    "(group ?k ?f (union-all ?l ?r)) ==> (group ?k ?f (union-all ?r ?l))",
    "(group ?k ?f (union-all ?r ?r)) ==> (group ?k ?f ?r)",
  ],
  "keys": [
    "(distinct (sort ?e ?r)) ==> ?r if (unique ?e ?r)",
    "(distinct (sort ?e ?r)) ==> ?r if (not-null ?e ?r)",
  ],
  "NULL in a subquery": [
    "(in ?a ?b ?r) ==> (coalesce (in ?a ?b ?r) (if (is-null ?a) null false)) if (not-null ?b ?r)",
    "(in ?a ?b ?r) ==> (coalesce (in ?a ?b ?r) (if (is-null ?a) null false))",
  ],
  "the key of a sort": [
    "(sort (+ ?a ?b) ?r) ==> (sort (+ ?b ?a) ?r)",
    "(sort (- ?a ?b) ?r) ==> (sort (- ?b ?a) ?r)",
  ],
  "a table's order, which only a rule about bags may lose": [
    "(filter true ?r) ==> (union-all ?r (empty ?r))",
    "(filter true ?r) ==> (sort 0 ?r)",
  ],
  "a sort's order, which no rule may lose": [
    "(distinct (sort ?e ?r)) ==> (sort ?e (distinct ?r))",
    "(sort ?e (distinct ?r)) ==> (distinct (sort ?e ?r))",
  ],
  "a limit's free choice of rows": [
    "(union-all (limit ?n ?l) ?r) ==> (union-all ?r (limit ?n ?l))",
    "(limit ?n ?r) ==> (intersect-all (limit ?n ?r) (limit ?n ?r))",
  ],
  "a negative count": [
    "(empty (limit ?n ?r)) ==> (empty (limit (+ ?n 1) ?r))",
    "(empty (limit ?n ?r)) ==> (empty (limit (- ?n 1) ?r))",
  ],
  "an error in a branch": [
    "(/ ?a ?b) ==> (if (<> ?b 0) (/ ?a ?b) null)",
    "(if (<> ?b 0) (/ ?a ?b) null) ==> (/ ?a ?b)",
  ],
  "an error that coalesce passes over": [
    "(coalesce 1 ?a) ==> (coalesce 1 (/ ?a 0))",
    "(coalesce null (* ?a null)) ==> (coalesce null (/ ?a 0))",
  ],
  "an error at a row that a filter drops": [
    "(filter ?p (filter (is-null (% ?a ?b)) ?r)) ==> (filter (is-null (% ?a ?b)) (filter ?p ?r))",
    "(filter (is-null (% ?a ?b)) (filter ?p ?r)) ==> (filter ?p (filter (is-null (% ?a ?b)) ?r))",
  ],
  "the kinds of join": [
    "(join ?t ?p (empty ?l) ?r) ==> (empty (join ?t ?p ?l ?r)) if (and (<> ?t right) (<> ?t full))",
    "(join ?t ?p (empty ?l) ?r) ==> (empty (join ?t ?p ?l ?r)) if (<> ?t right)",
  ],
};

describe("the prover of sql knows of", () => {
  for (const [subject, [right, wrong]] of Object.entries(PAIRS)) {
    it(subject, async () => {
      assert.equal(await isProved(right), true, right);
      assert.equal(await isProved(wrong), false, wrong);
    });
  }
});

describe("regions", () => {
  const [{ lhs: join }] = sorted("(join inner ?p (filter ?q ?l) ?r) ==> ?l");
  const [, p, { args: [q, l] }, r] = join.args;
  const regions = new Regions([join]);
  const before = regions.all;
  for (const need of regions.needs(join)) regions.assume(need);

  it("lose the one that the sides of a join would share", () => {
    assert.equal(before.length, 4);
    assert.equal(regions.all.length, 3);
    assert.deepEqual(regions.list(regions.of(l) & regions.of(r)), []);
  });

  it("know what an expression may read", () => {
    assert.equal(regions.meets({ what: q, within: regions.of(l) }), true);
    assert.equal(regions.meets({ what: p, within: regions.of(l) }), false);
    assert.equal(regions.meets({ what: p, within: regions.of(join) }), true);
  });

  it("are matched one to one when they repeat", () => {
    assert.deepEqual(placesAmong([2, 2, 2, 1], [1, 2, 2]), [1, 2, -1, 0]);
  });
});

it("no name from a rule gets into the prover's script", () => {
  const [script] = sql.spec.obligations(sorted("(filter ?zebra ?yak) ==> ?yak")[0]);
  assert.doesNotMatch(script, /zebra|yak/);
});

it("each operator on rows means the same to the prover as to the evaluator", async () => {
  const data = {
    Num: [null, -7, 0, 2].map((n) => n === null ? n : Scalar.of(n)),
    Truth: [null, true, false],
  };
  const term = (datum) =>
    datum === null ? "null" : datum === true ? "yes" : datum === false ? "no" : ["num", datum.smt];
  for (const [name, { signature }] of Object.entries(ROW_OPERATORS)) {
    const script = new Script([]);
    const takes = signature.split(" ->")[0].split(" ").map((sort) => data[sort] ?? data.Num);
    const claims = product(takes).map((args) => [
      "=",
      [script.operator(name), ...args.map(term)],
      term(rowwise(name, ...args.map(constantOf)).at(NULL_ROW, "SQLite")),
    ]);
    const { status } = await solver.check(script.proving(["and", ...claims]), 0);
    assert.equal(status, "unsat", name);
  }
});
