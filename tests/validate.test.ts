import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { proveReal } from "../domains/prover/prove.ts";
import { sampleInputs } from "../engine/language/sampler.ts";
import { smtLiteral, SmtScope } from "../engine/smt/encode.ts";
import { Solver } from "../engine/prove/solver.ts";
import {
  builtin,
  checkDomain,
  defineDomain,
  exponential,
  halide,
  parseTerm,
  Rule,
  showTerm,
  subterms,
  trig,
} from "../mod.ts";
import { BUILTIN_NAMES } from "../recipes/mod.ts";
import { ROOT } from "./support/cli.ts";
import { rule, seeded, signature, terms } from "./support/terms.ts";

const verdictOf = (name, text) => rule(builtin(name).domain, text).validate(builtin(name).domain);

describe("verdicts", () => {
  const CASES = [
    ["bool", "(-> ?a ?b) ==> (| (~ ?a) ?b)", "exhaustive"],
    ["halide", "(/ -1 2) ==> -1", "exhaustive"],
    ["halide", "(- (+ ?a ?b) ?b) ==> ?a", "smt"],
    ["halide", "(/ -1 ?y) ==> (select (< ?y 0) 1 -1)", { "?y": "0" }],
    ["halide", "(/ (- ?a) ?b) ==> (/ ?a (- ?b))", "invalid"],
    ["halide", "(! (! ?x)) ==> ?x", "invalid"],
    ["halide", "(+ ?a 9007199254740993) ==> (+ ?a 9007199254740992)", "invalid"],
    ["halide", "(== ?a -9007199254740993) ==> 0", { "?a": "-9007199254740993" }],
    ["rational", "(/ ?a ?a) ==> 1", { "?a": "0" }],
    ["rational", "(/ ?a ?a) ==> (if ?a 1 (/ ?a ?a))", "normal-form"],
    ["rational", "(abs (- ?a)) ==> (fabs ?a)", "normal-form"],
    ["rational", "(if (+ (* ?a (- ?a 1)) 1) 1 0) ==> 1", "smt"],
    ["rational", "(if (- ?a -355/113) 1 0) ==> 1", { "?a": "-355/113" }],
    ["rational", "(if (- (* ?a ?a) 2) 1 0) ==> 1", "unknown"],
    ["bv4", "(<< ?a 4) ==> 0", "exhaustive"],
    ["bv32", "(<< ?a 4) ==> 0", "invalid"],
    ["bv128", "(+ ?a (~ ?a)) ==> -1", "normal-form"],
    ["bv128", "(* ?a ?b) ==> (* ?b ?a)", "smt"],
    ["bv1", "(+ ?a ?b) ==> (^ ?a ?b)", "exhaustive"],
    ["exponential", "(pow (pow ?a ?b) ?c) ==> (pow ?a (* ?b ?c))", "invalid"],
    ["exponential", "(sqrt (* ?a ?a)) ==> ?a", "invalid"],
    ["exponential", "(pow (* ?a ?b) ?c) ==> (* (pow ?a ?c) (pow ?b ?c))", "normal-form"],
    ["exponential", "(log (- 0 (exp ?a))) ==> ?a", "unknown"],
    [
      "exponential",
      "(- (+ (exp ?a) 100000000000000000000) 100000000000000000000) ==> (exp ?a)",
      "normal-form",
    ],
    ["trig", "(sin ?a) ==> (+ (sin ?a) 1/1000000000)", "invalid"],
    [
      "trig",
      "(* (cos (/ PI 7)) (* (cos (/ (* 2 PI) 7)) (cos (/ (* 3 PI) 7)))) ==> 1/8",
      "normal-form",
    ],
    ["trig", "(tan (/ PI 2)) ==> 0", "unknown"],
    ["trig", "(cis 0) ==> 1", "normal-form"],
    ["trig", "(cos (fabs (- ?a 1))) ==> (cos (- 1 ?a))", "normal-form"],
    ["trig", "(fabs 2) ==> 2", "normal-form"],
    ["exponential", "(exp (log (- ?a 9))) ==> (- ?a 9)", "normal-form"],
    ["cad", "(Sphere 500000000000000.001 ?p) ==> (Sphere 500000000000000.002 ?p)", "invalid"],
    ["int", "(select ?p ?a ?a) ==> ?a", "smt"],
    ["int", "(! (! ?p)) ==> ?p", "exhaustive"],
    ["int", "(/ (* ?a ?b) ?b) ==> ?a if (!= ?b 0)", "smt"],
    ["int", "(< (/ ?a ?c) ?b) ==> (< ?a (* ?b ?c)) if (> ?c 0)", "smt"],
    ["int", "(% ?a 1000) ==> ?a if (== (* ?a 3) 370371)", { "?a": "123457" }],
    ["i32", "(udiv ?a ?a) ==> 1", "smt"],
    ["i32", "(mul ?a 0) ==> (udiv 0 ?a)", { "?a": "0" }],
    ["i8", "(sdiv (neg ?a) -1) ==> ?a", "exhaustive"],
    ["real", "(exp (log ?a)) ==> ?a", "normal-form"],
    ["real", "?a ==> (exp (log ?a))", "invalid"],
    ["real", "?a ==> (exp (log ?a)) if (> ?a 0)", "normal-form"],
    ["real", "(- (* (cosh ?a) (cosh ?a)) (* (sinh ?a) (sinh ?a))) ==> 1", "normal-form"],
    ["real", "(asin (sin ?a)) ==> ?a", "invalid"],
    ["real", "(+ ?a 5) ==> (/ (- (* ?a ?a) 25) (- ?a 5))", { "?a": "5" }],
    ["real", "(fmin ?a (fmax ?b ?c)) ==> ?a if (<= ?a ?b)", "normal-form"],
    ["cad", "(Scale (Vec3 ?a ?a ?a) (Sphere 1 ?p)) ==> (Sphere ?a ?p)", "derived"],
    ["cad", "(Trans ?v (Scale ?w ?s)) ==> (Scale ?w (Trans ?v ?s))", "invalid"],
  ];
  for (const [domain, text, expected] of CASES) {
    it(`${domain}: ${text} is ${JSON.stringify(expected)}`, async () => {
      const verdict = await verdictOf(domain, text);
      assert.deepEqual(
        typeof expected === "object" ? verdict.witness : verdict.how ?? verdict.status,
        expected,
      );
    });
  }

  it("take a term's own E for a variable, and not for the prover's constant", async () => {
    const sum = ["+", "E", ["exp", "20"]];
    const { status } = await new Rule(["fabs", sum], sum).validate(builtin("exponential").domain);
    assert.notEqual(status, "valid");
  });

  it("say unknown, not invalid, when Z3 runs out of work", async () => {
    const hurried = defineDomain({
      ...builtin("bv32").domain.spec,
      smt: { ...builtin("bv32").domain.spec.smt, rlimit: 100 },
    });
    const verdict = await rule(hurried, "(* ?a (| ?a ?b)) ==> (* ?a (+ (& ?a (~ ?b)) ?b))")
      .validate(
        hurried,
      );
    assert.equal(verdict.status, "unknown");
  });

  it("take an error of Z3 for a fault, never for a verdict", async () => {
    const plus = { arity: 2, evaluate: (a, b) => a + b, smt: (a, b) => `(plus ${a} ${b})` };
    const broken = defineDomain({ ...halide.spec, operators: { plus } });
    await assert.rejects(
      rule(broken, "(plus ?a ?b) ==> (plus ?b ?a)").validate(broken),
      /Z3 answered.*error/s,
    );
  });
});

