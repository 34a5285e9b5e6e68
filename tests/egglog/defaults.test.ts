/**
 * With each domain's default rules, every term that an e-graph makes equal to a starting term has that
 * term's value wherever it has one. The e-graphs are our own, and the real egglog.
 */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { RING } from "../../domains/math/ring.ts";
import { suffixOf } from "../../engine/formats/writers/egglog_literals.ts";
import { compareResults, hasValue, refutes } from "../../engine/language/comparison.ts";
import { valueAt } from "../../engine/language/evaluate.ts";
import {
  applied,
  isLiteralVariable,
  labelledTerm,
  mapLeaves,
  showExpr,
  variablesIn,
} from "../../engine/language/expr.ts";
import { Instance, instancesOf } from "../../engine/language/instances.ts";
import { Refuter } from "../../engine/language/refuter.ts";
import { Sampler } from "../../engine/language/sampler.ts";
import { hasAllTraits } from "../../engine/language/traits.ts";
import { extractAll, termOfNode } from "../../engine/rewrite/saturation/extract.ts";
import { MutableGraph } from "../../engine/rewrite/saturation/mutable_graph.ts";
import { saturate, Scheduler } from "../../engine/rewrite/saturation/scheduler.ts";
import { builtin, formatRules, parseTerm, Ruleset, showTerm, simplify } from "../../mod.ts";
import { synthesized } from "../support/default_rules.ts";
import { runEgglog } from "./egglog.ts";
import { egglogTerms } from "./egglog_terms.ts";

const BRANCHES = ["(if (+ x (fabs x)) ?a ?b)", "(if x ?b (/ ?a x))", "(if (- x 1) ?b (/ 0 0))"];

/** By domain, what the drawn terms are put into: untaken branches with no value, and sorts under limits. */
const FRAMES = {
  bool: [],
  bv4: [],
  halide: [],
  int: [],
  i32: [],
  wasm: [],
  cad: [],
  trig: [],
  rational: BRANCHES,
  exponential: [...BRANCHES, "(if (+ x (fabs x)) (exp (log x)) (+ ?a (fabs x)))"],
  real: [
    "(if (< 0 x) ?a:Real ?b)",
    "(if (== x 1) (/ 0 0) ?b)",
    "(if (< 0 x) (* (sqrt x) (sqrt x)) (+ ?a (fabs x)))",
  ],
  sql: ["(limit 1 ?a)", "(union-all (limit 1 (sort e ?a)) ?b)", "(offset 1 (sort e ?a))"],
};

const TERMS = 24;
const MOST_ATOMS = 22;
const VARIANTS = 40;

/**
 * Terms on which rules fire: left sides and operators, over a pool of a few leaves and the terms so far.
 * A small pool makes subterms repeat, so that a merge in one part shows in another.
 */
function* drawnTerms(domain, rules) {
  const { random } = new Sampler(1);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const leftSides = [...rules].map((rule) => pick(instancesOf(domain, rule)).lhs);
  const operators = domain.operators.filter(({ arity, evaluate }) => arity > 0 && evaluate)
    .map((one) => applied(one, one.takes.map((sort, i) => domain.fresh(i, sort))));
  const frames = FRAMES[domain.name].map((text) => domain.resolve([parseTerm(text)])[0]);
  const sorting = domain.name === "sql" ? domain.resolve([parseTerm("(sort e r)")]) : [];
  const literals = (sort) =>
    (domain.spec.constants ?? []).filter((text) => domain.reading(text).sorts.includes(sort))
      .map((text) => domain.leaf(domain.label(text, sort)));
  const atoms = (sort) => ["x", "y"].map((name) => domain.variable(name + suffixOf(sort), sort));
  while (true) {
    const made = [...sorting];
    const filler = (variable) => {
      const { sort } = variable;
      const own = made.filter((term) => term.sort === sort);
      if (literals(sort).length > 0 && (isLiteralVariable(variable) || random() < 0.15)) {
        return pick(literals(sort));
      }
      if (own.length > 0 && random() < 0.6) return random() < 0.7 ? own.at(-1) : pick(own);
      return pick(atoms(sort));
    };
    const steps = [random() < 0.5 ? operators : leftSides, leftSides, frames];
    for (const pattern of steps.filter((list) => list.length > 0).map(pick)) {
      const fillers = new Map();
      made.push(
        mapLeaves(
          pattern,
          (leaf) => leaf.isPattern ? fillers.getOrInsertComputed(leaf, filler) : leaf,
        ),
      );
    }
    if (made.at(-1).atoms <= MOST_ATOMS) yield made.at(-1);
  }
}

