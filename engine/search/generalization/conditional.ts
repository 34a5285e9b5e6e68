/**
 * Generalizes an example that has a condition. `l ==> r if c` says what `l ==> (select c r l)` does, and
 * there the condition's literals are on the right side, so they become functions of the left side's.
 */

import type { Domain } from "../../language/domain.ts";
import { applied, fits } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { conjunction } from "../../language/truth.ts";
import type { Validator } from "../../prove/validator.ts";
import type { Proved } from "../conditions/search.ts";
import { carriedRule } from "../kernels/packed.ts";
import { type Breadth, generalizeLiterals } from "./literals.ts";

export async function generalizeUnderCondition(
  domain: Domain,
  { lhs, rhs, condition }: Instance,
  validator: Validator,
  breadth: Breadth,
): Promise<Proved | undefined> {
  const args = [condition!, rhs, lhs];
  const chooser = domain.operators.find((operator) =>
    operator.gives === lhs.sort && fits(operator, args)
  );
  const found = chooser &&
    await generalizeLiterals(domain, new Instance(lhs, applied(chooser, args)), validator, breadth);
  if (!found) return undefined;
  const general = found.instance;
  if (general.rhs.operator !== chooser) return undefined;
  const [test, result] = general.rhs.args;
  const both = conjunction(domain, general.condition ? [general.condition, test] : [test]);
  const instance = new Instance(general.lhs, result, both);
  // The operator is only taken for a choice by its sorts, so the rule is proved as it stands.
  const verdict = await validator.validate(carriedRule(instance, validator.context.domain));
  return verdict.status === "valid" && !verdict.vacuous
    ? { ...found, instance, verdict }
    : undefined;
}
