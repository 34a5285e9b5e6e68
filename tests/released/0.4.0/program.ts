// A user's program that follows the manual of release 0.4.0, and uses every name and member that it
// shows. It must type-check and run on every later release, unless the changelog has an upgrade step.

import assert from "node:assert/strict";
import {
  astSize,
  audit,
  bool,
  builtin,
  BUILTIN_NAMES,
  bv,
  cad,
  checkDomain,
  checkTermination,
  conditionalWorkloads,
  ConflictError,
  Costs,
  defineDomain,
  derive,
  type Domain,
  domainFromSmtLib,
  EGraph,
  explain,
  explore,
  exponential,
  fastForward,
  fastForwardNaive,
  Filter,
  FloatFormat,
  floatSort,
  formatRules,
  generalize,
  type Grammar,
  grammarOf,
  grammarTerms,
  halide,
  inferConditionalRules,
  inferRules,
  InputError,
  int,
  iterMetric,
  learn,
  Limits,
  loadDomain,
  loadEGraph,
  loadRecipe,
  machine,
  measure,
  Metric,
  Names,
  parseTerm,
  rational,
  readRules,
  real,
  type Recipe,
  recursiveRules,
  refute,
  repair,
  Rule,
  Ruleset,
  rulesetFromLlm,
  type Run,
  SavedRun,
  saveEGraph,
  Scalar,
  Scheduler,
  showTerm,
  simplify,
  type SortedOperator,
  type SortedRule,
  type SortSpec,
  Source,
  sql,
  subterms,
  synthesize,
  type Term,
  trig,
  UNSURE,
  wasm,
  Workload,
  workloadFromLlm,
} from "enumo";

function same(actual: unknown, expected: unknown): void {
  assert.deepEqual(actual, expected);
}

function thrown(work: () => unknown): unknown {
  try {
    work();
  } catch (error) {
    return error;
  }
}

const one = (domain: Domain, text: string): Rule => [...Ruleset.of(domain, text)][0];
const statusOf = async (domain: Domain, text: string) =>
  (await one(domain, text).validate(domain)).status;
const i8 = machine(8);

// Terms and workloads.
const term: Term = parseTerm("(+ a (- b))");
same([term, showTerm(term), subterms(term).length], [["+", "a", ["-", "b"]], "(+ a (- b))", 6]);
same([Metric.Atoms, Metric.Lists, Metric.Depth].map((metric) => measure(metric, term)), [4, 2, 3]);
const pairs = Workload.of("(& X X)").plug("X", "a b").union("a", Workload.from(["b"]));
const filter: Filter = Filter.And(
  Filter.Or(Filter.MetricLt(Metric.Atoms, 1), Filter.MetricEq(Metric.Atoms, 3)),
  Filter.Not(Filter.Contains("(& ?x ?x)")),
  Filter.Canon("a", "b"),
);
same(pairs.filter(filter).force().map(showTerm), ["(& a b)"]);
same(Workload.of("(+ X 1)").plug("X", "true a:Int").force(int).length, 1);
same(iterMetric(Workload.of("a (~ E)"), "E", Metric.Atoms, 3).force().length, 3);
const grammar: Grammar = { variables: "a b", constants: "true", operators: ["~", "&"] };
same(grammarTerms(grammar, Metric.Atoms, 2).force().length, 6);
const drafted = grammarOf(bool, { ops: "~ &", consts: "true", vars: 2 });
same(grammarTerms(drafted, Metric.Atoms, 2).force().length, 6);
pairs.toFile("pairs.terms");
same(Workload.fromFile("pairs.terms", bool).force(), pairs.force());
same(Workload.fromFile("pairs.terms").force(), pairs.force());

