/** The paper's fast-forwarding: rules from other rules. */

import type { Rule } from "./rule.ts";
import { Ruleset } from "./ruleset.ts";
import type { Workload } from "./workload.ts";
import type { Domain } from "../language/domain.ts";
import { trustedRules } from "../prove/trusted.ts";
import { Validator } from "../prove/validator.ts";
import { Scheduler } from "../rewrite/saturation/scheduler.ts";
import { choose, seed, SIMPLEST, type StrategyOptions } from "./strategy.ts";

/** Finds rules without an evaluator: grows the workload by the exploratory rules, and compresses. */
export async function fastForward(
  domain: Domain,
  workload: Workload,
  prior: Iterable<Rule> = [],
  options: StrategyOptions = {},
): Promise<Ruleset> {
  const trusted = trustedRules(domain);
  const limits = { ...trusted.limits, ...options.limits };
  const rules = new Ruleset(domain, trusted.rules).union(prior);
  const allowed = rules.filter(trusted.isAllowed);

  using terms = seed(domain, workload, options);
  using compressed = terms.compress(allowed, limits);
  options.onEGraph?.("compressed", compressed);
  using grown = compressed.eqsat(
    new Ruleset(domain, trusted.exploratory),
    Scheduler.simple(limits),
  );
  options.onEGraph?.("grown", grown);
  using merged = grown.compress(rules, limits);
  options.onEGraph?.("merged", merged);

  const candidates = compressed.candidatesByDiff(grown, SIMPLEST).union(
    grown.candidatesByDiff(merged, SIMPLEST),
  );
  using validator = new Validator(domain, { ...options, derived: true });
  return await choose(candidates, allowed, validator, { ...options, limits });
}

/** The paper's first attempt at fast-forwarding: one compress with every rule. */
export async function fastForwardNaive(
  domain: Domain,
  workload: Workload,
  prior: Iterable<Rule> = [],
  options: StrategyOptions = {},
): Promise<Ruleset> {
  const trusted = trustedRules(domain);
  const limits = { ...trusted.limits, ...options.limits };
  const known = new Ruleset(domain, trusted.rules).union(prior);
  using terms = seed(domain, workload, options);
  using merged = terms.compress(known.union(trusted.exploratory), limits);
  options.onEGraph?.("merged", merged);
  using validator = new Validator(domain, { ...options, derived: true });
  // Every candidate follows from all the rules, so only the allowed ones may discount it.
  const allowed = known.filter(trusted.isAllowed);
  return await choose(terms.candidatesByDiff(merged), allowed, validator, { ...options, limits });
}
