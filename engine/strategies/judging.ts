/** Turns laws into stages of a run, best first, until a budget is spent. */

import { asRule, type Rule } from "../dsl/rule.ts";
import type { Outcome } from "../dsl/ruleset.ts";
import { widened } from "../inference/candidates.ts";
import type { Fate } from "../inference/select.ts";
import type { Domain } from "../language/domain.ts";
import { ruleBetween } from "../language/instances.ts";
import { Refuter } from "../language/refuter.ts";
import type { Limits } from "../support/limits.ts";
import { showTerm, type Term } from "../terms/term.ts";
import type { StrategyOptions } from "./steps.ts";

/** What a strategy of many stages needs of its run. */
export interface Judge {
  domain: Domain;
  /** Does work between stages, which the run's time-out may cut short. */
  prepare<T>(name: string, work: () => T): Promise<T>;
  /** Chooses among candidates over explicit terms. `effort` is a share of the run's. */
  stage(
    name: string,
    terms: Term[],
    candidates: Rule[],
    options: Omit<StrategyOptions, "keep">,
  ): Promise<Outcome[]>;
}

/** The explicit sides of a candidate, and its condition if it has one. */
export type Proposal = readonly Term[];

/** What each fate of a candidate takes from a budget. */
const COSTS: Record<Fate, number> = { chosen: 1, unknown: 0.1, invalid: 0.02, redundant: 0.02 };
/** Past so many, few laws are new, and those are poor. */
const LAWS_PER_UNIT = 3;
const BASIC_LAWS = 150;
const [FIRST_STAGE, LARGEST_STAGE, SMALLEST_STAGE] = [50, 200, 8];

export function judgeAll(
  host: Judge,
  name: string,
  proposals: readonly Proposal[],
  options: StrategyOptions,
): Promise<Outcome[]> {
  const { domain } = host;
  const refuter = new Refuter(domain);
  const rules = proposals.flatMap((parts) => ruleBetween(domain, parts) ?? []).map((rule) =>
    asRule(widened(domain, refuter, rule))
  );
  const terms = new Map(proposals.flat().map((term) => [showTerm(term), term]));
  return host.stage(name, [...terms.values()], rules, {
    limits: { iterations: 2, nodes: 20_000 },
    ...options,
  });
}

/** Returns how many of the laws, each of which is some proposals, were judged. */
export async function judgeWithin(
  host: Judge,
  budget: number,
  laws: Iterator<Proposal[]>,
  limits?: Partial<Limits>,
): Promise<number> {
  let [judged, unknown] = [0, 0];
  for (const most = Math.max(BASIC_LAWS, LAWS_PER_UNIT * budget); budget > 0 && judged < most;) {
    const size = Math.min(
      FIRST_STAGE + judged,
      LARGEST_STAGE,
      Math.max(SMALLEST_STAGE, Math.floor(budget / 1.5)),
    );
    const batch = await host.prepare(
      "candidates",
      () => Iterator.from({ next: () => laws.next() }).take(size).toArray(),
    );
    if (batch.length === 0) break;
    // The best laws are used at every turn, so they are kept unless one step makes up for them.
    const isBasic = judged < BASIC_LAWS;
    const name = `laws ${judged + 1} to ${judged += batch.length}`;
    // A solver that keeps giving up would take the time that easier laws could use.
    const outcomes = await judgeAll(host, name, batch.flat(), {
      prefer: "first",
      minimizeLimits: { iterations: isBasic ? 1 : 2, ...limits },
      effort: Math.max(0.03, (isBasic ? 0.9 : 0.3) / (1 + unknown)),
    });
    for (const { fate } of outcomes) budget -= COSTS[fate];
    unknown += outcomes.filter(({ fate }) => fate === "unknown").length;
  }
  return judged;
}
