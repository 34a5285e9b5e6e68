/** Changes the directions of a run's rules: adds those that grow, or keeps those that go down. */

import { type Outcome, Ruleset } from "../paper/ruleset.ts";
import { orient, type OrientOptions } from "../search/greedy/orient.ts";
import type { ValidateOptions } from "../prove/validator.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { type ThreadOptions, validateAll } from "../stages/threads.ts";

/** Z3's work on a new form of a rule, as a share of the usual. There are many, and few are missed. */
const ORIENTING_EFFORT = 0.1;

/** A rule about literals has none, since what it computes cannot be matched. */
export function missingReverses(rules: Ruleset): Ruleset {
  const reverses = [...rules].flatMap((rule) => rule.consts.length === 0 && rule.reverse || []);
  return new Ruleset(rules.domain, reverses).filter((rule) => !rules.has(rule));
}

/** A reverse must have a value wherever its left side has, whatever the domain's agreement. */
export async function proveReverses(
  reverses: Ruleset,
  options: ValidateOptions & ThreadOptions,
): Promise<Outcome[]> {
  const { domain } = reverses;
  const strict = domain.agreement === "where-defined" ? domain.withAgreement("refines") : domain;
  const verdicts = await validateAll(strict, [...reverses], { ...options, onProgress: checkpoint });
  return Array.from(reverses, (rule, i) => {
    const verdict = verdicts[i];
    return { rule, verdict, fate: verdict.status === "valid" ? "chosen" : verdict.status };
  });
}

/** Greedy rewriting needs many of the candidates that an e-graph can do without, so those count too. */
export function orientFound(
  rules: Ruleset,
  outcomes: readonly Outcome[],
  options: OrientOptions,
): Promise<Outcome[]> {
  const redundant = outcomes.filter(({ fate }) => fate === "redundant").map(({ rule }) => rule);
  return orient(rules.domain, [...rules.union(redundant)], {
    ...options,
    anySort: true,
    verdicts: new Map(
      outcomes.flatMap(({ rule, verdict }) => verdict ? [[rule.key, verdict]] : []),
    ),
    effort: ORIENTING_EFFORT * (options.effort ?? 1),
  });
}
