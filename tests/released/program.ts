// A user's program, written against release 0.1.0: it uses every export and member that the manual
// of that release names. It must type-check and run unchanged on every later release.

import {
  astSize,
  bool,
  builtin,
  bv,
  cad,
  type CandidateOptions,
  checkDomain,
  ConflictError,
  type CostFunction,
  defineDomain,
  type Derivation,
  derive,
  type DeriveOptions,
  type Domain,
  type DomainCheck,
  type DomainSpec,
  EGraph,
  type ENode,
  exponential,
  fastForward,
  type FastForwarding,
  fastForwardNaive,
  Filter,
  type Format,
  formatRules,
  type Goal,
  type Grammar,
  grammarTerms,
  halide,
  inferRules,
  InputError,
  inputLimits,
  iterMetric,
  Limits,
  type LlmOptions,
  type LlmRules,
  type LlmWorkload,
  loadEGraph,
  measure,
  Metric,
  type MinimizeOptions,
  onStatement,
  type Operator,
  type Outcome,
  parseTerm,
  type Phase,
  type PhaseTimes,
  type Proof,
  type Random,
  rational,
  type Recipe,
  recursiveRules,
  type Report,
  Rule,
  Ruleset,
  rulesetFromLlm,
  Run,
  RunFile,
  type RunFileOptions,
  type RunOptions,
  type RunResult,
  saveEGraph,
  Scheduler,
  showTerm,
  type SmtEncoding,
  type Stage,
  type StageOptions,
  type StatementEvent,
  type StopReason,
  type StrategyOptions,
  subterms,
  sufficientRules,
  synthesize,
  type Term,
  trig,
  useScratchDirectory,
  type Verdict,
  Workload,
  workloadFromLlm,
} from "enumo";

function same<T>(actual: T, expected: T): void {
  const [a, b] = [actual, expected].map((value) => JSON.stringify(value));
  if (a !== b) throw new Error(`expected ${b}, but got ${a}`);
}

function thrown(work: () => unknown): unknown {
  try {
    work();
  } catch (error) {
    return error;
  }
}

// Terms and workloads.
const term: Term = parseTerm("(+ a (- b))");
same([showTerm(term), subterms(term).length], ["(+ a (- b))", 6]);
same([Metric.Atoms, Metric.Lists, Metric.Depth].map((m: Metric) => measure(m, term)), [4, 2, 3]);
const pairs: Workload = Workload.of("(& X X)").plug("X", "a b").union("a", Workload.from(["b"]));
const filter: Filter = Filter.And(
  Filter.Or(Filter.MetricLt(Metric.Atoms, 1), Filter.MetricEq(Metric.Atoms, 3)),
  Filter.Not(Filter.Contains("(& ?x ?x)")),
  Filter.Canon("a", "b"),
);
same(pairs.filter(filter).force().map(showTerm), ["(& a b)"]);
same(iterMetric(Workload.of("a (~ E)"), "E", Metric.Atoms, 3).force().length, 3);
const grammar: Grammar = { variables: "a b", constants: "true", operators: ["~", "&"] };
same(grammarTerms(grammar, Metric.Atoms, 2).force().length, 6);
pairs.toFile("pairs.terms");
same(Workload.fromFile("pairs.terms", bool).force(), Workload.fromFile("pairs.terms").force());

// E-graphs.
const swap: Ruleset = Ruleset.of(bool, "(& ?a ?b) ==> (& ?b ?a)");
const statements: string[] = [];
onStatement((event: StatementEvent) =>
  event.seconds >= 0 && statements.push(event.sql, ...event.plan())
);
useScratchDirectory(".");
using start: EGraph = pairs.toEGraph(bool);
useScratchDirectory(undefined);
onStatement(undefined);
same([statements.length > 0, start instanceof EGraph], [true, true]);
const limits: Limits = { ...Limits.synthesis, iterations: Limits.derivation.iterations };
const schedulers: Scheduler[] = [
  Scheduler.simple(limits),
  Scheduler.saturating(),
  Scheduler.compress(),
];
same(schedulers.map((scheduler) => start.eqsat(swap, scheduler).classCount), [5, 5, 5]);
using merged = start.compress(swap, { nodes: 100 });
const report: Report = start.eqsat(swap).report!;
const stop: StopReason = report.stop;
same([stop, report.iterations > 0, report.nodes, merged.nodeCount], ["saturated", true, 6, 6]);
same(merged.lookup("(& a b)"), merged.lookup("(& b a)"));
const cost: CostFunction = (op, children) => astSize(op, children) + 1;
same(start.assume([["(& a a)", "a"]]).extract("(& a a)", cost), "a");
same([merged.representatives().size, merged.representatives(cost).size], [5, 5]);
same(
  merged.nodes().filter((n: ENode) => n.op === "&" && n.children.length === 2 && n.eclass > 0)
    .length,
  4,
);
const simplest: CandidateOptions = { pairs: "simplest" };
same([start.findCandidates().size, start.findCandidates(simplest).size], [3, 3]);
same(String(start.candidatesByDiff(merged, { pairs: "all" })), String(swap));
saveEGraph(merged, "merged.db");
same([loadEGraph(bool, "merged.db").classCount, loadEGraph(bool, "merged.db", 1).nodeCount], [
  5,
  6,
]);

