/**
 * Orders families of rules by what each saves on some terms, given the ones before it. A term counts
 * as often as it is repeated. But a family that serves only one term, however often that is repeated,
 * seldom carries over to another program, and so comes last.
 */

import type { Context } from "../../language/context.ts";
import { type Expr, showExpr, subtermsOf } from "../../language/expr.ts";
import { instancesOf, writtenTerm } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import type { Term } from "../../language/terms/term.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { lowest, sortedBy, sum } from "../../support/collections.ts";
import { cheapeningRewriter } from "./learner.ts";
import { familyOf } from "./relatives.ts";

/** What a rule gains. The first rule of an entry has the gain of its whole family, and its relatives have none. */
export interface Gain {
  rule: Rule;
  /** The number of its entry, from 1. */
  entry: number;
  /** How many of the terms it made cheaper, and by how much in all. */
  terms: number;
  saved: number;
  /** The smallest of those terms, as the earlier rules left it and afterwards. For a relative, its own sides. */
  before: Term;
  after: Term;
}

export interface RankOptions {
  /** How many entries are wanted. */
  most: number;
  /** Whether a relative that serves none of the terms adds nothing to the earlier ones of its entry. */
  isNeedless(relative: Rule, earlier: Rule[]): boolean;
}

/** The families that save anything, best first, and the terms that they leave. At the deadline, those so far. */
export function rankByGain(
  { domain, costs, deadline }: Context,
  rules: readonly Rule[],
  given: readonly Expr[],
  { most, isNeedless }: RankOptions,
): { gains: Gain[]; terms: Expr[] } {
  const terms = [...given];
  const all = cheapeningRewriter(domain, costs, rules);
  const families = Array.from(
    Map.groupBy(rules, (rule) => familyOf(domain, instancesOf(domain, rule)[0])).values(),
    (members) => ({
      members,
      rewriter: cheapeningRewriter(domain, costs, members),
      /** By a term's number, what this family alone would save on it. */
      savings: new Map<number, number>(),
    }),
  );
  const byRule = new Map<Rule, (typeof families)[number]>(
    families.flatMap((family) => family.members.map((rule) => [rule, family])),
  );
  const assess = (i: number) => {
    occasionalCheckpoint();
    for (const { savings } of families) savings.delete(i);
    const matching = subtermsOf(terms[i]).flatMap((part) => [...all.rulesAt(part)]);
    for (const { rewriter, savings } of new Set(matching.map((rule) => byRule.get(rule)!))) {
      const saved = costs.total(terms[i]) - costs.total(rewriter.rewrite(terms[i]));
      if (saved > 0) savings.set(i, saved);
    }
  };
  const texts = given.map(showExpr);
  // With a time-out, half of what is left goes to the terms, and half to choosing entries.
  const halfway = (Date.now() + deadline) / 2;
  for (const i of terms.keys()) if (Date.now() < halfway) assess(i);

  const gains: Gain[] = [];
  const waiting = new Set(families);
  const uses = new Map<Rule, number>();
  const kept = cheapeningRewriter(domain, costs, [], (rule) => {
    uses.set(rule, (uses.get(rule) ?? 0) + 1);
  });
  for (let entry = 1; entry <= most && Date.now() < deadline; entry++) {
    const useful = [...waiting].filter(({ savings }) => savings.size > 0);
    const general = useful.filter(({ savings }) =>
      new Set(savings.keys().map((i) => texts[i])).size > 1
    );
    const best = lowest(
      general.length > 0 ? general : useful,
      ({ savings }) => -sum(savings.values()),
    );
    if (!best) break;
    waiting.delete(best);
    for (const rule of best.members) kept.add(rule);
    const changes = Array.from(
      best.savings.keys(),
      (i) => ({ i, before: terms[i], after: kept.rewrite(terms[i]) }),
    );
    const [first, ...relatives] = sortedBy(best.members, (rule) => -(uses.get(rule) ?? 0));
    const { before, after } = lowest(changes, ({ before }) => before.atoms)!;
    gains.push({
      rule: first,
      entry,
      terms: changes.length,
      saved: sum(changes.map(({ before, after }) => costs.total(before) - costs.total(after))),
      before: writtenTerm(domain, before),
      after: writtenTerm(domain, after),
    });
    const earlier = [first];
    for (const rule of relatives) {
      if (!uses.has(rule) && isNeedless(rule, earlier)) continue;
      earlier.push(rule);
      gains.push({ rule, entry, terms: 0, saved: 0, before: rule.lhs, after: rule.rhs });
    }
    for (const { i, after } of changes) {
      terms[i] = after;
      assess(i);
    }
  }
  return { gains, terms };
}