/** A term, with the sample inputs at which it has a value. */
function caseOf(domain, term) {
  const variables = variablesIn(term);
  const inputs = [...new Refuter(domain).samples(new Instance(term, term))].filter((input) =>
    hasAllTraits(domain, variables, input) && hasValue(valueAt(term, variables, input))
  );
  return { term, variables, inputs, values: inputs.map((at) => valueAt(term, variables, at)) };
}

/** Holds each case's equal terms against the evaluator. There must be some, or this would show nothing. */
function assertValuesKept(cases, equalTerms) {
  let others = 0;
  for (const [i, { term, variables, inputs, values }] of cases.entries()) {
    for (const other of equalTerms[i]) {
      others += showExpr(other) !== showExpr(term);
      const isWrong = (input, row) =>
        refutes(
          compareResults(values[row], valueAt(other, variables, input), term.sort),
          "refines",
        );
      assert.ok(!inputs.some(isWrong), `${showExpr(term)} became ${showExpr(other)}`);
    }
  }
  assert.ok(others >= TERMS / 3, `only ${others} other terms`);
}

/** A term for each e-node in the class of the starting term. */
function equalInOurs(domain, rules, term) {
  const graph = MutableGraph.scratch(domain);
  const [root] = graph.start([term], undefined, { rules, valued: [term] });
  saturate(graph, rules, Scheduler.simple({ iterations: 4, nodes: 1500, matches: 200 }));
  const [nodes, eclass] = [graph.nodes(), graph.store.find(root)];
  const best = extractAll(domain, nodes);
  return nodes.filter((node) => node.eclass === eclass).slice(0, VARIANTS)
    .map((node) => termOfNode(domain, node, best));
}

/** The same in egglog. Where the export has marks, every second term is marked as having a value. */
function equalInEgglog(rules, terms) {
  const { write, readVariants } = egglogTerms(rules.domain);
  const program = formatRules(rules, "egglog");
  const step = program.includes("(ruleset marks)") ? "(saturate marks) (run)" : "(run)";
  const commands = terms.map((term, i) => {
    const isMarked = program.includes("(relation has-value ") && i % 2 === 0;
    const marking = isMarked ? `(has-value${suffixOf(term.sort)} $t)` : "";
    return `(push) (let $t ${write(term)}) ${marking}
      (run-schedule (repeat 3 ${step})) (extract $t ${VARIANTS}) (pop)`;
  });
  const [outputs] = runEgglog([[...program.split(/\n(?=\()/), ...commands]]);
  assert.deepEqual(outputs.filter(({ error }) => error), []);
  return outputs.slice(-terms.length).map((output) => readVariants(output.at(-1)));
}

for (const name of Object.keys(FRAMES)) {
  describe(`the default rules of ${name} keep a term's value`, () => {
    const { domain } = builtin(name);
    const prepare = () => {
      const priors = name === "trig" || name === "exponential" ? RING : [];
      const rules = Ruleset.of(domain, synthesized(name)).union(Ruleset.of(domain, ...priors));
      const drawn = drawnTerms(domain, rules).map((term) => caseOf(domain, term))
        .filter(({ inputs }) => inputs.length > 0).take(3 * TERMS).toArray();
      const cases = drawn.slice(0, TERMS);
      return { rules, drawn, cases, terms: cases.map(({ term }) => term) };
    };

    it("in our e-graph", () => {
      const { rules, cases, terms } = domain.once(prepare);
      const list = [...rules];
      assertValuesKept(cases, terms.map((term) => equalInOurs(domain, list, term)));
    });

    // `simplify` gives one term, which is often the starting one, so it needs more cases.
    it("in simplify", () => {
      const { rules, drawn } = domain.once(prepare);
      const results = drawn.map(({ term }) => {
        const start = showTerm(labelledTerm(term));
        const result = simplify(rules, start, { iterations: 3, nodes: 500, parts: false }).term;
        // The sorts of the result's variables are those that they have in the term.
        return domain.resolve([labelledTerm(term), result]).slice(1);
      });
      assertValuesKept(drawn, results);
    });

    it("in egglog", () => {
      const { rules, cases, terms } = domain.once(prepare);
      assertValuesKept(cases, equalInEgglog(rules, terms));
    });
  });
}
