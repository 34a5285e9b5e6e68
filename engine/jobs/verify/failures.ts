/**
 * The one place that says whether `verify` passes. It passes only if every path has a rule, and each
 * rule is proved, or accepted by a comment, or set aside by a names file.
 */

import type { Verdict } from "../../prove/verdict.ts";
import type { Account, Failure, JudgedRule } from "./account.ts";

export interface Policy {
  /** With `false`, only what is shown to be wrong fails: a false rule, or a loop. */
  strict?: boolean;
  /** Whether a rule that is bounded, or has passed every test, needs no proof. */
  readonly allowTested?: boolean;
}

export function failuresOf(account: Account, { strict = true, allowTested }: Policy): Failure[] {
  const isEnough = (verdict: Verdict) =>
    verdict.status === "valid" || (verdict.status === "unknown" && verdict.tested && allowTested);
  const failureOf = (rule: JudgedRule): Failure => ({
    cause: rule.verdict.status === "invalid" ? "invalid" : "unproved",
    rule,
  });
  const failures: Failure[] = [
    ...account.rules.filter(({ verdict, accepted }) => !accepted && !isEnough(verdict))
      .map(failureOf),
    ...account.unjudged.filter(({ accepted }) => !accepted)
      .map((rule): Failure => ({ cause: "not judged", rule })),
    ...account.empty.map((path): Failure => ({ cause: "no rule", path })),
  ];
  const status = account.loops?.status ?? "terminates";
  if (status !== "terminates") failures.push({ cause: status === "loops" ? "loops" : "may loop" });
  return failures.filter(({ cause }) => strict || cause === "invalid" || cause === "loops");
}
