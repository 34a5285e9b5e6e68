/** The engine's part of the public API. Built-in domains and recipes use no more than this. */

export { useScratchDirectory } from "../storage/connection.ts";
export { type Cell } from "../storage/run_tables.ts";
export { onStatement, type StatementEvent } from "../storage/statement_hook.ts";
export { ConflictError, InputError, type Step } from "./support/errors.ts";
export { inputLimits, Limits } from "./support/limits.ts";
export { Source } from "./support/source.ts";
export { type Phase, type PhaseTimes, phaseTimes } from "./support/stopwatch.ts";
export { VERSION } from "./support/version.ts";
export type { Goal } from "./terms/plain_rule.ts";
export { parseTerm } from "./terms/syntax.ts";
export { measure, Metric, showTerm, subterms, type Term } from "./terms/term.ts";
export { defineDomain, type Domain } from "./language/domain.ts";
export { Costs, type CostTable } from "./language/costs.ts";
export { readCosts } from "./formats/read_costs.ts";
export { conjoin } from "./language/truth.ts";
export { refute } from "./language/refuter.ts";
export {
  type Agreement,
  AGREEMENTS,
  type DomainSpec,
  type FastForwarding,
  type Operator,
  type Proof,
  type Random,
  type SmtEncoding,
  type SolverSpec,
  type SortedDomainSpec,
  type SortedOperator,
  type SortSpec,
  UNSURE,
} from "./language/spec.ts";
export { domainFromSmtLib } from "./smtlib/smt_domain.ts";
export { type Pruned, pruneFor } from "./simplification/prune.ts";
export { Filter } from "./workloads/filter.ts";
export { type ReadOptions } from "./formats/read_rules.ts";
export { Names } from "./formats/names.ts";
export { readTerm, readTermEntries, readTerms, type TermEntry } from "./formats/read_terms.ts";
export {
  checkFormat,
  eggProject,
  type Format,
  formatRules,
  FORMATS,
  ruleFields,
  type WriteOptions,
} from "./formats/write_rules.ts";
export {
  type Derivation,
  derive,
  type DeriveOptions,
  sufficientRules,
} from "./saturation/derive.ts";
export { type ENode } from "./saturation/encoding.ts";
export { astSize, type CostFunction } from "./saturation/extract.ts";
export {
  type Report,
  Scheduler,
  type SchedulerOptions,
  type StopReason,
} from "./saturation/scheduler.ts";
export { showSteps } from "./explanations/chain.ts";
export { explain, type Explanation } from "./explanations/explain.ts";
export { type Simplified, simplify, type SimplifyOptions } from "./simplification/simplify.ts";
export { checkDomain, type DomainCheck } from "./proving/check_domain.ts";
export { neverHolds, type ValidateOptions } from "./proving/validator.ts";
export { explainVerdict, type Verdict } from "./proving/verdict.ts";
export { type CandidateOptions } from "./selection/candidates.ts";
export {
  generalize,
  type Generalized,
  type GeneralizeOptions,
} from "./generalization/generalize.ts";
export { greedyHeading, isGreedy, orient } from "./greedy/orient.ts";
export { checkTermination, type Termination } from "./greedy/termination.ts";
export {
  deriveAll,
  generalizeAll,
  simplifyAll,
  type ThreadOptions,
  validateAll,
} from "./threads/pool.ts";
export { type Grammar, grammarOf, type GrammarOptions } from "./workloads/domain_grammar.ts";
export { EGraph } from "./dsl/egraph.ts";
export { grammarTerms, recursiveWorkloads } from "./dsl/grammar.ts";
export { readRules, type RuleEntry } from "./dsl/reading.ts";
export { type Repair, Rule } from "./dsl/rule.ts";
export { type MinimizeOptions, type Outcome, Ruleset } from "./dsl/ruleset.ts";
export { iterMetric, Workload } from "./dsl/workload.ts";
export { fastForward, fastForwardNaive } from "./synthesis/fast_forward.ts";
export { inferRules, recursiveRules } from "./synthesis/infer.ts";
export { type ConditionalOptions, conditionalWorkloads } from "./synthesis/conditional.ts";
export type { LearnOptions, Learnt } from "./synthesis/learn.ts";
export type { Gain } from "./learning/ranking.ts";
export type { ExploreOptions } from "./synthesis/explore.ts";
export type { Coverage } from "./enumeration/coverage.ts";
export { repair } from "./conditions/repair.ts";
export {
  type Recipe,
  Run,
  type RunOptions,
  type RunResult,
  type StageOptions,
} from "./synthesis/run.ts";
export type { Stage } from "./synthesis/stage.ts";
export { explore, inferConditionalRules, learn, synthesize } from "./synthesis/synthesize.ts";
export { type StrategyOptions } from "./synthesis/steps.ts";
export { RunFile, type RunFileOptions, saveEGraph } from "./saved/journal.ts";
export { loadEGraph } from "./saved/run_reader.ts";
export type { Origin } from "./saved/why.ts";
export { type DrawOptions, type Rows, SavedRun } from "./saved/saved_run.ts";
export {
  type LlmOptions,
  type LlmRules,
  type LlmWorkload,
  rulesetFromLlm,
  workloadFromLlm,
} from "./llm/operators.ts";
export { floatSort } from "./language/float_sort.ts";
export { FloatFormat } from "./support/float_format.ts";
export { SOLVERS, useSolver } from "./proving/installed_solver.ts";
