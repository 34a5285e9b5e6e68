/** Drops the directions of rules that only make e-graphs larger on given terms. */

import type { DomainRules } from "../../language/domain.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { shrink } from "../../support/collections.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { measure, type Term } from "../../language/terms/term.ts";
import { simplifierOf } from "./simplify.ts";

export interface Pruned {
  kept: Rule[];
  dropped: Rule[];
  /** Over all the terms: the atoms of their results, and the e-nodes that it took. */
  before: { atoms: number; nodes: number };
  after: { atoms: number; nodes: number };
}

/**
 * Of `(+ ?a 0) <=> ?a`, only the direction that grows can go, so every equation still holds. It
 * goes if no term's result gets larger without it, under egg's scheduler.
 */
export function pruneFor(
  rules: DomainRules,
  terms: readonly Term[],
  { prior = [] }: { prior?: Iterable<Rule> } = {},
): Pruned {
  const { domain } = rules;
  let kept = [...rules];
  const run = (some: Rule[], term: Term) => {
    const all = [...prior, ...some];
    const result = simplifierOf(domain, all, { scheduler: "egg" })(term);
    return { ...result, atoms: measure("atoms", result.term) };
  };
  let results = terms.map((term) => run(kept, term));
  const totals = () => ({
    atoms: results.reduce((sum, { atoms }) => sum + atoms, 0),
    nodes: results.reduce((sum, { nodes }) => sum + nodes, 0),
  });
  const before = totals();
  const growth = (rule: Rule) =>
    results.reduce((sum, { growth }) => sum + (growth.get(String(rule)) ?? 0), 0);

  const dropIfNoWorse = (some: Rule[]): boolean => {
    const rest = kept.filter((rule) => !some.includes(rule));
    const next = [...results];
    for (const [i, term] of terms.entries()) {
      checkpoint();
      if (some.every((rule) => !results[i].growth.has(String(rule)))) continue;
      next[i] = run(rest, term);
      if (next[i].atoms > results[i].atoms) return false;
    }
    [kept, results] = [rest, next];
    return true;
  };
  const keys = new Set(kept.map(({ key }) => key));
  const expanding = kept.filter((rule) =>
    keys.has(rule.reverse?.key ?? "") && measure("atoms", rule.rhs) > measure("atoms", rule.lhs) &&
    growth(rule) > 0
  );
  shrink(expanding.sort((a, b) => growth(b) - growth(a)).reverse(), dropIfNoWorse);
  return {
    kept,
    dropped: [...rules].filter((rule) => !kept.includes(rule)),
    before,
    after: totals(),
  };
}
