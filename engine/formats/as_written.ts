/** The text by which a rule is shown to its author: `(Less ?a 1) ==> ?a`, and not `(- ?a 1) ==> ?a`. */

import { type Goal, showRule } from "../language/terms/rule.ts";
import { showTerm, type Term } from "../language/terms/term.ts";

/**
 * The rule from left to right, and from right to left. `parts` are the sides and the conditions in
 * the file's names, and `marks` are those that guards give the `variables`.
 */
export function asWritten(
  parts: readonly Term[],
  variables: readonly string[],
  marks: Omit<Goal, "lhs" | "rhs">,
): string[] {
  // A counterexample speaks of `?a`, so that is how the `a` of Herbie or of the paper is shown.
  const withSigns = (term: Term): Term => {
    if (typeof term !== "string") return [term[0], ...term.slice(1).map(withSigns)];
    return variables.includes(`?${term}`) ? `?${term}` : term;
  };
  const [left, right, ...conditions] = parts.map(withSigns);
  return [[left, right], [right, left]].map(([lhs, rhs]) =>
    [showRule({ lhs, rhs, ...marks }), ...conditions.map(showTerm)].join(" if ")
  );
}
