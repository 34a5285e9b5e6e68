import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { builtin, derive, real, Ruleset, synthesize } from "../../mod.ts";
import { accuracy } from "../../recipes/full/accuracy.ts";
import { RING } from "../../domains/math/ring.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { write, ok, json } = workspace();
import { assertDerives, runRecipe } from "../support/recipes.ts";

describe("the paper's recipes", () => {
  it("bv4 has the reference's workload sizes, and two's complement", async () => {
    const { rules, stages } = await runRecipe("bv4", "paper");
    assert.deepEqual(stages.slice(2).map(({ terms }) => terms), [168, 1074, 16116, 7009]);
    assertDerives(rules, "(- a) ==> (+ (~ a) 1)", "(<< (* a b) c) ==> (* a (<< b c))");
  });

  it("trig gives the paper's identities, with no forbidden operator", async () => {
    const { rules } = await runRecipe("trig", "paper");
    assert.doesNotMatch(String(rules), /cis|sqr|\bI\b/);
    assertDerives(
      rules.union(Ruleset.of(rules.domain, ...RING)),
      "(+ (* (sin a) (sin a)) (* (cos a) (cos a))) ==> 1",
      "(tan (+ PI a)) ==> (tan a)",
      "(cos (+ a b)) ==> (- (* (cos a) (cos b)) (* (sin a) (sin b)))",
    );
  });

  it("rational guarded gives the paper's three guarded rules", async () => {
    const { rules } = await runRecipe("rational", "guarded");
    const guarded = Ruleset.of(
      rules.domain,
      "(/ a a) ==> (if a 1 (/ a a))",
      "(/ 0 a) ==> (if a 0 (/ 0 a))",
      "(+ a b) ==> (if (- a b) (/ (- (* a a) (* b b)) (- a b)) (+ a b))",
    );
    assert.deepEqual([...guarded].map((rule) => rules.has(rule)), [true, true, true]);
  });

  it("cad moves a scaling through a translation", async () => {
    const { rules } = await runRecipe("cad", "paper");
    assertDerives(
      rules,
      "(Scale (Vec3 a b c) (Trans (Vec3 d e f) s)) ==> (Trans (Vec3 (* d a) (* e b) (* f c)) (Scale (Vec3 a b c) s))",
    );
  });
});

describe("the full recipes", () => {
  for (const [name, most] of [["trig", 200], ["exponential", 200], ["halide", 840]]) {
    it(`${name} is the default, is tidy, and derives three in four textbook identities`, async () => {
      assert.equal(Object.keys(builtin(name).recipes)[0], "full");
      const { rules } = await runRecipe(name, "full");
      const list = [...rules];
      assert.ok(list.length <= most);
      assert.ok(
        list.every((rule, i) => i === 0 || rule.variables.length <= list[i - 1].variables.length),
      );
      assert.ok(
        !list.some((a) => list.some((b) => a.equation !== b.equation && a.isInstanceOf(b))),
      );
      const known = name === "halide" ? rules : rules.union(Ruleset.of(rules.domain, ...RING));
      const textbook = Ruleset.fromFile(rules.domain, `${ROOT}bench/textbook/${name}.rules`);
      assert.ok(
        textbook.filter((rule) => known.canDerive(rule, { nodes: 20_000 })).size >=
          0.75 * textbook.size,
      );
    });
  }
});

it("cad says from the left side alone that a cylinder is a stretched unit one", async () => {
  const { rules } = await runRecipe("cad", "full");
  const [goal] = Ruleset.of(
    rules.domain,
    "(Cylinder (Vec3 h r r) p true) ==> (Scale (Vec3 r r h) (Cylinder (Vec3 1 1 1) p true))",
  );
  assert.ok(rules.canDerive(goal, { mode: "lhs" }));
});

it("the rules for accuracy grow a difference, under a guard where they would divide by zero", async () => {
  const { rules } = await synthesize(real, accuracy);
  const wanted = Ruleset.of(
    real,
    "(- a b) ==> (if (!= (+ a b) 0) (/ (- (* a a) (* b b)) (if (!= (+ a b) 0) (+ a b) 1)) (- a b))",
    "(- (/ a b) (/ c d)) ==> (/ (- (* a d) (* b c)) (* b d))",
    "(- (atan a) (atan b)) ==> (atan2 (- a b) (+ 1 (* a b)))",
    "(- a b) ==> (/ (- (* a a) (* b b)) (+ a b))",
  );
  const expansions = Ruleset.of(
    real,
    "(cos (- a b)) ==> (+ (* (cos a) (cos b)) (* (sin a) (sin b)))",
    "(cos (+ a b)) ==> (- (* (cos a) (cos b)) (* (sin a) (sin b)))",
    "(sin (- a b)) ==> (- (* (sin a) (cos b)) (* (cos a) (sin b)))",
    "(sin (+ a b)) ==> (+ (* (sin a) (cos b)) (* (cos a) (sin b)))",
  );
  assert.deepEqual([...expansions].filter((rule) => !rules.has(rule)).map(String), []);
  assert.deepEqual([...wanted].map((rule) => rules.has(rule)), [true, true, true, false]);

  const sharp = rules.union(Ruleset.of(real, "(/ a a) ==> 1", "(/ 0 a) ==> 0"));
  const [opposites] = Ruleset.of(real, "(- x (neg x)) ==> (sin x)");
  assert.notEqual(derive(sharp, opposites, { iterations: 3, nodes: 5000 }).stop, "conflict");
});

it("--both-ways lets trig grow a term into its symmetries, and adds no rule that loses a value", () => {
  const rules = write(
    "trig.rules",
    ok("synth", "--domain", "trig", "--both-ways", "--with-priors"),
  );
  const growing = write(
    "growing.rules",
    "(sin ?x) ==> (sin (- PI ?x))\n(tan ?x) ==> (tan (+ ?x PI))\n",
  );
  assert.equal(
    json("derive", "--domain", "trig", "--rules", rules, "--target", growing, "--mode", "lhs")
      .derived,
    2,
  );
  assert.equal(json("verify", "--domain", "trig", "--agreement", "refines", rules).invalid, 0);
});
