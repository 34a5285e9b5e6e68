/**
 * The paper's fast-forwarding, which finds rules from other rules and needs no evaluator.
 *
 * The "exploratory" rules of `trig` write `sin` and `cos` with `cis`, which is "forbidden" in results. If
 * the domain's trusted rules then merge `(sin (~ a))` with `(~ (sin a))`, that pair is a candidate. The
 * "allowed" rules are the known ones that have no forbidden operator. Every candidate follows from all
 * the rules, so only the allowed ones may make it redundant.
 */

import { trustedRules } from "../prove/trusted.ts";
import { Scheduler } from "../rewrite/saturation/scheduler.ts";
import { limitsOr } from "../support/limits.ts";
import { Ruleset } from "./ruleset.ts";
import { selectProved } from "./selection/select.ts";
import { onWorkloads, type PublicStrategy, seed, SIMPLEST, type Strategy } from "./strategy.ts";

/** Grows the terms by the exploratory rules, and compresses with all trusted ones. What that merges is a candidate. */
export const fastForwardFrom: Strategy = async (context, terms, prior, options) => {
  const { domain } = context;
  const trusted = trustedRules(domain);
  const limits = limitsOr(trusted.limits, options.limits);
  const known = new Ruleset(domain, trusted.rules).union(prior);
  const allowed = known.filter(trusted.isAllowed);

  using start = seed(domain, terms, options);
  using compressed = start.compress(allowed, limits);
  options.onEGraph?.("compressed", compressed);
  using grown = compressed.eqsat(
    new Ruleset(domain, trusted.exploratory),
    Scheduler.simple(limits),
  );
  options.onEGraph?.("grown", grown);
  using merged = grown.compress(known, limits);
  options.onEGraph?.("merged", merged);

  const candidates = compressed.candidatesByDiff(grown, SIMPLEST)
    .union(grown.candidatesByDiff(merged, SIMPLEST));
  return await selectProved(context, candidates, allowed, { ...options, limits });
};

export const fastForward: PublicStrategy = onWorkloads(fastForwardFrom);

/** The paper's first attempt at fast-forwarding: one compress with every rule. */
export const fastForwardNaive: PublicStrategy = onWorkloads(
  async (context, terms, prior, options) => {
    const trusted = trustedRules(context.domain);
    const limits = limitsOr(trusted.limits, options.limits);
    const known = new Ruleset(context.domain, trusted.rules).union(prior);
    using start = seed(context.domain, terms, options);
    using merged = start.compress(known.union(trusted.exploratory), limits);
    const allowed = known.filter(trusted.isAllowed);
    return await selectProved(context, start.candidatesByDiff(merged), allowed, {
      ...options,
      limits,
    });
  },
);
