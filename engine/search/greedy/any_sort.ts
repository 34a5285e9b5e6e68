/**
 * A rewriter on terms seldom asks what sort a variable has. It would apply `(ne ?a:Bool ?b) ==> (xor ?a ?b)`
 * to integers too, so the greedy rules that we find are right wherever their left sides match.
 */

import type { Domain } from "../../language/domain.ts";
import { showExpr } from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { refute } from "../../language/refuter.ts";
import type { Goal } from "../../language/terms/plain_rule.ts";

/** The rule for every sort that its left side fits, if samples allow; that one is not proved yet. */
export function atAnySort(domain: Domain, goal: Goal): Goal | undefined {
  const { lhs, rhs, condition, consts } = goal;
  const matched = instancesOf(domain, { lhs, rhs: lhs, consts });
  const own = new Set(instancesOf(domain, goal).map((instance) => showExpr(instance.lhs)));
  const others = matched.filter((instance) => !own.has(showExpr(instance.lhs)));
  if (others.length === 0) return goal;
  const loose = { lhs, rhs, condition, consts };
  if (instancesOf(domain, loose).length === matched.length && !refute(domain, loose)) return loose;
  // The smallest rules leave no operator on `true` or `false` for such a left side to match.
  const hasTruthLiteral = ({ variables }: Instance) =>
    variables.some(({ onlyLiterals, sort }) => onlyLiterals && sort.spec.values?.length === 2);
  return others.every(hasTruthLiteral) ? goal : undefined;
}
