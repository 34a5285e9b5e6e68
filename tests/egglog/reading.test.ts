/** Holds our reading of generated programs against what egglog does with them. */

import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { validateAll } from "../../engine/jobs/validate.ts";
import { int, machine, Names, readRules, Source } from "../../mod.ts";
import { runEgglog } from "./egglog.ts";

const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
const DATATYPE = "(datatype E (Num i64) (Add E E) (Sub E E) (Max E E))";
const show = (term) => Array.isArray(term) ? `(${term.map(show).join(" ")})` : String(term);

const small = fc.integer({ min: -2, max: 3 });
const operand = fc.oneof(fc.constantFrom("j", "k"), fc.constantFrom("j", "k"), small);
const call = (names) => fc.tuple(fc.constantFrom(...names.split(" ")), operand, operand);
const number = fc.oneof(operand, call("+ - * / % min max"));
const fact = fc.tuple(fc.constantFrom("<", "<=", ">", "=", "!="), number, operand);
const programs = fc.record({
  root: fc.constantFrom("Max", "Max", "Add", "Sub"),
  extra: fc.constantFrom(undefined, undefined, "_", "z", "a"),
  // Whether z is a global, and whether that has gone out of scope again.
  prelude: fc.constantFrom("", "(let z (Num 0))", "(push) (let z (Num 0)) (pop)"),
  result: fc.oneof(
    number,
    fc.constantFrom("j", "k"),
    fc.constantFrom(["+", "j", "k"], ["max", "j", "k"]),
  ),
  facts: fc.array(fact, { maxLength: 2 }),
});

const leftSide = ({ root, extra }, j, k, other = extra) => {
  const pair = [root, ["Num", j], ["Num", k]];
  return extra ? ["Add", pair, other] : pair;
};
const textOf = (program) =>
  `${DATATYPE}\n${program.prelude}\n(rewrite ${show(leftSide(program, "j", "k"))} (Num r) ` +
  `:when (${[["=", "r", program.result], ...program.facts].map(show).join(" ")}))`;

for (const [domain, names, edges] of [[int, "", []], [machine(64), "Max = smax", [LEAST, MOST]]]) {
  it(`in ${domain.name}, egglog merges different values with a rule exactly if we refute it`, async () => {
    const wrap = (value) => edges.length > 0 ? BigInt.asIntN(64, value) : value;
    const valueOf = ([op, a, b]) => {
      if (op === "Num") return BigInt(a);
      const [x, y] = [valueOf(a), valueOf(b)];
      return wrap(op === "Add" ? x + y : op === "Sub" ? x - y : x > y ? x : y);
    };
    const cases = [...await fc.sample(programs, { seed: 24, numRuns: 150 })].map((program) => {
      const entries = readRules(new Source(textOf(program), "rules.egg"), domain, {
        names: new Names(domain).read(new Source(names)),
      });
      assert.equal(entries.length, 1);
      return { program, rule: entries[0].rule };
    });
    const verdicts = await validateAll(domain, cases.map(({ rule }) => rule), {
      jobs: 1,
      effort: 0.1,
    });
    const numbers = [-3n, -1n, 0n, 1n, 2n, 5n, ...edges];
    const tried = cases.flatMap(({ program }, i) => {
      const { status, witness } = verdicts[i];
      // A fact such as (= k 2) leaves a variable out of the rule, and so out of its witness.
      const valuesOf = (name) =>
        witness[name] ? [witness[name]] : [-2, -1, 0, 1, 2, 3, ...Object.values(witness)];
      const terms = status === "invalid"
        ? valuesOf("?j").flatMap((j) =>
          valuesOf("?k").map((k) =>
            leftSide(program, j, k, ["Num", witness[`?${program.extra}`] ?? 0])
          )
        )
        : numbers.flatMap((j) =>
          numbers.flatMap((k) =>
            (program.extra ? [0, 4] : [0]).map((n) => leftSide(program, j, k, ["Num", n]))
          )
        );
      return status === "unknown" ? [] : [{ program, status, terms }];
    });
    const outputs = runEgglog(tried.map(({ program, terms }) => [
      textOf(program),
      ...terms.map((term) => `(push) (let $t ${show(term)}) (run 1) (extract $t) (pop)`),
    ]));

    let fired = 0;
    for (const [i, { program, status, terms }] of tried.entries()) {
      assert.deepEqual(outputs[i].filter(({ error }) => error), [], textOf(program));
      const results = outputs[i].slice(1).map((printed) =>
        /^\(Num (-?\d+)\)$/.exec(printed.at(-1))?.[1]
      );
      const wrong = terms.filter((term, k) =>
        results[k] !== undefined && BigInt(results[k]) !== valueOf(term)
      );
      assert.equal(
        wrong.length > 0,
        status === "invalid",
        `${status}: ${textOf(program)} on ${show(wrong[0] ?? terms[0])}`,
      );
      if (status === "valid" && results.some(Boolean)) fired++;
    }
    assert.ok(
      fired >= 5 && tried.filter(({ status }) => status === "invalid").length >= 30,
      `${fired} valid rules fired`,
    );
  });
}
