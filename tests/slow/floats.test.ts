import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { sampleInputs } from "../../engine/language/sampler.ts";
import { apply } from "../../engine/language/operator.ts";
import { Solver } from "../../engine/prove/solver.ts";
import { explainVerdict } from "../../engine/internal.ts";
import {
  checkDomain,
  defineDomain,
  domainFromSmtLib,
  FloatFormat,
  parseTerm,
  refute,
  repair,
  Ruleset,
  showTerm,
  simplify,
  Source,
  wasm,
} from "../../mod.ts";
import { rule } from "../support/terms.ts";
import { instruction, OPCODES } from "../support/wasm_engine.ts";

const { HALF, SINGLE, DOUBLE } = FloatFormat;
const status = async (domain, text) => (await rule(domain, text).validate(domain)).status;

describe("a float format", () => {
  it("prints the shortest decimal that reads back", () => {
    const shown = [0.1, 1 / 3, -0, NaN, -Infinity, SINGLE.largest, SINGLE.smallest].map((value) =>
      SINGLE.show(Math.fround(value))
    );
    assert.deepEqual(shown, ["0.1", "0.33333334", "-0", "nan", "-inf", "3.4028235e+38", "1e-45"]);
    for (let bits = 0n; bits < 0x7c00n; bits += 7n) {
      assert.equal(HALF.toBits(HALF.parse(HALF.show(HALF.fromBits(bits)))), bits);
    }
  });

  it("rounds a literal once", () => {
    // As a double this is exactly the tie, which would then go down to 1.
    assert.equal(SINGLE.parse("1.00000005960464477539062500001"), 1 + 2 ** -23);
    assert.deepEqual(
      ["0x1.8p1", "5e-324", "2e-324", "1e309", "1x"].map((text) => DOUBLE.parse(text)),
      [3, 5e-324, 0, undefined, undefined],
    );
  });
});

