/** The paper's strategies, written with its operators. */

import { timed } from "../storage/profile.ts";
import type { Domain } from "./domain.ts";
import { EGraph } from "./egraph.ts";
import { type Grammar, recursiveWorkloads } from "./grammar.ts";
import type { MinimizeOptions, Outcome } from "./minimize.ts";
import type { Rule } from "./rule.ts";
import { Ruleset } from "./ruleset.ts";
import { definedTerms } from "./samples.ts";
import { type Limits, Scheduler } from "./scheduler.ts";
import type { Metric, Term } from "./term.ts";
import { trustedRules } from "./trusted.ts";
import { Validator } from "./validate.ts";
import type { Workload } from "./workload.ts";

/** The workload after `compress`; and, when fast-forwarding, after growth and the last compress. */
export type EGraphRole = "compressed" | "grown" | "merged";

export interface StrategyOptions
  extends Pick<MinimizeOptions, "prefer" | "allowTested" | "onOutcome"> {
  /** Limits for the e-graphs of the workload. */
  limits?: Partial<Limits>;
  /** Limits for minimizing, if they are not the same. */
  minimizeLimits?: Partial<Limits>;
  /** Which candidates to consider; the default is all. */
  keep?(rule: Rule): boolean;
  /** Pairs of terms that start out merged. */
  assume?: readonly (readonly [Term, Term])[];
  /** Sees each e-graph, which is freed afterwards. */
  onEGraph?(role: EGraphRole, egraph: EGraph): void;
}

const SIMPLEST = { pairs: "simplest" } as const;

function seed(domain: Domain, workload: Workload, { assume }: StrategyOptions): EGraph {
  const all = workload.force();
  const egraph = EGraph.of(domain, timed("samples", () => definedTerms(domain, all)));
  if (!assume) return egraph;
  using plain = egraph;
  return plain.assume(assume);
}

function select(
  candidates: Ruleset,
  prior: Iterable<Rule>,
  validator: Validator,
  options: StrategyOptions,
): Promise<Ruleset> {
  const { limits, minimizeLimits, keep, prefer, allowTested, onOutcome } = options;
  return (keep ? candidates.filter(keep) : candidates)
    .minimize(prior, {
      ...limits,
      ...minimizeLimits,
      prefer,
      allowTested,
      onOutcome,
      validator,
      confirm: false,
    });
}

/** Compresses a workload with the prior rules, matches sample vectors, and minimizes. */
export async function inferRules(
  domain: Domain,
  workload: Workload,
  prior: Iterable<Rule> = [],
  options: StrategyOptions = {},
): Promise<Ruleset> {
  const known = new Ruleset(domain, prior);
  using terms = seed(domain, workload, options);
  // Rules that hold only where both sides are defined go wrong on the terms that growth invents.
  const noGrowth = domain.spec.agreement === "where-defined" && { iterations: 0 };
  using egraph = terms.compress(known, { ...options.limits, ...noGrowth });
  options.onEGraph?.("compressed", egraph);

  using validator = new Validator(domain);
  const { counterexamples } = validator;
  let found = new Ruleset(domain);
  const judged = new Set<string>();
  const onOutcome = (outcome: Outcome) => {
    judged.add(outcome.rule.key);
    options.onOutcome?.(outcome);
  };
  // A counterexample splits groups of matching terms, and the parts then offer new pairs.
  for (let used = -1; used < counterexamples.length;) {
    used = counterexamples.length;
    const candidates = egraph.findCandidates({ ...SIMPLEST, counterexamples })
      .filter((rule) => !judged.has(rule.key));
    const chosen = await select(candidates, known.union(found), validator, {
      ...options,
      onOutcome,
    });
    found = found.union(chosen);
  }
  return found;
}

/** Finds rules without an evaluator: grows the workload by the exploratory rules, and compresses. */
export async function fastForward(
  domain: Domain,
  workload: Workload,
  prior: Iterable<Rule> = [],
  options: StrategyOptions = {},
): Promise<Ruleset> {
  const trusted = trustedRules(domain);
  const limits = { ...trusted.limits, ...options.limits };
  const rules = trusted.rules.union(prior);
  const allowed = rules.filter(trusted.isAllowed);

  using terms = seed(domain, workload, options);
  using compressed = terms.compress(allowed, limits);
  options.onEGraph?.("compressed", compressed);
  using grown = compressed.eqsat(trusted.exploratory, Scheduler.simple(limits));
  options.onEGraph?.("grown", grown);
  using merged = grown.compress(rules, limits);
  options.onEGraph?.("merged", merged);

  const candidates = compressed.candidatesByDiff(grown, SIMPLEST).union(
    grown.candidatesByDiff(merged, SIMPLEST),
  );
  using validator = new Validator(domain, true);
  return await select(candidates, allowed, validator, { ...options, limits });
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
  const known = trusted.rules.union(prior);
  using terms = seed(domain, workload, options);
  using merged = terms.compress(known.union(trusted.exploratory), limits);
  options.onEGraph?.("merged", merged);
  using validator = new Validator(domain, true);
  // Every candidate follows from all the rules, so only the allowed ones may discount it.
  const allowed = known.filter(trusted.isAllowed);
  return await select(terms.candidatesByDiff(merged), allowed, validator, { ...options, limits });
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
  for (const workload of recursiveWorkloads(grammar, metric, n)) {
    found = found.union(await inferRules(domain, workload, known.union(found), options));
  }
  return found;
}
