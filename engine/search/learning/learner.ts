/**
 * Learning finds the rules that some terms are missing. In go the terms, and out come proved rules
 * that make them cheaper.
 *
 * Take `(eq (add (add a 3) 4) b)`. Its subterms are looked at from the smallest on. Nothing is cheaper
 * than `(add a 3)`. For `(add (add a 3) 4)`, `cheaper.ts` finds `(add a 7)`, and `discover.ts` proves
 * that and generalizes it to `(add (add ?x ?c:const) ?d:const) ==> (add ?x (add ?c ?d))`. Each new
 * rule is applied to all the terms at once, so nothing is searched that a known rule improves.
 * At the end `ranking.ts` puts the rules in the order of what they save.
 */

import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  isLeaf,
  isLiteral,
  leavesOf,
  sameExpr,
  showExpr,
  substitute,
  substitutionOf,
  symbolOf,
  symbolsIn,
  variablesIn,
} from "../../language/expr.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { type Term, variableName } from "../../language/terms/term.ts";
import { Rewriter } from "../../rewrite/greedy/rewriter.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { sortedBy } from "../../support/collections.ts";
import { variantKey } from "./relatives.ts";

/** Subterms to a batch. A search sees only the rules of earlier batches, so a large batch repeats work, and a small one leaves threads idle. */
const BATCH = 96;

/** Keeps the terms as the rules so far leave them, and says which subterms to search next. */
export class Learner {
  terms: Expr[];
  readonly #rewriter: Rewriter;
  /** The subterms that have been searched, with their variables renamed. */
  readonly #searched = new Set<string>();
  readonly #keys = new WeakMap<Expr, string>();
  /** For each term, the subterms that are next; absent if that has to be worked out again. */
  #ready: (Expr[] | undefined)[] = [];

  /** With `wholeOnly`, the terms' proper subterms are not searched. */
  constructor(
    private domain: Domain,
    terms: readonly Expr[],
    costs: Costs,
    private wholeOnly = false,
  ) {
    this.terms = [...terms];
    this.#rewriter = cheapeningRewriter(domain, costs);
  }

  replaceTerms(terms: readonly Expr[]): void {
    this.terms = terms.map((term) => this.#rewriter.rewrite(term));
    this.#ready = [];
  }

  add(rules: Iterable<Rule>): void {
    const roots = new Set<Term>();
    for (const rule of rules) {
      this.#rewriter.add(rule);
      roots.add(rule.lhs[0]);
    }
    for (const [i, term] of this.terms.entries()) {
      if (roots.isDisjointFrom(symbolsIn(term))) continue;
      occasionalCheckpoint();
      const after = this.#rewriter.rewrite(term);
      if (sameExpr(after, term)) continue;
      // A generated term that a rule improves needs no search, so a leaf takes its place.
      this.terms[i] = this.wholeOnly ? leavesOf(after)[0] : after;
      this.#ready[i] = undefined;
    }
  }

  /** One subterm of each group: small ones first, and of one size those of the largest groups. */
  nextBatch(): Expr[] {
    const isNew = (term: Expr) => !this.#searched.has(showExpr(term));
    for (const [i, term] of this.terms.entries()) {
      if (!this.#ready[i]?.every(isNew)) this.#ready[i] = this.#nextWithin(term);
    }
    const ready = this.#ready.flatMap((terms) => terms!);
    const groups = [...Map.groupBy(ready, (term) => this.#groupOf(term)).values()];
    const inOrder = this.wholeOnly
      ? groups
      : sortedBy(sortedBy(groups, ({ length }) => -length), ([term]) => applicationsOf(term));
    const batch = inOrder.slice(0, BATCH).map(([term]) => term);
    for (const term of batch) this.#searched.add(showExpr(term));
    return batch;
  }

  /** Equal for terms that one search is likely to serve: `(add x 3)` and `(add x 4)`, and for a user's terms `(sub x 4)` too. */
  #groupOf(term: Expr): string {
    return this.#keys.getOrInsertComputed(term, () => {
      const exact = (part: Expr): string =>
        isLiteral(part) ? "_" : `(${symbolOf(part)} ${part.args.map(exact).join(" ")})`;
      return this.wholeOnly ? exact(term) : variantKey(this.domain, term);
    });
  }

  /** The share of the terms that have nothing left to search. */
  get done(): number {
    return this.#ready.filter((terms) => terms?.length === 0).length / (this.terms.length || 1);
  }

  /** The subterms that have not been searched, though all of their own have. */
  #nextWithin(term: Expr): Expr[] {
    if (isLeaf(term)) return [];
    const inner = this.wholeOnly ? [] : term.args.flatMap((arg) => this.#nextWithin(arg));
    if (inner.length > 0) return inner;
    const variables = variablesIn(term);
    const fresh = variables.map(({ sort }, i) => this.domain.fresh(variableName(i), sort));
    const renamed = substitute(term, substitutionOf(variables, fresh));
    return this.#searched.has(showExpr(renamed)) ? [] : [renamed];
  }
}

/** A rewriter that takes only the steps that lower the cost, and so comes to rest with any rules. */
export function cheapeningRewriter(
  domain: Domain,
  costs: Costs,
  rules: Iterable<Rule> = [],
  onRewrite?: (rule: Rule) => void,
): Rewriter {
  return new Rewriter(domain, rules, {
    onRewrite,
    allows: (before, after) => costs.weight(after) < costs.weight(before),
  });
}
