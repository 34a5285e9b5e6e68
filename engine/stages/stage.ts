/** What a run keeps of each stage. */

import { createHash } from "node:crypto";
import { type Expr, showExpr } from "../language/expr.ts";
import type { Outcome } from "../paper/outcome.ts";
import type { Rule } from "../language/terms/rule.ts";
import type { Ruleset } from "../paper/ruleset.ts";
import type { StopReason } from "../rewrite/saturation/scheduler.ts";
import type { Limits } from "../support/limits.ts";
import type { PhaseTimes } from "../support/stopwatch.ts";

/** What is known of a stage before it runs. */
export interface StagePlan {
  /** Counts from 1. */
  number: number;
  name: string;
  kind: "infer" | "fast-forward" | "minimize" | "audit";
  limits: Limits;
  terms: number;
}

export interface Stage<Note = unknown> extends StagePlan {
  /** The e-classes that candidates were drawn from. */
  classes: number;
  /** Why the last run of rules on the workload stopped. */
  stop?: StopReason;
  /** Every candidate, with its fate. */
  outcomes: Outcome[];
  rules: Ruleset;
  /**
   * What the stage's job needs in order to resume, such as a hash of an optimizer's answers. It is
   * saved as JSON.
   */
  note: Note;
  seconds: number;
  phases: PhaseTimes;
  /** Whether the stage was read from a saved run instead of computed. */
  resumed?: boolean;
}

/** A hash of all that a stage depends on. A saved stage is reused only if its hash is the same. */
export function digestOfInputs(
  terms: readonly Expr[],
  rulesets: Iterable<Rule>[],
  settings: unknown,
): string {
  const keys = rulesets.map((rules) => Array.from(rules, (rule) => rule.key));
  return createHash("sha256").update(showExpr(terms)).update(JSON.stringify([keys, settings]))
    .digest("hex");
}
