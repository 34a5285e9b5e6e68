/**
 * Finds conditions for one rule. In go points at which the rule is true (good) and false (bad). Out
 * come conjunctions of a few tests (`tests.ts`) that hold at many good points and at no bad one.
 *
 * Say that a rule is true where `0 < c < 32`. The test `(ult c 32)` keeps every good point, and one
 * bad one. Adding `(ne c 0)` removes that one, and the conjunction is finished. This is a beam
 * search: each round adds one more test to each of the few most promising unfinished conjunctions.
 */

import { hasOnlyConsts } from "../../language/computed.ts";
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
import { conjunction, conjunctionOf, isFact } from "../../language/truth.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { distinctBy, highest, sortedBy } from "../../support/collections.ts";
import type { LabelledPoints } from "./points.ts";
import { countRows, type RowSet, rowsIn } from "./predicates.ts";
import { type Test, type TestLimits, TestTable } from "./test_table.ts";
import { TestSource } from "./tests.ts";
import type { Usefulness } from "./usefulness.ts";

export interface Fitting extends TestLimits {
  /** Conditions that fail this are passed over. */
  isUseful?: Usefulness;
  /** The power to which discounts are raised. Above 1, a plain condition is worth more lost points. */
  plainness?: number;
}

export interface Condition {
  term: Expr;
  /** The share of the good points at which it holds. */
  coverage: number;
  conjuncts: number;
}

/** A condition's merit is its good points, times its tests' discounts, times one of these for each such thing. */
const DISCOUNT = {
  /** Each test after the first, which is one more chance to fit the samples by accident. */
  conjunct: 0.98,
  /** Once, if some test is not at hand for an optimizer. `(mask x)` holds often, but `(nuw-shl x y)` is what it knows. */
  notAtHand: 0.5,
};

const MOST_CONJUNCTS = 4;
/** How many unfinished conjunctions are extended, by each of two rankings. */
const BEAM = 4;
/** The search goes through only so many tests: those that keep most good points and fewest bad ones. */
const MOST_TESTS = 3000;
/** How many conditions are given, since a proof may fail. */
const MOST_CONDITIONS = 64;
/** Larger tests are tried only while the best condition holds at less than this share of the good points. */
export const ENOUGH = 0.96;
/** So many tiers of tests are tried whatever the budget. */
const FREE_TIERS = 2;

type Counts = Pick<Test, "good" | "bad" | "discount">;

interface Conjunction extends Counts {
  terms: Expr[];
  rows: RowSet;
  isAtHand: boolean;
}

/** A conjunction with one more test. Nearly all are thrown away, so their rows are not worked out. */
interface Extension extends Counts {
  start: Conjunction;
  test: Test;
}

/** Best first. */
export function separatingConditions(
  domain: Domain,
  points: LabelledPoints,
  fitting: Fitting,
): Condition[] {
  const source = new TestSource(domain, points.rule, points.variables);
  const tests = new TestTable(domain, points, source, fitting);
  const search = new BeamSearch(domain, points, tests, fitting);
  // `(ule x (shl x y))` holds more often than `(nuw-shl x y)`, but only the fact is known to an analysis.
  const isAnalysed = (test: Expr) =>
    test.operator !== undefined && isFact(domain, test.operator) && !hasOnlyConsts(test);
  let found: Conjunction[] = [];
  let tiers = 0;
  for (const tier of source.tiers()) {
    tests.add(tier);
    found = search.run();
    tiers++;
    const [best] = found;
    const isEnough = best?.good >= ENOUGH * points.good.length && best.terms.length <= 2;
    if (isEnough || best?.terms.some(isAnalysed)) break;
    if (tiers >= FREE_TIERS && fitting.budget.isSpent) break;
  }
  // Where `nuw-mul` and `nsw-mul` both do, neither is the weaker, and the domain's order decides.
  const rankOf = ({ terms }: Conjunction) =>
    terms.length === 1 ? source.placeAmongFacts(terms[0]) : -1;
  const single = sortedBy(found.filter((one) => rankOf(one) >= 0), rankOf);
  if (single.includes(found[0]) && countRows(single[0].rows, found[0].rows) < single[0].good) {
    found = [...new Set([...single, ...found])];
  }
  const { variables } = points.rule;
  const written = (test: Expr) =>
    source.isAboutOperation(test) ? test : inUsualOrder(domain, test, variables);
  const place = (test: Expr) => Math.max(...variablesIn(test).map((x) => variables.indexOf(x)));
  return found.map(({ terms, good }) => ({
    term: conjunction(domain, sortedBy(terms, place).map(written))!,
    coverage: good / points.good.length,
    conjuncts: terms.length,
  }));
}

