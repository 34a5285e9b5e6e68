/** Takes candidates through selection, best first and a stage at a time, until a budget is spent. */

import { withEffort } from "../../language/context.ts";
import { type Expr, subtermsOf } from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import type { Fate } from "../../paper/outcome.ts";
import type { StageOptions, Stages } from "../../stages/stages.ts";
import { Budget } from "../../support/budget.ts";
import { selectionStage } from "./selection_stage.ts";

export interface Selection extends Pick<StageOptions, "keep" | "minimizeLimits"> {
  /** Asks for about so many rules. */
  budget: number;
  /** Stands before the name of each stage. */
  prefix?: string;
  /** What share of its job this selection is, for showing progress. */
  share?: number;
}

/** What each fate of a candidate takes from a budget: roughly its time, in rules. */
const CHARGE: Record<Fate, number> = { chosen: 1, unknown: 0.1, invalid: 0.02, redundant: 0.02 };
/** The most candidates to try for each unit of the budget. Later ones are mostly redundant, and make poor rules. */
const CANDIDATES_PER_UNIT = 3;
/** So many of the best candidates give the rules that are used most, so each is kept unless one step derives it. */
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

/** Each candidate is a list of its directions. Returns how many were tried. */
export async function selectWithinBudget(
  stages: Stages,
  candidates: Iterator<Instance[]>,
  { budget: units, keep, minimizeLimits, prefix = "", share = 1 }: Selection,
): Promise<number> {
  const { domain } = stages;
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
    const batch = await stages.prepare(
      `${prefix}candidates`,
      () => Iterator.from({ next: () => candidates.next() }).take(size).toArray(),
    );
    if (batch.length === 0) break;
    stages.share = share * (1 - budget.left / units);
    const isBasic = tried < BASIC_CANDIDATES;
    // A saved run resumes only into stages of the same names.
    const name = `${prefix}laws ${tried + 1} to ${tried + batch.length}`;
    tried += batch.length;
    // A candidate with all the operators of a hard one is nearly always as hard.
    const hopeful = batch.flat().filter(({ parts }) =>
      !hasCircuits || !hard.some((operators) => includesAll(operatorsIn(parts), operators))
    );
    const effort = (isBasic ? EFFORT.basic : EFFORT.later) *
      (hasCircuits ? WITH_CIRCUITS.effort : 1);
    const context = withEffort(stages.context, Math.max(EFFORT.least, effort / (1 + hard.length)));
    const outcomes = await selectionStage(context, stages, name, hopeful, {
      keep,
      prefer: "first",
      minimizeLimits: { iterations: isBasic ? 1 : 2, ...minimizeLimits },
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
