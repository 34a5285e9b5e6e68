/** Rules from files, with their verdicts. */

import {
  type Domain,
  explainVerdict,
  type RuleEntry,
  showTerm,
  validateAll,
  type Verdict,
} from "../../mod.ts";
import { threads } from "../flags/command.ts";

export interface Judged extends RuleEntry {
  verdict: Verdict;
}

export async function judge(
  domain: Domain,
  entries: RuleEntry[],
): Promise<Judged[]> {
  const verdicts = await validateAll(domain, entries.map(({ rule }) => rule), threads("validate"));
  return entries.map((entry, i) => ({ ...entry, verdict: verdicts[i] }));
}

export function showJudged({ file, line, rule, verdict }: Judged): string {
  return `${file}:${line}: ${verdict.status}: ${rule}\n    ${explainVerdict(verdict)}`;
}

export function entryJson({ file, line, rule }: RuleEntry): Record<string, unknown> {
  return { rule: String(rule), lhs: showTerm(rule.lhs), rhs: showTerm(rule.rhs), file, line };
}

export function judgedJson(judged: Judged): Record<string, unknown> {
  return { ...entryJson(judged), ...judged.verdict };
}

export function countVerdicts(all: Judged[]): Record<Verdict["status"], number> {
  const count = (status: string) => all.filter(({ verdict }) => verdict.status === status).length;
  return { valid: count("valid"), invalid: count("invalid"), unknown: count("unknown") };
}
