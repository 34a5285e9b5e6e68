/** What `enumo audit` prints. */

import { explainCounterexample } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import {
  type AuditResult,
  type Domain,
  type FailedRewrite,
  formatRules,
  Ruleset,
  type WrongOutput,
  type WrongRewrite,
} from "../../mod.ts";
import { showCounts, timings } from "./deliver.ts";
import { annotation } from "./github.ts";

type Found = AuditResult<WrongRewrite | WrongOutput>;

/** The text shows so many families of missed rules. JSON has all. */
const FAMILIES_SHOWN = 20;

const isNew = ({ isKnown }: { isKnown: boolean }) => !isKnown;

/** A report with its title: indented below that, or as an annotation for GitHub Actions. */
function titled(title: string, lines: (string | false | undefined)[], format?: string): string {
  const text = lines.filter(Boolean).join("\n");
  return format === "github"
    ? `${annotation("error", undefined, title, text)}\n`
    : `${title}: ${text.replaceAll("\n", "\n    ")}\n`;
}

export function showFault(
  fault: WrongRewrite | WrongOutput | FailedRewrite,
  format?: string,
): string {
  const { term, condition, native, pattern } = fault;
  const given = condition ? ` where ${condition}` : "";
  const own = native ? [`its input:  ${native.input}`, `its output: ${native.output}`] : [];
  if ("reason" in fault) {
    const script = fault.script?.trimEnd();
    const reason = script ? `-- ${fault.reason}` : fault.reason;
    return titled("failed", [term + given, script, reason, ...own, `pattern: ${pattern}`], format);
  }
  if ("got" in fault) {
    const outputs = [`-- expected: ${fault.expected}`, `-- got:      ${fault.got}`];
    return titled(
      "wrong output",
      [term, fault.script.trimEnd(), ...outputs, `pattern: ${pattern}`],
      format,
    );
  }
  return titled("wrong rewrite", [
    `${term} ==> ${fault.result}${given}`,
    ...own,
    explainCounterexample({ status: "invalid", ...fault }),
    `pattern: ${pattern}`,
    fault.repair && `repaired: ${fault.repair}`,
  ], format);
}

/** All that follows the faults. */
export function showEnding(
  found: Found,
  { format, run: isEngine = false }: { format?: string; run?: boolean },
): string {
  const { families, shortfall } = found;
  const missed = families.slice(0, FAMILIES_SHOWN).map(
    ({ rules: [rule, ...relatives], example }) => {
      const more = relatives.length > 0 ? `; with ${plural(relatives.length, "relative")}` : "";
      return `missed: ${rule}  # it leaves ${example.before}, which is ${example.after}${more}`;
    },
  );
  const hidden = families.length - FAMILIES_SHOWN;
  const relatives = [...found.wrong, ...found.failed].filter(isNew).flatMap((
    { term, relatives = [] },
  ) => relatives.map((other) => `pattern: ${other.pattern}  # counted with ${term}`));
  const lines = [
    ...relatives,
    ...missed,
    ...hidden > 0 ? [`and ${plural(hidden, "more family", "more families")}; --json has all`] : [],
    ...showOperators(found, isEngine),
    showSummary(found, isEngine),
  ];
  const failure = shortfall ? titled("too little was tried", [shortfall], format) : "";
  return `${lines.join("\n")}\n${failure}`;
}

function showOperators({ tried: { operators, leftOut } }: Found, isEngine: boolean): string[] {
  const rows = [
    ["operator", "sent", "declined", "changed"],
    ...Object.entries(operators).map(([name, { sent, declined, changed }]) =>
      [name, sent, declined, changed].map(String)
    ),
  ].map((row) => isEngine ? row.slice(0, -1) : row);
  const width = Math.max(...rows.map(([name]) => name.length));
  return [
    ...rows.map(([name, ...counts]) =>
      name.padEnd(width) + counts.map((n) => n.padStart(10)).join("")
    ),
    ...leftOut.length > 0
      ? [
        `not tried, as the ${isEngine ? "engine" : "optimizer"} declined them: ${
          leftOut.join(", ")
        }`,
      ]
      : [],
  ];
}

function showSummary(
  { wrong, failed, missed, unproved, tried, partial }: Found,
  isEngine: boolean,
): string {
  const known = [...wrong, ...failed].filter(({ isKnown }) => isKnown).length;
  const counts = showCounts({
    wrong: wrong.filter(isNew).length,
    failed: failed.filter(isNew).length,
    ...known > 0 && { known },
    ...!isEngine && { missed: missed.size },
    ...unproved > 0 && { "more missed but unproved (see --allow-tested)": unproved },
  });
  const terms = `${plural(tried.terms, isEngine ? "program" : "term")}${
    partial ? " before the time-out" : ""
  }`;
  const subject = isEngine ? "engine" : `optimizer changed ${tried.changed} and`;
  return `tried ${terms}, of which the ${subject} declined ${tried.declined}: ${counts}`;
}

export function auditJson(domain: Domain, found: Found): object {
  const { tried, partial, passed, shortfall, wrong, failed, families, unproved } = found;
  const missed = families.flatMap(({ rules, example }, i) =>
    JSON.parse(formatRules(new Ruleset(domain, rules), "json", { ordered: true })).rules
      .map((rule: object) => ({ ...rule, family: i + 1, example }))
  );
  return {
    domain: domain.name,
    passed,
    shortfall,
    tried,
    partial,
    wrong: wrong.filter(isNew),
    failed: failed.filter(isNew),
    known: [...wrong, ...failed].filter(({ isKnown }) => isKnown),
    missed,
    unproved,
    timings: timings(),
  };
}
