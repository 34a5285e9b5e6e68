/** Runs each domain's export in the real egglog. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import {
  Costs,
  formatRules,
  loadDomain,
  parseTerm,
  readRules,
  refute,
  Rule,
  Ruleset,
  showTerm,
  Source,
} from "../../mod.ts";
import { ROOT } from "../support/cli.ts";
import { seeded, sortedTerms } from "../support/terms.ts";
import { runEgglog } from "./egglog.ts";

const SMTLIB = `${ROOT}examples/saturating.smt2`;
const RULES = {
  bool: ["(& ?a ?b) <=> (& ?b ?a)", "(~ (~ ?a)) ==> ?a", "?a ==> (| ?a ?a)"],
  bv4: ["(+ ?a ?b) ==> (+ ?b ?a)", "(-- ?a ?a) ==> 0"],
  bv32: ["(* ?a ?b) ==> (* ?b ?a)", "(& ?a ?a) ==> ?a"],
  halide: ["(max ?a ?b) ==> ?b if (< ?a ?b)", "(min ?a ?b) ==> ?a if (< ?a ?b)"],
  rational: ["(+ (+ ?a ?c:const) ?d:const) ==> (+ ?a (+ ?c ?d))", "(* ?a 1) ==> ?a"],
  int: [
    "(== ?a:Int ?a) ==> true",
    "(/ (* ?a ?c:const) ?c) ==> ?a if (!= ?c 0)",
    "(abs ?a) ==> ?a if (<= 0 ?a)",
    "(abs ?a) ==> (max ?a 0) if (<= 0 ?a)",
  ],
  i8: ["(lshr (shl ?x ?c:const) ?c) ==> (and ?x (lshr -1 ?c))"],
  i32: [
    "(add (add ?x ?c:const) ?d:const) ==> (add ?x (add ?c ?d))",
    "(and (or ?x:Int ?c:const) ?d:const) ==> (and ?x ?d) if (eq (and ?c ?d) 0)",
    "(xor ?a:Bool ?a) ==> false",
  ],
  i64: ["(sub ?a ?a) ==> 0", "(and (and ?x:Int ?c:const) ?d:const) ==> (and ?x (and ?c ?d))"],
  trig: ["(sin (~ ?a)) <=> (~ (sin ?a))", "(cos PI) ==> -1"],
  exponential: ["(exp (+ ?a ?b)) <=> (* (exp ?a) (exp ?b))"],
  real: ["(fabs ?a) ==> ?a if (< 0 ?a)", "(* ?a 1) ==> ?a"],
  cad: ["(Scale (Vec3 1 1 1) ?a) ==> ?a"],
  wasm: [
    "(f64.add ?x (f64.const -0)) ==> ?x",
    "(i32.wrap_i64 (i64.extend_i32_s ?x)) ==> ?x",
    "(i32.add (i32.add ?x ?c:const) ?d:const) ==> (i32.add ?x (i32.add ?c ?d))",
  ],
  [SMTLIB]: [
    "(adds (adds ?x ?c:const) ?d:const) ==> (adds ?x (adds ?c ?d))",
    "(not (not ?x)) ==> ?x",
  ],
};

const exported = (rules, options) => formatRules(rules, "egglog", options);

/** What egglog extracts for each term, whose variables are ?x and ?y of the first sort. */
function extracted(rules, terms, options) {
  const { domain } = rules;
  const program = exported(rules, options);
  const datatypes = /^\(datatype.*(\n .*)*/m.exec(program)[0];
  const variable = /\((Var\w*) String/.exec(datatypes)[1];
  const commands = terms.map((term) => {
    const pins = domain.spec.sorts &&
      Object.fromEntries(
        ["?x", "?y"].filter((name) => showTerm(term).includes(name)).map((
          name,
        ) => [name, domain.sorts[0].name]),
      );
    const text = exported(new Ruleset(domain, [new Rule(term, term, undefined, pins)]));
    const both =
      /^\((?:bi)?rewrite (.*)\)$/.exec(text.trim().split("\n").at(-1))[1].split(" :when ")[0];
    const start = both.slice(0, (both.length - 1) / 2).replace(
      /(?<=[ (])[ab](?=[ )])/g,
      (name) => `(${variable} "${new Rule(term, term).variables["ab".indexOf(name)][1]}")`,
    );
    return `(push) (let $t ${start}) (run 4) (extract $t) (pop)`;
  });
  const [[loaded, ...outputs]] = runEgglog([[program, ...commands]]);
  assert.deepEqual(loaded, []);
  return outputs.map((output) => {
    assert.equal(output.error, undefined);
    const result = output.at(-1).replace(/\(Var\w* "(.)"\)/g, "$1");
    const source = new Source(`${datatypes}\n(rewrite ${result} ${result})`, "result.egg");
    return /^[xy]$/.test(result) ? `?${result}` : readRules(source, domain)[0].rule.lhs;
  });
}

describe("an export to egglog", () => {
  for (const [name, texts] of Object.entries(RULES)) {
    it(`runs, keeps values, and reads back: ${name.replace(ROOT, "")}`, async () => {
      const { domain } = await loadDomain(name);
      const rules = Ruleset.of(domain, ...texts);
      const back = readRules(new Source(exported(rules), "rules.egg"), domain);
      assert.deepEqual(
        back.map(({ rule }) => rule.key).sort(),
        [...rules].map(({ key }) => key).sort(),
      );
      if (name === "cad") {
        return assert.deepEqual(runEgglog([[exported(rules), "(run 1)"]])[0][0], []);
      }

      const terms = [...await fc.sample(sortedTerms(domain, ["?x", "?y"], 3), seeded(40))].filter(
        Array.isArray,
      );
      for (const [i, result] of extracted(rules, terms).entries()) {
        const sorts = domain.spec.sorts &&
          { "?x": domain.sorts[0].name, "?y": domain.sorts[0].name };
        assert.equal(
          refute(domain, { lhs: terms[i], rhs: result, sorts }),
          undefined,
          `${showTerm(terms[i])} gave ${showTerm(result)}`,
        );
      }
    });
  }

  it("folds constants, computes, and tests conditions", async () => {
    const cases = {
      i32: [
        ["(add (add ?x 1) 2)", "(add ?x 3)"],
        ["(add ?x (mul 65536 65537))", "(add ?x 65536)"],
        ["(and (or ?x 8) 7)", "(and ?x 7)"],
        ["(and (or ?x 9) 7)", "(and (or ?x 9) 7)"],
      ],
      int: [["(/ (* ?x 3) 3)", "?x"], ["(/ (* ?x 0) 0)", "(/ (* ?x 0) 0)"], [
        "(+ ?x (/ -7 2))",
        "(+ ?x -4)",
      ]],
      rational: [["(+ (+ ?x (/ 1 2)) (/ 1 3))", "(+ ?x 5/6)"]],
      wasm: [["(i32.add (i32.add ?x (i32.const 1)) (i32.const 2))", "(i32.add ?x (i32.const 3))"]],
    };
    for (const [name, pairs] of Object.entries(cases)) {
      const rules = Ruleset.of((await loadDomain(name)).domain, ...RULES[name]);
      assert.deepEqual(
        extracted(rules, pairs.map(([term]) => parseTerm(term))).map(showTerm),
        pairs.map(([, result]) => result),
      );
    }
  });

  it("has the costs", async () => {
    const rules = Ruleset.of((await loadDomain("i32")).domain, "(udiv ?x 8) <=> (lshr ?x 3)");
    const cheapest = (operators) =>
      showTerm(
        extracted(rules, [parseTerm("(udiv ?x 8)")], { costs: new Costs({ operators }) })[0],
      );
    assert.equal(cheapest({ udiv: 25 }), "(lshr ?x 3)");
    assert.equal(cheapest({ lshr: 25 }), "(udiv ?x 8)");
  });
});