// E-graphs.
const swap = Ruleset.of(bool, "(& ?a ?b) ==> (& ?b ?a)");
using start: EGraph = pairs.toEGraph(bool);
const schedulers: Scheduler[] = [
  Scheduler.simple(Limits.synthesis),
  Scheduler.saturating(Limits.derivation),
  Scheduler.saturating(Limits.minimizing),
  Scheduler.compress(Limits.restarts),
  Scheduler.egg(Limits.egg),
];
same(schedulers.map((scheduler) => start.eqsat(swap, scheduler).classCount), [5, 5, 5, 5, 5]);
const { stop, iterations, nodes } = start.eqsat(swap).report!;
same([start instanceof EGraph, stop, iterations > 0, nodes], [true, "saturated", true, 6]);
using merged = start.compress(swap, { nodes: 100 });
same([merged.nodeCount, merged.nodes().length, merged.classCount], [6, 6, 5]);
same(merged.lookup("(& a b)"), merged.lookup("(& b a)"));
const dearer: typeof astSize = (op, children) => astSize(op, children) + 1;
same(start.assume([["(& a a)", "a"]]).extract("(& a a)", dearer), "a");
same([merged.representatives().size, merged.representatives(dearer).size], [5, 5]);
same([start.findCandidates().size, start.findCandidates({ pairs: "simplest" }).size], [3, 3]);
same(String(start.candidatesByDiff(merged, { pairs: "simplest" })), String(swap));
saveEGraph(merged, "merged.db");
same([loadEGraph(bool, "merged.db").classCount, loadEGraph(bool, "merged.db", 1).nodeCount], [
  5,
  6,
]);

// Rules.
const zero = one(halide, "(+ ?x 0) ==> ?x");
const [instance, wrong] = Ruleset.of(halide, "(+ 1 0) ==> 1", "(+ ?x 1) ==> ?x");
same([zero.lhs, zero.rhs, zero.variables, zero.reverse?.lhs], [
  ["+", "?x", "0"],
  "?x",
  ["?x"],
  "?x",
]);
same([zero.isSaturating(halide), instance.isInstanceOf(zero)], [true, true]);
const sorted = new Rule(["==", "?a", "?b"], "true", ["==", "?b", "?a"], { "?a": "Int" });
same([sorted.condition, sorted.sorts], [["==", "?b", "?a"], { "?a": "Int" }]);
const proved = await sorted.validate(int, { effort: 2 });
same(proved.status === "valid" && proved.how, "smt");
const refuted = await wrong.validate(halide);
same(refuted.status === "invalid" && [refuted.witness, refuted.values], [{ "?x": "0" }, [
  "1",
  "0",
]]);
same(refute(int, { lhs: ["+", "?a", "1"], rhs: "?a" })?.witness, { "?a": "0" });
same(await (await repair(int, one(int, "(min ?a ?b) ==> ?b")))?.rule.isValid(int), true);

const rules = new Ruleset(halide, [zero]).union([instance, wrong]);
same([rules.size, rules.has(zero), rules.filter((rule) => rule !== wrong).size], [3, true, 2]);
same((await rules.partition((rule) => rule.isValid(halide))).map(({ size }) => size), [2, 1]);

// Minimizing and deriving.
const fates: string[] = [];
const small = await rules.minimize([], {
  onOutcome: ({ fate }) => fates.push(fate),
  onProgress: (done: number) => assert.ok(done <= 3),
  verdicts: new Map([[wrong, refuted]]),
});
same([small.toString(), fates.sort()], ["(+ ?x 0) ==> ?x\n", ["chosen", "invalid", "redundant"]]);
same((await small.minimize(undefined, { prefer: "small", confirm: false })).size, 1);
same((await rules.minimize(small, { quick: true })).size, 0);
same(small.canDerive(instance, { mode: "lhs", iterations: 2, nodes: 100, matches: 10 }), true);
const underived = derive(small, one(halide, "(* ?x 1) ==> ?x"), { mode: "lhs", scheduler: "egg" });
same([underived.derived, underived.stop], [false, "saturated"]);

// Simplifying and explaining.
const maxima = Ruleset.of(int, "(max ?a ?b) ==> ?b if (< ?a ?b)", "(+ ?a 0) ==> ?a");
const costs = new Costs({
  operators: { mul: 3, udiv: 25 },
  literal: 1,
  variable: 1,
  ranges: [{ from: -1, to: 1, cost: 0 }],
});
same([costs.of(i8, parseTerm("(mul x 2)")), costs.of(i8, parseTerm("(mul x 1)"))], [5, 4]);
const simplified = simplify(maxima, "(max x y)", { assume: ["(< x y)"], steps: true });
same([simplified.term, simplified.steps?.at(-1)?.term, typeof simplified.growth], [
  "y",
  "y",
  "object",
]);
for (const scheduler of ["restarts", "saturating", "egg", "greedy"] as const) {
  same(simplify(maxima, "(+ x 0)", { scheduler, costs: new Costs({}), nodes: 100 }).term, "x");
}
const { steps, conflict } = explain(maxima, one(int, "(+ (+ ?a 0) 0) ==> ?a"), { nodes: 100 }) ??
  {};
