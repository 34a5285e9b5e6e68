/** The paper's basic strategy, written with its operators. */

import type { EGraph } from "./egraph.ts";
import { recursiveWorkloads } from "./grammar.ts";
import type { Rule } from "./rule.ts";
import { type Outcome, Ruleset } from "./ruleset.ts";
import type { Workload } from "./workload.ts";
import type { Domain } from "../language/domain.ts";
import { refute } from "../language/refuter.ts";
import { Validator } from "../prove/validator.ts";
import { ValidatorPair } from "../prove/validator_pair.ts";
import { ConflictError } from "../support/errors.ts";
import type { Metric } from "../language/terms/term.ts";
import type { Grammar } from "./workloads/domain_grammar.ts";
import { choose, seed, SIMPLEST, type StrategyOptions } from "./strategy.ts";

const PROOFS_AHEAD = 24;

/** Compresses a workload with the prior rules, matches sample vectors, and minimizes. */
export async function inferRules(
  domain: Domain,
  workload: Workload,
  prior: Iterable<Rule> = [],
  options: StrategyOptions = {},
): Promise<Ruleset> {
  const known = new Ruleset(domain, prior);
  using terms = seed(domain, workload, options);
  using egraph = compressed(terms, known, options);
  options.onEGraph?.("compressed", egraph);

  using validator = new Validator(domain, options);
  const { counterexamples } = validator;
  let found = new Ruleset(domain);
  const tried = new Set<string>();
  const onOutcome = (outcome: Outcome) => {
    tried.add(outcome.rule.key);
    options.onOutcome?.(outcome);
  };
  // A counterexample splits groups of matching terms, and the parts then offer new pairs.
  for (let used = -1; used < counterexamples.length;) {
    used = counterexamples.length;
    const candidates = egraph.findCandidates({ ...SIMPLEST, counterexamples })
      .filter((rule) => !tried.has(rule.key));
    const chosen = await choose(candidates, known.union(found), validator, {
      ...options,
      onOutcome,
    });
    found = found.union(chosen);
  }
  return found;
}

/** The same, for candidates that were found among the workload's terms already. */
export async function chooseAmong(
  domain: Domain,
  candidates: readonly Rule[],
  workload: Workload,
  prior: Ruleset,
  options: StrategyOptions & { jobs?: number },
): Promise<Ruleset> {
  using terms = seed(domain, workload, options);
  using egraph = compressed(terms, prior, { limits: { ...options.limits, iterations: 0 } });
  options.onEGraph?.("compressed", egraph);
  // Nearly all of these are true, so nothing waits for Z3 to say so.
  using validator = new ValidatorPair(domain, options);
  const ahead = domain.solver ? PROOFS_AHEAD : 0;
  return await choose(new Ruleset(domain, candidates), prior, validator, { ...options, ahead });
}

function compressed(terms: EGraph, known: Ruleset, { limits }: StrategyOptions): EGraph {
  const { agreement } = terms.domain;
  // Rules that hold only where both sides are defined go wrong on the terms that growth invents.
  const noGrowth = agreement === "where-defined" && { iterations: 0 };
  try {
    return terms.compress(known, { ...limits, ...noGrowth });
  } catch (error) {
    // Refinements of two terms that have values at different inputs can contradict each other.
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