describe("evaluators and SMT encodings", () => {
  for (const name of ["bool", "bv4", "bv32", "bv128", "rational", "halide"]) {
    it(`agree on random terms of ${name}`, async () => {
      const { domain } = builtin(name);

      const variables = ["?a", "?b", "?c"];
      const inputs = fc.constantFrom(...sampleInputs(Array(3).fill(domain.sorts[0]), 100, 100));
      using solver = new Solver(domain.solver);
      await fc.assert(
        fc.asyncProperty(
          terms([...variables, ...domain.spec.constants], signature(domain), 3),
          inputs,
          async (term, input) => {
            const expected = domain.compile(term, variables)(input);
            const scope = new SmtScope(domain, variables.map((name) => domain.leaf(name)));
            const { value, defined } = scope.encode(domain.exprOf(term));
            const claim = expected === undefined
              ? ["not", defined]
              : ["and", defined, ["=", value, smtLiteral(domain.sorts[0], expected)]];
            assert.equal(
              (await solver.check([["assert", scope.at(input, ["not", claim])]], 0)).status,
              "unsat",
            );
          },
        ),
        seeded(150),
      );
    });
  }

  it("pass the check that users' domains get", async () => {
    for (const name of BUILTIN_NAMES) {
      assert.deepEqual((await checkDomain(builtin(name).domain)).problems, [], name);
    }
  });
});