same([steps?.at(-1)?.term, conflict], ["?a", undefined]);
same(explain(maxima, one(int, "(* ?a 1) ==> ?a"), { scheduler: "egg" }), undefined);

// Learning and generalizing.
const learnt = await learn(i8, [parseTerm("(sub (add a b) b)")], {
  prior: [],
  costs,
  top: 1,
  greedy: true,
  effort: 1,
  keepOperands: false,
  jobs: 1,
});
const [{ rule: gained, terms: improved, saved, before, after, entry }] = learnt.gains;
same([learnt.rules.has(gained), learnt.cost.given, learnt.cost.after], [true, 5, 1]);
same([improved, saved, showTerm(before), after, entry], [1, 4, "(sub (add a b) b)", "a", 1]);
const example = one(i8, "(add (add ?x 3) 4) ==> (add ?x 7)");
const { rule, verdict, general, weakest } = await generalize(i8, example, {
  costs,
  greedy: false,
  effort: 1,
});
same([rule.variables.length, verdict.status, general, weakest !== false], [3, "valid", true, true]);
same(checkTermination(i8, [rule], costs).status, "terminates");
same(checkTermination(bool, [...swap]).status, "loops");

// Auditing.
const faulty = (term: Term) => {
  if (showTerm(term) === "(~ true)") throw new Error("a crash");
  return Promise.resolve(Array.isArray(term) && term[0] === "&" ? term[1] : term);
};
const audited = await audit(bool, faulty, {
  budget: 60,
  terms: [parseTerm("(~ true)")],
  known: [],
  costs: new Costs({}),
  effort: 1,
  timeout: 600,
  jobs: 1,
});
same([audited.wrong.length > 0, audited.failed.length, audited.tried.terms > 0], [true, 1, true]);
same(audited.missed instanceof Ruleset, true);

// Files.
small.toFile("small.rules");
same(Ruleset.fromFile(halide, "small.rules").has(zero), true);
same(readRules(Source.read("small.rules"), halide).length, 1);
const names = new Names(int).read(new Source("Add = +", "enumo.names"));
const rust = new Source('fn f() { rw!("zero"; "(Add ?a 0)" => "?a") }', "rules.rs");
const [read] = readRules(rust, int, { names, onLeftOut: () => {}, onWarning: () => {} });
same([String(read.rule), read.name, read.file, read.line], [
  "(+ ?a 0) ==> ?a",
  "zero",
  "rules.rs",
  1,
]);
const malformed: unknown[] = [];
const renamed = readRules(new Source("(Add ?a 0) ==> ?a\n(Add ?a) ==> ?a\n", "two.rules"), int, {
  rename: new Map([["Add", "+"]]),
  onMalformed: (error) => malformed.push(error),
});
same([renamed.length, malformed.length], [1, 1]);
const sums = Ruleset.of(rational, "(+ ?a 0) ==> ?a");
for (
  const format of ["rules", "json", "egg", "herbie", "egglog", "megalibm", "smt2", "latex"] as const
) {
  assert.notEqual(formatRules(sums, format), "");
}
assert.match(formatRules(Ruleset.of(cad, "(+ ?a 0) ==> ?a"), "szalinski"), /\?a/);

