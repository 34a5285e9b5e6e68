import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { Validator } from "../../engine/prove/validator.ts";
import { Solver } from "../../engine/prove/solver.ts";
import { contextOf } from "../../engine/language/context.ts";
import { instancesOf, sortedRule } from "../../engine/language/instances.ts";
import { variablesOf } from "../../engine/language/terms/term.ts";
import { defineDomain, Rule, sql } from "../../mod.ts";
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
  assert.ok(proved > 200 && checked > 100, `${proved} proved, ${checked} bounded`);
});