/** Plain floating point, sharing nothing with the domains. NaN is "undefined, or too close to tell". */
function approximate(term, input) {
  if (typeof term === "string") {
    const [n, d = 1] = term.split("/");
    return input[term] ?? (term === "PI" ? Math.PI : n / d);
  }
  const [a, b] = term.slice(1).map((arg) => approximate(arg, input));
  const away = (x) => Math.abs(x) < 1e-5 ? NaN : x;
  const clear = (x) => x === 0 ? x : away(x);
  const value = Number.isNaN(a) || Number.isNaN(b) ? NaN : {
    "+": () => a + b,
    "-": () => a - b,
    "*": () => a * b,
    "/": () => a / away(b),
    "~": () => -a,
    "tan": () => Math.sin(a) / away(Math.cos(a)),
    "log": () => Math.log(away(a)),
    "fabs": () => Math.abs(a),
    "sqrt": () => Math.sqrt(clear(a)),
    "cbrt": () => Math.cbrt(clear(a)),
    "pow": () => a === 0 && !(away(b) > 0) ? NaN : clear(a) ** b,
  }[term[0]]?.() ?? Math[term[0]](a);
  return Math.abs(value) < 1e6 ? value : NaN;
}

function differs(lhs, rhs) {
  const points = [-2, -1, -0.7, 0, 0.5, 1, 1.3, 2, 3];
  return points.some((x) =>
    points.some((y) =>
      [-1, 0.5, 2].some((z) => {
        const [l, r] = [lhs, rhs].map((side) => approximate(side, { "?x": x, "?y": y, "?z": z }));
        return Math.abs(l - r) > 1e-6 * (1 + Math.abs(l));
      })
    )
  );
}

for (
  const [domain, prove, leaves] of [[trig, proveReal, ["PI"]], [exponential, proveReal, []]]
) {
  describe(`the prover of ${domain.name}`, () => {
    const identities = Deno.readTextFileSync(`${ROOT}bench/textbook/${domain.name}.rules`).split(
      "\n",
    )
      .filter((line) => line.includes("==>")).map((line) => line.split(" ==> ").map(parseTerm));
    const operators = signature(domain).filter(([name]) => name !== "if" && name !== "sqr");
    const atoms = ["?x", "?y", "0", "1", "-1", "2", "1/2", ...leaves];

    it("proves every textbook identity", () => {
      assert.deepEqual(
        identities.filter(([lhs, rhs]) => prove(lhs, rhs) !== true).map(showTerm),
        [],
      );
    });

    it("proves no false near miss", async () => {
      let refuted = 0;
      const change = fc.tuple(
        fc.constantFrom(...identities),
        fc.nat(),
        fc.nat(),
        terms(atoms, operators, 1),
      );
      await fc.assert(
        fc.property(change, ([identity, place, choice, replacement]) => {
          const lists = subterms(identity).slice(1).filter(Array.isArray);
          const target = lists[place % lists.length];
          const others = operators.filter(([, arity]) => arity === target.length - 1);
          const changed = choice % 2
            ? target.with(0, others[choice % others.length][0])
            : target.with(-1, replacement);
          const rewrite = (term) =>
            term === target ? changed : typeof term === "string" ? term : term.map(rewrite);
          const [lhs, rhs] = rewrite(identity);
          if (!differs(lhs, rhs)) return;
          refuted++;
          assert.notEqual(prove(lhs, rhs), true, showTerm([lhs, rhs]));
        }),
        seeded(1500),
      );
      assert.ok(refuted > 700);
    });

    it("proves no false rule between random terms that agree on positive inputs", async () => {
      const pool = await fc.sample(terms(atoms, operators, 3), seeded(6000));
      const key = (term) => approximate(term, { "?x": 1.37, "?y": 0.61 }).toPrecision(9);
      const groups = [...Map.groupBy(pool, key)].filter(([value]) => value !== "NaN").map((
        [, group],
      ) => group);
      const pairs = groups.flatMap((group) =>
        group.slice(1, 40).map((term, i) => [term, group[i]])
      );
      const proved = pairs.filter(([lhs, rhs]) => prove(lhs, rhs) === true);
      assert.ok(proved.length > 500);
      assert.deepEqual(proved.filter(([lhs, rhs]) => differs(lhs, rhs)).map(showTerm), []);
    });
  });
}
