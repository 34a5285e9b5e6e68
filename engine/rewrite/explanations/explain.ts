/**
 * Explanations say how rules made two terms equal. In go the rules and the terms. Out comes a chain
 * of terms, each from the one before by one use of one rule:
 *
 *       (+ 0 x)
 *     = (+ x 0)    by (+ ?a ?b) ==> (+ ?b ?a)
 *     = x          by (+ ?a 0) ==> ?a
 *
 * Recording reasons is slow, so the rules run a second time for it, in this file. `proof_forest.ts`
 * and `paths.ts` find a chain among the reasons. If the terms are not really equal, `blame.ts` finds
 * the step at which the value changed.
 */

import type { Domain, DomainRules } from "../../language/domain.ts";
import type { Expr } from "../../language/expr.ts";
import { instancesOf } from "../../language/instances.ts";
import { refute } from "../../language/refuter.ts";
import type { Goal, Rule } from "../../language/terms/rule.ts";
import { ConflictError, type Step } from "../../support/errors.ts";
import { Conflict, conflictIn } from "../saturation/conflict.ts";
import {
  BOTH_SIDES,
  deriveIn,
  type DeriveOptions,
  deriveWith,
  schedulerOf,
  sufficientRules,
} from "../saturation/derive.ts";
import { MutableGraph } from "../saturation/mutable_graph.ts";
import { explainedConflict } from "./blame.ts";
import { type Chain, stepsOf } from "./chain.ts";
import { ProofForest } from "./proof_forest.ts";
import { shortened } from "./shorten.ts";

/** What to run on an empty graph. It may end in a conflict. */
export type Replay = (graph: MutableGraph) => void;

/** The chain between two terms; if the run ends in a conflict, between that one's terms. */
export function traced(domain: Domain, replay: Replay, terms?: readonly Expr[]): Chain | undefined {
  using graph = MutableGraph.empty(domain, { traced: true });
  try {
    replay(graph);
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    terms = error instanceof Conflict ? error.merged : terms;
  }
  const chain = terms && new ProofForest(domain, graph.trace()).chain(terms[0], terms[1]);
  return chain && shortened(domain, chain);
}

export interface Explanation {
  /** From the left side to the right, or between the two things that a conflict merged. */
  steps: Step[];
  /** Set if the rules made things equal that are not. */
  conflict?: ConflictError;
}

/** How the rules derive a goal, or how they go wrong on it; undefined if they do neither. */
export function explain(
  rules: DomainRules,
  goal: Goal,
  options: DeriveOptions = {},
): Explanation | undefined {
  const { domain } = rules;
  const used = new Set<Rule>();
  const scheduler = schedulerOf(options);
  const result = deriveWith(domain, [...rules], goal, scheduler, options.mode, {
    used,
    valued: BOTH_SIDES,
  });
  if (!result.derived && !result.conflict) return undefined;
  // With fewer rules there are fewer detours to take.
  const some = result.derived
    ? sufficientRules(rules, goal, options)
    : [...rules].filter((rule) => used.has(rule));
  for (const instance of instancesOf(domain, goal)) {
    let conflict: ConflictError | undefined;
    const chain = traced(domain, (graph) => {
      try {
        deriveIn(graph, some, instance, scheduler, options.mode, { valued: BOTH_SIDES });
      } catch (error) {
        conflict = error as ConflictError;
        throw error;
      }
    }, [instance.lhs, instance.rhs]);
    conflict ??= conflictIn(domain, instance, [domain.agreement]);
    if (conflict) {
      // Where the chain is too long to give, a false rule among those that matched is the best lead.
      const suspect = chain ? undefined : some.find((rule) => refute(domain, rule));
      conflict = suspect
        ? new ConflictError(
          conflict.terms,
          `${conflict.evidence}; this false rule took part: ${suspect}`,
          String(suspect),
        )
        : explainedConflict(domain, conflict, chain, instance.condition);
      return { steps: conflict.steps ?? [], conflict };
    }
    if (chain && result.derived && !refute(domain, goal)) return { steps: stepsOf(domain, chain) };
  }
}
