/** What `verify --loops` says of a list of rules. */

import { plural } from "../../engine/support/errors.ts";
import {
  checkTermination,
  type Costs,
  type Domain,
  type RuleEntry,
  type Termination,
} from "../../mod.ts";
import type { RuleFiles } from "../input/rule_files.ts";
import { annotation, entryJson } from "./verdicts.ts";

export interface LoopReport {
  status: Termination<unknown>["status"];
  json: Record<string, unknown>;
  /** For people, or as annotations. */
  lines(format?: "text" | "github", strict?: boolean): string[];
}

/** What is said if the time-out comes first. */
export const UNFINISHED: LoopReport = {
  status: "unknown",
  json: { status: "unknown", unfitted: [], shadowed: [] },
  lines: () => ["unknown whether the rules terminate: the time-out came first"],
};

export function reportLoops(
  domain: Domain,
  files: RuleFiles,
  entries: RuleEntry[],
  costs?: Costs,
): LoopReport {
  const byRule = new Map(entries.map((entry) => [entry.rule, entry]));
  const entryOf = (rule: RuleEntry["rule"]) => byRule.get(rule)!;
  const found = checkTermination(
    domain,
    [...byRule.keys()],
    costs,
    (rule) => entryOf(rule).ignored !== undefined,
  );
  const guards = [
    ...new Set(
      found.status === "loops" ? found.rules.flatMap((rule) => entryOf(rule).ignored ?? []) : [],
    ),
  ];
  const placeOf = ({ file, line }: RuleEntry) => `${file}:${line}`;
  // A rule that was not read may close a loop.
  const isWhole = files.malformed === 0;
  const status = (found.status === "terminates" && !isWhole) || guards.length > 0
    ? "unknown"
    : found.status;
  const culprits =
    (found.status === "loops" ? found.rules : found.status === "unknown" ? found.unfitted : []).map(
      entryOf,
    );
  const shadowed = found.shadowed.map(({ rule, by }) => ({
    entry: entryOf(rule),
    by: typeof by === "string" ? by : placeOf(entryOf(by)),
  }));

  const summary = guards.length > 0
    ? `unknown whether the rules terminate: they loop unless the guard ${
      guards.join(" or ")
    } forbids it; a line "${guards[0]} = nonconst" would say that it refuses literals`
    : found.status === "loops"
    ? `loops: this term ${found.kind === "grows" ? "grows for ever" : "comes back"}\n${
      files.showSteps(found.steps).replace(/^/gm, "    ")
    }`
    : found.status === "unknown"
    ? `unknown whether the rules terminate: no loop was found, and all but ${
      plural(culprits.length, "rule")
    } go down in ${found.order}`
    : `${
      isWhole
        ? "terminates: each rule goes"
        : "unknown whether the rules terminate: those that were read go"
    } down in ${found.order}`;
  return {
    status,
    json: {
      status,
      guards: guards.length > 0 ? guards : undefined,
      ...found.status === "loops" && guards.length === 0
        ? { kind: found.kind, steps: files.placed(found.steps), rules: culprits.map(entryJson) }
        : { order: "order" in found ? found.order : undefined, unfitted: culprits.map(entryJson) },
      shadowed: shadowed.map(({ entry, by }) => ({ ...entryJson(entry), by })),
    },
    lines(format, strict) {
      const note = (level: "error" | "warning", entry: RuleEntry, title: string, text: string) =>
        format === "github"
          ? annotation(level, entry, title, `${files.show(entry)}\n${text}`)
          : `${placeOf(entry)}: ${title}: ${files.show(entry)}${text && `\n    ${text}`}`;
      const more = format === "github" ? summary : "";
      return [
        ...shadowed.map(({ entry, by }) =>
          note("warning", entry, "never fires", `${by} always comes first`)
        ),
        ...culprits.map((entry) =>
          status === "loops"
            ? note("error", entry, "in a loop", more)
            : note(strict ? "error" : "warning", entry, "fits no order", "")
        ),
        summary,
      ];
    },
  };
}
