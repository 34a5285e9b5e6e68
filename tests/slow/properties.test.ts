/** Checks that need no foresight: seeded values and rules, of which nothing is known in advance. */

import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import {
  builtin,
  BUILTIN_NAMES,
  checkDomain,
  checkTermination,
  ConflictError,
  defineDomain,
  domainFromSmtLib,
  int,
  learn,
  machine,
  Ruleset,
  showTerm,
  simplify,
} from "../../mod.ts";
import { THEORIES } from "../../engine/smt/smtlib/theories.ts";
import { generalized, seeded, sortedTerms } from "../support/terms.ts";

it("the solver and the evaluator agree in every built-in domain", async () => {
  for (const name of [...BUILTIN_NAMES, "i8", "i64"]) {
    assert.deepEqual((await checkDomain(builtin(name).domain)).problems, [], name);
  }
});

it("they agree on every function of every theory", async () => {
  const sorts = ["Bool", "Int", "Real", "(_ BitVec 5)", "Float16"];
  const heads = (
    name,
  ) => [
    name,
    `${name} RNE`,
    ...["3", "3 1", "5 11"].flatMap((i) => [`(_ ${name} ${i})`, `(_ ${name} ${i}) RTZ`]),
  ];
  const missing = [];
  for (const name of THEORIES.keys()) {
    const forms = heads(name).flatMap((head) =>
      sorts.flatMap((sort) =>
        ["a", "a b", "a b c"].flatMap((args) =>
          [
            ...sorts,
            "(_ BitVec 1)",
            "(_ BitVec 3)",
            "(_ BitVec 8)",
            "(_ BitVec 10)",
            "(_ BitVec 15)",
          ].map((gives) =>
            `(define-fun f (${
              args.split(" ").map((arg) => `(${arg} ${sort})`).join(" ")
            }) ${gives} (${head} ${args}))`
          )
        )
      )
    );
    const domains = forms.flatMap((text) => {
      try {
        return [domainFromSmtLib(text)];
      } catch {
        return [];
      }
    });
    if (domains.length === 0) missing.push(name);
    for (
      const domain of Map.groupBy(domains, ({ operators }) => operators[0].takes[0].name).values()
        .map(([first]) => first)
    ) {
      assert.deepEqual((await checkDomain(domain)).problems, [], domain.solver.prelude);
    }
  }
  // It takes three vectors of different widths, and the floats' own tests have it.
  assert.deepEqual(missing, ["fp"]);
});

it("a value that does not come back from a model is a problem", async () => {
  const sorts = {
    ...int.spec.sorts,
    Int: { ...int.spec.sorts.Int, smt: { ...int.spec.sorts.Int.smt, read: () => 0n } },
  };
  const { problems } = await checkDomain(defineDomain({ ...int.spec, sorts }));
  assert.deepEqual(problems, ["1 comes back in a model as 1, which is read as 0"]);
});

for (const domain of [int, machine(16)]) {
  it(`loops, simplify and learn end on random rules of ${domain.name}`, async () => {
    const constants = ["0", "2", "3", "true"];
    const patterns = sortedTerms(domain, ["?x", "?c", "?c"], 2, { constants });
    const rules = fc.tuple(patterns, patterns).map(([lhs, rhs]) => generalized(lhs, rhs))
      .filter(Boolean)
      .map((rule) => rule.with({ consts: rule.variables.slice(1) }));
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(fc.array(rules, { minLength: 1, maxLength: 3 }), async (some) => {
        const prior = new Ruleset(domain, some);
        const term = showTerm(some[0].lhs).replace("?a", "y").replaceAll("?a", "y").replaceAll(
          "?b",
          "3",
        );
        seen.add(checkTermination(domain, some).status);
        simplify(prior, term, { scheduler: "greedy" });
        try {
          simplify(prior, term);
          await learn(domain, [term], { prior, jobs: 1 });
        } catch (error) {
          // Random rules are mostly false, and saying so is an end too.
          assert.ok(error instanceof ConflictError || /rules merge/.test(error.message), error);
        }
      }),
      seeded(40),
    );
    assert.ok(seen.size > 1, "the rules are all alike");
  });
}
