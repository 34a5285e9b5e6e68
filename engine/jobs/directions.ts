/** `--both-ways` and `--greedy`: stages that add the directions that grow, or keep those that go down. */

import { withEffort } from "../language/context.ts";
import { outcomeOf } from "../paper/outcome.ts";
import { Ruleset } from "../paper/ruleset.ts";
import { orient } from "../search/greedy/orient.ts";
import type { Stages } from "../stages/stages.ts";
import { validateAll } from "./validate.ts";

/** Z3's work on a new form of a rule, as a share of the usual. There are many, and few are missed. */
const ORIENTING_EFFORT = 0.1;

/** The rules, and each reverse that is proved. */
export async function reverseStage(stages: Stages, rules: Ruleset): Promise<Ruleset> {
  const { domain, context } = stages;
  // A rule about literals has no reverse, since what it computes cannot be matched.
  const reverses = [...rules].flatMap((rule) => rule.consts.length === 0 && rule.reverse || []);
  const candidates = new Ruleset(domain, reverses).filter((rule) => !rules.has(rule));
  // A reverse must have a value wherever its left side has, whatever the domain's agreement.
  const strict = domain.agreement === "where-defined" ? domain.withAgreement("refines") : domain;
  const stage = await stages.run(
    { name: "both ways", kind: "minimize", candidates },
    async (_, { onOutcome }) => {
      const verdicts = await validateAll(strict, candidates, context);
      for (const [i, rule] of [...candidates].entries()) onOutcome(outcomeOf(rule, verdicts[i]));
    },
  );
  return rules.union(stage.rules);
}

/** Rules that may loop are no result, so this stage runs after a time-out too. */
export async function orientStage(stages: Stages, rules: Ruleset): Promise<Ruleset> {
  const { outcomes, prior, lastMoment } = stages;
  const context = { ...withEffort(stages.context, ORIENTING_EFFORT), deadline: lastMoment };
  // Greedy rewriting needs many of the candidates that an e-graph can do without.
  const redundant = outcomes.filter(({ fate }) => fate === "redundant").map(({ rule }) => rule);
  const verdicts = new Map(
    outcomes.flatMap(({ rule, verdict }) => verdict ? [[rule.key, verdict]] : []),
  );
  const stage = await stages.run(
    { name: "greedy", kind: "minimize", candidates: rules },
    async (_, { onOutcome }) => {
      const options = { prior, verdicts, anySort: true };
      (await orient(context, [...rules.union(redundant)], options)).forEach(onOutcome);
    },
    Infinity,
  );
  return stage.rules;
}
