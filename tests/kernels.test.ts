/** The tuned paths, each against the plain evaluator. */

import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { decide } from "../engine/prove/diagrams/decide.ts";
import { contextOf } from "../engine/language/context.ts";
import { Validator } from "../engine/prove/validator.ts";
import { Columns, holdsAt, valueAt } from "../engine/language/evaluate.ts";
import { sortsOf, variablesIn } from "../engine/language/expr.ts";
import { Instance } from "../engine/language/instances.ts";
import { carried, packed } from "../engine/search/kernels/packed.ts";
import { allInputs, sampleInputs } from "../engine/language/sampler.ts";
import { counterexampleQuery, modelValue, weakerConditionQuery } from "../engine/smt/encode.ts";
import { parseQuery } from "../engine/smt/smt_term.ts";
import { builtin, domainFromSmtLib, int, machine, Source, wasm } from "../mod.ts";
import { rule, seeded, sortedTerms } from "./support/terms.ts";

const example = new URL("../examples/saturating.smt2", import.meta.url);
const saturating = domainFromSmtLib(new Source(Deno.readTextFileSync(example)));
const bv4 = builtin("bv4").domain;
const resolved = (domain, ...terms) => domain.resolve(terms);

for (const domain of [machine(8), machine(32), bv4, builtin("bv32").domain, wasm, saturating]) {
  it(`kernels give the plain evaluator's values in ${domain.name}`, () => {
    const words = packed(domain);
    assert.ok(words.operators.some(({ kernel }) => kernel));
    fc.assert(
      fc.property(sortedTerms(domain, ["x", "y"], 3), (text) => {
        const [term] = resolved(domain, text);
        const variables = variablesIn(term);
        const pack = (value, { index }) =>
          value === undefined ? value : words.sorts[index].pack?.(value) ?? value;
        const inputs = sampleInputs(sortsOf(variables), 40, 24);
        const columns = new Columns(
          variables.map((variable) => carried(variable, words)),
          inputs.map((input) => input.map((value, i) => pack(value, variables[i].sort))),
        );
        assert.deepEqual(
          [...columns.of(carried(term, words))],
          inputs.map((input) => pack(valueAt(term, variables, input), term.sort)),
        );
      }),
      seeded(150),
    );
  });
}

it("every operator of i32 has a kernel, and a domain without bit-vectors stays as it is", () => {
  const without = packed(machine(32)).operators.filter(({ arity, kernel }) => arity > 0 && !kernel);
  assert.deepEqual(without.map(({ name }) => name), []);
  assert.equal(packed(int), int);
});

for (const [domain, variables] of [[bv4, ["x", "y"]], [machine(8), ["x"]]]) {
  it(`decision diagrams agree with trying every input in ${domain.name}`, () => {
    const prelude = parseQuery(domain.encoding.prelude ?? "");
    const counts = { sat: 0, unsat: 0 };
    const terms = sortedTerms(domain, variables, 2);
    // Two random terms are seldom equal, so each is also set against itself with one leaf changed.
    const pairs = fc.tuple(terms, terms, fc.constantFrom("0", "1", "x")).chain(([a, b, leaf]) =>
      fc.constantFrom([a, b], [a, JSON.parse(JSON.stringify(a).replace(/"[xy01]"/, `"${leaf}"`))])
    );
    fc.assert(
      fc.property(pairs, (sides) => {
        const instance = new Instance(...resolved(domain, ...sides));
        const answer = decide(counterexampleQuery(domain, instance), prelude, 1e6);
        if (!answer) return;
        counts[answer.status]++;
        const fails = instance.failure(domain.agreement);
        assert.equal(answer.status === "sat", allInputs(instance.takes).some(fails));
        const model = answer.model?.map((value, i) => modelValue(instance.takes[i], value));
        assert.ok(!model || fails(model));
      }),
      seeded(600),
    );
    assert.ok(counts.sat > 50 && counts.unsat > 50, JSON.stringify(counts));
  });
}

it("decision diagrams agree with trying every input on whether a condition is the weakest", () => {
  const counts = { sat: 0, unsat: 0 };
  const [sides, conditions] = [sortedTerms(bv4, ["c", "x"], 2), sortedTerms(bv4, ["c"], 2)];
  fc.assert(
    fc.property(sides, sides, conditions, (lhs, rhs, condition) => {
      const instance = new Instance(...bv4.resolve([lhs, rhs], [condition]));
      const { variables, takes } = instance;
      const others = variables.filter(({ name }) => name === "x");
      const answer = decide(weakerConditionQuery(bv4, instance, others), [], 1e6);
      if (!answer) return;
      counts[answer.status]++;
      const fails = new Instance(instance.lhs, instance.rhs).failure(bv4.agreement, variables);
      const place = variables.findIndex(({ name }) => name === "c");
      const outside = allInputs(takes).filter((input) =>
        !holdsAt(instance.condition, variables, input)
      );
      const byPoint = Map.groupBy(outside, (input) => input[place]);
      assert.equal(answer.status === "unsat", byPoint.values().every((some) => some.some(fails)));
    }),
    seeded(600),
  );
  assert.ok(counts.sat > 30 && counts.unsat > 30, JSON.stringify(counts));
});

it("a search with little effort builds no wide divider, and still settles what needs none", async () => {
  const statusOf = async (domain, text, options) => {
    using validator = new Validator(contextOf(domain, options), "search");
    return (await validator.validate(rule(domain, text))).status;
  };
  const little = { effort: 0.4 };
  const byRewriting = "(f32.div (f32.neg (f32.neg ?a)) ?b) ==> (f32.div ?a ?b)";
  assert.equal(await statusOf(wasm, byRewriting, little), "valid");
  const byLiteral = "(i64.div_u ?a (i64.const 8)) ==> (i64.shr_u ?a (i64.const 3))";
  assert.equal(await statusOf(wasm, byLiteral, little), "valid");
  const needsOne = "(f32.lt (f32.sqrt ?a) (f32.const 0)) ==> (i32.const 0)";
  assert.equal(await statusOf(wasm, needsOne, little), "unknown");
  assert.equal(await statusOf(wasm, needsOne, {}), "valid");
});

it("a sort's width is that of its bit-vector or float", () => {
  assert.deepEqual(wasm.sorts.map(({ width }) => width), [32, 64, 32, 64]);
  assert.deepEqual(int.sorts.map(({ width }) => width), [0, 0]);
});
