/**
 * Finds conditions for one rule. In go inputs at which the rule is true (good) and false (bad). Out
 * come conjunctions of a few tests (`tests.ts`) that hold at many good inputs and at no bad one.
 *
 * Say that a rule is true where `0 < c < 32`. The test `(ult c 32)` keeps every good input, and one
 * bad one. Adding `(ne c 0)` removes that one, and the conjunction is finished. This is a beam
 * search: each round adds one more test to each of the few most promising unfinished conjunctions.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applied,
  type Expr,
  isConstant,
  isLeaf,
  showExpr,
  variablesIn,
} from "../../language/expr.ts";
import { fingerprintKey } from "../../language/fingerprints.ts";
import { commutes } from "../../language/properties.ts";
import { conjunction, conjunctionOf } from "../../language/truth.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { distinctBy, highest, sortedBy } from "../../support/collections.ts";
import { countRows, hasOnlyFacts, type RowSet } from "./predicates.ts";
import { type Separation, type Test, type TestLimits, Tests } from "./tests.ts";

export interface Condition {
  term: Expr;
  /** The share of the good inputs at which it holds. */
  coverage: number;
  conjuncts: number;
}

/** A condition's merit is its good inputs, times its tests' discounts, times one of these for each such thing. */
const DISCOUNT = {
  /** Each test after the first, which is one more chance to fit the samples by accident. */
  conjunct: 0.98,
  /** Each variable, where few are preferred. */
  variable: 0.8,
};

const MOST_CONJUNCTS = 4;
/** How many unfinished conjunctions are extended, by each of two rankings. */
const BEAM = 4;
/** The search goes through only so many tests: those that keep most good inputs and fewest bad ones. */
const MOST_TESTS = 3000;
/** How many conditions are given, since a proof may fail. */
const MOST_CONDITIONS = 64;
/** Larger tests are tried only while the best condition holds at less than this share of the good inputs. */
export const ENOUGH = 0.96;

type Counts = Pick<Test, "good" | "bad" | "discount">;

interface Conjunction extends Counts {
  terms: Expr[];
  rows: RowSet;
}

/** A conjunction with one more test. Nearly all are thrown away, so their rows are not worked out. */
interface Extension extends Counts {
  start: Conjunction;
  test: Test;
}

/** Best first. */
export function separatingConditions(
  domain: Domain,
  problem: Separation,
  limits: TestLimits,
): Condition[] {
  const tests = new Tests(domain, problem, limits);
  const search = new BeamSearch(domain, problem, tests, limits.conjuncts ?? MOST_CONJUNCTS);
  const facts = hasOnlyFacts(domain);
  const isEnough = ([best]: Conjunction[]) => facts || best?.good >= ENOUGH * problem.good.length;
  if (facts) tests.addGiven();
  else tests.addSmall();
  let found = search.run();
  if (!isEnough(found)) {
    tests.addMedium();
    found = search.run();
  }
  if (!isEnough(found) && !limits.budget.isSpent) {
    tests.addLarge();
    found = search.run();
  }
  return found.map(({ terms, good }) => ({
    term: conjunction(domain, terms.map((term) => withConstantsLast(domain, term)))!,
    coverage: good / problem.good.length,
    conjuncts: terms.length,
  }));
}

/** As people write it: `(ne ?x 0)`. */
function withConstantsLast(domain: Domain, term: Expr): Expr {
  if (isLeaf(term)) return term;
  const args = term.args.map((arg) => withConstantsLast(domain, arg));
  const turns = args.length === 2 && isConstant(args[0]) && commutes(domain, term.operator);
  return applied(term.operator, turns ? args.toReversed() : args);
}

class BeamSearch {
  /** The highest merit of a finished conjunction. */
  #record = 0;

  constructor(
    private domain: Domain,
    private problem: Separation,
    private tests: Tests,
    private conjuncts: number,
  ) {}

  run(): Conjunction[] {
    const { good, bad } = this.problem;
    const promise = (test: Test) =>
      test.discount * this.#kept(test) ** 4 * Math.sqrt(this.#removed(test));
    const tests = sortedBy(this.tests.all, (test) => -promise(test)).slice(0, MOST_TESTS);
    const everywhere = this.tests.pool.where(() => true);
    let open = [{
      terms: [] as Expr[],
      rows: everywhere,
      good: good.length,
      bad: bad.length,
      discount: 1 / DISCOUNT.conjunct,
    }];
    let finished: Extension[] = [];
    this.#record = 0;
    const rounds = conjunctionOf(this.domain) === undefined ? 1 : this.conjuncts;
    for (let round = 0; round < rounds; round++) {
      const longer = open.flatMap((start) => this.#extensions(start, tests));
      finished = finished.concat(longer.filter(({ bad }) => bad === 0));
      open = this.#mostPromising(longer.filter(({ bad }) => bad > 0));
    }
    return bestOf(finished, MOST_CONDITIONS, (one) => this.#merit(one));
  }

  /** The conjunction with each test that removes some bad input. */
  #extensions(start: Conjunction, tests: readonly Test[]): Extension[] {
    checkpoint();
    const extensions: Extension[] = [];
    for (const test of tests) {
      const good = countRows(start.rows, test.rows, this.tests.goodRows);
      const discount = start.discount * test.discount * DISCOUNT.conjunct;
      // Conditions far below the best so far are of no use, even if that one's proof fails.
      if (good === 0 || good * discount < this.#record / 2) continue;
      const bad = countRows(start.rows, test.rows) - good;
      if (bad === start.bad) continue;
      const extension = { start, test, discount, good, bad };
      extensions.push(extension);
      if (bad === 0) this.#record = Math.max(this.#record, this.#merit(extension));
    }
    return extensions;
  }

  /** Those that have lost nearly no good input, and those that have come nearest to the end. */
  #mostPromising(unfinished: Extension[]): Conjunction[] {
    const top = (rank: (one: Extension) => number) =>
      bestOf(unfinished, 8 * BEAM, (one) => rank(one) * one.discount).slice(0, BEAM);
    const careful = top((one) => this.#kept(one) ** 8 * this.#removed(one));
    const nearlyDone = top((one) => this.#kept(one) / (1 + Math.sqrt(one.bad)));
    return distinctBy([...careful, ...nearlyDone], ({ terms }) => showExpr(terms));
  }

  /** The share of the good inputs that are kept. */
  #kept({ good }: Counts): number {
    return good / this.problem.good.length;
  }

  /** The share of the bad inputs that are removed. */
  #removed({ bad }: Counts): number {
    return 1 - bad / this.problem.bad.length;
  }

  #merit(one: Extension): number {
    const variables = this.problem.prefersFewVariables ? variablesIn(termsOf(one)).length : 0;
    return one.good * one.discount * DISCOUNT.variable ** variables;
  }
}

function termsOf({ start, test }: Extension): Expr[] {
  return [...start.terms, test.term];
}

/** Of the `most` extensions that rank highest, the first with each set of rows. */
function bestOf(
  extensions: readonly Extension[],
  most: number,
  rank: (one: Extension) => number,
): Conjunction[] {
  const best = highest(extensions, most, rank).map((one) => ({
    ...one,
    terms: termsOf(one),
    rows: one.start.rows.map((word, i) => word & one.test.rows[i]),
  }));
  return distinctBy(best, ({ rows }) => fingerprintKey(rows));
}
