/** What becomes of a candidate: it is chosen as a rule, or dropped for one of three reasons. */

import type { Verdict } from "../prove/verdict.ts";
import type { Rule } from "../language/terms/rule.ts";

export type Fate = "chosen" | "redundant" | "invalid" | "unknown";

export interface Outcome {
  rule: Rule;
  fate: Fate;
  /** Absent for a redundant candidate, which is never validated. */
  verdict?: Verdict;
  /** For a redundant candidate, the last rule chosen before it was dropped, if any was. */
  after?: Rule;
}

/** A candidate that is not redundant is chosen if it is proved, or with `allowTested` if it is tested. */
export function outcomeOf(rule: Rule, verdict: Verdict, allowTested = false): Outcome {
  if (verdict.status === "invalid") return { rule, verdict, fate: "invalid" };
  const isSound = verdict.status === "valid" || (allowTested && verdict.tested);
  return { rule, verdict, fate: isSound ? "chosen" : "unknown" };
}

/** How a chosen rule is known to hold: the way of its proof, or else `bounded` or `tested`. */
export function howOf({ verdict }: Outcome): string {
  if (verdict?.status === "valid") return verdict.how;
  return verdict?.status === "unknown" && verdict.bounded !== undefined ? "bounded" : "tested";
}

export function chosenAmong(outcomes: readonly Outcome[]): Rule[] {
  return outcomes.filter(({ fate }) => fate === "chosen").map(({ rule }) => rule);
}
