/** The steps that every strategy starts and ends with. */

import type { Domain } from "../language/domain.ts";
import type { Term } from "../language/terms/term.ts";
import type { Limits } from "../support/limits.ts";
import { EGraph } from "./egraph.ts";
import type { Rule } from "./rule.ts";
import type { MinimizeOptions, Ruleset } from "./ruleset.ts";
import type { Workload } from "./workload.ts";

/** The workload after `compress`; and, when fast-forwarding, after growth and the last compress. */
export type EGraphRole = "compressed" | "grown" | "merged";

export interface StrategyOptions
  extends Pick<MinimizeOptions, "prefer" | "allowTested" | "effort" | "onOutcome"> {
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

export const SIMPLEST = { pairs: "simplest" } as const;

export function seed(domain: Domain, workload: Workload, { assume }: StrategyOptions): EGraph {
  const egraph = EGraph.of(domain, workload.force(domain), { definedOnly: true });
  if (!assume) return egraph;
  using plain = egraph;
  return plain.assume(assume);
}

export function choose(
  candidates: Ruleset,
  prior: Iterable<Rule>,
  validator: MinimizeOptions["validator"],
  options: StrategyOptions & Pick<MinimizeOptions, "ahead">,
): Promise<Ruleset> {
  const { limits, minimizeLimits, keep, prefer, allowTested, ahead, onOutcome } = options;
  return (keep ? candidates.filter(keep) : candidates)
    .minimize(prior, {
      ...limits,
      ...minimizeLimits,
      prefer,
      allowTested,
      onOutcome,
      validator,
      ahead,
      confirm: false,
    });
}
