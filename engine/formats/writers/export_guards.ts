/**
 * What an exported rule must test before it fires, so that another tool's e-graph keeps each term's value.
 *
 * With a lazy operator, the user's term may hold a part with no value, so the export keeps the mark
 * `has-value`, as our e-graph does. Where all operators are strict, every part of a term with a value has
 * one. There it is enough that no rule adds a part that may have none: such a part is only looked up.
 */

import { doubtfulAdditions } from "../../language/definedness.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, showExpr } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { type Mark, marksOf, traitGuards, valueGuards } from "../../language/marks.ts";
import { distinctBy } from "../../support/collections.ts";

/** A part of a rule that must be in the e-graph already, and have the mark if there is one. */
export interface ExportGuard {
  mark?: Mark;
  term: Expr;
}

const marksValues = (domain: Domain): boolean => domain.operators.some(({ lazy }) => lazy);

/** The marks that an export of the domain keeps. */
export const exportedMarks = (domain: Domain): Mark[] =>
  marksOf(domain).slice(marksValues(domain) ? 0 : 1);

export function exportGuards(domain: Domain, rule: Instance): ExportGuard[] {
  const guards: ExportGuard[] = [
    ...marksValues(domain)
      ? valueGuards(domain, rule)
      : doubtfulAdditions(domain, rule).map((term) => ({ term })),
    ...traitGuards(domain, rule),
  ];
  return distinctBy(guards, ({ mark, term }) => `${mark?.name} ${showExpr(term)}`);
}
