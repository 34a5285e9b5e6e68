/** The paper's strategies, each as a stage of a run. */

import { withSettings } from "../language/context.ts";
import { Metric } from "../language/terms/term.ts";
import { fastForwardFrom } from "../paper/fast_forward.ts";
import { recursiveWorkloads } from "../paper/grammar.ts";
import { inferFrom } from "../paper/infer.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Ruleset } from "../paper/ruleset.ts";
import { selectProved } from "../paper/selection/select.ts";
import type { Strategy } from "../paper/strategy.ts";
import type { Workload } from "../paper/workload.ts";
import type { Grammar } from "../paper/workloads/domain_grammar.ts";
import { trustedRules } from "../prove/trusted.ts";
import type { Stage } from "../stages/stage.ts";
import type { StageInputs, StageOptions, Stages } from "../stages/stages.ts";
import { limitsOr } from "../support/limits.ts";

export function inferStage(
  stages: Stages,
  name: string,
  workload: Workload,
  options: StageOptions,
): Promise<Stage> {
  return workloadStage(stages, { ...options, name, kind: "infer" }, workload, inferFrom);
}

export function fastForwardStage(
  stages: Stages,
  name: string,
  workload: Workload,
  options: StageOptions,
): Promise<Stage> {
  const limits = limitsOr(trustedRules(stages.domain).limits, options.limits);
  const inputs = { ...options, limits, name, kind: "fast-forward" as const };
  return workloadStage(stages, inputs, workload, fastForwardFrom);
}

async function workloadStage(
  stages: Stages,
  inputs: StageInputs,
  workload: Workload,
  strategy: Strategy,
): Promise<Stage> {
  const context = withSettings(stages.context, inputs);
  const terms = await stages.prepare(inputs.name, () => workload.typed(stages.domain));
  return await stages.run({ ...inputs, terms }, async (prior, options) => {
    await strategy(context, terms, prior, options);
  });
}

/** Validates and minimizes candidates from elsewhere. */
export function minimizeStage(
  stages: Stages,
  name: string,
  given: Iterable<Rule>,
  inputs: StageOptions,
): Promise<Stage> {
  const candidates = new Ruleset(stages.domain, given);
  return stages.run({ ...inputs, name, kind: "minimize", candidates }, async (prior, options) => {
    const context = withSettings(stages.context, inputs);
    await selectProved(context, candidates, prior, { ...options, confirm: true });
  });
}

/** One stage for each size of `recursiveRules`. Returns their rules. */
export async function recursiveStages(
  stages: Stages,
  name: string,
  grammar: Grammar,
  metric: Metric,
  n: number,
  options: StageOptions,
): Promise<Ruleset> {
  let found = new Ruleset(stages.domain);
  for (const [i, workload] of recursiveWorkloads(grammar, metric, n, stages.domain).entries()) {
    const prior = options.prior && [...options.prior, ...found];
    const ofSize = `${name}, ${metric} ${i + 1}`;
    found = found.union((await inferStage(stages, ofSize, workload, { ...options, prior })).rules);
  }
  return found;
}
