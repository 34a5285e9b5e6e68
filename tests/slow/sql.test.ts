import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { Validator } from "../../engine/prove/validator.ts";
import { Solver } from "../../engine/prove/solver.ts";
import { contextOf } from "../../engine/language/context.ts";
import { instancesOf, sortedRule } from "../../engine/language/instances.ts";
import { mapAtoms, variablesOf } from "../../engine/language/terms/term.ts";
import { isEquality, neededTraits } from "../../engine/language/traits.ts";
import { defineDomain, refute, Rule, showTerm, sql } from "../../mod.ts";
import { neighbours, plans } from "../support/plans.ts";
import { seeded } from "../support/terms.ts";

const CONDITIONS = [
  ["within", "?p", "?l"],
  ["apart", "?p", "?r"],
  ["within", "?p", "?k"],
  ["rejects-null", "?p", "?r"],
  ["unique", "?k", "?r"],
  ["not-null", "?a", "?l"],
  ["nonempty", "?k"],
];

it("what the prover proves of all tables, neither samples nor the bounded check refute", async () => {
  const rules = (await fc.sample(fc.tuple(plans(2), fc.nat(), fc.nat()), seeded(2000))).map(
    ([lhs, i, j]) => {
      const fitting = CONDITIONS.filter((fact) =>
        variablesOf(fact).every((name) => variablesOf(lhs).includes(name))
      );
      const others = neighbours(lhs);
      return new Rule(lhs, others[i % others.length], fitting[j % (fitting.length + 1)]);
    },
  );
  // The prover is asked directly, since a validator would first refute most false rules by samples.
  using solver = new Solver({ rlimit: 100_000 });
  using bounded = new Validator(
    contextOf(defineDomain({ ...sql.spec, obligations: undefined }), { effort: 0.03 }),
    "search",
  );
  const isProved = async (instance) => {
    const scripts = sql.spec.obligations(sortedRule(sql, instance));
    if (typeof scripts === "string") return false;
    for (const script of scripts) {
      if ((await solver.check(script, 0)).status !== "unsat") return false;
    }
    return true;
  };
  let [proved, checked] = [0, 0];
  for (const rule of rules) {
    if (!await isProved(instancesOf(sql, rule)[0])) continue;
    const verdict = await bounded.validate(rule);
    assert.notEqual(verdict.status, "invalid", String(rule));
    proved++;
    if (verdict.bounded) checked++;
  }
  assert.ok(proved > 200 && checked > 70, `${proved} proved, ${checked} bounded`);
});

/** Terms for a variable, each of which lacks one trait. */
const AWKWARD = {
  Plan: (r) => ({
    unordered: ["sort", "?key", r],
    repeatable: ["limit", "1", r],
    total: ["filter", [">", ["/", "1", "?divisor"], "0"], r],
  }),
  Num: (e) => ({ total: ["%", e, "?divisor"] }),
  Truth: (p) => ({ total: ["and", p, [">", ["/", "1", "?divisor"], "0"]] }),
};

it("a valid rule holds both ways of terms that lack the traits which it does not ask for", async () => {
  using validator = new Validator(contextOf(sql, { effort: 0.1 }), "proof");
  const bothWays = sql.withAgreement("where-defined");
  // Under a limit, order shows; and beside a union, neither side is more about bags than the other.
  const observed = (plan) => ["distinct", ["limit", "1", plan]];
  let tried = 0;
  for (const [lhs, i] of await fc.sample(fc.tuple(plans(2), fc.nat()), seeded(250))) {
    const others = neighbours(lhs);
    const rule = new Rule(lhs, others[i % others.length]);
    const [instance] = instancesOf(sql, rule);
    if ((await validator.validate(rule)).status !== "valid" || !isEquality(sql, instance)) continue;
    const needed = neededTraits(sql, instance);
    for (const variable of instance.variables) {
      const terms = AWKWARD[variable.sort.name]?.(variable.name) ?? {};
      for (const [trait, term] of Object.entries(terms)) {
        if (needed.some((need) => need.trait === trait && need.variable === variable)) continue;
        const sides = [rule.lhs, rule.rhs].map((side) =>
          mapAtoms(side, (atom) => atom === variable.name ? term : atom)
        ).map((side) => trait === "unordered" ? observed(side) : side);
        for (const [from, to] of [sides, sides.toReversed()]) {
          const counterexample = refute(bothWays, { lhs: from, rhs: to });
          assert.equal(counterexample, undefined, `${rule}, with ${showTerm(term)}`);
        }
        tried++;
      }
    }
  }
  assert.ok(tried > 50, `${tried} tried`);
});
