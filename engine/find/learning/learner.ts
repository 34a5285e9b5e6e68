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

import { Rewriter, spelled } from "../../rewrite/greedy/rewriter.ts";
import { isLiteral } from "../../language/computed.ts";
import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { sortedBy } from "../../support/collections.ts";
import type { PlainRule } from "../../language/terms/plain_rule.ts";
import {
  argumentsOf,
  atomsOf,
  mapAtoms,
  measure,
  sameTerm,
  showTerm,
  type Term,
  variableName,
} from "../../language/terms/term.ts";

/** Each search sees the rules of all earlier batches, so smaller ones waste less and larger ones share out better. */
const BATCH = 96;

/** Keeps the terms as the rules so far leave them, and says which subterms to search next. */
export class Learner {
  /** Explicit. */
  terms: Term[];
  readonly #rewriter: Rewriter;
  /** The subterms that have been searched, with their variables renamed. */
  readonly #searched = new Set<string>();
  /** For each term, the subterms that are next; absent if that has to be worked out again. */
  #ready: (Term[] | undefined)[] = [];

  /** With `wholeOnly`, the terms' proper subterms are not searched. */
  constructor(
    private domain: Domain,
    terms: readonly Term[],
    costs: Costs,
    private wholeOnly = false,
  ) {
    this.terms = terms.map((term) => spelled(domain, term));
    this.#rewriter = cheapeningRewriter(domain, costs);
  }

  replaceTerms(terms: readonly Term[]): void {
    this.terms = terms.map((term) => this.#rewriter.rewrite(spelled(this.domain, term)));
    this.#ready = [];
  }

  add(rules: Iterable<PlainRule>): void {
    const roots = new Set<Term>();
    for (const rule of rules) {
      this.#rewriter.add(rule);
      roots.add(rule.lhs[0]);
    }
    for (const [i, term] of this.terms.entries()) {
      if (!atomsOf(term).some((atom) => roots.has(atom))) continue;
      occasionalCheckpoint();
      const after = this.#rewriter.rewrite(term);
      if (sameTerm(after, term)) continue;
      // A generated term that a rule improves has served its purpose.
      this.terms[i] = this.wholeOnly ? "" : after;
      this.#ready[i] = undefined;
    }
  }

  /** Small subterms first, and of one size the commonest shapes. A batch has one subterm of a shape. */
  nextBatch(): Term[] {
    const isNew = (term: Term) => !this.#searched.has(showTerm(term));
    for (const [i, term] of this.terms.entries()) {
      if (!this.#ready[i]?.every(isNew)) this.#ready[i] = this.#nextWithin(term);
    }
    const shapeOf = (term: Term) =>
      showTerm(mapAtoms(term, (atom) => isLiteral(this.domain, atom) ? "_" : atom));
    const shapes = [...Map.groupBy(this.#ready.flatMap((terms) => terms!), shapeOf).values()];
    const inOrder = this.wholeOnly
      ? shapes
      : sortedBy(sortedBy(shapes, ({ length }) => -length), ([term]) => measure("lists", term));
    const batch = inOrder.slice(0, BATCH).map(([term]) => term);
    for (const term of batch) this.#searched.add(showTerm(term));
    return batch;
  }

  /** The subterms that have not been searched, though all of their own have. */
  #nextWithin(term: Term): Term[] {
    if (typeof term === "string") return [];
    const inner = this.wholeOnly ? [] : argumentsOf(term).flatMap((arg) => this.#nextWithin(arg));
    if (inner.length > 0) return inner;
    const { domain } = this;
    const variables = freeAtomsOf(domain, term);
    const renamed = mapAtoms(
      term,
      (atom) =>
        variables.includes(atom)
          ? domain.atom(`?#${variableName(variables.indexOf(atom))}`, domain.sortOf(atom))
          : atom,
    );
    return this.#searched.has(showTerm(renamed)) ? [] : [renamed];
  }
}

/** A rewriter that takes only the steps that lower the cost, and so comes to rest with any rules. */
export function cheapeningRewriter(
  domain: Domain,
  costs: Costs,
  rules: Iterable<PlainRule> = [],
): Rewriter {
  return new Rewriter(domain, rules, {
    allows: (before, after) => costs.weight(domain, after) < costs.weight(domain, before),
  });
}
