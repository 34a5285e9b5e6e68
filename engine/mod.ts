/** The engine's part of the public API. Built-in domains and recipes use no more than this. */

export { useScratchDirectory } from "../storage/connection.ts";
export { onStatement } from "../storage/profile.ts";
export type { Phase, PhaseTimes, StatementEvent } from "../storage/profile.ts";
export type { CandidateOptions } from "./candidates.ts";
export { derive, sufficientRules } from "./derive.ts";
export type { Derivation, DeriveOptions, Goal } from "./derive.ts";
export { defineDomain } from "./domain.ts";
export type { Domain } from "./domain.ts";
export type {
  DomainSpec,
  FastForwarding,
  Operator,
  Proof,
  Random,
  SmtEncoding,
} from "./domain_spec.ts";
export { EGraph } from "./egraph.ts";
export type { ENode } from "./encoding.ts";
export { ConflictError, InputError } from "./errors.ts";
export { astSize } from "./extract.ts";
export type { CostFunction } from "./extract.ts";
export { Filter } from "./filter.ts";
export { grammarTerms } from "./grammar.ts";
export type { Grammar } from "./grammar.ts";
export { inputLimits } from "./input_limits.ts";
export type { MinimizeOptions, Outcome } from "./minimize.ts";
export { Rule } from "./rule.ts";
export { Ruleset } from "./ruleset.ts";
export { Run, synthesize } from "./run.ts";
export type { Recipe, RunOptions, RunResult, Stage, StageOptions } from "./run.ts";
export { Limits, Scheduler } from "./scheduler.ts";
export type { Report, StopReason } from "./scheduler.ts";
export { fastForward, fastForwardNaive, inferRules, recursiveRules } from "./strategies.ts";
export type { StrategyOptions } from "./strategies.ts";
export { parseTerm } from "./syntax.ts";
export { measure, Metric, showTerm, subterms } from "./term.ts";
export type { Term } from "./term.ts";
export type { Verdict } from "./validate.ts";
export { iterMetric, Workload } from "./workload.ts";
export { checkDomain } from "./check_domain.ts";
export type { DomainCheck } from "./check_domain.ts";
export { formatRules } from "./formats/write.ts";
export type { Format } from "./formats/write.ts";
export { rulesetFromLlm, workloadFromLlm } from "./llm/operators.ts";
export type { LlmOptions, LlmRules, LlmWorkload } from "./llm/operators.ts";
export { loadEGraph } from "./saved/read.ts";
export { RunFile, saveEGraph } from "./saved/write.ts";
export type { RunFileOptions } from "./saved/write.ts";
