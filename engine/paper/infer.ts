/**
 * The paper's basic strategy. It puts a workload's terms in an e-graph, merges those that the prior
 * rules show equal, pairs the classes that agree at sample inputs, and selects rules among those pairs.
 */

import type { Domain } from "../language/domain.ts";
import { refute } from "../language/refuter.ts";
import type { Metric } from "../language/terms/term.ts";
import { Validator } from "../prove/validator.ts";
import { ConflictError } from "../support/errors.ts";
import { Limits } from "../support/limits.ts";
import type { EGraph } from "./egraph.ts";
import { recursiveWorkloads } from "./grammar.ts";
import type { StrategyOptions } from "./options.ts";
import type { Outcome } from "./outcome.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Ruleset } from "./ruleset.ts";
import { select } from "./selection/select.ts";
import { onWorkloads, type PublicStrategy, seed, SIMPLEST, type Strategy } from "./strategy.ts";
import type { Grammar } from "./workloads/domain_grammar.ts";

export const inferFrom: Strategy = async (context, terms, prior, options) => {
  const { domain } = context;
  using start = seed(domain, terms, options);
  using egraph = compressed(start, prior, options.limits);
  options.onEGraph?.("compressed", egraph);

  using validator = new Validator(context, "search");
  const { counterexamples } = validator;
  let found = new Ruleset(domain);
  const tried = new Set<string>();
  const onOutcome = (outcome: Outcome) => {
    tried.add(outcome.rule.key);
    options.onOutcome?.(outcome);
  };
  // Each class is paired only with the simplest that it matches. If a counterexample tells those two
  // apart, the class may have another partner, so the search is repeated with that input.
  for (let used = -1; used < counterexamples.length;) {
    used = counterexamples.length;
    const candidates = egraph.findCandidates({ ...SIMPLEST, counterexamples })
      .filter((rule) => !tried.has(rule.key));
    const known = prior.union(found);
    found = found.union(await select(validator, candidates, known, { ...options, onOutcome }));
  }
  return found;
};

export const inferRules: PublicStrategy = onWorkloads(inferFrom);

/** The e-graph, with the classes merged that the known rules show equal. */
export function compressed(terms: EGraph, known: Ruleset, limits?: Partial<Limits>): EGraph {
  const { agreement } = terms.domain;
  // A rule that holds only where both sides are defined could add `(log a)` for a negative `a`, and
  // merge different terms through it. So such rules only merge terms that are there already.
  const noGrowth = agreement === "where-defined" && { iterations: 0 };
  try {
    return terms.compress(known, { ...limits, ...noGrowth });
  } catch (error) {
    // Valid rules can conflict under `refines`: `(/ ?a ?a) ==> 1` and `(/ 0 ?a) ==> 0` both match `(/ 0 0)`.
    // Unless some rule is false, the terms are then left unmerged.
    if (agreement !== "refines" || !(error instanceof ConflictError)) throw error;
    if ([...known].some((rule) => refute(terms.domain, rule))) throw error;
    return terms.compress([]);
  }
}

/** Infers rules from terms of growing size, each size with the rules from the smaller ones. */
export async function recursiveRules(
  domain: Domain,
  grammar: Grammar,
  metric: Metric,
  n: number,
  prior: Iterable<Rule> = [],
  options: StrategyOptions = {},
): Promise<Ruleset> {
  const known = new Ruleset(domain, prior);
  let found = new Ruleset(domain);
  for (const workload of recursiveWorkloads(grammar, metric, n, domain)) {
    found = found.union(await inferRules(domain, workload, known.union(found), options));
  }
  return found;
}
