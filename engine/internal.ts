/** What the command line needs beyond the public API. Nothing here is promised to anyone. */

export { useScratchDirectory } from "../storage/connection.ts";
export { VIEW_NAMES } from "../storage/run_schema.ts";
export { type Cell } from "../storage/run_tables.ts";
export { onStatement } from "../storage/statement_hook.ts";
export { inputLimits } from "./support/limits.ts";
export { phaseTimes } from "./support/stopwatch.ts";
export { VERSION } from "./support/version.ts";
export { readCosts } from "./formats/read_costs.ts";
export { conjoin } from "./language/truth.ts";
export { AGREEMENTS } from "./language/spec.ts";
export { minimizeSound } from "./jobs/minimize.ts";
export { readTerm, readTermEntries, readTerms, type TermEntry } from "./formats/read_terms.ts";
export { checkFormat, eggProject, FORMATS, ruleFields } from "./formats/write_rules.ts";
export { sufficientRules } from "./rewrite/saturation/derive.ts";
export { showSteps } from "./rewrite/explanations/chain.ts";
export { neverHolds } from "./prove/validator.ts";
export { explainVerdict } from "./prove/verdict.ts";
export { greedyHeading, isGreedy } from "./search/greedy/orient.ts";
export { type Attempt, deriveAll, deriveTargets } from "./jobs/derive.ts";
export { canExplore, sizesRecipe, withConditions, workloadRecipe } from "./jobs/recipes.ts";
export { howOf, outcomeOf } from "./paper/outcome.ts";
export { generalizeAll } from "./jobs/generalize.ts";
export { simplifyAll } from "./jobs/simplify.ts";
export { judgeEntries, verify } from "./jobs/verify/verify.ts";
export type { JudgedRule, Loops, Verification } from "./jobs/verify/account.ts";
export { leftToRight } from "./formats/read_rules.ts";
export { listDirectory } from "./formats/rule_paths.ts";
export { contextOf } from "./language/context.ts";
export { recursiveWorkloads } from "./paper/grammar.ts";
export { RunFile } from "./stages/journal.ts";
export { type Rows } from "./jobs/inspect/saved_run.ts";
export { SOLVERS, useSolver } from "./prove/installed_solver.ts";

export { deadlineIn, until } from "./support/checkpoint.ts";
export { refuteExactly } from "./language/caveats.ts";

export { readKnown } from "./jobs/audit/known.ts";
export { withRangeInName } from "./jobs/audit/terms/ranges.ts";
export { programOptimizer } from "./jobs/audit/program.ts";
export { explainCounterexample } from "./language/refuter.ts";

export { draftNames, type Values } from "./jobs/draft/draft.ts";
export { PROJECT_FILE, projectOf } from "./formats/names/project.ts";
export { operandChanges } from "./language/terms/operands.ts";
