/**
 * Checks the rules in some files. In go domains, and files or directories in any format that we read.
 * Out comes an account of every file, rule and verdict, and whether that is a pass.
 *
 *     const { passed, rules, unjudged } = await verify(int, ["src"], { names });
 *
 * Whatever is not understood fails. `read.ts` finds the rules, this file has them judged, and
 * `failures.ts` decides.
 */

import { idleAllow } from "../../formats/allow.ts";
import { Names } from "../../formats/names.ts";
import { givesMoreValues } from "../../language/caveats.ts";
import { type Context, contextOf, type Settings } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import type { RuleEntry } from "../../formats/read_rules.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { repair } from "../../search/conditions/repair.ts";
import { until } from "../../support/checkpoint.ts";
import { lowest } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import { validateAll } from "../validate.ts";
import type { Account, JudgedRule, Loops, Verification } from "./account.ts";
import { failuresOf, type Policy } from "./failures.ts";
import { checkLoops } from "./loops.ts";
import { Inventory, type Readings, type ReadSettings } from "./read.ts";

export interface VerifyOptions extends Settings, Policy, ReadSettings {
  /** What the files' own names mean: one for each domain. */
  names?: Names | readonly Names[];
  /** Whether a rule that holds only up to something, such as a NaN's bits, is invalid. */
  exact?: boolean;
  /** Whether to check also that greedy rewriting with the rules comes to rest. */
  loops?: boolean;
  /** Whether to look for a condition for each false rule, and for a weaker one for each valid rule. */
  repair?: boolean;
  /** Picks the rules to judge, where other processes judge the rest. */
  shard?<T>(rules: T[]): T[];
}

/** Throws an `InputError` for a file that cannot be read, and for a malformed rule. */
export async function verify(
  domain: Domain | readonly Domain[],
  inputs: readonly (string | Source)[],
  options: VerifyOptions = {},
): Promise<Verification> {
  const domains = [...new Set([domain].flat())];
  if (domains.length === 0 || inputs.length === 0) {
    throw new InputError("verify needs a domain and a file");
  }
  const contexts = domains.map((one) => contextOf(one, options));
  const names = namesFor(domains, [options.names ?? []].flat());
  const inventory = new Inventory(names, options);
  inventory.addAll(inputs);

  const picked = options.shard?.(inventory.rules) ?? inventory.rules;
  const judged = await judgeInEach(contexts, picked, options.exact);
  const rules = [...judged.values()];
  const account: Account = {
    ...inventory.account,
    rules,
    loops: options.loops ? await worstLoops(contexts, inventory) : undefined,
    idleAllows: [...inventory.account.idleAllows, ...needlessAllows(inventory, judged)],
    warnings: [...inventory.account.warnings, ...names[0].idle],
  };
  if (options.repair) await addRepairs(contexts, rules);
  const failures = failuresOf(account, options);
  return { ...account, passed: failures.length === 0, failures };
}

function namesFor(domains: Domain[], given: readonly Names[]): Names[] {
  return domains.map((domain) => {
    const names = given.find((one) => one.domain === domain);
    if (!names && given.length > 0) throw new InputError(`there are no names for ${domain.name}`);
    return names ?? new Names(domain);
  });
}

/** Each entry with its verdict. */
export async function judgeEntries(
  domain: Domain,
  entries: readonly RuleEntry[],
  settings: Settings & { exact?: boolean },
): Promise<JudgedRule[]> {
  const verdicts = await validateAll(domain, entries.map(({ rule }) => rule), settings);
  return entries.map((entry, i) => ({ ...entry, domain, verdict: verdicts[i] }));
}

/** Each rule once, with its worst verdict. */
async function judgeInEach(
  contexts: Context[],
  rules: Readings[],
  exact?: boolean,
): Promise<Map<Readings, JudgedRule>> {
  const verdicts = new Map(rules.map((readings): [Readings, JudgedRule[]] => [readings, []]));
  for (const context of contexts) {
    const { domain } = context;
    const readable = rules.filter((readings) => readings.has(domain));
    const entries = readable.map((readings) => readings.get(domain)!);
    const judged = await judgeEntries(domain, entries, { ...context, exact });
    for (const [i, readings] of readable.entries()) verdicts.get(readings)!.push(judged[i]);
  }
  return new Map(
    verdicts.entries().map(([readings, inEach]) => {
      const worst = lowest(inEach, ({ verdict }) => strengthOf(verdict))!;
      if (contexts.length > 1) {
        worst.domains = Object.fromEntries(inEach.map((one) => [one.domain.name, one.verdict]));
      }
      const isRewrite = worst.verdict.status === "valid" && !worst.isImplication;
      if (isRewrite && givesMoreValues(worst.domain, worst.rule)) worst.moreDefined = true;
      return [readings, worst];
    }),
  );
}

/** From invalid, by way of unknown, tested, bounded and valid with a caveat, to valid. */
function strengthOf(verdict: Verdict): number {
  if (verdict.status === "invalid") return 0;
  if (verdict.status === "valid") return verdict.upTo || verdict.vacuous ? 4 : 5;
  return !verdict.tested ? 1 : verdict.bounded === undefined ? 2 : 3;
}

function needlessAllows(
  { allowed }: Inventory,
  judged: ReadonlyMap<Readings, JudgedRule>,
): Account["idleAllows"] {
  const isValid = (readings: Readings) => judged.get(readings)?.verdict.status === "valid";
  // One call of a helper may make several rules, and one comment accepts them all.
  const byComment = Map.groupBy(allowed, ({ file, line }) => `${file}:${line}`);
  return [...byComment.values()]
    .filter((group) => group.every(({ rules, isRead }) => isRead && rules.every(isValid)))
    .map(([{ file, line }]) => ({ file, line, reason: idleAllow("the rule is valid") }));
}

async function worstLoops(contexts: Context[], { rules, account }: Inventory): Promise<Loops> {
  const isWhole = account.unjudged.length + account.setAside.length === 0;
  const all = await Array.fromAsync(contexts, (context) => {
    const entries = rules.flatMap((readings) => readings.get(context.domain) ?? []);
    return checkLoops(context, entries, isWhole);
  });
  return lowest(all, ({ status }) => ["loops", "unknown", "terminates"].indexOf(status))!;
}

async function addRepairs(contexts: Context[], rules: JudgedRule[]): Promise<void> {
  for (const [i, judged] of rules.entries()) {
    const { domain, rule, verdict, isImplication } = judged;
    const { effort, deadline, onProgress } = contexts.find((one) => one.domain === domain)!;
    const canImprove = verdict.status === "invalid" ||
      (verdict.status === "valid" && rule.condition !== undefined);
    if (!canImprove || isImplication) continue;
    await until(deadline, async () => {
      onProgress(i, rules.length);
      judged.repair = await repair(domain, rule, { effort, verdict }) ?? null;
    });
  }
}
