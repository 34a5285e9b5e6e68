/** Rules from files, with their verdicts. */

import { explainVerdict, refuteExactly, ruleFields, validateAll } from "../../engine/internal.ts";
import type { Domain, RuleEntry, Verdict } from "../../mod.ts";
import { threads } from "../flags/command.ts";
import type { RuleFiles } from "../input/rule_files.ts";
import { isBounded } from "./deliver.ts";

export interface Verified extends RuleEntry {
  verdict: Verdict;
  /** If several domains were asked: the verdict in each that could read the rule. */
  domains?: Record<string, Verdict>;
}

export async function verifyEntries(
  domain: Domain,
  entries: RuleEntry[],
  { effort, exact, timeout }: { effort?: number } & { exact?: boolean; timeout?: number },
): Promise<Verified[]> {
  const verdicts = await validateAll(domain, entries.map(({ rule }) => rule), {
    ...threads("validate", { timeout }),
    effort,
  });
  const withCaveat = ({ rule }: RuleEntry, verdict: Verdict): Verdict => {
    const inexact = verdict.status === "valid" && refuteExactly(domain, rule);
    return !inexact ? verdict : exact ? inexact : { ...verdict, upTo: domain.spec.finer!.upTo };
  };
  return entries.map((entry, i) =>
    Object.assign(entry, { verdict: withCaveat(entry, withinIntegers(entry, verdicts[i])) })
  );
}

/** A counterexample refutes a rule of egglog only if egglog's integers can have its values. */
function withinIntegers({ integers = [] }: RuleEntry, verdict: Verdict): Verdict {
  if (verdict.status !== "invalid") return verdict;
  const isInteger = (text: string) =>
    /^-?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  if (integers.every((variable) => isInteger(verdict.witness[variable] ?? "0"))) return verdict;
  return { status: "unknown", why: `${explainVerdict(verdict)}, but no i64 has such a value` };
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

export function showVerified(files: RuleFiles, verified: Verified): string {
  const { file, line, verdict } = verified;
  return `${file}:${line}: ${statusOf(verified)}: ${files.show(verified)}\n    ${
    explainVerdict(files.spelled(verdict)).replaceAll("\n", "\n    ")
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

/** A workflow command of GitHub Actions, which shows as a note on that line of a pull request. */
export function annotation(
  level: "error" | "warning",
  place: { file: string; line: number } | undefined,
  title: string,
  text: string,
): string {
  const escape = (value: string, special: RegExp) => value.replace(special, encodeURIComponent);
  const [file, heading] = [place?.file ?? "", title].map((value) => escape(value, /[%\r\n:,]/g));
  return `::${level} ${place ? `file=${file},line=${place.line},` : ""}title=${heading}::${
    escape(text, /[%\r\n]/g)
  }`;
}
