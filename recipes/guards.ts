/** Rules that are false only at a zero divisor, made true by an `if`. */

import { Rule, showTerm, type Stage, subterms, type Term } from "../engine/mod.ts";

function denominators(term: Term): Map<string, Term> {
  const quotients = subterms(term).filter((t) => typeof t !== "string" && t[0] === "/");
  return new Map(quotients.map((quotient) => [showTerm(quotient[2]), quotient[2]]));
}

/**
 * Each refuted candidate of the stages that divides by something on one side only, with the right
 * side that `guard` makes: `(/ ?a ?a) ==> 1` may become `(/ ?a ?a) ==> (if ?a 1 (/ ?a ?a))`.
 */
export function guardedCandidates(
  stages: readonly Stage[],
  guard: (rule: Rule, divisor: Term) => Term,
): Rule[] {
  const refuted = stages.flatMap(({ outcomes }) => outcomes).filter((o) => o.fate === "invalid");
  return refuted.flatMap(({ rule }) => {
    const { lhs, rhs } = rule;
    const [left, right] = [denominators(lhs), denominators(rhs)];
    const oneSided = [...left, ...right].filter(([text]) => !left.has(text) || !right.has(text));
    // Keep a rule that removes one divisor, or that adds one by turning the whole term into a
    // quotient.
    const useful = oneSided.length === 1 &&
      (left.has(oneSided[0][0]) || (left.size === 0 && rhs[0] === "/"));
    return useful ? [new Rule(lhs, guard(rule, oneSided[0][1]))] : [];
  });
}
