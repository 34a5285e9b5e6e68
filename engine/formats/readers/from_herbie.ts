/** Herbie's rules, from version 1.4 on, wherever they stand in a Racket file. */

import type { Domain } from "../../language/domain.ts";
import { headOf, itemsOf, Reader, type Syntax } from "../../language/terms/syntax.ts";
import { attempt } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import { type Found, notJudged } from "./draft.ts";

export function* parseHerbie(source: Source, domain: Domain): Generator<Found> {
  for (const form of new Reader(source, "racket").readAll()) yield* rulesIn(source, domain, form);
}

function* rulesIn(source: Source, domain: Domain, form: Syntax): Generator<Found> {
  const head = "items" in form ? headOf(form) ?? "" : "";
  // The macro's own definition mentions it too.
  if (head.startsWith("define-syntax")) return;
  if (!/^define-rule(s|set)?\*?$/.test(head)) {
    const [first, ...sides] = itemsOf(form);
    const isRule = source.text[form.offset] === "[" && sides.length === 2 && "atom" in first &&
      head !== "else" &&
      sides.some((side) => "items" in side && domain.hasOperator(headOf(side) ?? ""));
    if (isRule) {
      yield notJudged(source, form.offset, "this looks like a rule, but is in no define-rules");
    }
    for (const item of itemsOf(form)) yield* rulesIn(source, domain, item);
    return;
  }
  const [, name, ...rest] = itemsOf(form);
  // Up to version 2.1, tags and the variables' types come first.
  if (head.startsWith("define-ruleset") && itemsOf(rest[0]).every((tag) => "atom" in tag)) {
    rest.shift();
  }
  const type = rest.findIndex((item) => "atom" in item && item.atom === "#:type");
  if (type >= 0) rest.splice(type, 2);
  const isOne = /^define-rule\*?$/.test(head);
  for (const rule of isOne ? [{ offset: form.offset, items: [name, ...rest.slice(-2)] }] : rest) {
    yield attempt(() => {
      const items = itemsOf(rule).filter((item, i) => i < 3 || headOf(item) !== "#:unsound");
      if (items.length !== 3 || !items[0]) {
        throw source.error(rule.offset, "expected a rule of the form [name lhs rhs]");
      }
      const [lhs, rhs] = items.slice(1).map((side) =>
        domain.sorts.length > 1 ? side : numericGuards(side)
      );
      return { offset: rule.offset, name: headOf(items[0]), lhs, rhs, bidirectional: false };
    });
  }
}

/** In a domain with one sort, Herbie's `(if (!= c 0) …)` is `(if c …)`. */
function numericGuards(syntax: Syntax): Syntax {
  if ("atom" in syntax) return syntax;
  const items = syntax.items.map(numericGuards);
  const [, tested, zero] = itemsOf(items[1]);
  const isGuard = headOf(syntax) === "if" && headOf(items[1]) === "!=" && zero && "atom" in zero &&
    zero.atom === "0";
  return { ...syntax, items: isGuard ? items.with(1, tested) : items };
}
