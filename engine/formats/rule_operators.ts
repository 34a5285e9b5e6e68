/** Lists the operators and constants that a rule uses, as its file spells them, even if it cannot be read. */

import { headOf, itemsOf, type Syntax } from "../language/terms/syntax.ts";
import { isVariable } from "../language/terms/term.ts";
import { syntaxesOf, testsIn } from "./guards.ts";
import { unquoted } from "./names/lines.ts";
import type { InputFormat } from "./readers/detect.ts";
import { type Draft, isDraft, type Unread } from "./readers/draft.ts";

/** A bare word counts only where it cannot be a variable: in a file whose variables `areMarked`, as in `?x`. */
export function operatorsOf(
  found: Draft | Unread,
  format: InputFormat,
  areMarked: boolean,
): string[] {
  const within = (syntax: Syntax): string[] => {
    if ("items" in syntax) {
      // In egglog's `:name "load"`, the string names the rule.
      const items = syntax.items.filter((_, i) => headOf(syntax.items[i - 1]) !== ":name");
      return [headOf(syntax) ?? "", ...items.flatMap(within)];
    }
    if (syntax.atom.startsWith('"')) return [unquoted(syntax.atom)];
    return areMarked && format !== "egglog" && !isVariable(syntax.atom) ? [syntax.atom] : [];
  };
  // Herbie's `[load a b]` starts with the rule's name.
  const parts = (found.parts ?? []).flatMap((part) =>
    format === "herbie" ? itemsOf(part).slice(1) : [part]
  );
  if (!isDraft(found)) return parts.flatMap(within);
  const guards = (found.guards ?? []).flatMap(testsIn).flatMap(syntaxesOf);
  return [...parts, found.lhs, found.rhs, ...guards].flatMap(within);
}
