/** The engine's part of the public API. Built-in domains and recipes use no more than this. */

export { useScratchDirectory } from "../storage/connection.ts";
export { type Cell } from "../storage/run_tables.ts";
export { onStatement, type StatementEvent } from "../storage/statement_hook.ts";
export { ConflictError, InputError } from "./support/errors.ts";
export { inputLimits, Limits } from "./support/limits.ts";
export { Source } from "./support/source.ts";
export { type Phase, type PhaseTimes, phaseTimes } from "./support/stopwatch.ts";
export { VERSION } from "./support/version.ts";
export { parseTerm } from "./terms/syntax.ts";
export { measure, Metric, showTerm, subterms, type Term } from "./terms/term.ts";
export { defineDomain, type Domain } from "./language/domain.ts";
export { refute } from "./language/refuter.ts";
export {
  type DomainSpec,
  type FastForwarding,
  type Operator,
  type Proof,
  type Random,
  type SmtEncoding,
} from "./language/spec.ts";
export { Filter } from "./workloads/filter.ts";
export { type ReadOptions } from "./formats/read_rules.ts";
export { readTerm } from "./formats/read_terms.ts";
export { checkFormat, type Format, formatRules, FORMATS } from "./formats/write_rules.ts";
export {
  type Derivation,
  derive,
  type DeriveOptions,
  type Goal,
  sufficientRules,
} from "./saturation/derive.ts";
export { type ENode } from "./saturation/encoding.ts";
export { astSize, type CostFunction } from "./saturation/extract.ts";
export { type Report, Scheduler, type StopReason } from "./saturation/scheduler.ts";
export { checkDomain, type DomainCheck } from "./proving/check_domain.ts";
export { explainVerdict, type Verdict } from "./proving/verdict.ts";
export { type CandidateOptions } from "./inference/candidates.ts";
export { deriveAll, type ThreadOptions, validateAll } from "./threads/pool.ts";
export { grammarOf, type GrammarOptions } from "./dsl/domain_grammar.ts";
export { EGraph } from "./dsl/egraph.ts";
export { type Grammar, grammarTerms, recursiveWorkloads } from "./dsl/grammar.ts";
export { readRules, type RuleEntry } from "./dsl/reading.ts";
export { Rule } from "./dsl/rule.ts";
export { type MinimizeOptions, type Outcome, Ruleset } from "./dsl/ruleset.ts";
export { iterMetric, Workload } from "./dsl/workload.ts";
export { fastForward, fastForwardNaive } from "./strategies/fast_forward.ts";
export { inferRules, recursiveRules } from "./strategies/infer.ts";
export {
  type Recipe,
  Run,
  type RunOptions,
  type RunResult,
  type Stage,
  type StageOptions,
  synthesize,
} from "./strategies/run.ts";
export { type StrategyOptions } from "./strategies/steps.ts";
export { RunFile, type RunFileOptions, saveEGraph } from "./saved/journal.ts";
export { loadEGraph } from "./saved/run_reader.ts";
export { type DrawOptions, type Rows, SavedRun } from "./saved/saved_run.ts";
export {
  type LlmOptions,
  type LlmRules,
  type LlmWorkload,
  rulesetFromLlm,
  workloadFromLlm,
} from "./llm/operators.ts";
