/** Terms from real programs have calls, loads and the like. To a rule, such a part is any value. */

import type { Domain } from "../language/domain.ts";
import { headOf, type Syntax, termOf } from "../language/terms/syntax.ts";
import { showTerm } from "../language/terms/term.ts";

/**
 * The largest parts of some syntax whose roots the domain has, outermost first. In each, a part with an
 * unknown operator is a variable, and equal parts are the same one.
 */
export function knownParts(
  whole: Syntax,
  domain: Domain,
  rename: (name: string, arity: number) => string,
): Syntax[] {
  const isKnown = (items: Syntax[]) => {
    const [head, arity] = [headOf(items[0]) ?? "", items.length - 1];
    const name = domain.unalias(rename(head, arity), arity);
    return domain.hasOperator(name) || domain.isConstant(`${head} 0`);
  };
  const text = showTerm(termOf(whole));
  const names = new Map<string, string>();
  let count = 0;
  const fresh = (): string =>
    text.includes(`v${++count}`) || !domain.isFree(`v${count}`) ? fresh() : `v${count}`;
  const hidden: Syntax[] = [];
  const cut = (syntax: Syntax): Syntax => {
    if ("atom" in syntax) return syntax;
    const { offset, items } = syntax;
    if (isKnown(items)) return { ...syntax, items: [items[0], ...items.slice(1).map(cut)] };
    hidden.push(...items.filter((item) => "items" in item));
    return { offset, atom: names.getOrInsertComputed(showTerm(termOf(syntax)), fresh) };
  };
  const parts = [cut(whole)];
  for (const part of hidden) parts.push(cut(part));
  return "atom" in whole
    ? parts
    : parts.filter((part) =>
      "items" in part && part.items.slice(1).some((arg) =>
        "items" in arg || !domain.isConstant(`${headOf(part)} ${arg.atom}`)
      )
    );
}
