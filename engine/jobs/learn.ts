/** The stages of learning rules from terms: a user's own, or those that `explore` makes. */

import type { WeightedAlphabet } from "../search/enumeration/weights.ts";
import type { GeneralizeOptions } from "../search/generalization/generalize.ts";
import type { DiscoverOptions } from "../search/learning/discover.ts";
import { implications } from "../search/learning/implications.ts";
import { Learner } from "../search/learning/learner.ts";
import { literalTerms } from "../search/learning/literal_terms.ts";
import { type Gain, rankByGain } from "../search/learning/ranking.ts";
import { identitiesOf } from "../search/learning/relatives.ts";
import { Costs } from "../language/costs.ts";
import { type Expr, labelledTerm, literalsIn, sameExpr, symbolsIn } from "../language/expr.ts";
import { carried, packed } from "../search/kernels/packed.ts";
import { plainGoal } from "../language/terms/plain_rule.ts";
import type { Term } from "../language/terms/term.ts";
import { deriveWith } from "../rewrite/saturation/derive.ts";
import { Scheduler } from "../rewrite/saturation/scheduler.ts";
import { distinctBy, sortedBy, sum } from "../support/collections.ts";
import { InputError } from "../support/errors.ts";
import { Rule } from "../paper/rule.ts";
import { type Outcome, Ruleset } from "../paper/ruleset.ts";
import { runTasks, simplifiedTerms } from "../stages/threads.ts";
import { selectAll, type StageRunner } from "./explore/budget.ts";

export interface LearnOptions extends GeneralizeOptions {
  /** Keeps only so many of the best entries. An entry is a rule with its relatives. */
  top?: number;
  /** Leaves out the rules that drop, repeat or reorder an operand, which is wrong if that has an effect. */
  keepOperands?: boolean;
}

export interface Learnt {
  /** Best first. */
  rules: Ruleset;
  gains: Gain<Rule>[];
  /** The total cost of the terms: as given, with the rules that there were, and with the learnt ones too. */
  cost: { given: number; before: number; after: number };
}

/** What the new rules leave may let the old ones go on, and what those leave is searched again. */
const PASSES = 2;
/** A relative that the given rules reach so soon is left out. */
const FEW_STEPS = Scheduler.simple({ iterations: 3, nodes: 100, matches: 100 });
/** How many shapes of terms with literals `explore` looks at, and how many rules it keeps, for each unit of its budget. */
const PER_UNIT = { shapes: 1.25, rules: 0.64 };

/** Learns from batch after batch, each a stage, until none is left or `isEnough`. */
async function learnAll(
  runner: StageRunner,
  name: string,
  learner: Learner,
  options: () => DiscoverOptions,
  shareDone: (ofTerms: number) => number,
  isEnough = () => false,
): Promise<void> {
  const { domain } = runner;
  while (!isEnough()) {
    const batch = await runner.prepare(name, () => learner.nextBatch());
    if (batch.length === 0) return;
    runner.advance(shareDone(learner.done));
    const rules = await runner.search(name, batch, async (threads, isNew) => {
      const { costs, ...rest } = options();
      const settings = { ...rest, costs: costs?.table, effort: runner.effort };
      // Each literal makes a search much longer, and a long one that starts late leaves threads idle.
      const hardestFirst = sortedBy(batch, (term) => -literalsIn(term).length);
      const results = await runTasks(
        domain,
        "discover",
        settings,
        hardestFirst.map(labelledTerm),
        threads,
      );
      const found = batch.flatMap((term) => results[hardestFirst.indexOf(term)] ?? []);
      const outcomes = found.map((
        { rule, verdict },
      ): Outcome => (
        { rule: Rule.from(rule), verdict, fate: verdict.status === "valid" ? "chosen" : "unknown" }
      ));
      return distinctBy(outcomes, ({ rule }) => rule.key).filter(({ rule }) => isNew(rule));
    });
    await runner.prepare(name, () => learner.add(rules));
  }
}

