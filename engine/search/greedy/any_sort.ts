/**
 * A rewriter on terms seldom asks what sort a variable has. It would apply `(ne ?a:Bool ?b) ==> (xor ?a ?b)`
 * to integers too, so the greedy rules that we find are right wherever their left sides match.
 */

import type { Domain } from "../../language/domain.ts";
import { showExpr } from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { refute } from "../../language/refuter.ts";
import type { Goal } from "../../language/terms/rule.ts";

/**
 * The rule without its sorts, if samples find it true at every sort that its left side fits; it
 * still needs a proof. Undefined if the rule would be wrong at a term that it matches.
 */
export function atAnySort(domain: Domain, goal: Goal): Goal | undefined {
  const { lhs, rhs, condition, consts } = goal;
  const matched = instancesOf(domain, { lhs, rhs: lhs, consts });
  const own = new Set(instancesOf(domain, goal).map((instance) => showExpr(instance.lhs)));
  const others = matched.filter((instance) => !own.has(showExpr(instance.lhs)));
  if (others.length === 0) return goal;
  const loose = { lhs, rhs, condition, consts };
  if (instancesOf(domain, loose).length === matched.length && !refute(domain, loose)) return loose;
  // The other sorts do no harm if they need a literal `true` or `false` as an operand, since
  // smaller rules have removed those.
  const hasTruthLiteral = ({ variables }: Instance) =>
    variables.some(({ onlyLiterals, sort }) => onlyLiterals && sort.spec.values?.length === 2);
  return others.every(hasTruthLiteral) ? goal : undefined;
}
