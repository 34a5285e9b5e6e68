/** The paper's rules, with the tests that need a domain. */

import { withCaveat } from "../language/caveats.ts";
import { contextOf, type Settings } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { PlainRule } from "../language/terms/plain_rule.ts";
import { Validator } from "../prove/validator.ts";
import type { Verdict } from "../prove/verdict.ts";
import { isSaturating } from "../rewrite/saturation/saturating.ts";

/** Starting a solver costs more than most queries, so rules share one. */
const sharedValidator = (domain: Domain) => new Validator(contextOf(domain), "verify");

export class Rule extends PlainRule {
  /** With `exact`, a rule that holds only up to something, such as a NaN's bits, is invalid. */
  async validate(
    domain: Domain,
    { effort, exact }: Pick<Settings, "effort"> & { exact?: boolean } = {},
  ): Promise<Verdict> {
    using own = effort === undefined
      ? undefined
      : new Validator(contextOf(domain, { effort }), "verify");
    const verdict = await (own ?? domain.once(sharedValidator)).validate(this);
    return withCaveat(domain, this, verdict, exact);
  }

  /** True only for a proved rule. `validate` tells an invalid rule from an unknown one. */
  async isValid(domain: Domain): Promise<boolean> {
    return (await this.validate(domain)).status === "valid";
  }

  /** Whether applying the rule never adds an e-class. */
  isSaturating(domain: Domain): boolean {
    return isSaturating(domain, this);
  }
}

export function asRule(rule: PlainRule): Rule {
  return rule instanceof Rule ? rule : Rule.from(rule);
}
