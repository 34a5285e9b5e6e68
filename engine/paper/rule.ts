/** The paper's rules, with the tests that need a domain. */

import { contextOf, type Settings } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { PlainRule } from "../language/terms/plain_rule.ts";
import { Validator } from "../prove/validator.ts";
import type { Verdict } from "../prove/verdict.ts";
import { isSaturating } from "../rewrite/saturation/saturating.ts";

/** Starting a solver costs more than most queries, so rules share one. */
const sharedValidator = (domain: Domain) => new Validator(contextOf(domain), "verify");

export class Rule extends PlainRule {
  async validate(domain: Domain, options: Pick<Settings, "effort"> = {}): Promise<Verdict> {
    if (options.effort !== undefined) {
      using validator = new Validator(contextOf(domain, options), "verify");
      return await validator.validate(this);
    }
    return domain.once(sharedValidator).validate(this);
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