// Strategies.
const inferred = await inferRules(bool, pairs, [], {
  limits: Limits.synthesis,
  minimizeLimits: { iterations: 1 },
  prefer: "small",
  keep: (rule) => rule.isSaturating(bool),
  assume: [["a", "a"]],
  allowTested: false,
  onOutcome: ({ rule }) => rule.variables,
});
same(inferred.size > 1, true);
same((await recursiveRules(bool, grammar, Metric.Atoms, 3)).canDerive([...swap][0]), true);
for (const forward of [fastForward, fastForwardNaive]) {
  same(String(await forward(trig, Workload.of("(cos 0) 1"))), "(cos 0) <=> 1\n");
}
const shared = { keep: () => true, effort: 1, allowTested: false };
const explored = await explore(int, {
  ops: "min",
  budget: 5,
  prior: [],
  literals: false,
  jobs: 1,
  ...shared,
});
same(explored.canDerive(one(int, "(min ?a ?b) ==> (min ?b ?a)")), true);
same((await explore(bool, { ops: "~", atoms: 3 })).has(one(bool, "(~ (~ ?a)) ==> ?a")), true);
const { terms, predicates } = conditionalWorkloads(int, 3, { ops: "min <" });
const conditional = await inferConditionalRules(int, terms, predicates, explored, {
  budget: 5,
  pairs: false,
  minimizeLimits: { iterations: 2 },
  ...shared,
});
same([...conditional].some(({ condition }) => condition !== undefined), true);

// Recipes.
const recipe: Recipe = async (run: Run) => {
  run.assume(swap);
  const stage = await run.infer("pairs", pairs, { prior: run.prior });
  same([stage.rules.size, stage.outcomes.length, stage.terms], [2, 2, 6]);
  await run.minimize("given", Ruleset.of(run.domain, "(| ?a ?a) ==> ?a"));
  await run.recursiveRules("small", grammar, Metric.Atoms, 2);
  same([run.stages.length, run.rules.size], [4, 3]);
  await run.explore({ ops: "~", atoms: 3 });
  await run.inferConditional("tests", Workload.of("a (& a b)"), Workload.of("b"));
  await run.learn([parseTerm("(^ a (^ a b))")], { top: 1 });
  const absorbing = Ruleset.of(bool, "(| ?a false) ==> ?a");
  same((await run.addReverses(absorbing)).size, 2);
  return await run.orient(absorbing);
};
const stageNames: string[] = [];
const result = await synthesize(bool, recipe, {
  prior: [],
  timeout: 600,
  jobs: 1,
  onStage: ({ name }, share = 0) => stageNames.push(share <= 1 ? name : ""),
});
same([result.rules.has(one(bool, "(| ?a false) ==> ?a")), stageNames[0]], [true, "pairs"]);
const forwarded = await synthesize(trig, async (run) => {
  await run.fastForward("cosines", Workload.of("(cos 0) 1"));
});
same(forwarded.rules.size, 2);
same([builtin("bv16")?.domain === bv(16), typeof builtin("bv16")?.recipes.paper], [
  true,
  "function",
]);
same(BUILTIN_NAMES.includes("trig"), true);
same(typeof await loadRecipe(await loadDomain("bool"), "paper"), "function");
same(
  [bool, cad, exponential, halide, int, i8, rational, real, sql, trig, wasm].map(({ name }) =>
    name
  ),
  "bool cad exponential halide int i8 rational real sql trig wasm".split(" "),
);

// Saved runs.
{
  using run = new SavedRun(`${import.meta.dirname}/../files/synth.db`);
  same([run.about.domain, typeof run.about.settings, run.language().name], [
    "bool",
    "object",
    "bool",
  ]);
  const { columns, rows } = run.query("SELECT name FROM stages");
  same([columns, [...rows].length], [["name"], 3]);
  same(
    [...run.query(run.matchQuery(bool, parseTerm("(& ?x ?x)"), "atoms 3")).rows].length > 0,
    true,
  );
  same((await run.why(bool, [...swap][0])).reason, "chosen");
  const { picture, caption } = await run.draw(bool, { format: "dot" });
  same([picture.startsWith("digraph"), caption !== "", run.report().includes("<html")], [
    true,
    true,
    true,
  ]);
}

