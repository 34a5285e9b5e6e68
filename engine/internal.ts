/** What the command line needs beyond the public API. Nothing here is promised to anyone. */

export { useScratchDirectory } from "../storage/connection.ts";
export { type Cell } from "../storage/run_tables.ts";
export { onStatement, type StatementEvent } from "../storage/statement_hook.ts";
export { inputLimits } from "./support/limits.ts";
export { phaseTimes } from "./support/stopwatch.ts";
export { VERSION } from "./support/version.ts";
export { readCosts } from "./formats/read_costs.ts";
export { conjoin } from "./language/truth.ts";
export { AGREEMENTS } from "./language/spec.ts";
export { type Pruned, pruneFor } from "./rewrite/simplification/prune.ts";
export { readTerm, readTermEntries, readTerms, type TermEntry } from "./formats/read_terms.ts";
export { checkFormat, eggProject, FORMATS, ruleFields } from "./formats/write_rules.ts";
export { sufficientRules } from "./rewrite/saturation/derive.ts";
export { showSteps } from "./rewrite/explanations/chain.ts";
export { neverHolds } from "./check/proving/validator.ts";
export { explainVerdict } from "./check/proving/verdict.ts";
export { greedyHeading, isGreedy, orient } from "./find/selection/orient.ts";
export {
  deriveAll,
  generalizeAll,
  simplifyAll,
  type ThreadOptions,
  validateAll,
} from "./run/threads/pool.ts";
export { recursiveWorkloads } from "./run/dsl/grammar.ts";
export { RunFile, type RunFileOptions } from "./run/saved/journal.ts";
export { type Rows } from "./run/saved/saved_run.ts";
export { SOLVERS, useSolver } from "./check/proving/installed_solver.ts";

export { deadlineIn, until } from "./support/checkpoint.ts";
export { givesMoreValues, refuteExactly } from "./language/caveats.ts";
export { TIMED_OUT } from "./check/proving/verdict.ts";

export { programOptimizer } from "./run/audit/program.ts";
export { explainCounterexample } from "./language/refuter.ts";

export { draftNames } from "./formats/draft_names.ts";
export { operandChanges } from "./language/terms/operands.ts";
