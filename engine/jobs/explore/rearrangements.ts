/**
 * The part of `explore` for domains in which few inputs fit a term, as with tensors and query plans.
 * `search/enumeration/rearrangements.ts` has the method. Each rule goes both ways if it can.
 */

import { applicationsOf, isConstant, isLeaf, labelledTerm, leavesOf } from "../../language/expr.ts";
import { equationKey, exprsOf, Instance, sortedRule } from "../../language/instances.ts";
import type { Term } from "../../language/terms/term.ts";
import type { GrammarOptions } from "../../paper/workloads/domain_grammar.ts";
import { alphabetOf } from "../../search/enumeration/alphabet.ts";
import { leftSides } from "../../search/enumeration/left_sides.ts";
import { rearrangements } from "../../search/enumeration/rearrangements.ts";
import type { Stages } from "../../stages/stages.ts";
import { runTasks, type Task } from "../../stages/threads.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { type Selection, selectWithinBudget } from "./budget.ts";

/** For a left side, gives the parts of each candidate. Terms cross between threads with their leaves' labels. */
export const rearrangeTask: Task<GrammarOptions, { term: Term; isSpecial: boolean }, Term[][]> = {
  name: "rearrange",
  start({ domain, allowTested }, grammar) {
    const alphabet = alphabetOf(domain, grammar);
    const isWanted = (candidate: Instance) =>
      allowTested || typeof domain.spec.obligations?.(sortedRule(domain, candidate)) !== "string";
    return ({ term, isSpecial }) =>
      rearrangements(domain, alphabet, { term: domain.exprOf(term), isSpecial }, isWanted)
        .map(({ parts }) => parts.map(labelledTerm));
  },
};

export async function exploreRearrangements(
  stages: Stages,
  { ops, consts, vars }: GrammarOptions,
  selection: Selection,
): Promise<void> {
  const { domain, context } = stages;
  const candidates = await stages.prepare("rearrangements", async () => {
    const sides = leftSides(domain, alphabetOf(domain, { ops, consts, vars }))
      .map(({ term, isSpecial }) => ({ term: labelledTerm(term), isSpecial }));
    const found = await runTasks(context, rearrangeTask, { ops, consts }, sides);
    const instances = found.flatMap((some) => some ?? [])
      .map((parts) => exprsOf(domain, parts))
      .map(([lhs, rhs, condition]) => new Instance(lhs, rhs, condition));
    return distinctBy(
      sortedBy(instances, narrowness),
      (instance) => equationKey(domain, instance),
    );
  });
  const bothWays = (instance: Instance) =>
    isLeaf(instance.rhs) || instance.condition ? [instance] : [instance, instance.reverse];
  await selectWithinBudget(stages, candidates.values().map(bothWays), selection);
}

/** What makes a rearrangement less useful. The lowest total is tried first. */
const PENALTY = { leftOperator: 2, rightOperator: 1, literal: 0.25, condition: 1.5 };

function narrowness({ lhs, rhs, condition }: Instance): number {
  return PENALTY.leftOperator * applicationsOf(lhs) + PENALTY.rightOperator * applicationsOf(rhs) +
    PENALTY.literal * leavesOf([lhs, rhs]).filter(isConstant).length +
    (condition ? PENALTY.condition : 0);
}
