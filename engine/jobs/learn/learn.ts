/**
 * `enumo learn`: in go a user's terms and rules, and out come the rules that make those terms
 * cheaper, best first. `search/learning/learner.ts` has the method, and this file its stages.
 */

import { type Context, type Settings, withSettings } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, labelledTerm, sameExpr } from "../../language/expr.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import type { Term } from "../../language/terms/term.ts";
import { Ruleset } from "../../paper/ruleset.ts";
import { Workload } from "../../paper/workload.ts";
import { deriveWith } from "../../rewrite/saturation/derive.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import type { SimplifyOptions } from "../../rewrite/simplification/simplify.ts";
import { Learner } from "../../search/learning/learner.ts";
import { type Gain, rankByGain, type RankOptions } from "../../search/learning/ranking.ts";
import { identitiesOf } from "../../search/learning/relatives.ts";
import { userTermDiscoverer, type UserTermOptions } from "../../search/learning/user_terms.ts";
import { type RunOptions, type RunResult, Stages } from "../../stages/stages.ts";
import { before } from "../../support/checkpoint.ts";
import { sum } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import { simplifyAll } from "../simplify.ts";
import { discoverTask, learnInBatches } from "./batches.ts";

export interface LearnOptions
  extends Pick<Settings, "costs" | "greedy" | "effort" | "deadline">, UserTermOptions {
  /** Keeps only so many of the best entries. An entry is a rule with its relatives. */
  top?: number;
}

export interface Learnt {
  /** Best first. */
  rules: Ruleset;
  gains: Gain[];
  /** The total cost of the terms: as given, with the rules that there were, and with the learnt ones too. */
  cost: { given: number; before: number; after: number };
}

export const learnTask = discoverTask("learn", userTermDiscoverer);

/** A learnt rule may turn a term into one that the given rules simplify further. A second pass searches those results. */
const PASSES = 2;
/** A relative that the given rules derive within these limits is left out. */
const FEW_STEPS = Scheduler.simple({ iterations: 3, nodes: 100, matches: 100 });
/** Enough for a term of one operator, such as `(add x 0)`. Restarts would take three times as long. */
const BRIEFLY: SimplifyOptions = { scheduler: "saturating", iterations: 2 };

/** Finds the rules that make the terms cheaper than the `prior` rules leave them. */
export async function learn(
  domain: Domain,
  terms: Workload | readonly Term[],
  options: LearnOptions & RunOptions = {},
): Promise<Learnt & RunResult> {
  const stages = new Stages(domain, options);
  const learnt = await learnStages(stages, termsToLearnFrom(domain, terms), options);
  return { ...learnt, ...stages.finish(learnt.rules) };
}

export function termsToLearnFrom(domain: Domain, terms: Workload | readonly Term[]): Expr[] {
  const parsed = terms instanceof Workload ? terms.force(domain) : terms.map(asTerm);
  return parsed.map((term) => domain.resolve([term])[0]);
}

/** At a time-out, gives what is learnt so far. An audit's `optimize` stands in for the known rules. */
export async function learnStages(
  stages: Stages,
  terms: readonly Expr[],
  options: LearnOptions,
  optimize?: (terms: readonly Expr[]) => Promise<Expr[]>,
): Promise<Learnt> {
  const context = withSettings(stages.context, options);
  const { domain, costs } = context;
  if (!domain.evaluates) {
    throw new InputError(
      `domain ${domain.name} has no evaluator, so nothing can be learnt from terms`,
    );
  }
  const { known, rules: earlier } = stages;
  const simplified = (some: readonly Expr[], how: SimplifyOptions = { scheduler: "restarts" }) =>
    stages.prepare(
      "simplify",
      () => optimize?.(some) ?? simplifiedBy(context, stages.known, some, how),
    );
  let start = terms;
  await stages.inTime(() =>
    before(context.deadline, async () => {
      start = await simplified(terms);
      const identities = await simplified(optimize ? [] : identitiesOf(domain, terms), BRIEFLY);
      const learner = new Learner(domain, [...start, ...identities], costs);
      for (let pass = 1; pass <= PASSES; pass++) {
        const old = [...learner.terms];
        await learnInBatches(context, stages, {
          task: learnTask,
          learner,
          options: () => ({ keepOperands: options.keepOperands }),
          // The second pass has only what the first has changed.
          shareDone: (share) => pass === 1 ? 0.9 * share : 0.9 + 0.1 * share,
        });
        if (pass === PASSES || known.size === 0) break;
        const changed = [...old.keys()].filter((i) => !sameExpr(old[i], learner.terms[i]));
        const again = await simplified(changed.map((i) => learner.terms[i]));
        const byPlace = new Map(changed.map((place, i) => [place, again[i]]));
        learner.replaceTerms(learner.terms.map((term, i) => byPlace.get(i) ?? term));
      }
    })
  );

  const found = [...stages.rules].filter((rule) => !known.has(rule));
  const { gains, terms: left } = rankByGain(
    { ...context, deadline: stages.lastMoment },
    found,
    start,
    { most: options.top ?? Infinity, isNeedless: needlessBeside(context, known) },
  );
  const rules = new Ruleset(domain, gains.map(({ rule }) => rule));
  stages.rules = earlier.union(rules);
  const total = (some: readonly Expr[]) => sum(some.map((term) => costs.total(term)));
  return { rules, gains, cost: { given: total(terms), before: total(start), after: total(left) } };
}

/** A term on which the rules do not come to rest stays as it is. */
async function simplifiedBy(
  context: Context,
  rules: Ruleset,
  terms: readonly Expr[],
  how: SimplifyOptions,
): Promise<Expr[]> {
  const given = terms.map(labelledTerm);
  const options = context.greedy ? { scheduler: "greedy" as const } : how;
  const results = await simplifyAll(rules, given, { ...context, ...options, parts: false });
  return results.map(({ term }, i) => rules.domain.resolve([term, given[i]])[0]);
}

/** Whether an e-graph reaches a relative by the known rules and the earlier ones of its family. */
function needlessBeside({ domain, greedy }: Context, known: Ruleset): RankOptions["isNeedless"] {
  // A scheduler remembers what it has worked out for a list, so this one is changed in place.
  const usable = [...known];
  return (relative, earlier) => {
    usable.splice(known.size, Infinity, ...earlier);
    return !greedy && known.size > 0 &&
      deriveWith(domain, usable, relative, FEW_STEPS, "lhs").derived;
  };
}
