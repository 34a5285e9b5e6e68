/** The order in which an audit tries terms. No term is given twice, except a bare program. */

import { type Expr, isLeaf, type Leaf } from "../../../language/expr.ts";
import { Sampler } from "../../../language/sampler.ts";
import { occasionalCheckpoint } from "../../../support/checkpoint.ts";
import { sortedBy } from "../../../support/collections.ts";
import { Affinity } from "./affinity.ts";
import { closeGroupTerms } from "./close_groups.ts";
import { neighboursOf } from "./neighbours.ts";
import { barePrograms } from "./bare_programs.ts";
import { randomTerms } from "./random_terms.ts";
import { splitName } from "./ranges.ts";
import {
  nestedOperators,
  singleOperators,
  withRoundLiterals,
  withTwoCorners,
} from "./small_terms.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** Shares of the budget, and of a round. */
const SHARE = {
  nearIdentities: 0.15,
  roundLiterals: 0.08,
  neighbours: 0.2,
  barePrograms: 0.4,
  nested: 0.4,
  groups: 0.25,
};
/** After so many repeats in a row, a small language has no more terms to give. */
const MOST_REPEATS = 5000;

export class TermSource {
  readonly #sampler = new Sampler(1);
  readonly #first: Iterator<Expr>;
  readonly #nested: Iterator<Expr>;
  readonly #groups: Iterator<Expr>;
  readonly #random: Iterator<Expr>;
  readonly #barePrograms: Iterator<Expr>;
  #neighbours: Iterator<Expr> = [].values();
  readonly #given = new Set<number>();
  readonly #leafNumbers = new Map<Leaf, number>();

  /** `decorate` has the last word on each term, and gives variables their ranges. `programSort` is set for an engine. */
  constructor(
    private vocabulary: Vocabulary,
    nearIdentities: readonly Expr[],
    budget: number,
    private decorate: (term: Expr) => Expr = (term) => term,
    programSort?: string,
  ) {
    const near = nearIdentities.slice(0, SHARE.nearIdentities * budget);
    // An engine has code of its own for constant operands, and gets too few random terms to reach it.
    const constant = programSort ? withTwoCorners(vocabulary) : [];
    const round = withRoundLiterals(vocabulary).slice(0, SHARE.roundLiterals * budget);
    this.#first = [...singleOperators(vocabulary), ...constant, ...near, ...round].values();
    this.#nested = nestedOperators(vocabulary);
    // Measuring which operators are close takes a second or two, and a small budget never needs it.
    let measured: Affinity | undefined;
    const affinity = () => measured ??= new Affinity(vocabulary.domain, vocabulary.operators);
    this.#groups = programSort ? [].values() : closeGroupTerms(vocabulary, affinity);
    this.#random = randomTerms(vocabulary, affinity);
    this.#barePrograms = programSort ? barePrograms(vocabulary, programSort) : [].values();
  }

  /** At most so many terms, and none if there are no more. */
  take(count: number): Expr[] {
    const terms = Array.from(
      { length: SHARE.barePrograms * count },
      () => this.#barePrograms.next(),
    )
      .filter(({ done }) => !done).map(({ value }): Expr => value);
    terms.unshift(...this.#takeFrom(this.#first, count - terms.length));
    terms.push(...this.#takeFrom(this.#neighbours, SHARE.neighbours * (count - terms.length)));
    terms.push(...this.#takeFrom(this.#nested, SHARE.nested * (count - terms.length)));
    terms.push(...this.#takeFrom(this.#groups, SHARE.groups * (count - terms.length)));
    terms.push(...this.#takeFrom(this.#random, count - terms.length));
    return terms;
  }

  /** The next round has the neighbours of these terms, which were rewritten in new ways. */
  lookNear(terms: readonly Expr[]): void {
    this.#neighbours = sortedBy(terms, ({ atoms }) => atoms).values()
      .flatMap((term) => neighboursOf(this.vocabulary, this.#sampler, term));
  }

  #takeFrom(source: Iterator<Expr>, count: number): Expr[] {
    const terms: Expr[] = [];
    for (let repeats = 0; terms.length < Math.floor(count) && repeats < MOST_REPEATS; repeats++) {
      occasionalCheckpoint();
      const { done, value } = source.next();
      if (done) break;
      const term = this.decorate(value);
      const hash = this.#hash(term, new Map());
      if (this.#given.has(hash) || !this.vocabulary.allows(term)) continue;
      this.#given.add(hash);
      terms.push(term);
      repeats = 0;
    }
    return terms;
  }

  /** The same for terms that differ only in their variables' names. A rare collision costs one term. */
  #hash(term: Expr, variables: Map<Leaf, number>): number {
    if (isLeaf(term)) {
      const isPlain = term.kind === "variable" && splitName(term).length === 1;
      return isPlain
        ? -1 - variables.getOrInsert(term, variables.size)
        : this.#leafNumbers.getOrInsert(term, this.#leafNumbers.size);
    }
    let hash = Math.imul(term.operator.index + 1, 0x85ebca6b);
    for (const arg of term.args) {
      hash = Math.imul(hash ^ this.#hash(arg, variables), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}
