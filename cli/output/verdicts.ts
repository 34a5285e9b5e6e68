/** Shows rules from files, with their verdicts. */

import {
  explainVerdict,
  type JudgedRule,
  judgeEntries,
  ruleFields,
} from "../../engine/internal.ts";
import type { Domain, Names, RuleEntry, Verdict } from "../../mod.ts";
import { threads } from "../flags/command.ts";
import { isBounded } from "./deliver.ts";

export type Verified = RuleEntry & Pick<JudgedRule, "verdict" | "domains">;

export function verifyEntries(
  domain: Domain,
  entries: RuleEntry[],
  { effort, exact, timeout }: { effort?: number; exact?: boolean; timeout?: number },
): Promise<Verified[]> {
  return judgeEntries(domain, entries, { ...threads("validate", { timeout }), effort, exact });
}

/** A rule as its author wrote it, with its name. */
export function showEntry({ rule, name, written }: RuleEntry): string {
  return `${written ?? rule}${name ? `  # ${name}` : ""}`;
}

/** One line on a verdict, with its values in the user's own spelling. */
export function explainSpelled(names: Names, verdict: Verdict): string {
  if (verdict.status !== "invalid") return explainVerdict(verdict);
  const spell = (value: string) => names.spell(value) as string;
  const witness = Object.entries(verdict.witness).map(([name, value]) => [name, spell(value)]);
  const [left, right] = verdict.values.map((value) => value && spell(value));
  return explainVerdict({
    ...verdict,
    witness: Object.fromEntries(witness),
    values: [left, right],
  });
}

/** Such as `invalid`, or with several domains `invalid in i8, i64`. */
export function statusOf({ verdict, domains, accepted }: Verified): string {
  const status = verdict.status === "valid" && verdict.upTo
    ? `valid up to ${verdict.upTo}`
    : isBounded({ verdict })
    ? "bounded"
    : verdict.status;
  const names = Object.keys(domains ?? {}).filter((name) =>
    domains![name].status === verdict.status
  );
  return `${status}${domains ? ` in ${names.join(", ")}` : ""}${
    accepted && verdict.status !== "valid" ? ", accepted" : ""
  }`;
}

export function showVerified(names: Names, verified: Verified): string {
  const { file, line, verdict } = verified;
  return `${file}:${line}: ${statusOf(verified)}: ${showEntry(verified)}\n    ${
    explainSpelled(names, verdict).replaceAll("\n", "\n    ")
  }`;
}

export function entryJson(
  { file, line, rule, name, written, accepted }: RuleEntry,
): Record<string, unknown> {
  return { rule: String(rule), ...ruleFields(rule), name, file, line, written, accepted };
}

export function verifiedJson(verified: Verified): Record<string, unknown> {
  return { ...entryJson(verified), ...verified.verdict, domains: verified.domains };
}

export function countVerdicts(all: { verdict: Verdict }[]): Record<Verdict["status"], number> {
  const count = (status: string) => all.filter(({ verdict }) => verdict.status === status).length;
  return { valid: count("valid"), invalid: count("invalid"), unknown: count("unknown") };
}
