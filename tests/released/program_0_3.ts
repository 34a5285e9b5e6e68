// A user's program, written against release 0.3.0: it names every export of that release, and uses
// what the release added. It must type-check and run unchanged on every later release.

import assert from "node:assert/strict";
import * as enumo from "enumo";

export type {
  Agreement,
  CandidateOptions,
  Catalogued,
  Cell,
  ConditionalOptions,
  CostFunction,
  CostTable,
  Coverage,
  Derivation,
  DeriveOptions,
  Domain,
  DomainCheck,
  DomainSpec,
  DrawOptions,
  ENode,
  Explanation,
  ExploreOptions,
  FastForwarding,
  Format,
  Gain,
  Generalized,
  GeneralizeOptions,
  Goal,
  Grammar,
  GrammarOptions,
  LearnOptions,
  Learnt,
  LlmOptions,
  LlmRules,
  LlmWorkload,
  MinimizeOptions,
  Operator,
  Origin,
  Outcome,
  Phase,
  PhaseTimes,
  Proof,
  Pruned,
  Random,
  ReadOptions,
  Recipe,
  Repair,
  Report,
  Rows,
  RuleEntry,
  RunFileOptions,
  RunOptions,
  RunResult,
  SchedulerOptions,
  Simplified,
  SimplifyOptions,
  SmtEncoding,
  SolverSpec,
  SortedDomainSpec,
  SortedOperator,
  SortSpec,
  Stage,
  StageOptions,
  StatementEvent,
  Step,
  StopReason,
  StrategyOptions,
  Term,
  TermEntry,
  Termination,
  ThreadOptions,
  ValidateOptions,
  Verdict,
  WriteOptions,
} from "enumo";
export {
  AGREEMENTS,
  astSize,
  bool,
  builtin,
  BUILTIN_NAMES,
  bv,
  cad,
  checkDomain,
  checkFormat,
  checkTermination,
  conditionalWorkloads,
  ConflictError,
  conjoin,
  Costs,
  defineDomain,
  derive,
  deriveAll,
  domainFromSmtLib,
  eggProject,
  EGraph,
  explain,
  explainVerdict,
  explore,
  exponential,
  fastForward,
  fastForwardNaive,
  Filter,
  FloatFormat,
  floatSort,
  formatRules,
  FORMATS,
  generalize,
  generalizeAll,
  grammarOf,
  grammarTerms,
  greedyHeading,
  halide,
  inferConditionalRules,
  inferRules,
  InputError,
  inputLimits,
  int,
  isGreedy,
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
  neverHolds,
  onStatement,
  orient,
  parseTerm,
  phaseTimes,
  pruneFor,
  rational,
  readCosts,
  readRules,
  readTerm,
  readTermEntries,
  readTerms,
  real,
  recursiveRules,
  recursiveWorkloads,
  refute,
  repair,
  Rule,
  ruleFields,
  Ruleset,
  rulesetFromLlm,
  Run,
  RunFile,
  SavedRun,
  saveEGraph,
  Scheduler,
  showSteps,
  showTerm,
  simplify,
  simplifyAll,
  SOLVERS,
  Source,
  subterms,
  sufficientRules,
  synthesize,
  trig,
  UNSURE,
  useScratchDirectory,
  useSolver,
  validateAll,
  VERSION,
  wasm,
  Workload,
  workloadFromLlm,
} from "enumo";

const { machine, parseTerm, Rule, Ruleset, showTerm, Source, wasm } = enumo;
const i8 = machine(8);
const same = (actual: unknown, expected: unknown) => assert.deepEqual(actual, expected);

// A term is plain data, and a typed literal is one atom.
const term: enumo.Term = parseTerm("(i32.add x (i32.const 1))");
same(term, ["i32.add", "x", "i32.const 1"]);
same(showTerm(term), "(i32.add x (i32.const 1))");
same(wasm.compile(term, ["x"])([2n]), 3n);

const sums = Ruleset.of(i8, "(add (add ?x ?c:const) ?d:const) ==> (add ?x (add ?c ?d))");
const [sum] = sums;
same([sum.lhs, sum.consts], [["add", ["add", "?x", "?c"], "?d"], ["?c", "?d"]]);
same(new Rule(sum.lhs, sum.rhs, undefined, {}, ["?c", "?d"]).key, sum.key);
for (const scheduler of ["restarts", "greedy", "egg"] as const) {
  same(enumo.simplify(sums, "(add (add x 3) 4)", { scheduler }).term, ["add", "x", "7"]);
}

const costs = enumo.readCosts(new Source("mul 3\n"), i8);
same(costs.of(i8, parseTerm("(mul x 2)")), 5);
same(new enumo.Costs({ literal: 0 }).of(i8, parseTerm("(mul x 2)")), 2);

const [example] = Ruleset.of(i8, "(add (add ?x 3) 4) ==> (add ?x 7)");
const general = await enumo.generalize(i8, example);
same([general.general, general.verdict.status, general.rule.consts.length], [true, "valid", 2]);
same((await enumo.generalizeAll(i8, [example], { jobs: 1 }))[0].rule.key, general.rule.key);

const learnt = await enumo.learn(i8, [parseTerm("(sub (add a b) b)")], { jobs: 1 });
same([learnt.cost.given, learnt.cost.after, learnt.gains[0].after], [5, 1, "a"]);

same(enumo.checkTermination(i8, [sum]).status, "terminates");
same(
  enumo.checkTermination(i8, [...Ruleset.of(i8, "(add ?a ?b) ==> (add ?b ?a)")]).status,
  "loops",
);
same(enumo.isGreedy(i8, sum), true);
same((await enumo.orient(i8, [sum]))[0].fate, "chosen");
assert.match(enumo.greedyHeading(i8), /order/);
same(enumo.conjoin(enumo.int, [["<", "a", "0"], "p"]), ["&&", ["<", "a", "0"], "p"]);
same(enumo.readTermEntries(new Source("\n(add x 1)"), i8), [{ term: ["add", "x", "1"], line: 2 }]);

// The e-nodes of a domain with several sorts name their variables' sorts.
using egraph = enumo.Workload.of("(+ a 0)").toEGraph(enumo.int);
same(egraph.nodes().map(({ op }) => op).sort(), ["+", "0", "a:Int"]);
same(enumo.EGraph.fromSnapshot(enumo.int, egraph.snapshot()).extract("(+ a 0)"), ["+", "a", "0"]);

console.log("done");