/** `onLearnt` gets the result, and gets it too if a time-out cuts the work short. `optimize` stands in for the rules that there are. */
export async function learnWith(
  runner: StageRunner,
  given: readonly Term[],
  options: LearnOptions,
  onLearnt: (learnt: Learnt) => void,
  optimize?: (terms: readonly Expr[]) => Promise<Expr[]>,
): Promise<void> {
  const { domain } = runner;
  const { costs = Costs.ATOMS, greedy, keepOperands, top = Infinity } = options;
  if (!domain.evaluates) {
    throw new InputError(
      `domain ${domain.name} has no evaluator, so nothing can be learnt from terms`,
    );
  }
  const prior = runner.known();
  const simplified = (rules: Ruleset, terms: readonly Expr[]) =>
    runner.prepare(
      "simplify",
      (threads) =>
        optimize?.(terms) ?? simplifiedTerms(rules, terms, {
          costs,
          scheduler: greedy ? "greedy" : "restarts",
          parts: false,
          ...threads,
        }),
    );
  // A scheduler remembers what it has worked out for a list, so this one is changed in place.
  const usable = [...prior];
  const isNeedless = (relative: Rule, earlier: Rule[]) => {
    usable.splice(prior.size, Infinity, ...earlier);
    return !greedy && prior.size > 0 &&
      deriveWith(domain, usable, relative, FEW_STEPS, "lhs").derived;
  };
  const terms = given.map((term) => domain.resolve([term])[0]);
  let start = terms;
  try {
    start = await simplified(prior, terms);
    const identities = optimize ? [] : identitiesOf(domain, terms);
    const learner = new Learner(domain, [...start, ...await simplified(prior, identities)], costs);
    for (let pass = 1; pass <= PASSES; pass++) {
      const before = [...learner.terms];
      await learnAll(
        runner,
        "learn",
        learner,
        () => ({ costs, greedy, keepOperands }),
        // The second pass has only what the first has changed.
        (share) => pass === 1 ? 0.9 * share : 0.9 + 0.1 * share,
      );
      const changed = [...before.keys()].filter((i) => !sameExpr(before[i], learner.terms[i]));
      if (pass === PASSES || prior.size === 0) break;
      const again = await simplified(runner.known(), changed.map((i) => learner.terms[i]));
      const byPlace = new Map(changed.map((place, i) => [place, again[i]]));
      learner.replaceTerms(learner.terms.map((term, i) => byPlace.get(i) ?? term));
    }
  } finally {
    const found = [...runner.known()].filter((rule) => !prior.has(rule));
    const { gains, terms: left } = rankByGain(
      domain,
      found,
      start,
      { costs, most: top, deadline: runner.lastMoment, isNeedless },
    );
    const total = (some: readonly Expr[]) => sum(some.map((term) => costs.total(term)));
    onLearnt({
      rules: new Ruleset(domain, gains.map(({ rule }) => rule)),
      gains,
      cost: { given: total(terms), before: total(start), after: total(left) },
    });
  }
}

/** Rules about literals, from terms that are made of an `alphabet` of the packed domain. `budget` is as for `explore`. */
export async function exploreLiterals(
  runner: StageRunner,
  alphabet: WeightedAlphabet,
  budget: number,
  greedy?: boolean,
): Promise<void> {
  const { domain } = runner;
  const terms = await runner.prepare(
    "literals",
    () =>
      literalTerms(packed(domain), alphabet, PER_UNIT.shapes * budget)
        .map((term) => carried(term, domain)),
  );
  const before = runner.known().size;
  await learnAll(
    runner,
    "literals",
    new Learner(domain, terms, Costs.ATOMS, true),
    () => ({
      generated: true,
      operators: [...alphabet.operators.map(({ name }) => name), ...symbolsIn(alphabet.constants)],
      greedy,
      known: greedy ? undefined : Array.from(runner.known(), plainGoal),
    }),
    (share) => (1 + share) / 2,
    () => runner.known().size - before >= PER_UNIT.rules * budget,
  );
  const implied = greedy || terms.length === 0
    ? []
    : implications(packed(domain), alphabet.operators).map((instance) =>
      instance.map((part) => carried(part, domain))
    );
  if (implied.length > 0) {
    await selectAll(runner, "implications", implied, { minimizeLimits: { iterations: 0 } });
  }
}
