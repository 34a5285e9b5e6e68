/** Searches a learner's terms for cheaper equals, in batches that are one stage each. */

import type { Context } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, labelledTerm, literalsIn, mapLeaves } from "../../language/expr.ts";
import type { Term } from "../../language/terms/term.ts";
import { EGraph } from "../../paper/egraph.ts";
import { type Outcome, outcomeOf } from "../../paper/outcome.ts";
import { Rule } from "../../language/terms/rule.ts";
import { packed } from "../../search/kernels/packed.ts";
import type { Discoverer, Discovery } from "../../search/learning/discover.ts";
import type { Learner } from "../../search/learning/learner.ts";
import type { Stages } from "../../stages/stages.ts";
import { runTasks, type Task } from "../../stages/threads.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";

export type DiscoverTask<Options> = Task<Options, Term, Discovery[]>;

/** A task for any thread. Terms cross between threads with their leaves' labels. */
export function discoverTask<Options>(
  name: string,
  discoverer: (context: Context, options: Options) => Discoverer,
): DiscoverTask<Options> {
  return {
    name,
    start(context, options) {
      const discover = discoverer(context, options);
      return (term) => discover(packed(context.domain).exprOf(term));
    },
  };
}

export interface Batches<Options> {
  /** Each stage has this task's name. */
  task: DiscoverTask<Options>;
  learner: Learner;
  /** Asked before each batch, as the known rules grow. */
  options(): Options;
  /** The share of the whole job that is done, given the share of the learner's terms. */
  shareDone(ofTerms: number): number;
  keep?(rule: Rule): boolean;
  isEnough?(): boolean;
}

/** Goes on until no term is left, or until `isEnough`. */
export async function learnInBatches<Options>(
  context: Context,
  stages: Stages,
  { task, learner, options, shareDone, keep, isEnough }: Batches<Options>,
): Promise<void> {
  const { domain } = context;
  const { name } = task;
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
        for (const outcome of await discoverAll(context, task, options(), batch)) {
          if (!prior.has(outcome.rule) && (keep?.(outcome.rule) ?? true)) onOutcome(outcome);
        }
      },
    );
    await stages.prepare(name, () => learner.add(rules));
  }
}

async function discoverAll<Options>(
  context: Context,
  task: DiscoverTask<Options>,
  options: Options,
  terms: readonly Expr[],
): Promise<Outcome[]> {
  // Each literal makes a search much longer, and a long search that starts last leaves the other threads idle.
  const hardestFirst = sortedBy(terms, (term) => -literalsIn(term).length);
  const results = await runTasks(context, task, options, hardestFirst.map(labelledTerm));
  const outcomes = terms.flatMap((term) => results[hardestFirst.indexOf(term)] ?? [])
    .map(({ rule, verdict }) => outcomeOf(Rule.from(rule), verdict, context.allowTested));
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
