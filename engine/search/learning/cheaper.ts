/**
 * Looks for a cheaper term that agrees with a given one on sample inputs. It is not proved.
 *
 * For `(add (add x 3) 4)` it first tries the term's own parts, such as `x`. Then it builds new terms
 * of those and of likely literals (`combinations.ts`), and cuts pieces out of the term (`cuts.ts`).
 * Both ways lead to `(add x 7)`. `target.ts` tests each candidate, and keeps the best.
 */

import type { Domain } from "../../language/domain.ts";
import type { Input } from "../../language/evaluate.ts";
import {
  type Expr,
  isLiteral,
  showExpr,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { Budget } from "../../support/budget.ts";
import { distinctBy } from "../../support/collections.ts";
import { Combinations } from "./combinations.ts";
import { tryCuts } from "./cuts.ts";
import { type Likely, likelyLiterals } from "./likely_literals.ts";
import { Target, type Wanted } from "./target.ts";

export class CheaperSearch {
  /** In tiers, the likeliest first. */
  readonly #likely: Likely[][];
  #inputs: Input[];

  /** `work` is about how many operators one search may apply. */
  constructor(
    private domain: Domain,
    private term: Expr,
    private work: number,
    private wanted: Wanted,
  ) {
    this.#likely = likelyLiterals(domain, term);
    this.#inputs = Target.inputsFor(domain, term);
  }

  /** Adds a counterexample to the last find, and inputs near it, which tend to refute the next wrong find too. */
  learn(input: ReadonlyMap<Variable, unknown>): void {
    const given = variablesIn(this.term).map((variable, i) =>
      input.get(variable) ?? this.#inputs[0][i]
    );
    const near = given.flatMap((_, i) =>
      this.#inputs.slice(0, 8).map((other) => given.with(i, other[i]))
    );
    this.#inputs = [given, ...this.#inputs, ...near];
  }

  /** The cheapest term that agrees at all inputs, among those that the `work` reaches. */
  find(): Expr | undefined {
    const { domain, term, work } = this;
    const target = new Target(domain, term, this.#inputs, this.wanted, new Budget(work));
    this.#inputs = target.inputs;
    if (!target.hasValues) return undefined;

    const subterms = distinctBy(subtermsOf(term.args), showExpr).filter((part) => !isLiteral(part));
    const constant = domain.literalOf(target.expected[0], term.sort);
    for (const candidate of constant ? [constant, ...subterms] : subterms) {
      target.consider(candidate);
    }

    const combinations = new Combinations(target);
    const parts = subterms.map((part) => combinations.ofTerm(part));
    const [own, derived, remote] = this.#likely.map((tier) =>
      tier.map((literal) => combinations.ofLiteral(literal))
    );
    const near = [...parts, ...own];
    combinations.tryOn(parts, { ofBinary: [...near, ...derived, ...remote], ofTernary: near });
    tryCuts(target, this.#likely, work / 2);

    // Two operators, each with its partners. The likeliest literals come first, since the budget may run out.
    const likely = [...near, ...derived];
    for (const [inner, outer] of [[near, likely], [derived, likely], [own, remote]]) {
      const firsts = combinations.applicationsTo(parts, { ofBinary: inner, ofTernary: near });
      combinations.tryOn(firsts, { ofBinary: outer, ofTernary: [] });
    }
    return target.best;
  }
}
