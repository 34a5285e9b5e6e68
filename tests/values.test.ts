import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { checkDomain, defineDomain, derive, explore, machine, rational, Ruleset } from "../mod.ts";
import { rule, seeded } from "./support/terms.ts";

describe("values", () => {
  it("are compared as a plain structural comparison does", async () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(null, 0, -0, NaN, 1, "1", 1n, "null", "", true, "1,1"),
        fc.array(tie("value"), { maxLength: 2 }),
        fc.array(fc.constantFrom(1, "1", 2), { maxLength: 2 }).map((items) => new Set(items)),
        tie("value").map((item) => new Map([["k", item]])),
        tie("value").map((item) => ({ k: item })),
      ),
    }));
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(value, value, fc.boolean(), async (a, other, copies) => {
        const b = copies ? structuredClone(a) : other;
        const domain = defineDomain({
          name: "two",
          values: [a, b],
          operators: { f: { arity: 1, evaluate: () => a }, g: { arity: 1, evaluate: () => b } },
        });
        const { status } = await rule(domain, "(f ?x) ==> (g ?x)").validate(domain);
        assert.equal(status, isDeepStrictEqual(a, b) ? "valid" : "invalid");
        seen.add(status);
      }),
      seeded(600),
    );
    assert.equal(seen.size, 2);
  });

  it("that cannot be compared are refused, with the remedy", () => {
    assert.throws(
      () => defineDomain({ name: "f", values: [() => 1], operators: {} }),
      /give "fingerprint"/,
    );
  });

  it("give the same rules whether one is null or a string", async () => {
    const rulesWith = (missing) =>
      explore(
        defineDomain({
          name: "maybe",
          values: [missing, 0, 1],
          constants: ["N", "0"],
          literal: (text) => new Map([["N", missing], ["0", 0]]).get(text),
          operators: { or: { arity: 2, evaluate: (a, b) => a === missing ? b : a } },
        }),
        { atoms: 3 },
      );
    assert.equal(String(await rulesWith(null)), String(await rulesWith("N")));
    assert.match(String(await rulesWith(null)), /\(or N \?a\)/);
    assert.ok([...await rulesWith(null)].every(({ variables }) => variables.length > 0));
  });

  it("keep the spelling of a literal that does not print as it reads", async () => {
    const pairs = defineDomain({
      name: "pairs",
      values: [[0, 0], [0, 1], [1, 0], [1, 1]],
      constants: ["E"],
      literal: (text) => text === "E" ? [1, 1] : undefined,
      operators: { both: { arity: 2, evaluate: (a, b) => [a[0] * b[0], a[1] * b[1]] } },
    });
    assert.match(String(await explore(pairs, { atoms: 3 })), /\(both (E \?a|\?a E)\) <=> \?a/);
  });

  it("that print alike are found by the check of a domain", async () => {
    const blurred = defineDomain({
      name: "b",
      values: [1, 2],
      show: () => "n",
      operators: { id: { arity: 1, evaluate: (a) => a } },
    });
    assert.match((await checkDomain(blurred)).problems[0], /both print as n/);
  });
});

it("a false goal is not derived, though valid rules reach it through a term with no value", () => {
  const strict = machine(32).withAgreement("everywhere");
  const rules = Ruleset.of(strict, "(mul ?a 0) ==> 0");
  const { derived, counterexample } = derive(rules, rule(strict, "(mul (udiv 1 ?x) 0) ==> 0"));
  assert.deepEqual([derived, counterexample.witness], [false, { "?x": "0" }]);
});

it("minimize keeps a set from which all follows, and of which nothing can go", async () => {
  const given = Ruleset.of(
    rational,
    "(* (+ ?x ?y) (+ ?z ?w)) ==> (* (+ ?y ?x) (+ ?z ?w))",
    "(+ ?x ?y) ==> (+ ?y ?x)",
    "(+ (+ ?x 0) ?y) ==> (+ ?y ?x)",
    "(+ 0 ?x) ==> ?x",
    "(+ ?x 0) ==> ?x",
    "(* (* ?x 1) (+ ?y 0)) ==> (* ?x ?y)",
    "(* ?x 1) ==> ?x",
  );
  const kept = await given.minimize();
  const derivesAll = (rules) => [...given].every((goal) => rules.canDerive(goal));
  assert.ok(kept.size === 3 && derivesAll(kept));
  assert.ok([...kept].every((one) => !derivesAll(kept.filter((other) => other !== one))));
});