// A domain with one sort.
const halves = defineDomain<number>({
  name: "halves",
  description: "integers",
  operators: {
    half: {
      arity: 1,
      meaning: "half, of an even number",
      evaluate: (a) => a % 2 === 0 ? a / 2 : undefined,
      smt: (a) => `(div ${a} 2)`,
      smtDefined: ([a]) => `(= (mod ${a} 2) 0)`,
    },
    "+": [{ arity: 2, evaluate: (a, b) => a + b, smt: (a, b) => `(+ ${a} ${b})` }],
    if: {
      arity: 3,
      lazy: true,
      picks: (test) => test !== 0 ? 1 : 2,
      evaluate: (test, a, b) => test === undefined ? undefined : test !== 0 ? a : b,
      smt: (test, a, b) => `(ite (= ${test} 0) ${b} ${a})`,
      smtDefined: ([test], [hasTest, hasA, hasB]) =>
        `(and ${hasTest} (ite (= ${test} 0) ${hasB} ${hasA}))`,
    },
  },
  literal: (text) => /^-?\d+$/.test(text) ? Number(text) + 0 : undefined,
  show: (n) => `${n}`,
  range: "whole numbers",
  constants: ["0"],
  corners: [0, 1, -2],
  random: (random) => Math.floor(random() * 100),
  differ: (a, b) => a !== b,
  fingerprint: (n) => n,
  truth: (n) => n !== 0,
  smt: {
    sort: "Int",
    literal: (n) => n < 0 ? `(- ${-n})` : `${n}`,
    read: (term) => typeof term === "string" ? Number(term) : -Number(term[1]),
    truth: (term) => `(distinct ${term} 0)`,
    tactic: "smt",
    rlimit: 100_000,
  },
  agreement: "where-defined",
  fold: ["+"],
  spell: () => undefined,
  leftOut: { third: "it is rare" },
  inputOnly: ["if"],
  aliases: [{ from: "plus", arity: 2, to: "+" }],
  rust: "pub fn is_literal(_: &str) -> bool { false }",
}, import.meta.url);
same([halves.name, halves.spec.name, (await checkDomain(halves)).problems], [
  "halves",
  "halves",
  [],
]);
same(halves.compile(parseTerm("(half (+ x y))"), ["x", "y"])([3, 5]), 4);
same(await statusOf(halves, "(half (plus ?a ?a)) ==> ?a"), "valid");
same(await statusOf(halves, "(+ (half ?a) (half ?a)) ==> ?a"), "valid");
same(
  await statusOf(halves.withAgreement("everywhere"), "(+ (half ?a) (half ?a)) ==> ?a"),
  "invalid",
);

// A domain with a prover of its own, and one with trusted rules.
const mirrored = {
  name: "mirrored",
  description: "numbers and their negations",
  corners: [1, -1],
  random: (random: () => number) => random() + 1,
  operators: { flip: { arity: 1, evaluate: (a: number) => -a } },
};
const unflipped = (term: Term): string => showTerm(term).replace(/^\(flip \(flip (.*)\)\)$/, "$1");
const proving = defineDomain<number>({
  ...mirrored,
  prove: (lhs, rhs, claim) =>
    claim?.condition === undefined && claim?.agreement !== undefined &&
      unflipped(lhs) === unflipped(rhs) ||
    "the sides differ",
  caseOf: ([a]) => String(Math.sign(a)),
  finer: { upTo: "nothing", spec: mirrored },
});
same(await statusOf(proving, "(flip (flip ?a)) ==> ?a"), "valid");
const trusting = defineDomain({
  name: "trusting",
  description: "doubling, with no evaluator",
  operators: { twice: { arity: 1 }, double: { arity: 1 }, "+": { arity: 2 } },
  fastForwarding: {
    rules: ["(+ ?a ?b) ==> (+ ?b ?a)"],
    exploratory: ["(twice ?a) ==> (+ ?a ?a)", "(double ?a) ==> (+ ?a ?a)"],
    forbidden: ["+"],
    limits: { nodes: 100 },
    conditional: false,
  },
});
same((await fastForward(trusting, Workload.of("(twice a) (double a)"))).size, 2);

