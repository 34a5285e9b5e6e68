/** The rules that a fast-forwarded domain trusts, and proofs from them. */

import type { Domain } from "./domain.ts";
import { EGraph } from "./egraph.ts";
import { ConflictError, InputError } from "./errors.ts";
import type { Rule } from "./rule.ts";
import { Ruleset } from "./ruleset.ts";
import { type Limits, Scheduler } from "./scheduler.ts";

export interface Trusted {
  /** The paper's R, without the exploratory rules. */
  rules: Ruleset;
  exploratory: Ruleset;
  limits: Limits;
  /** Whether a rule mentions no forbidden operator. */
  isAllowed(rule: Rule): boolean;
}

const USUAL_LIMITS: Limits = { iterations: 3, nodes: 2_000_000, matches: 200_000 };
const parsed = new WeakMap<Domain, Trusted>();

export function trustedRules(domain: Domain): Trusted {
  const spec = domain.spec.fastForwarding;
  if (!spec) throw new InputError(`domain ${domain.name} has no rules to fast-forward with`);
  if (!parsed.has(domain)) {
    parsed.set(domain, {
      rules: Ruleset.of(domain, ...spec.rules),
      exploratory: Ruleset.of(domain, ...spec.exploratory),
      limits: { ...USUAL_LIMITS, ...spec.limits },
      isAllowed: (rule) => !rule.atoms.some((atom) => spec.forbidden.includes(atom)),
    });
  }
  return parsed.get(domain)!;
}

/** Fast-forwards the two sides of a rule, to see if they meet. */
export function followsFromTrusted(domain: Domain, rule: Rule): boolean {
  const { rules, exploratory, limits } = trustedRules(domain);
  try {
    using sides = EGraph.of(domain, [rule.lhs, rule.rhs]);
    using grown = sides.eqsat(exploratory, Scheduler.simple(limits));
    using merged = grown.compress(rules, limits);
    const [[, left], [, right]] = merged.snapshot().terms;
    return left === right;
  } catch (error) {
    if (error instanceof ConflictError) return false;
    throw error;
  }
}
