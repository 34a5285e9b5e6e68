/** Variable names for formats that do not mark them. */

import type { Domain } from "../language/domain.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { mapAtoms, type Term, variableName } from "../terms/term.ts";

/** The rule's sides with `a`, `b`, … as variables, passing over names that the domain uses. */
export function plainVariables(domain: Domain, rule: PlainRule): [Term, Term] {
  const names = new Map<string, string>();
  for (let i = 0; names.size < rule.variables.length; i++) {
    const name = variableName(i);
    if (!domain.hasOperator(name) && !domain.isConstant(name)) {
      names.set(rule.variables[names.size], name);
    }
  }
  const rename = (side: Term) => mapAtoms(side, (atom) => names.get(atom) ?? atom);
  return [rename(rule.lhs), rename(rule.rhs)];
}
