/** Workloads of all the terms over some variables, constants and operators. */

import type { Domain } from "../language/domain.ts";
import { checkTermCount, inputLimits } from "../support/limits.ts";
import type { Metric } from "../language/terms/term.ts";
import type { Grammar } from "./workloads/domain_grammar.ts";
import { Filter } from "./filter.ts";
import { asWorkload, iterMetric, Workload } from "./workload.ts";

/** Every term of the grammar whose metric is at most `n`. */
export function grammarTerms(grammar: Grammar, metric: Metric, n: number): Workload {
  // These names have a space, so that they cannot be mistaken for a grammar's own atoms.
  const [hole, leaf] = ["an expression", "a leaf"];
  const applications = grammar.operators.flatMap((names, i) =>
    asWorkload(names).force().map((name) => [name, ...Array(i + 1).fill(hole)])
  );
  return iterMetric(Workload.from([leaf, ...applications]), hole, metric, n)
    .plug(leaf, leaves(grammar));
}

/** The workloads of `recursiveRules`: for each size up to `n`, the terms that have a variable. */
export function recursiveWorkloads(
  grammar: Grammar,
  metric: Metric,
  n: number,
  domain?: Domain,
): Workload[] {
  const variables = Workload.of(grammar.variables).force();
  const hasVariable = Filter.Or(...variables.map((variable) => Filter.Contains(variable)));
  const workloads = Array.from(
    { length: n },
    (_, i) => grammarTerms(grammar, metric, i + 1).filter(hasVariable),
  );
  // If the last workload is too large, this fails now, and not after the smaller ones have been searched.
  if (metric === "atoms") checkTermCount(countTerms(grammar, n, domain));
  else workloads.at(-1)?.force(domain);
  return workloads;
}

/** How many terms have at most `n` atoms, or some number past the limit. */
function countTerms(grammar: Grammar, n: number, domain?: Domain): number {
  const sorted = domain && domain.sorts.length > 1 ? domain : undefined;
  const signatures = grammar.operators.flatMap((names, i) =>
    asWorkload(names).force().flatMap((name): number[][] =>
      sorted?.overloads(name, i + 1).map((op) =>
        [op.gives, ...op.takes].map(({ index }) => index)
      ) ?? [Array(i + 2).fill(0)]
    )
  );
  /** `counts[sort][size]` is how many terms of that sort have exactly so many atoms. */
  const counts = (sorted?.sorts ?? [0]).map(() => [0, 0]);
  for (const leaf of leaves(grammar).force()) {
    counts[sorted?.reading(leaf as string).sorts[0].index ?? 0][1]++;
  }
  /** How many lists of terms of these sorts have so many atoms in all. */
  const lists = (sorts: number[], atoms: number): number =>
    sorts.reduce(
      (ways, sort) =>
        ways.map((_, total) =>
          counts[sort].reduce((sum, count, size) => sum + count * (ways[total - size] ?? 0), 0)
        ),
      Array.from({ length: atoms + 1 }, (_, total): number => total === 0 ? 1 : 0),
    )[atoms];
  const total = () => counts.flat().reduce((a, b) => a + b);
  for (let size = 2; size <= n && total() <= inputLimits.terms; size++) {
    for (const bySize of counts) bySize[size] = 0;
    for (const [gives, ...takes] of signatures) counts[gives][size] += lists(takes, size - 1);
  }
  return total();
}

function leaves({ variables, constants = "" }: Grammar): Workload {
  return Workload.of(variables, constants);
}
