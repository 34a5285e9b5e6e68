// Facts in the real egglog: computed on literals, and otherwise left to the user's analysis.

import assert from "node:assert/strict";
import { it } from "node:test";
import { formatRules, int, machine, Ruleset } from "../../mod.ts";
import { runEgglog } from "./egglog.ts";

const TRUE = '(LitBool "true")';
const holds = (output) => !output.error;

for (const domain of [machine(32), machine(64), int]) {
  it(`egglog computes the facts of ${domain.name}`, () => {
    const values = [...domain.sorts[0].corners, 3n, -3n, 12n];
    const pairs = values.flatMap((a) => values.map((b) => [a, b]));
    const cases = domain.spec.inputOnly.flatMap((name) => {
      const { arity, evaluate } = domain.operators.find((operator) => operator.name === name);
      const head = name[0].toUpperCase() + name.slice(1).replace("-", "");
      return (arity === 1 ? values.map((a) => [a]) : pairs).map((args) => ({
        term: `(${head} ${args.map((arg) => `(Num ${arg})`).join(" ")})`,
        isTrue: evaluate(...args),
        // egglog has no number for an unsigned 64-bit value with its top bit set, nor for 2^63.
        mayBeOpen: domain.name === "i64" && /nuw-mul|divides/.test(name) &&
          args.some((arg) => arg < 0n || arg > 2n ** 62n),
      }));
    });
    const [[loaded, added, ran, ...checks]] = runEgglog([[
      formatRules(Ruleset.of(domain, "(abs (abs ?a)) ==> (abs ?a)"), "egglog"),
      cases.map(({ term }) => term).join("\n"),
      "(run 2)",
      ...cases.map(({ term }) => `(check (= ${term} ${TRUE}))`),
    ]]);
    assert.deepEqual([loaded, added, ran].filter((output) => output.error), []);
    const wrong = cases.filter(({ isTrue, mayBeOpen }, i) =>
      holds(checks[i]) ? !isTrue : isTrue && !mayBeOpen
    );
    assert.deepEqual(wrong.map(({ term }) => term), []);
  });
}

it("a fact about a variable waits for the user's analysis", () => {
  const rules = Ruleset.of(
    machine(32),
    "(ult (add ?x ?c:const) ?d:const) ==> (ult ?x (sub ?d ?c)) if (and (nuw-add ?x ?c) (nuw-sub ?d ?c))",
  );
  const test = (bound) => `(Ult (Add (Var "x") (Num 5)) (Num ${bound}))`;
  const check = (bound) => `(check (= ${test(bound)} (Ult (Var "x") (Num ${bound - 5}))))`;
  const [[, , before, , known, outOfRange]] = runEgglog([[
    formatRules(rules, "egglog"),
    `${test(9)} ${test(4)} (run 4)`,
    check(9),
    `(union (Nuwadd (Var "x") (Num 5)) ${TRUE}) (run 4)`,
    check(9),
    check(4),
  ]]);
  assert.deepEqual([before, known, outOfRange].map(holds), [false, true, false]);
});
