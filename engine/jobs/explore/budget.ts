/** Takes candidates through selection, best first and a stage at a time, until a budget is spent. */

import { widened } from "../../paper/candidates.ts";
import type { Fate } from "../../paper/selection/select.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, showExpr, subtermsOf } from "../../language/expr.ts";
import { type Instance, instancesOf, ruleBetween } from "../../language/instances.ts";
import { Refuter } from "../../language/refuter.ts";
import { Budget } from "../../support/budget.ts";
import { distinctBy } from "../../support/collections.ts";
import type { Limits } from "../../support/limits.ts";
import { asRule, type Rule } from "../../paper/rule.ts";
import type { Outcome, Ruleset } from "../../paper/ruleset.ts";
import type { ThreadOptions } from "../../stages/threads.ts";
import type { StrategyOptions } from "../../paper/strategy.ts";

/** What a strategy of many stages needs of its run. */
export interface StageRunner {
  domain: Domain;
  /** The run's multiple of Z3's usual work. */
  effort?: number;
  allowTested?: boolean;
  /** When even the work that follows a time-out has to end. */
  lastMoment: number;
  /** Says what share of the strategy's work is done, from 0 to 1. The next stage shows it. */
  advance(share: number): void;
  /** The prior rules, and those found so far. */
  known(): Ruleset;
  /** Does work between stages, which the run's time-out may cut short. */
  prepare<T>(name: string, work: (threads: ThreadOptions) => T | Promise<T>): Promise<T>;
  /** A stage on terms whose candidates `find` settles by itself. Gives the chosen ones. */
  search(
    name: string,
    terms: Expr[],
    find: (threads: ThreadOptions, isNew: (rule: Rule) => boolean) => Promise<Outcome[]>,
  ): Promise<Ruleset>;
  /** A stage with no terms. Gives the outcomes of `work`, or those that a saved run has for it. */
  judge(name: string, work: () => Promise<Outcome[]>): Promise<Outcome[]>;
  /** Chooses among candidates over terms. `effort` is a share of the run's. */
  stage(
    name: string,
    terms: Expr[],
    candidates: Rule[],
    options: Omit<StrategyOptions, "keep">,
  ): Promise<Outcome[]>;
}

/** What each fate of a candidate takes from a budget: roughly its time, in rules. */
const CHARGE: Record<Fate, number> = { chosen: 1, unknown: 0.1, invalid: 0.02, redundant: 0.02 };
/** Past so many for each unit of the budget, few candidates are new, and those are poor. */
const CANDIDATES_PER_UNIT = 3;
/** The best candidates are used at every turn, so they are kept unless one step derives them. */
const BASIC_CANDIDATES = 150;

/** How many candidates a stage takes. */
const STAGE_SIZE = {
  /** Stages start small and double, so that the first rules are in the prior of the others. */
  first: 50,
  /** A stage is what a crash loses. */
  most: 200,
  least: 8,
  /** A candidate may give two rules, and a stage should not overrun the budget by much. */
  unitsPerCandidate: 1.5,
};

/** Z3's work on a candidate, as a share of the usual. It is divided by one more than the unknowns so far. */
const EFFORT = {
  /** Losing a basic rule costs many others. */
  basic: 0.9,
  /** Giving up on a later one costs little, and leaves the time to easier ones. */
  later: 0.3,
  least: 0.03,
};

/**
 * Z3 turns bit-vectors and floats into circuits. It then either proves a rule at once or takes seconds,
 * so it gets less work, and a candidate that it gives up on is charged as a rule.
 */
const WITH_CIRCUITS = { effort: 0.4, unknown: 1 };

export function selectAll(
  runner: StageRunner,
  name: string,
  candidates: readonly Instance[],
  options: StrategyOptions,
): Promise<Outcome[]> {
  const { domain } = runner;
  const refuter = new Refuter(domain);
  const rules = candidates.flatMap((instance) => ruleBetween(domain, instance) ?? []).map((rule) =>
    asRule(widened(domain, refuter, rule))
  );
  const terms = distinctBy(candidates.flatMap(({ parts }) => parts), showExpr);
  return runner.stage(name, terms, rules, {
    limits: { iterations: 2, nodes: 20_000 },
    ...options,
  });
}

/** Each candidate is a list of its directions, and this is that `share` of a strategy. Returns how many were tried. */
export async function selectWithinBudget(
  runner: StageRunner,
  units: number,
  candidates: Iterator<Instance[]>,
  { limits, share = 1 }: { limits?: Partial<Limits>; share?: number } = {},
): Promise<number> {
  const { domain } = runner;
  const hasCircuits = domain.solver && domain.sorts.some(({ width }) => width > 0);
  const charge = hasCircuits ? { ...CHARGE, unknown: WITH_CIRCUITS.unknown } : CHARGE;
  let tried = 0;
  /** The operators of each candidate that the solver gave up on. */
  const hard: string[][] = [];
  const most = Math.max(BASIC_CANDIDATES, CANDIDATES_PER_UNIT * units);
  const budget = new Budget(units);
  while (!budget.isSpent && tried < most) {
    const affordable = Math.max(
      STAGE_SIZE.least,
      Math.floor(budget.left / STAGE_SIZE.unitsPerCandidate),
    );
    const size = Math.min(STAGE_SIZE.first + tried, STAGE_SIZE.most, affordable);
    const batch = await runner.prepare(
      "candidates",
      () => Iterator.from({ next: () => candidates.next() }).take(size).toArray(),
    );
    if (batch.length === 0) break;
    runner.advance(share * (1 - budget.left / units));
    const isBasic = tried < BASIC_CANDIDATES;
    // A saved run resumes only into stages of the same names.
    const name = `laws ${tried + 1} to ${tried + batch.length}`;
    tried += batch.length;
    // What has all the operators of one of those is nearly always as hard.
    const hopeful = batch.flat().filter(({ parts }) =>
      !hasCircuits || !hard.some((operators) => includesAll(operatorsIn(parts), operators))
    );
    const effort = (isBasic ? EFFORT.basic : EFFORT.later) *
      (hasCircuits ? WITH_CIRCUITS.effort : 1);
    const outcomes = await selectAll(runner, name, hopeful, {
      prefer: "first",
      minimizeLimits: { iterations: isBasic ? 1 : 2, ...limits },
      effort: Math.max(EFFORT.least, effort / (1 + hard.length)),
    });
    for (const { fate } of outcomes) budget.spend(charge[fate]);
    for (const { fate, rule } of outcomes) {
      if (fate === "unknown") hard.push(operatorsIn(instancesOf(domain, rule)[0].parts));
    }
  }
  return tried;
}

function operatorsIn(terms: readonly Expr[]): string[] {
  return subtermsOf(terms).flatMap(({ operator }) => operator?.name ?? []);
}

/** Whether a list has each of some names, at least as often. */
function includesAll(list: readonly string[], some: readonly string[]): boolean {
  const count = (names: readonly string[], name: string) =>
    names.filter((other) => other === name).length;
  return some.every((name) => count(list, name) >= count(some, name));
}
