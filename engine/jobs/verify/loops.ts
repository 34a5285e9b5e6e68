/** Says whether the rules of a project come to rest, given that some of them, or of their guards, were not read. */

import { leftToRight, type RuleEntry } from "../../formats/read_rules.ts";
import type { Context } from "../../language/context.ts";
import { checkTermination, type Termination } from "../../rewrite/termination/termination.ts";
import { until } from "../../support/checkpoint.ts";
import type { Loops } from "./account.ts";

/** `isWhole` is false if some rule is not among the entries. Such a rule may close a loop. */
export async function checkLoops(
  context: Context,
  entries: readonly RuleEntry[],
  isWhole: boolean,
): Promise<Loops> {
  const rewrites = entries.filter(({ isImplication }) => !isImplication);
  const forward = leftToRight(rewrites);
  const bothWays = rewrites.length - forward.length;
  const found = await until(context.deadline, () => terminationOf(context, forward));
  if (!found) return { status: "unknown", guards: [], bothWays };

  const inLoop = found.status === "loops" ? found.rules : [];
  const guards = [...new Set(inLoop.flatMap(({ ignored }) => ignored ?? []))];
  const isSettled = found.status === "terminates" ? isWhole : guards.length === 0;
  return { status: isSettled ? found.status : "unknown", found, guards, bothWays };
}

function terminationOf({ domain, costs }: Context, entries: RuleEntry[]): Termination<RuleEntry> {
  const byRule = new Map(entries.map((entry) => [entry.rule, entry]));
  const entryOf = (rule: RuleEntry["rule"]) => byRule.get(rule)!;
  const isGuarded = (rule: RuleEntry["rule"]) => entryOf(rule).ignored !== undefined;
  const found = checkTermination(domain, [...byRule.keys()], costs, isGuarded);
  const shadowed = found.shadowed.map(({ rule, by }) => ({
    rule: entryOf(rule),
    by: typeof by === "string" ? by : entryOf(by),
  }));
  if (found.status === "terminates") return { ...found, shadowed };
  return found.status === "loops"
    ? { ...found, shadowed, rules: found.rules.map(entryOf) }
    : { ...found, shadowed, unfitted: found.unfitted.map(entryOf) };
}
