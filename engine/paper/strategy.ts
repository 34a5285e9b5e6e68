/** What the paper's strategies, `infer.ts` and `fast_forward.ts`, have in common. */

import { type Context, contextOf } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import type { Expr } from "../language/expr.ts";
import { valuelessTerms } from "../language/fingerprints.ts";
import { timed } from "../support/stopwatch.ts";
import { EGraph } from "./egraph.ts";
import type { StrategyOptions } from "./options.ts";
import type { Outcome } from "./outcome.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Ruleset } from "./ruleset.ts";
import type { Workload } from "./workload.ts";

/** The workload after `compress`; and, when fast-forwarding, after growth and the last compress. */
export type EGraphRole = "compressed" | "grown" | "merged";

export interface Listeners {
  /** Sees each e-graph, which is freed afterwards. */
  onEGraph(role: EGraphRole, egraph: EGraph): void;
  onOutcome(outcome: Outcome): void;
}

/** Finds the rules between some terms that do not follow from the prior ones. */
export type Strategy = (
  context: Context,
  terms: readonly Expr[],
  prior: Ruleset,
  options: StrategyOptions & Partial<Listeners>,
) => Promise<Iterable<Rule>>;

/** A strategy as users call it: on a workload, with its settings among the options. */
export type PublicStrategy = (
  domain: Domain,
  workload: Workload,
  prior?: Iterable<Rule>,
  options?: StrategyOptions,
) => Promise<Ruleset>;

export function onWorkloads(strategy: Strategy): PublicStrategy {
  return async (domain, workload, prior = [], options = {}) => {
    const [context, terms] = [contextOf(domain, options), workload.typed(domain)];
    return new Ruleset(domain, await strategy(context, terms, new Ruleset(domain, prior), options));
  };
}

/** Pairs each class with one other, and not with all that it matches. */
export const SIMPLEST = { pairs: "simplest" } as const;

/** The first e-graph. A term with no value at any sample input would match every other, and is left out. */
export function seed(domain: Domain, terms: readonly Expr[], { assume }: StrategyOptions): EGraph {
  const valueless = timed("samples", () => valuelessTerms(domain, terms));
  const egraph = EGraph.ofTyped(domain, terms.filter((term) => !valueless.has(term)));
  if (!assume) return egraph;
  using plain = egraph;
  return plain.assume(assume);
}
