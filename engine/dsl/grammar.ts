/** Workloads of all the terms over some variables, constants and operators. */

import { checkTermCount, inputLimits } from "../support/limits.ts";
import type { Metric } from "../terms/term.ts";
import { Filter } from "../workloads/filter.ts";
import { asWorkload, iterMetric, Workload } from "./workload.ts";

/** The parts of a language to enumerate. A string may list several atoms. */
export interface Grammar {
  variables: string;
  constants?: string;
  /** The operators of arity 1, 2, 3 and so on. */
  operators: readonly string[];
}

/** Every term of the grammar whose metric is at most `n`. */
export function grammarTerms(grammar: Grammar, metric: Metric, n: number): Workload {
  // No atom that is read from text has a space in it by accident.
  const [hole, leaf] = ["an expression", "a leaf"];
  const applications = grammar.operators.flatMap((names, i) =>
    asWorkload(names).force().map((name) => [name, ...Array(i + 1).fill(hole)])
  );
  return iterMetric(Workload.from([leaf, ...applications]), hole, metric, n)
    .plug(leaf, leaves(grammar));
}

/** The workloads of `recursiveRules`: for each size up to `n`, the terms that have a variable. */
export function recursiveWorkloads(grammar: Grammar, metric: Metric, n: number): Workload[] {
  const variables = Workload.of(grammar.variables).force();
  const hasVariable = Filter.Or(...variables.map((variable) => Filter.Contains(variable)));
  const workloads = Array.from(
    { length: n },
    (_, i) => grammarTerms(grammar, metric, i + 1).filter(hasVariable),
  );
  // If the last is too large, say so before the time for the others is spent.
  if (metric === "atoms") checkTermCount(countTerms(grammar, n));
  else workloads.at(-1)?.force();
  return workloads;
}

/** How many terms have at most `n` atoms, or some number past the limit. */
function countTerms(grammar: Grammar, n: number): number {
  const operators = grammar.operators.map((names) => asWorkload(names).force().length);
  const bySize = [0, leaves(grammar).force().length];
  // `ways[i][atoms]` counts the lists of i + 1 terms that have so many atoms in all.
  const ways = operators.map((_, i) => i === 0 ? bySize : [0, 0]);
  let total = bySize[1];
  for (let size = 2; size <= n && total <= inputLimits.terms; size++) {
    bySize[size] = operators.reduce((sum, count, i) => sum + count * ways[i][size - 1], 0);
    for (let i = 1; i < ways.length; i++) {
      ways[i][size] = bySize.reduce(
        (sum, count, first) => sum + count * ways[i - 1][size - first],
        0,
      );
    }
    total += bySize[size];
  }
  return total;
}

function leaves({ variables, constants = "" }: Grammar): Workload {
  return Workload.of(variables, constants);
}
