/**
 * The methods of the paper's rules that need provers or an e-graph. Readers, provers and e-graphs all
 * take a `Rule`, so the class itself lies below them, in `language/terms/rule.ts`, and gains these here.
 */

import { withCaveat } from "../language/caveats.ts";
import { contextOf } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { Rule } from "../language/terms/rule.ts";
import { Validator } from "../prove/validator.ts";
import { explainVerdict, type Verdict } from "../prove/verdict.ts";
import { isSaturating } from "../rewrite/saturation/saturating.ts";

export { Rule };

declare module "../language/terms/rule.ts" {
  interface Rule {
    /** With `exact`, a rule that holds only up to something, such as a NaN's bits, is invalid. */
    validate(domain: Domain, options?: { effort?: number; exact?: boolean }): Promise<Verdict>;
    /** True only for a proved rule. `validate` tells an invalid rule from an unknown one. */
    isValid(domain: Domain): Promise<boolean>;
    /** Whether applying the rule never adds an e-class. */
    isSaturating(domain: Domain): boolean;
  }
}

/** Starting a solver costs more than most queries, so rules share one. */
const sharedValidator = (domain: Domain) => new Validator(contextOf(domain), "verify");

Rule.prototype.validate = async function (domain, { effort, exact } = {}) {
  if (effort === undefined) return await verdictOn(this, domain.once(sharedValidator), exact);
  using validator = new Validator(contextOf(domain, { effort }), "verify");
  return await verdictOn(this, validator, exact);
};

Rule.prototype.isValid = async function (domain) {
  return (await this.validate(domain)).status === "valid";
};

Rule.prototype.isSaturating = function (domain) {
  return isSaturating(domain, this);
};

/** The verdict that users see, from `validate` and from `verify` alike. */
export async function verdictOn(rule: Rule, validator: Validator, exact = false): Promise<Verdict> {
  const verdict = withCaveat(validator.context.domain, rule, await validator.validate(rule), exact);
  if (verdict.status !== "invalid") return verdict;
  // In `real`, `?n = 1/2` refutes nothing if egglog has declared `n` an i64.
  if (rule.integers.every((variable) => isI64(verdict.witness[variable] ?? "0"))) return verdict;
  return { status: "unknown", why: `${explainVerdict(verdict)}, but no i64 has such a value` };
}

function isI64(text: string): boolean {
  return /^-?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}
