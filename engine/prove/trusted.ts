/** The rules that a fast-forwarded domain trusts, and proofs from them. */

import { readRules } from "../formats/read_rules.ts";
import type { Domain } from "../language/domain.ts";
import type { Instance } from "../language/instances.ts";
import { MutableGraph } from "../rewrite/saturation/mutable_graph.ts";
import { saturate, Scheduler } from "../rewrite/saturation/scheduler.ts";
import { ConflictError, InputError } from "../support/errors.ts";
import type { Limits } from "../support/limits.ts";
import { Source } from "../support/source.ts";
import { distinctRules } from "../language/terms/equations.ts";
import type { Rule } from "../language/terms/rule.ts";

export interface Trusted {
  /**
   * The rules that the domain takes as known, which the paper calls R. The exploratory rules are
   * apart.
   */
  rules: Rule[];
  exploratory: Rule[];
  limits: Limits;
  /** Whether a rule mentions no forbidden operator. */
  isAllowed(rule: Rule): boolean;
}

const USUAL_LIMITS: Limits = { iterations: 3, nodes: 2_000_000, matches: 200_000 };

export function trustedRules(domain: Domain): Trusted {
  return domain.once(readTrusted);
}

function readTrusted(domain: Domain): Trusted {
  const spec = domain.spec.fastForwarding;
  if (!spec) throw new InputError(`domain ${domain.name} has no rules to fast-forward with`);
  const read = (texts: readonly string[]) =>
    distinctRules(
      texts.flatMap((text) => readRules(new Source(text), domain)).map(({ rule }) => rule),
    );
  return {
    rules: read(spec.rules),
    exploratory: read(spec.exploratory),
    limits: { ...USUAL_LIMITS, ...spec.limits },
    isAllowed: (rule) => !rule.atoms.some((atom) => spec.forbidden.includes(atom)),
  };
}

/** Fast-forwards the two sides of a rule, to see if they meet. */
export function followsFromTrusted(domain: Domain, { lhs, rhs, condition }: Instance): boolean {
  const { rules, exploratory, limits } = trustedRules(domain);
  try {
    const graph = MutableGraph.scratch(domain);
    const [left, right] = graph.add([lhs, rhs]);
    graph.suppose(condition);
    graph.rebuild();
    saturate(graph, exploratory, Scheduler.simple(limits));
    const met = () => graph.store.find(left) === graph.store.find(right);
    return saturate(graph, rules, Scheduler.compress(limits), { goal: met, throwaway: true })
      .stop === "goal";
  } catch (error) {
    if (error instanceof ConflictError) return false;
    throw error;
  }
}
