/** What a run keeps of each stage. */

import { createHash } from "node:crypto";
import type { Rule } from "../paper/rule.ts";
import type { Outcome, Ruleset } from "../paper/ruleset.ts";
import type { StopReason } from "../rewrite/saturation/scheduler.ts";
import type { Limits } from "../support/limits.ts";
import type { PhaseTimes } from "../support/stopwatch.ts";
import { showTerm, type Term } from "../language/terms/term.ts";

/** What is known of a stage before it runs. */
export interface StagePlan {
  /** Counts from 1. */
  number: number;
  name: string;
  kind: "infer" | "fast-forward" | "minimize";
  limits: Limits;
  terms: number;
}

export interface Stage extends StagePlan {
  /** The e-classes that candidates were drawn from. */
  classes: number;
  /** Why the last run of rules on the workload stopped. */
  stop?: StopReason;
  /** Every candidate, with its fate. */
  outcomes: Outcome[];
  rules: Ruleset;
  seconds: number;
  phases: PhaseTimes;
  /** Whether the stage was read from a saved run instead of computed. */
  resumed?: boolean;
}

/** Changes whenever a stage would come out otherwise. */
export function digestOfInputs(
  terms: readonly Term[],
  rulesets: Iterable<Rule>[],
  settings: unknown,
): string {
  const keys = rulesets.map((rules) => Array.from(rules, (rule) => rule.key));
  return createHash("sha256").update(showTerm(terms)).update(JSON.stringify([keys, settings]))
    .digest("hex");
}