describe("wasm", () => {
  it("has every numeric instruction, or says why not", () => {
    const own = [...Object.keys(wasm.spec.operators), ...Object.keys(wasm.spec.leftOut)];
    assert.deepEqual(own.sort(), [...OPCODES.keys()].sort());
    assert.throws(
      () => rule(wasm, "(f64.copysign ?x ?x) ==> ?x"),
      /left out of wasm: it can see the bits of a NaN/,
    );
  });

  it("evaluates as the engine does", () => {
    for (const operator of wasm.operators) {
      const run = instruction(operator);
      for (const input of sampleInputs(operator.takes, 200, 1500)) {
        assert.equal(apply(operator, [...input]), run(input), `${operator.name} at ${input}`);
      }
    }
  });

  it("means in SMT what the engine computes", async () => {
    using solver = new Solver({});
    for (const operator of wasm.operators) {
      const run = instruction(operator);
      const facts = sampleInputs(operator.takes, 150, operator.arity === 1 ? 200 : 30).map(
        (input) => {
          const [args, result] = [
            input.map((value, i) => operator.takes[i].spec.smt.literal(value)),
            run(input),
          ];
          const defined = operator.smtDefined?.(args, []) ?? "true";
          return result === undefined
            ? `(not ${defined})`
            : `(and ${defined} (= ${operator.smt(...args)} ${
              operator.gives.spec.smt.literal(result)
            }))`;
        },
      );
      assert.equal(
        (await solver.check(`(assert (not (and ${facts.join(" ")})))`, 0)).status,
        "unsat",
        operator.name,
      );
    }
  });

  it("tells the zeros apart, and prints them exactly", async () => {
    const verdict = await rule(wasm, "(f64.add ?x (f64.const 0)) ==> ?x").validate(wasm);
    assert.match(
      explainVerdict(verdict),
      /\?x = \(?f64.const -0\)? the left side is \(?f64.const 0/,
    );
    assert.equal(await status(wasm, "(f64.add ?x (f64.const -0)) ==> ?x"), "valid");
    assert.equal(
      await status(wasm, "(f32.demote_f64 (f64.convert_i64_u ?x)) ==> (f32.convert_i64_u ?x)"),
      "invalid",
    );
  });

  it("may remove a trap, unless the agreement is everywhere", async () => {
    const text = "(i32.div_u ?x ?x) ==> (i32.const 1)";
    assert.deepEqual([
      await status(wasm, text),
      await status(wasm.withAgreement("everywhere"), text),
    ], ["valid", "invalid"]);
  });

  it("folds, computes, and does not take 1 and 2 for a true conjunction", () => {
    const rules = Ruleset.of(
      wasm,
      "(i64.add (i64.add ?x (i64.const ?c)) ?d:const) ==> (i64.add ?x (i64.add ?c ?d))",
      "(select ?x ?y (i32.and ?p ?q)) ==> ?x if (i32.and ?p ?q)",
    );
    const simplified = (term, options) => showTerm(simplify(rules, term, options).term);
    assert.equal(
      simplified("(i64.add (i64.add x (i64.const 0x10)) (i64.trunc_f32_s (f32.const -2.5)))"),
      "(i64.add x (i64.const 14))",
    );
    assert.equal(
      simplified("(i32.eqz (select x y (i32.and p q)))", { assume: ["p", "q"] }),
      "(i32.eqz (select x y (i32.and p q)))",
    );
  });

  it("repairs with: is not NaN, is not zero, is finite", async () => {
    const condition = async (text) =>
      showTerm((await repair(wasm, rule(wasm, text))).rule.condition);
    assert.equal(await condition("(f32.le ?x ?x) ==> (i32.const 1)"), "(f32.eq ?x ?x)");
    assert.equal(await condition("(f32.add ?x (f32.const 0)) ==> ?x"), "(f32.ne ?x (f32.const 0))");
    const isFinite = wasm.compile(parseTerm(await condition("(f32.sub ?x ?x) ==> (f32.const 0)")), [
      "?x",
    ]);
    for (const x of [0, -0, 1.5, 2 ** 127, -(2 ** 127), Infinity, -Infinity, NaN]) {
      assert.equal(isFinite([x]) === 1n, Number.isFinite(x), `${x}`);
    }
  });
});

describe("floats in SMT-LIB", () => {
  const language = (text) => domainFromSmtLib(new Source(text, "floats.smt2"));

  it("evaluate as Z3 has them", async () => {
    const bodies = [
      ..."add sub mul div".split(" ").map((name) => `(fp.${name} RNE a b)`),
      ..."rem min max".split(" ").map((name) => `(fp.${name} a b)`),
      "(fp.fma roundNearestTiesToEven a b (fp.neg a))",
      "(fp.sqrt RNE (fp.abs a))",
      "(ite (< (fp.to_real a) 0.3) a b)",
      "(fp.roundToIntegral RNE a)",
      "(fp.roundToIntegral RTZ a)",
      "((_ to_fp 5 11) RTZ (fp.mul RNE ((_ to_fp 8 24) RNE a) ((_ to_fp 8 24) RNE 0.1)))",
      "((_ to_fp 5 11) RNE ((_ fp.to_sbv 8) RTZ a))",
      "((_ to_fp_unsigned 5 11) RTZ ((_ fp.to_ubv 16) RNE a))",
      "(ite (= a b) (_ -zero 5 11) (fp #b0 #b01111 #b0000000001))",
      ..."Normal Subnormal Zero Infinite NaN Negative Positive".split(" ").map((name) =>
        `(ite (fp.is${name} a) a ((_ to_fp 5 11) #x3c00))`
      ),
      ..."eq lt leq gt geq".split(" ").map((name) => `(ite (fp.${name} a b) a (_ +oo 5 11))`),
    ];
    const domain = language(
      bodies.map((body, i) => `(define-fun f${i} ((a Float16) (b Float16)) Float16 ${body})`).join(
        "\n",
      ),
    );
    assert.deepEqual((await checkDomain(domain)).problems, []);
  });

  it("prove and refute", async () => {
    const domain = language("(define-fun add ((a Float32) (b Float32)) Float32 (fp.add RNE a b))");
    assert.deepEqual([
      await status(domain, "(add ?x -0) ==> ?x"),
      await status(domain, "(add ?x 0) ==> ?x"),
    ], ["valid", "invalid"]);
  });

  it("refuse other ways to round", () => {
    const adding = (mode) => () =>
      language(`(define-fun add ((a Float64)) Float64 (fp.add ${mode} a a))`);
    assert.throws(adding("RTP"), /1:\d+: RTP is not supported: rounding is RNE/);
    assert.throws(adding("RTZ"), /RTZ is not supported in fp.add/);
    assert.throws(
      () => language("(define-fun f ((m RoundingMode)) Bool true)"),
      /RoundingMode is not supported/,
    );
  });
});

it("a TypeScript domain of numbers tells -0 from 0, and takes NaN for NaN", () => {
  const domain = defineDomain({
    name: "doubles",
    corners: [0, -0, 1, NaN],
    literal: (text) => text === "0" ? 0 : undefined,
    operators: { "+": { arity: 2, evaluate: (a, b) => a + b } },
  });
  assert.deepEqual(refute(domain, rule(domain, "(+ ?x 0) ==> ?x")).witness, { "?x": "-0" });
  assert.equal(refute(domain, rule(domain, "(+ ?x ?y) ==> (+ ?y ?x)")), undefined);
});

it("a repair is a condition that a person would write", async () => {
  const high = (shift) =>
    `(i32.wrap_i64 (i64.shr_u (i64.mul (i64.extend_i32_u ?a) (i64.extend_i32_u ?b)) ${shift}))`;
  const conditionOf = async (text) =>
    showTerm((await repair(wasm, rule(wasm, text))).rule.condition);
  assert.equal(
    await conditionOf(`${high("?c:const")} ==> ${high("(i64.const 32)")}`),
    "(i64.eq (i64.and ?c (i64.const 63)) (i64.const 32))",
  );
});