/** Orders the operands of commutative operators as people do: `(ne x 0)`, and `(disjoint x y)` for a rule that has `x` first. */
function inUsualOrder(domain: Domain, term: Expr, variables: readonly Expr[]): Expr {
  if (isLeaf(term)) return term;
  const args = term.args.map((arg) => inUsualOrder(domain, arg, variables));
  const [first, second] = args.map((arg) => variables.indexOf(arg));
  const turns = args.length === 2 && (isConstant(args[0]) || (second >= 0 && second < first)) &&
    commutes(domain, term.operator);
  return applied(term.operator, turns ? args.toReversed() : args);
}

class BeamSearch {
  /** The best finished conjunctions. They stay from run to run, as larger tests may crowd out their plain ones. */
  #finished: Extension[] = [];
  /** The highest merit among those. */
  #record = 0;

  constructor(
    private domain: Domain,
    private points: LabelledPoints,
    private tests: TestTable,
    private fitting: Fitting,
  ) {}

  run(): Conjunction[] {
    const { good, bad } = this.points;
    const promise = (test: Test) =>
      test.discount * this.#kept(test) ** 4 * Math.sqrt(this.#removed(test));
    const tests = sortedBy(this.tests.all, (test) => -promise(test)).slice(0, MOST_TESTS)
      .filter(({ rows }) => this.#isUseful(rows, rows));
    const everywhere = this.tests.table.where(() => true);
    let open = [{
      terms: [] as Expr[],
      rows: everywhere,
      isAtHand: true,
      good: good.length,
      bad: bad.length,
      discount: 1 / DISCOUNT.conjunct,
    }];
    const rounds = conjunctionOf(this.domain) === undefined
      ? 1
      : this.fitting.conjuncts ?? MOST_CONJUNCTS;
    for (let round = 0; round < rounds; round++) {
      const longer = open.flatMap((start) => this.#extensions(start, tests));
      this.#finished = this.#finished.concat(longer.filter(({ bad }) => bad === 0));
      open = this.#mostPromising(longer.filter(({ bad }) => bad > 0));
    }
    this.#finished = highest(this.#finished, MOST_CONDITIONS, (one) => this.#merit(one));
    return conjunctionsOf(this.#finished);
  }

  /** The conjunction with each test that removes some bad point. */
  #extensions(start: Conjunction, tests: readonly Test[]): Extension[] {
    checkpoint();
    const extensions: Extension[] = [];
    for (const test of tests) {
      const good = countRows(start.rows, test.rows, this.tests.goodRows);
      const discount = start.discount * test.discount * DISCOUNT.conjunct;
      // A condition with under half the merit of the best so far would never be tried.
      if (good === 0 || good * discount < this.#record / 2) continue;
      const bad = countRows(start.rows, test.rows) - good;
      if (bad === start.bad || (bad === 0 && !this.#isUseful(start.rows, test.rows))) continue;
      const extension = { start, test, discount, good, bad };
      extensions.push(extension);
      if (bad === 0) this.#record = Math.max(this.#record, this.#merit(extension));
    }
    return extensions;
  }

  /** Those that have lost nearly no good point, and those that have come nearest to the end. */
  #mostPromising(unfinished: Extension[]): Conjunction[] {
    const top = (rank: (one: Extension) => number) =>
      conjunctionsOf(highest(unfinished, 8 * BEAM, (one) => rank(one) * one.discount)).slice(
        0,
        BEAM,
      );
    const careful = top((one) => this.#kept(one) ** 8 * this.#removed(one));
    const nearlyDone = top((one) => this.#kept(one) / (1 + Math.sqrt(one.bad)));
    return distinctBy([...careful, ...nearlyDone], ({ terms }) => showExpr(terms));
  }

  /** The share of the good points that are kept. */
  #kept({ good }: Counts): number {
    return good / this.points.good.length;
  }

  /** The share of the bad points that are removed. */
  #removed({ bad }: Counts): number {
    return 1 - bad / this.points.bad.length;
  }

  #merit(one: Extension): number {
    const isAtHand = one.start.isAtHand && one.test.isAtHand;
    return one.good * one.discount ** (this.fitting.plainness ?? 1) *
      (isAtHand ? 1 : DISCOUNT.notAtHand);
  }

  /** Whether the rule still says something at the good points that are in both sets. */
  #isUseful(some: RowSet, others: RowSet): boolean {
    const { isUseful } = this.fitting;
    if (!isUseful) return true;
    const rows = some.map((word, i) => word & others[i] & this.tests.goodRows[i]);
    return isUseful(rowsIn(rows).map((row) => this.points.good[row]));
  }
}

/** Works out the extensions' rows, and keeps the first with each set of them. */
function conjunctionsOf(extensions: readonly Extension[]): Conjunction[] {
  const all = extensions.map((one) => ({
    ...one,
    terms: [...one.start.terms, one.test.term],
    isAtHand: one.start.isAtHand && one.test.isAtHand,
    rows: one.start.rows.map((word, i) => word & one.test.rows[i]),
  }));
  return distinctBy(all, ({ rows }) => fingerprintKey(rows));
}
