/**
 * Orders rules by what each saves on some terms, given the ones before it. A rule that serves only one
 * term, however often that is repeated, seldom carries over to another program, and so comes last.
 */

import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, showExpr, subtermsOf } from "../../language/expr.ts";
import { writtenTerm } from "../../language/instances.ts";
import type { PlainRule } from "../../language/terms/plain_rule.ts";
import type { Term } from "../../language/terms/term.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { lowest, sum } from "../../support/collections.ts";
import { cheapeningRewriter } from "./learner.ts";

/** What a rule gains. */
export interface Gain<R> {
  rule: R;
  /** How many of the terms it made cheaper, and by how much in all. */
  terms: number;
  saved: number;
  /** The smallest of those terms, as the earlier rules left it and afterwards. */
  before: Term;
  after: Term;
}

/**
 * The first `most` of the rules that save anything, best first, and the terms that they leave.
 * At the `deadline`, it gives those so far.
 */
export function rankByGain<R extends PlainRule>(
  domain: Domain,
  rules: readonly R[],
  given: readonly Expr[],
  costs: Costs,
  most: number,
  deadline = Infinity,
): { gains: Gain<R>[]; terms: Expr[] } {
  const terms = [...given];
  const all = cheapeningRewriter(domain, costs, rules);
  const kept: R[] = [];
  /** For each rule, what it would save by itself on each term that it matches. */
  const savings = new Map(rules.map((rule) => [rule as PlainRule, new Map<number, number>()]));
  const assess = (i: number) => {
    occasionalCheckpoint();
    for (const byTerm of savings.values()) byTerm.delete(i);
    for (
      const rule of new Set(subtermsOf(terms[i]).flatMap((part) => [...all.rulesAt(part)]))
    ) {
      const after = cheapeningRewriter(domain, costs, [rule]).rewrite(terms[i]);
      savings.get(rule)?.set(i, costs.total(terms[i]) - costs.total(after));
    }
  };
  const texts = given.map(showExpr);
  const servesSeveral = (byTerm: Map<number, number>) =>
    new Set([...byTerm].filter(([, saved]) => saved > 0).map(([i]) => texts[i])).size > 1;
  const halfway = (Date.now() + deadline) / 2;
  for (const i of terms.keys()) if (Date.now() < halfway) assess(i);

  const gains: Gain<R>[] = [];
  while (gains.length < most && Date.now() < deadline) {
    const useful = [...savings].filter(([, byTerm]) => sum(byTerm.values()) > 0);
    const general = useful.filter(([, byTerm]) => servesSeveral(byTerm));
    const [rule, byTerm] = lowest(general.length > 0 ? general : useful, ([, byTerm]) =>
      -sum(byTerm.values())) ?? [];
    if (!rule) break;
    savings.delete(rule);
    const rewriter = cheapeningRewriter(domain, costs, [...kept, rule]);
    const changes = [...byTerm!.keys()].map((i) => ({
      i,
      before: terms[i],
      after: rewriter.rewrite(terms[i]),
    }))
      .filter(({ before, after }) => costs.total(after) < costs.total(before));
    if (changes.length === 0) continue;
    kept.push(rule as R);
    const { before, after } = lowest(changes, ({ before }) => before.atoms)!;
    const saved = sum(
      changes.map(({ before, after }) => costs.total(before) - costs.total(after)),
    );
    gains.push({
      rule: rule as R,
      terms: changes.length,
      saved,
      before: writtenTerm(domain, before),
      after: writtenTerm(domain, after),
    });
    for (const { i, after } of changes) {
      terms[i] = after;
      assess(i);
    }
  }
  return { gains, terms };
}
