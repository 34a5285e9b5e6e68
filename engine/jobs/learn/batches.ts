/** Searches a learner's terms for cheaper equals, in batches that are one stage each. */

import type { Context } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, labelledTerm, literalsIn, mapLeaves } from "../../language/expr.ts";
import type { Term } from "../../language/terms/term.ts";
import { EGraph } from "../../paper/egraph.ts";
import { type Outcome, outcomeOf } from "../../paper/outcome.ts";
import { Rule } from "../../paper/rule.ts";
import {
  discoverer,
  type DiscoverOptions,
  type Discovery,
} from "../../search/learning/discover.ts";
import type { Learner } from "../../search/learning/learner.ts";
import type { Stages } from "../../stages/stages.ts";
import { runTasks, type Task } from "../../stages/threads.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";

/** Terms cross between threads with their leaves' labels. */
export const discoverTask: Task<DiscoverOptions, Term, Discovery[]> = {
  name: "discover",
  start: discoverer,
};

export interface Batches {
  /** The name of each stage. */
  name: string;
  learner: Learner;
  /** Asked before each batch, as the known rules grow. */
  options(): DiscoverOptions;
  /** The share of the whole job that is done, given the share of the learner's terms. */
  shareDone(ofTerms: number): number;
  keep?(rule: Rule): boolean;
  isEnough?(): boolean;
}

/** Goes on until no term is left, or until `isEnough`. */
export async function learnInBatches(
  context: Context,
  stages: Stages,
  { name, learner, options, shareDone, keep, isEnough }: Batches,
): Promise<void> {
  const { domain } = context;
  while (!isEnough?.()) {
    const batch = await stages.prepare(name, () => learner.nextBatch());
    if (batch.length === 0) return;
    stages.share = shareDone(learner.done);
    const terms = batch.map((term) => withPlainNames(domain, term));
    const { rules } = await stages.run(
      { name, kind: "infer", terms, keep },
      async (prior, { onEGraph, onOutcome }) => {
        using egraph = EGraph.ofTyped(domain, terms);
        onEGraph("compressed", egraph);
        for (const outcome of await discoverAll(context, batch, options())) {
          if (!prior.has(outcome.rule) && (keep?.(outcome.rule) ?? true)) onOutcome(outcome);
        }
      },
    );
    await stages.prepare(name, () => learner.add(rules));
  }
}

async function discoverAll(
  context: Context,
  terms: readonly Expr[],
  options: DiscoverOptions,
): Promise<Outcome[]> {
  // Each literal makes a search much longer, and a long one that starts late leaves threads idle.
  const hardestFirst = sortedBy(terms, (term) => -literalsIn(term).length);
  const results = await runTasks(context, discoverTask, options, hardestFirst.map(labelledTerm));
  const outcomes = terms.flatMap((term) => results[hardestFirst.indexOf(term)] ?? [])
    .map(({ rule, verdict }) => outcomeOf(Rule.from(rule), verdict));
  return distinctBy(outcomes, ({ rule }) => rule.key);
}

/** A saved e-graph shows the made-up variable `?#a` as `a`. */
function withPlainNames(domain: Domain, term: Expr): Expr {
  return mapLeaves(
    term,
    (leaf) =>
      leaf.kind === "variable" ? domain.variable(leaf.name.replace(/^\?#/, ""), leaf.sort) : leaf,
  );
}
