/**
 * When greedy rewriting keeps a term's value. It replaces a part and forgets the old one, so the new part
 * only has to have the old one's value wherever that has one. A valid rule may still fail at this:
 * `(if ?p ?a 0) ==> (* ?p ?a)` takes `?a` out of a branch, and `?a` may be `(/ 1 x)`.
 */

import { doubtfulOnRight, doubtfulParts, neededValues } from "../../language/definedness.ts";
import { hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, sameExpr, substitute, type Substitution } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";

/** Whether an operator would notice that an argument has gained a value, as "this, or else that" would. */
export const seesLack = ({ lazy, picks }: NamedOperator): boolean => lazy === true && !picks;

/** A test of whether a rule may rewrite the term `before`, which it has matched. */
export function inPlaceTest(
  domain: Domain,
): (before: Expr, rule: Instance, bound: Substitution) => boolean {
  const hasBranches = domain.operators.some(({ lazy }) => lazy);
  const mayGainValues = !domain.operators.some(seesLack);
  const needed = new Map<Instance, Expr[]>();
  const neededBy = (rule: Instance) => [
    ...hasBranches ? neededValues(domain, rule) : doubtfulOnRight(domain, rule),
    ...doubtfulParts(domain, rule.condition ? [rule.condition] : [], [rule.lhs], hasOnlyConsts),
  ];
  return (before, rule, bound) => {
    const parts = needed.getOrInsertComputed(rule, neededBy).map((part) => substitute(part, bound));
    const given = mayGainValues ? [before] : [];
    const isGiven = (part: Expr) => given.some((term) => sameExpr(term, part));
    return parts.length === 0 || doubtfulParts(domain, parts, given, isGiven).length === 0;
  };
}
