/** Herbie's `(define-rules group [name lhs rhs] …)`, wherever they stand in a Racket file. */

import type { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { Reader, type Syntax } from "../terms/syntax.ts";
import { attempt, type Draft } from "./draft.ts";

export function* parseHerbie(source: Source): Generator<Draft | InputError> {
  for (const form of new Reader(source, true).readAll()) yield* rulesIn(source, form);
}

function* rulesIn(source: Source, form: Syntax): Generator<Draft | InputError> {
  if (!("items" in form)) return;
  const [head, _group, ...rest] = form.items;
  const name = head && "atom" in head ? head.atom : "";
  // The macro's own definition mentions it too.
  if (name.startsWith("define-syntax")) return;
  if (!/^define-rule(s|set)?\*?$/.test(name)) {
    for (const item of form.items) yield* rulesIn(source, item);
    return;
  }
  const rules = name === "define-rule" ? [{ ...form, items: form.items.slice(1) }] : rest;
  for (const rule of rules) {
    yield attempt(() => {
      if (!("items" in rule) || rule.items.length !== 3) {
        throw source.error(rule.offset, "expected a rule of the form [name lhs rhs]");
      }
      const [, lhs, rhs] = rule.items;
      return { offset: rule.offset, lhs, rhs, bidirectional: false };
    });
  }
}
