import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { contextOf } from "../engine/language/context.ts";
import { Solver } from "../engine/prove/solver.ts";
import { Validator } from "../engine/prove/validator.ts";
import { KnuthBendixOrder } from "../engine/rewrite/greedy/order.ts";
import { builtin, checkTermination, defineDomain } from "../mod.ts";
import { rule } from "./support/terms.ts";

const [i8, i32] = [builtin("i8").domain, builtin("i32").domain];

describe("verify", () => {
  it("proves what a search proves by a decision diagram", async () => {
    const text = "(rotr (rotr ?x ?m) ?n) ==> (rotr ?x (add ?n ?m))";
    assert.equal((await rule(i32, text).validate(i32)).status, "valid");
  });

  it("proves what a repair proves with twice the effort, whatever Z3's limit", async () => {
    const text = "(mul ?a (or ?a ?b)) ==> (mul ?a (add (and ?a (not ?b)) ?b))";
    const wide = builtin("i16").domain;
    const seen = new Set<string>();
    for (let rlimit = 1000; !seen.has("valid") && rlimit < 1e7; rlimit *= 2) {
      const domain = defineDomain({ ...wide.spec, solver: { ...wide.spec.solver, rlimit } });
      using search = new Validator(contextOf(domain, { effort: 2 }), "search");
      const { status } = await search.validate(rule(domain, text));
      seen.add(status);
      if (status === "valid") {
        assert.equal((await rule(domain, text).validate(domain)).status, "valid");
      }
    }
    assert.deepEqual([...seen], ["unknown", "valid"]);
  });

  it("gets one answer to a hard query, whatever Z3 was asked before", async () => {
    const factors = (n: number) =>
      `(declare-const v0 (_ BitVec 24)) (declare-const v1 (_ BitVec 24))
       (assert (and (bvult v0 #x000fff) (bvult v1 #x000fff) (= (bvmul v0 v1) (_ bv${n} 24))))`;
    const answerAfter = async (earlier: number[]) => {
      using solver = new Solver({ rlimit: 80_000, tactic: "qfbv" });
      for (const n of earlier) await solver.check(factors(n), 2);
      return await solver.check(factors(720_720), 2);
    };
    const alone = await answerAfter([]);
    assert.equal(alone.status, "sat");
    assert.deepEqual(await answerAfter([5040, 55_440]), alone);
  });

  it("tries the order of greedy rules first", () => {
    const found = checkTermination(i8, [rule(i8, "(sub ?x ?c:const) ==> (add ?x (neg ?c))")]);
    assert.deepEqual([found.status, found.order], ["terminates", String(new KnuthBendixOrder(i8))]);
  });

  it("finds a path order for a deep rule", () => {
    const deep = (leaf: string) => "(clz (ctz ".repeat(25) + leaf + "))".repeat(25);
    const text = `${deep("(mul ?a (add ?b ?c))")} ==> ${deep("(add (mul ?a ?b) (mul ?a ?c))")}`;
    assert.equal(checkTermination(i8, [rule(i8, text)]).status, "terminates");
  });
});
