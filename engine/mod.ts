/** The engine's part of the public API. Built-in domains and recipes use no more than this. */

export { ConflictError, InputError, type Step } from "./support/errors.ts";
export { Limits } from "./support/limits.ts";
export { Source } from "./support/source.ts";
export { type Goal } from "./language/terms/rule.ts";
export { parseTerm } from "./language/terms/syntax.ts";
export { measure, Metric, showTerm, subterms, type Term } from "./language/terms/term.ts";
export { defineDomain, type Domain } from "./language/domain.ts";
export { Costs, type CostTable } from "./language/costs.ts";
export { type Mismatch, type Programs, type WholeProgram } from "./language/programs.ts";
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
  type Trait,
  UNSURE,
} from "./language/spec.ts";
export { parseQuery, printQuery, smt, type SmtTerm } from "./smt/smt_term.ts";
export { domainFromSmtLib } from "./smt/smtlib/smt_domain.ts";
export { Filter } from "./paper/filter.ts";
export { type ReadOptions, readRules, type RuleEntry } from "./formats/read_rules.ts";
export { Names } from "./formats/names.ts";
export { type Format, formatRules, type WriteOptions } from "./formats/write_rules.ts";
export { type Derivation, derive, type DeriveOptions } from "./rewrite/saturation/derive.ts";
export { type ENode } from "./rewrite/saturation/encoding.ts";
export { astSize, type CostFunction } from "./rewrite/saturation/extract.ts";
export { type Report, Scheduler, type StopReason } from "./rewrite/saturation/scheduler.ts";
export { explain, type Explanation } from "./rewrite/explanations/explain.ts";
export {
  type Simplified,
  simplify,
  type SimplifyOptions,
} from "./rewrite/simplification/simplify.ts";
export { checkDomain, type DomainCheck } from "./prove/check_domain.ts";
export { type Settings } from "./language/context.ts";
export { type Verdict } from "./prove/verdict.ts";
export { type CandidateOptions } from "./paper/candidates.ts";
export { generalize, type Generalized } from "./search/generalization/generalize.ts";
export { checkTermination, type Termination } from "./rewrite/termination/termination.ts";
export { type Grammar, grammarOf, type GrammarOptions } from "./paper/workloads/domain_grammar.ts";
export { EGraph } from "./paper/egraph.ts";
export { grammarTerms } from "./paper/grammar.ts";
export { Rule } from "./paper/rule.ts";
export { Ruleset } from "./paper/ruleset.ts";
export { type MinimizeOptions } from "./paper/minimize.ts";
export { type Outcome } from "./paper/outcome.ts";
export { iterMetric, Workload } from "./paper/workload.ts";
export { fastForward, fastForwardNaive } from "./paper/fast_forward.ts";
export { inferRules, recursiveRules } from "./paper/infer.ts";
export {
  type ConditionalOptions,
  conditionalWorkloads,
  inferConditionalRules,
} from "./jobs/explore/conditional.ts";
export { learn, type LearnOptions, type Learnt } from "./jobs/learn/learn.ts";
export { type Gain } from "./search/learning/ranking.ts";
export { type ExploreOptions } from "./jobs/explore/explore.ts";
export { type Repair, repair } from "./search/conditions/repair.ts";
export { explore, type Recipe, Run, synthesize } from "./jobs/run.ts";
export { type RunOptions, type RunResult, type StageOptions } from "./stages/stages.ts";
export { type Stage } from "./stages/stage.ts";
export { audit, type AuditOptions, type AuditResult } from "./jobs/audit/audit.ts";
export { type FailedRewrite, type WrongOutput, type WrongRewrite } from "./jobs/audit/report.ts";
export { type Optimizer } from "./jobs/audit/rewriter.ts";
export { type Engine } from "./jobs/audit/runner.ts";
export { type StrategyOptions } from "./paper/options.ts";
export { saveEGraph } from "./stages/journal.ts";
export { loadEGraph } from "./stages/run_reader.ts";
export { type Origin } from "./jobs/inspect/why.ts";
export { type DrawOptions, SavedRun } from "./jobs/inspect/saved_run.ts";
export {
  type LlmRules,
  type LlmWorkload,
  rulesetFromLlm,
  workloadFromLlm,
} from "./jobs/llm/operators.ts";
export { type LlmOptions } from "./jobs/llm/options.ts";
export { Scalar } from "./language/shapes/scalar.ts";
export { type Draw } from "./language/shapes/draw.ts";
export { floatSort } from "./language/float_sort.ts";
export { Choices } from "./support/choices.ts";
export { Fraction, parseInteger } from "./support/fraction.ts";
export { type Monomial, Polynomial } from "./support/polynomial.ts";
export { FloatFormat } from "./support/float_format.ts";
export { verify, type VerifyOptions } from "./jobs/verify/verify.ts";
export { type Failure, type JudgedRule, type Verification } from "./jobs/verify/account.ts";
