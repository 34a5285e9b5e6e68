/** The engine's part of the public API. Built-in domains and recipes use no more than this. */

export { ConflictError, InputError, type Step } from "./support/errors.ts";
export { Limits } from "./support/limits.ts";
export { Source } from "./support/source.ts";
export { type Phase, type PhaseTimes } from "./support/stopwatch.ts";
export { type Goal } from "./language/terms/plain_rule.ts";
export { parseTerm } from "./language/terms/syntax.ts";
export { measure, Metric, showTerm, subterms, type Term } from "./language/terms/term.ts";
export { defineDomain, type Domain } from "./language/domain.ts";
export { Costs, type CostTable } from "./language/costs.ts";
export { refute } from "./language/refuter.ts";
export {
  type Agreement,
  type Demonstration,
  type DomainSpec,
  type FastForwarding,
  type Operator,
  type Proof,
  type Random,
  type SmtEncoding,
  type SolverSpec,
  type SortedDomainSpec,
  type SortedOperator,
  type SortedRule,
  type SortedTerm,
  type SortSpec,
  UNSURE,
} from "./language/spec.ts";
export { domainFromSmtLib } from "./language/smtlib/smt_domain.ts";
export { Filter } from "./find/workloads/filter.ts";
export { type ReadOptions } from "./formats/read_rules.ts";
export { Names } from "./formats/names.ts";
export { type Format, formatRules, type WriteOptions } from "./formats/write_rules.ts";
export { type Derivation, derive, type DeriveOptions } from "./rewrite/saturation/derive.ts";
export { type ENode } from "./rewrite/saturation/encoding.ts";
export { astSize, type CostFunction } from "./rewrite/saturation/extract.ts";
export {
  type Report,
  Scheduler,
  type SchedulerOptions,
  type StopReason,
} from "./rewrite/saturation/scheduler.ts";
export { explain, type Explanation } from "./rewrite/explanations/explain.ts";
export {
  type Simplified,
  simplify,
  type SimplifyOptions,
} from "./rewrite/simplification/simplify.ts";
export { checkDomain, type DomainCheck } from "./check/proving/check_domain.ts";
export { type ValidateOptions } from "./check/proving/validator.ts";
export { type Verdict } from "./check/proving/verdict.ts";
export { type CandidateOptions } from "./find/selection/candidates.ts";
export {
  generalize,
  type Generalized,
  type GeneralizeOptions,
} from "./find/generalization/generalize.ts";
export { checkTermination, type Termination } from "./check/termination/termination.ts";
export { type Grammar, grammarOf, type GrammarOptions } from "./find/workloads/domain_grammar.ts";
export { EGraph } from "./run/dsl/egraph.ts";
export { grammarTerms } from "./run/dsl/grammar.ts";
export { readRules, type RuleEntry } from "./run/dsl/reading.ts";
export { type Repair, Rule } from "./run/dsl/rule.ts";
export { type MinimizeOptions, type Outcome, Ruleset } from "./run/dsl/ruleset.ts";
export { iterMetric, Workload } from "./run/dsl/workload.ts";
export { fastForward, fastForwardNaive } from "./run/synthesis/fast_forward.ts";
export { inferRules, recursiveRules } from "./run/synthesis/infer.ts";
export { type ConditionalOptions, conditionalWorkloads } from "./run/synthesis/conditional.ts";
export { type LearnOptions, type Learnt } from "./run/synthesis/learn.ts";
export { type Gain } from "./find/learning/ranking.ts";
export { type ExploreOptions } from "./run/synthesis/explore.ts";
export { type Coverage } from "./find/enumeration/coverage.ts";
export { repair } from "./find/conditions/repair.ts";
export {
  type Recipe,
  Run,
  type RunOptions,
  type RunResult,
  type StageOptions,
} from "./run/synthesis/run.ts";
export { type Stage } from "./run/synthesis/stage.ts";
export {
  type Audited,
  type AuditOptions,
  type FailedRewrite,
  type WrongRewrite,
} from "./run/audit/audit.ts";
export { type Optimizer } from "./run/audit/subject.ts";
export {
  audit,
  type AuditResult,
  explore,
  inferConditionalRules,
  learn,
  synthesize,
} from "./run/synthesis/synthesize.ts";
export { type StrategyOptions } from "./run/synthesis/steps.ts";
export { saveEGraph } from "./run/saved/journal.ts";
export { loadEGraph } from "./run/saved/run_reader.ts";
export { type Origin } from "./run/saved/why.ts";
export { type DrawOptions, SavedRun } from "./run/saved/saved_run.ts";
export {
  type LlmOptions,
  type LlmRules,
  type LlmWorkload,
  rulesetFromLlm,
  workloadFromLlm,
} from "./run/llm/operators.ts";
export { Scalar } from "./language/shapes/scalar.ts";
export { type Draw } from "./language/shapes/draw.ts";
export { floatSort } from "./language/float_sort.ts";
export { FloatFormat } from "./support/float_format.ts";