// Rules.
const [zero]: Iterable<Rule> = Ruleset.of(halide, "(+ ?x 0) ==> ?x");
const [instance, wrong] = Ruleset.of(halide, "(+ 1 0) ==> 1", "(+ ?x 1) ==> ?x");
same([zero.lhs, zero.rhs, zero.variables, zero.reverse?.lhs], [
  ["+", "?x", "0"],
  "?x",
  ["?x"],
  "?x",
]);
same([zero instanceof Rule, zero.isSaturating(halide), instance.isInstanceOf(zero)], [
  true,
  true,
  true,
]);
same(await zero.reverse!.isValid(halide), true);
const verdict: Verdict = await wrong.validate(halide);
same(verdict.status === "invalid" && [verdict.witness, verdict.values], [{ "?x": "0" }, [
  "1",
  "0",
]]);
const rules = new Ruleset(halide, [zero]).union([instance, wrong]);
same([rules.size, rules.has(zero), rules.filter((rule) => rule !== wrong).size], [3, true, 2]);
same((await rules.partition((rule) => rule.isValid(halide))).map(({ size }) => size), [2, 1]);
const outcomes: Outcome[] = [];
const options: MinimizeOptions = { prefer: "general", onOutcome: (o) => outcomes.push(o) };
const small = await rules.minimize([], options);
same(small.toString(), "(+ ?x 0) ==> ?x\n");
same(outcomes.map(({ fate }) => fate).sort(), ["chosen", "invalid", "redundant"]);
same(await outcomes.find(({ fate }) => fate === "chosen")!.rule.isValid(halide), true);
same((await small.minimize(undefined, { prefer: "small", confirm: false })).size, 1);
const goal: Goal = instance;
const fromLeft: DeriveOptions = { mode: "lhs", iterations: 2, nodes: 100, matches: 10 };
const derivation: Derivation = derive(small, goal, fromLeft);
same([derivation.derived, derivation.stop, small.canDerive(instance, fromLeft)], [
  true,
  "goal",
  true,
]);
same(sufficientRules(small, goal).map((rule: Rule) => rule.isSaturating(halide)), [true]);
small.toFile("small.rules");
same(Ruleset.fromFile(halide, "small.rules").has(zero), true);
const formats: Format[] = [
  "rules",
  "json",
  "egg",
  "egglog",
  "herbie",
  "szalinski",
  "smt2",
  "latex",
];
same(formats.filter((format) => formatRules(small, format) === ""), []);

// Strategies and recipes.
const strategy: StrategyOptions = {
  limits,
  minimizeLimits: { iterations: 1 },
  prefer: "small",
  keep: (rule) => rule.isSaturating(bool),
  assume: [["a", "a"]],
  allowTested: false,
  onOutcome: ({ rule }) => rule.variables,
};
same((await inferRules(bool, pairs, [], strategy)).size > 1, true);
same((await recursiveRules(bool, grammar, Metric.Atoms, 3)).canDerive([...swap][0]), true);
for (const forward of [fastForward, fastForwardNaive]) {
  same(String(await forward(trig, Workload.of("(cos 0) 1"))), "(cos 0) <=> 1\n");
}
const recipe: Recipe = async (run: Run) => {
  run.assume(swap);
  const settings: StageOptions = { prior: run.prior };
  const stage: Stage = await run.infer("pairs", pairs, settings);
  const phases: PhaseTimes = stage.phases;
  const phase: Phase = "match";
  same([stage.rules.size, stage.outcomes.length, stage.terms, phases[phase]! >= 0], [
    2,
    2,
    6,
    true,
  ]);
  await run.minimize("given", Ruleset.of(run.domain, "(| ?a ?a) ==> ?a"));
  await run.recursiveRules("small", grammar, Metric.Atoms, 2);
  same([run instanceof Run, run.stages.length], [true, 4]);
  return run.rules;
};
const fileOptions: RunFileOptions = { ifExists: "replace" };
using journal = new RunFile("run.db", bool, fileOptions);
const names: string[] = [];
const runOptions: RunOptions = {
  prior: [],
  timeout: 600,
  journal,
  onStage: (s) => names.push(s.name),
};
const result: RunResult = await synthesize(bool, recipe, runOptions);
same([result.rules.size, result.partial, result.stages.length, names[0]], [3, false, 4, "pairs"]);
const forwarded = await synthesize(
  trig,
  async (run) => void await run.fastForward("", Workload.of("(cos 0) 1")),
);
same(forwarded.rules.size, 2);
same([builtin("bv16")!.domain === bv(16), typeof builtin("bv16")!.recipes.paper], [
  true,
  "function",
]);
const domains: Domain[] = [bool, cad, exponential, halide, rational, trig];
same(domains.map(({ name }) => name), domains.map(({ spec }) => spec.name));

