/** What is known of a rule's validity. */

import { type Counterexample, explainCounterexample } from "../language/refuter.ts";

export type Verdict =
  /** `vacuous` means that the rule's condition can never hold, and `upTo` is what the sides may differ in. */
  | {
    status: "valid";
    how: "exhaustive" | "smt" | "normal-form" | "derived";
    vacuous?: true;
    upTo?: string;
  }
  | Counterexample
  /**
   * `tested` means that the domain offers no proof, and that no test failed. A `bounded` rule is also
   * proved for all cells, at every shape up to that size.
   */
  | { status: "unknown"; why: string; tested?: boolean; bounded?: number };

export const TIMED_OUT: Verdict = { status: "unknown", why: "the time-out came first" };

/** One line on a verdict, without its status. */
export function explainVerdict(verdict: Verdict): string {
  if (verdict.status === "unknown") return verdict.why;
  if (verdict.status === "valid") {
    const how = HOW[verdict.how];
    return verdict.upTo ? `${how}, but only up to ${verdict.upTo}` : how;
  }
  return explainCounterexample(verdict);
}

const HOW = {
  "exhaustive": "every input was tried",
  "smt": "its SMT encoding has no counterexample",
  "normal-form": "both sides have one normal form",
  "derived": "it was derived from trusted rules",
};
