/** What `verify --loops` says of a list of rules. */

import type { Loops } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import type { RuleEntry } from "../../mod.ts";
import { annotation } from "./github.ts";
import { Places } from "./places.ts";
import { warn } from "./terminal.ts";
import { entryJson, showEntry } from "./verdicts.ts";

export function warnOfBothWays(count: number): void {
  if (count > 0) warn(`${plural(count, "rule")} with <=> taken from left to right alone`);
}

function placeOf(by: RuleEntry | string): string {
  return typeof by === "string" ? by : `${by.file}:${by.line}`;
}

/** The rules of the loop, or those that fit no order. */
function culpritsOf({ found }: Loops): RuleEntry[] {
  if (found?.status === "loops") return found.rules;
  return found?.status === "unknown" ? found.unfitted : [];
}

function summaryOf({ status, found, guards }: Loops): string {
  const unknown = "unknown whether the rules terminate";
  if (!found) return `${unknown}: the time-out came first`;
  if (guards.length > 0) {
    const advice = `a line "${guards[0]} = nonconst" would say that it refuses literals`;
    return `${unknown}: they loop unless the guard ${guards.join(" or ")} forbids it; ${advice}`;
  }
  if (found.status === "loops") {
    const chain = new Places(found.rules).showSteps(found.steps).replace(/^/gm, "    ");
    return `loops: this term ${found.kind === "grows" ? "grows for ever" : "comes back"}\n${chain}`;
  }
  if (found.status === "unknown") {
    const unfitted = plural(found.unfitted.length, "rule");
    return `${unknown}: no loop was found, and all but ${unfitted} go down in ${found.order}`;
  }
  return status === "terminates"
    ? `terminates: each rule goes down in ${found.order}`
    : `${unknown}: those that were read go down in ${found.order}`;
}

export function loopsJson(loops: Loops): Record<string, unknown> {
  const { status, found, guards } = loops;
  const culprits = culpritsOf(loops).map(entryJson);
  return {
    status,
    guards: guards.length > 0 ? guards : undefined,
    ...found?.status === "loops" && guards.length === 0
      ? { kind: found.kind, steps: new Places(found.rules).placed(found.steps), rules: culprits }
      : { order: found && "order" in found ? found.order : undefined, unfitted: culprits },
    shadowed: found?.shadowed.map(({ rule, by }) => ({ ...entryJson(rule), by: placeOf(by) })) ??
      [],
  };
}

function shadowedOf({ found }: Loops): [RuleEntry, string][] {
  return found?.shadowed.map(({ rule, by }) => [rule, `${placeOf(by)} always comes first`]) ?? [];
}

const titleOf = ({ status }: Loops): string => status === "loops" ? "in a loop" : "fits no order";

export function loopsText(loops: Loops): string[] {
  return [
    ...shadowedOf(loops).map(([entry, why]) =>
      `${placeOf(entry)}: never fires: ${showEntry(entry)}\n    ${why}`
    ),
    ...culpritsOf(loops).map((entry) =>
      `${placeOf(entry)}: ${titleOf(loops)}: ${showEntry(entry)}`
    ),
    summaryOf(loops),
  ];
}

export function loopsAnnotations(loops: Loops, fails: boolean): string[] {
  const [level, summary] = [fails ? "error" : "warning", summaryOf(loops)] as const;
  const culprits = culpritsOf(loops);
  const isUnexplained = culprits.length === 0 && loops.status !== "terminates";
  return [
    ...shadowedOf(loops).map(([entry, why]) =>
      annotation("warning", entry, "never fires", `${showEntry(entry)}\n${why}`)
    ),
    ...culprits.map((entry) =>
      annotation(level, entry, titleOf(loops), `${showEntry(entry)}\n${summary}`)
    ),
    isUnexplained ? annotation(level, undefined, "loops", summary) : summary,
  ];
}