// Domains.
const half: Operator<number> = {
  arity: 1,
  lazy: false,
  meaning: "half, of an even number",
  evaluate: (a) => a % 2 === 0 ? a / 2 : undefined,
  smt: (a) => `(div ${a} 2)`,
  smtDefined: ([a]) => `(= (mod ${a} 2) 0)`,
};
const smt: SmtEncoding<number> = {
  sort: "Int",
  literal: (n) => n < 0 ? `(- ${-n})` : `${n}`,
  tactic: "smt",
  rlimit: 100_000,
};
const fastForwarding: FastForwarding = {
  rules: ["(half 0) ==> 0"],
  exploratory: [],
  forbidden: [],
  limits: { nodes: 10 },
  conditional: false,
};
const spec: DomainSpec<number> = {
  name: "halves",
  description: "integers",
  operators: {
    half,
    "+": [{ arity: 2, evaluate: (a, b) => a + b, smt: (a, b) => `(+ ${a} ${b})` }],
  },
  literal: (text) => /^-?\d+$/.test(text) ? Number(text) : undefined,
  show: (n) => `${n}`,
  constants: ["0"],
  corners: [0, 1, -2],
  random: (random: Random) => Math.floor(random() * 100),
  smt,
  agreement: "where-defined",
  prove: (): Proof => "no proof",
  fastForwarding,
  fold: ["+"],
  spell: () => undefined,
  aliases: [{ from: "plus", arity: 2, to: "+" }],
  differ: (a, b) => a !== b,
  fingerprint: (n) => n,
};
const halves = defineDomain(spec);
const check: DomainCheck = await checkDomain(halves);
same([check.checked.length > 0, check.problems], [true, []]);
same(halves.compile(parseTerm("(half (+ x y))"), ["x", "y"])([3, 5]), 4);
same(await [...Ruleset.of(halves, "(half (plus ?a ?a)) ==> ?a")][0].isValid(halves), true);
const arities: number[] = Object.values(halves.spec.operators).flat().map(({ arity }) => arity);
same(arities, [1, 2]);
same(
  defineDomain({ name: "unit", values: [0], agreement: "everywhere", operators: {} }).name,
  "unit",
);

// Errors.
const bad = thrown(() => Ruleset.of(bool, "(& ?a) ==> ?a"));
same(bad instanceof InputError && [bad.place?.line, bad.place?.column], [1, 2]);
const conflict = thrown(() =>
  Workload.of("(+ 2 1)").toEGraph(rational).eqsat(Ruleset.of(rational, "(+ ?a 1) ==> ?a"))
);
same(conflict instanceof ConflictError && [conflict.terms, conflict.rule], [
  ["2", "3"],
  "(+ ?a 1) ==> ?a",
]);
same([inputLimits.bytes, inputLimits.depth, inputLimits.terms].every((limit) => limit > 0), true);

// Language models.
const llm: LlmOptions = {
  replies: ["(& ?a ?a) ==> ?a\n(& a b)"],
  rounds: 1,
  models: [],
  record: "replies",
};
const fromModel: LlmRules = await rulesetFromLlm(bool, llm);
same([fromModel.rules.size, fromModel.outcomes.length, fromModel.malformed], [1, 1, 1]);
const terms: LlmWorkload = await workloadFromLlm(bool, { ...llm, variables: ["a", "b"] });
same(terms.workload.force().length, 2);

console.log("done");