// A domain with several sorts.
const truths: SortSpec<boolean> = {
  values: [false, true],
  smt: { sort: "Bool", literal: String },
};
const select: SortedOperator = {
  signature: "Bool ?s ?s -> ?s",
  evaluate: (test: boolean, a: unknown, b: unknown) => test ? a : b,
  smt: (test, a, b) => `(ite ${test} ${a} ${b})`,
};
const floats = defineDomain({
  name: "floats",
  description: "floats of 32 bits",
  sorts: { Float: floatSort(FloatFormat.SINGLE), Bool: truths },
  operators: {
    select,
    and: {
      signature: "Bool Bool -> Bool",
      evaluate: (a: boolean, b: boolean) => a && b,
      smt: (a, b) => `(and ${a} ${b})`,
    },
  },
  conjunction: "and",
  predicates: ["and"],
  solver: { tactic: "smt", fallbacks: ["qffp"], rlimit: 1_000_000, prelude: "", lastResort: false },
});
same(await statusOf(floats, "(select ?p ?a ?a) ==> ?a"), "valid");
same(
  [FloatFormat.HALF, FloatFormat.SINGLE, FloatFormat.DOUBLE].map((format) => format.round(2049)),
  [2048, 2049, 2049],
);
const bytes = domainFromSmtLib(
  new Source("(define-fun flip ((a (_ BitVec 8))) (_ BitVec 8) (bvnot a))", "bytes.smt2"),
);
same(await statusOf(bytes, "(flip (flip ?a)) ==> ?a"), "valid");

// A domain of values with shapes.
const [third, two] = [Scalar.of(1, 3), Scalar.parse("2")!];
same(third.add(two).sub(third).mul(two).quotient(two).equals(two), true);
same([third.min(two).isLess(third.max(two)), two.equals(third)], [true, false]);
const seen: SortedRule[] = [];
const lists = defineDomain({
  name: "lists",
  description: "lists of numbers",
  agreement: "refines",
  sorts: {
    List: {
      draw: (from) =>
        Array.from(
          { length: Math.min(from.length(0), from.size) },
          () => from.choose([true]) ? from.cell() : from.integer(),
        ),
    },
    Bool: { values: [false, true] },
  },
  operators: {
    append: { signature: "List List -> List", variadic: true, evaluate: (...all) => all.flat() },
    reverse: { signature: "List -> List", evaluate: (list: Scalar[]) => list.toReversed() },
    unsure: { signature: ["List -> Bool"], evaluate: () => UNSURE },
    short: { signature: "List -> Bool", evaluate: (list: Scalar[]) => list.length < 2 },
  },
  obligations(rule) {
    seen.push(rule);
    return "there is no prover";
  },
  leastSize: ({ lhs }) => lhs.args.length,
  facts: ["(short ?list)"],
  demonstrate: ({ rhs }, values) => ({ script: `${rhs.name} of ${values.size}`, note: "a note" }),
});
const bounded = await one(lists, "(reverse (reverse ?x)) ==> ?x").validate(lists);
same(bounded.status === "unknown" && [typeof bounded.why, bounded.bounded! >= 2], ["string", true]);
const [{ lhs, rhs, condition }] = seen;
same([lhs.name, lhs.sort, rhs.isVariable, condition], ["reverse", "List", true, undefined]);
same(await statusOf(lists, "(unsure ?x) ==> (short ?x)"), "unknown");
const shown = await one(lists, "(append ?x ?y) ==> (append ?y ?x)").validate(lists);
assert.match(shown.status === "invalid" ? shown.script! : "", /append of 2/);

// Errors.
const bad = thrown(() => Ruleset.of(bool, "(& ?a) ==> ?a"));
same(bad instanceof InputError && [bad.place?.line, bad.place?.column], [1, 2]);
const clash = thrown(() =>
  Workload.of("(+ 2 1)").toEGraph(rational).eqsat(Ruleset.of(rational, "(+ ?a 1) ==> ?a"))
);
assert.ok(clash instanceof ConflictError);
same([clash.terms, clash.rule, clash.culprit], [["2", "3"], "(+ ?a 1) ==> ?a", "false rule"]);
same(clash.steps!.length > 1, true);

// Language models, with a server of this program's own.
const message = { role: "assistant", content: "(& ?a ?a) ==> ?a\n(& a b)" };
const server = Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen() {} },
  () => Response.json({ choices: [{ message, finish_reason: "stop" }] }),
);
const model = {
  baseUrl: `http://127.0.0.1:${server.addr.port}/v1`,
  models: ["any"],
  record: "replies",
};
const fromModel = await rulesetFromLlm(bool, { ...model, rounds: 2 });
same([fromModel.rules.size, fromModel.outcomes.length > 0, fromModel.malformed > 0], [
  1,
  true,
  true,
]);
const { workload } = await workloadFromLlm(bool, { ...model, variables: ["a", "b"] });
same(workload.force().map(showTerm).includes("(& a b)"), true);
await server.shutdown();

console.log("done");
