/** A stage that chooses among candidates which a search has found already. */

import type { Context } from "../../language/context.ts";
import { showExpr } from "../../language/expr.ts";
import { type Instance, ruleBetween } from "../../language/instances.ts";
import { Refuter } from "../../language/refuter.ts";
import { widened } from "../../paper/candidates.ts";
import { compressed } from "../../paper/infer.ts";
import type { Outcome } from "../../paper/outcome.ts";
import { Ruleset } from "../../paper/ruleset.ts";
import { select } from "../../paper/selection/select.ts";
import { seed } from "../../paper/strategy.ts";
import { ValidatorPair } from "../../prove/validator_pair.ts";
import type { StageOptions, Stages } from "../../stages/stages.ts";
import { distinctBy } from "../../support/collections.ts";

/** How many proofs may be under way while the choosing goes on. Nearly all of a bank's candidates are true, so little is done in vain. */
const PROOFS_AHEAD = 24;
const LIMITS = { iterations: 2, nodes: 20_000 };

export async function selectionStage(
  context: Context,
  stages: Stages,
  name: string,
  instances: readonly Instance[],
  inputs: StageOptions,
): Promise<Outcome[]> {
  const { domain } = context;
  const refuter = new Refuter(domain);
  const candidates = instances.flatMap((instance) => ruleBetween(domain, instance) ?? [])
    .map((rule) => widened(domain, refuter, rule));
  const terms = distinctBy(instances.flatMap(({ parts }) => parts), showExpr);
  const stage = await stages.run(
    { ...inputs, name, kind: "infer", terms, candidates, limits: LIMITS },
    async (prior, options) => {
      // The e-graph is there to be saved and queried, and to check the prior rules against samples.
      using start = seed(domain, terms, options);
      using egraph = compressed(start, prior, { ...options.limits, iterations: 0 });
      options.onEGraph("compressed", egraph);
      using validator = new ValidatorPair(context);
      const ahead = domain.solver ? PROOFS_AHEAD : 0;
      await select(validator, new Ruleset(domain, candidates), prior, { ...options, ahead });
    },
  );
  return stage.outcomes;
}
