/** The part of `explore` that finds rules about literals, by learning from terms that it makes up. */

import { Costs } from "../../language/costs.ts";
import { symbolsIn } from "../../language/expr.ts";
import type { WeightedAlphabet } from "../../search/enumeration/weights.ts";
import { carried, carriedRule, packed } from "../../search/kernels/packed.ts";
import { generatedTermDiscoverer } from "../../search/learning/generated_terms.ts";
import { implications } from "../../search/learning/implications.ts";
import { Learner } from "../../search/learning/learner.ts";
import { literalTerms } from "../../search/learning/literal_terms.ts";
import type { Stages } from "../../stages/stages.ts";
import { discoverTask, learnInBatches } from "../learn/batches.ts";
import type { Selection } from "./budget.ts";
import { selectionStage } from "./selection_stage.ts";

/** How many templates of terms with literals are looked at, and how many rules are kept, for each unit of the budget. */
const PER_UNIT = { templates: 1.25, rules: 0.64 };

export const literalsTask = discoverTask("literals", generatedTermDiscoverer);

/** The `alphabet` is of the packed domain. */
export async function exploreLiterals(
  stages: Stages,
  alphabet: WeightedAlphabet,
  { budget, keep }: Selection,
): Promise<void> {
  const { domain, context, context: { greedy } } = stages;
  const terms = await stages.prepare(
    "literals",
    () =>
      literalTerms(packed(domain), alphabet, PER_UNIT.templates * budget)
        .map((term) => carried(term, domain)),
  );
  const before = stages.known.size;
  await learnInBatches({ ...context, costs: Costs.ATOMS }, stages, {
    task: literalsTask,
    learner: new Learner(domain, terms, Costs.ATOMS, true),
    options: () => ({
      operators: [...alphabet.operators.map(({ name }) => name), ...symbolsIn(alphabet.constants)],
      known: greedy ? undefined : [...stages.known],
    }),
    shareDone: (share) => (1 + share) / 2,
    keep,
    isEnough: () => stages.known.size - before >= PER_UNIT.rules * budget,
  });
  if (greedy || terms.length === 0) return;
  const implied = implications(packed(domain), alphabet.operators)
    .map((instance) => carriedRule(instance, domain));
  if (implied.length === 0) return;
  await selectionStage(context, stages, "implications", implied, {
    keep,
    minimizeLimits: { iterations: 0 },
  });
}
