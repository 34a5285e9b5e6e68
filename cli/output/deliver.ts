/** Writes results to standard output or to `--out`: text, JSON, or rules in any format. */

import { join } from "node:path";
import process from "node:process";
import {
  checkFormat,
  eggProject,
  greedyHeading,
  howOf,
  phaseTimes,
  refuteExactly,
} from "../../engine/internal.ts";
import { type Chunks, jsonChunks } from "../../engine/support/chunks.ts";
import { plural } from "../../engine/support/errors.ts";
import { writeAtomically, writeInDirectory } from "../../engine/support/files.ts";
import {
  type Costs,
  type Domain,
  type Format,
  formatRules,
  type Outcome,
  type Ruleset,
  type Verdict,
  type WriteOptions,
} from "../../mod.ts";
import { isStdout } from "./destination.ts";
import { note, print, warn } from "./terminal.ts";

export interface OutputOptions {
  out?: string;
  json?: boolean;
  exact?: boolean;
  format?: Format | "egg-project";
}

/** Throws if the format cannot hold the domain's rules, or these. */
export function checkOutput(
  domain: Domain,
  { format = "rules" }: OutputOptions,
  rules?: Ruleset,
  naming?: WriteOptions,
): void {
  const textual = format === "egg-project" ? "egg" : format;
  checkFormat(domain, textual);
  if (rules && !["rules", "json"].includes(textual)) formatRules(rules, textual, naming);
}

export function deliver(text: Chunks, { out }: { out?: string } = {}): void {
  if (isStdout(out)) print(text);
  else writeAtomically(out, text);
}

export function deliverJson(value: unknown, options?: { out?: string }): void {
  deliver([jsonChunks(value), ["\n"]].values().flatMap((chunks) => chunks), options);
}

/** What this process has used. It is the one part of any output that differs between runs. */
export function timings(): Record<string, unknown> {
  const { user, system } = process.cpuUsage();
  const round = (seconds: number) => Math.round(seconds * 1000) / 1000;
  return {
    seconds: round(performance.now() / 1000),
    cpuSeconds: round((user + system) / 1e6),
    peakMegabytes: Math.round(process.resourceUsage().maxRSS / 1024),
    phases: Object.fromEntries(Object.entries(phaseTimes()).map(([name, s]) => [name, round(s)])),
  };
}

export function countFates(
  outcomes: readonly Outcome[],
): Record<"kept" | "redundant" | "invalid" | "unknown", number> {
  const count = (fate: Outcome["fate"]) => outcomes.filter((o) => o.fate === fate).length;
  return {
    kept: count("chosen"),
    redundant: count("redundant"),
    invalid: count("invalid"),
    unknown: count("unknown"),
  };
}

export function showCounts(counts: Record<string, number>): string {
  return Object.entries(counts).map(([name, count]) => `${count} ${name}`).join(", ");
}

/** How to write rules that are for greedy rewriting, if they are. */
export function orderedFor(domain: Domain, greedy?: boolean, costs?: Costs): WriteOptions {
  return greedy ? { ordered: true, notes: [greedyHeading(domain, costs)] } : {};
}

export function isBounded({ verdict }: { verdict: Verdict }): boolean {
  return verdict.status === "unknown" && verdict.bounded !== undefined;
}

/** `fields` go into the JSON of `--json`; `--format json` has the rules alone. */
export function deliverRules(
  rules: Ruleset,
  options: OutputOptions,
  outcomes: readonly Outcome[],
  fields: Record<string, unknown>,
  more: WriteOptions = {},
): void {
  const { domain, size } = rules;
  if (options.exact) rules = rules.filter((rule) => !refuteExactly(domain, rule));
  if (rules.size < size) {
    warn(
      `left out ${plural(size - rules.size, "rule")} that hold only up to ${
        domain.spec.finer!.upTo
      }`,
    );
  }
  const chosen = outcomes.filter(({ fate }) => fate === "chosen");
  const how = new Map(chosen.map((outcome) => [outcome.rule.key, howOf(outcome)]));
  const bounds = new Map(chosen.map(({ rule, verdict }) => {
    return [rule.key, verdict?.status === "unknown" && verdict.bounded ? verdict : undefined];
  }));
  const bounded = [...rules].filter(({ key }) => bounds.get(key)).length;
  const tested = [...rules].filter(({ key }) => how.get(key) === "tested").length;
  const notes = [
    ...more.notes ?? [],
    ...fields.partial ? ["partial: the time-out ended the run before its last stage was done"] : [],
    ...bounded > 0 ? [`bounded, not proved: ${bounded} of ${plural(rules.size, "rule")}`] : [],
    ...tested > 0 ? [`tested, not proved: ${tested} of ${plural(rules.size, "rule")}`] : [],
  ];
  const settings: WriteOptions = {
    ...more,
    notes,
    how: ({ key }) => how.get(key),
    commentOf: (rule) =>
      [
        more.commentOf?.(rule),
        bounds.get(rule.key)?.why ?? (bounded > 0 && how.get(rule.key) === "tested" && "tested"),
      ].filter(Boolean).join("; "),
    fieldsOf: (rule) => ({ ...more.fieldsOf?.(rule), bounded: bounds.get(rule.key)?.bounded }),
    onLeftOut: (_, why) => warn(`left out ${why}`),
    fields: options.json
      ? { ...fields, timings: timings() }
      : { partial: fields.partial || undefined },
  };
  const { format = options.json ? "json" : "rules", out } = options;
  if (format !== "egg-project") deliver(formatRules(rules, format, settings), options);
  else {
    for (const [path, text] of Object.entries(eggProject(rules, settings))) {
      writeInDirectory(join(out!, path), text);
    }
  }
  const unproved =
    outcomes.filter(({ fate, verdict }) =>
      fate === "unknown" && verdict?.status === "unknown" && verdict.tested
    ).length;
  if (unproved > 0) {
    note(
      `${
        plural(unproved, "rule")
      } passed every test, but cannot be proved; --allow-tested keeps such rules`,
    );
  }
}
