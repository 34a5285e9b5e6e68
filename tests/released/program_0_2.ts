// A user's program, written against release 0.2.0: it names every export of that release, and uses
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
  Goal,
  Grammar,
  GrammarOptions,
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
  conditionalWorkloads,
  ConflictError,
  conjoin,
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
  formatRules,
  FORMATS,
  grammarOf,
  grammarTerms,
  halide,
  inferConditionalRules,
  inferRules,
  InputError,
  inputLimits,
  int,
  iterMetric,
  Limits,
  loadDomain,
  loadEGraph,
  loadRecipe,
  machine,
  measure,
  Metric,
  Names,
  onStatement,
  parseTerm,
  phaseTimes,
  pruneFor,
  rational,
  readRules,
  readTerm,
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
  Source,
  subterms,
  sufficientRules,
  synthesize,
  trig,
  UNSURE,
  useScratchDirectory,
  validateAll,
  VERSION,
  Workload,
  workloadFromLlm,
} from "enumo";

const { int, Rule, Ruleset, Source, Workload } = enumo;
const one = (text: string): enumo.Rule => [...Ruleset.of(int, text)][0];

const pinned = new Rule(["==", "?a", "?a"], "true", undefined, { "?a": "Int" });
assert.deepEqual(enumo.ruleFields(pinned), {
  lhs: "(== ?a:Int ?a)",
  rhs: "true",
  condition: undefined,
});
assert.deepEqual(pinned.sorts, { "?a": "Int" });
assert.equal(enumo.showTerm(enumo.conjoin(int, ["p", "q"])!), "(&& p q)");
assert.match(enumo.explainVerdict(await pinned.validate(int, { effort: 2 })), /\w/);
assert.equal(enumo.refute(int, { lhs: ["+", "?a", "1"], rhs: "?a" })?.status, "invalid");
const repaired: enumo.Repair | undefined = await enumo.repair(int, one("(min ?a ?b) ==> ?b"));
assert.equal(repaired?.kind, "repaired");
assert.equal(await repaired?.rule.isValid(int), true);

const rules = Ruleset.of(int, "(max ?a ?b) ==> ?b if (< ?a ?b)", "(+ ?a 0) <=> ?a");
const options: enumo.SimplifyOptions = { assume: ["(< x y)"], steps: true, scheduler: "egg" };
const simplified: enumo.Simplified = enumo.simplify(rules, "(max x (+ y 0))", options);
assert.equal(simplified.term, "y");
assert.ok(simplified.growth instanceof Map);
assert.match(enumo.showSteps(simplified.steps!), /by \(max/);
assert.equal(enumo.explain(rules, one("(+ (+ ?a 0) 0) ==> ?a"))?.steps.at(-1)?.term, "?a");
const pruned: enumo.Pruned<enumo.Rule> = enumo.pruneFor(rules, [["+", "x", "0"]]);
assert.deepEqual(pruned.dropped.map(String), ["?a ==> (+ ?a 0)"]);
assert.equal(pruned.after.atoms, 1);
assert.equal((await rules.minimize([], { quick: true })).size, 3);
assert.equal(enumo.Scheduler.egg().iterations, enumo.Limits.egg.iterations);

const names = new enumo.Names(int).read(new Source("Add = +"));
const source = new Source('fn f() { rw!("zero"; "(Add ?a 0)" => "?a") }', "rules.rs");
const [entry]: enumo.RuleEntry[] = enumo.readRules(source, int, { names });
assert.deepEqual([String(entry.rule), entry.name, entry.line], ["(+ ?a 0) ==> ?a", "zero", 1]);
assert.deepEqual(enumo.readTerms(new Source("x (+ x 1)"), int), ["x", ["+", "x", "1"]]);
assert.equal(enumo.readTerm(new Source("x"), int), "x");
enumo.checkFormat(int, "egglog");
assert.ok("Cargo.toml" in enumo.eggProject(rules));

const goals = [one("(+ ?a 0) ==> ?a")];
assert.equal((await enumo.validateAll(int, goals, { jobs: 1 }))[0].status, "valid");
assert.equal((await enumo.deriveAll(rules, goals, { jobs: 1, mode: "lhs" }))[0].derived, true);

const explored = await enumo.explore(int, { ops: "min", budget: 20, jobs: 1 });
assert.ok(explored.canDerive(one("(min ?a ?b) ==> (min ?b ?a)")));
const { terms, predicates } = enumo.conditionalWorkloads(int, 3, { ops: "min <", consts: "" });
const conditional = await enumo.inferConditionalRules(int, terms, predicates, explored, {
  budget: 10,
  pairs: false,
});
assert.ok([...conditional].some(({ condition }) => condition !== undefined));
const result = await enumo.synthesize(enumo.machine(8), async (run) => {
  await run.explore({ ops: "and", atoms: 3 });
  await run.inferConditional("tests", Workload.of("a:Int (umin a b)"), Workload.of("(ult a b)"));
});
assert.match(result.coverage!.text, /atoms/);

const spec: enumo.SortedDomainSpec = {
  name: "parity",
  sorts: { Bit: { values: [0, 1] }, Bool: { values: [false, true] } },
  operators: { odd: { signature: "Bit -> Bool", evaluate: (bit: number) => bit === 1 } },
};
assert.equal(enumo.defineDomain(spec).withAgreement(enumo.AGREEMENTS[1]).name, "parity");
const bytes = enumo.domainFromSmtLib("(define-fun flip ((a (_ BitVec 8))) (_ BitVec 8) (bvnot a))");
assert.equal(await [...Ruleset.of(bytes, "(flip (flip ?a)) ==> ?a")][0].isValid(bytes), true);

console.log("done");
Deno.exit(0);
