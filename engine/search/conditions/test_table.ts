/** Tries the tests of `tests.ts` at a rule's good and bad points, and keeps the plainest test for each set of points. */

import { hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { Lists, type Values } from "../../language/evaluate.ts";
import { applied, type Expr, fits, isConstant, isLeaf } from "../../language/expr.ts";
import { fingerprintKey } from "../../language/fingerprints.ts";
import { applyToTwo, type NamedOperator } from "../../language/operator.ts";
import { commutes } from "../../language/properties.ts";
import { Budget } from "../../support/budget.ts";
import type { LabelledPoints } from "./points.ts";
import { countRows, type RowSet, TruthTable } from "./predicates.ts";
import { type Comparisons, DISCOUNT, type TestSource, type Tier } from "./tests.ts";

export interface Test {
  term: Expr;
  rows: RowSet;
  /** How many good points it holds at, and how many bad ones. */
  good: number;
  bad: number;
  /** How plain it is, from 0 to 1. */
  discount: number;
  /** Whether an optimizer has the answer at hand: it computes a test of literals, and an instruction has flags such as `nsw`. */
  isAtHand: boolean;
}

/** How many tests a search may try. */
export interface TestLimits {
  /** All comparisons count against this. Once it is spent, the largest tier is left out. */
  budget: Budget;
  /** The most comparisons of one kind. The lightest operands come first. */
  perKind?: number;
  /** The most tests in one condition. */
  conjuncts?: number;
}

const USUAL_PER_KIND = 40_000;
/** Comparing approximate values takes about so many times as long. */
const APPROXIMATE_COST = 10;
/** A comparison is dropped at once if it holds at less than this share of a few good points. */
const LEAST_SHARE = 0.2;
const FIRST_POINTS = 24;

export class TestTable {
  /** The good points come first. */
  readonly table: TruthTable;
  readonly goodRows: RowSet;
  readonly #lists: Lists;
  /** By the points at which they hold. */
  readonly #best = new Map<number, Test>();
  /** The keys of the tests that decide a part of the left side, however they are written. */
  readonly #deciding = new Set<number>();
  readonly #equalsLeftSide = new Map<Expr, boolean>();

  constructor(
    private domain: Domain,
    private points: LabelledPoints,
    private source: TestSource,
    private limits: TestLimits,
  ) {
    const { variables, good, bad } = points;
    this.table = new TruthTable(domain, variables, [...good, ...bad], Infinity);
    this.#lists = new Lists(this.table.inputs.length);
    this.goodRows = this.table.where((row) => row < good.length);
  }

  get all(): Test[] {
    return Array.from(
      this.#best,
      ([key, test]) =>
        this.#deciding.has(key) && !test.isAtHand
          ? { ...test, discount: test.discount * DISCOUNT.deciding }
          : test,
    );
  }

  add({ tests, comparisons }: Tier): void {
    for (const test of tests) this.#note(test, this.table.keep(test));
    for (const some of comparisons) this.#compare(some);
  }

  #compare({ operators, lefts, rights }: Comparisons): void {
    const { domain, limits, table } = this;
    const cost = this.points.variables.some(({ sort }) => sort.spec.differ) ? APPROXIMATE_COST : 1;
    const ofThisKind = new Budget(1 + (limits.perKind ?? USUAL_PER_KIND / cost));
    const columns = rights.map((right) => table.keep(right));
    const attempt = (operator: NamedOperator, args: Expr[], a: Values, b: Values) => {
      if (!fits(operator, args)) return;
      ofThisKind.spend();
      limits.budget.spend(cost);
      if (!this.#isPromising(operator, a, b)) return;
      this.#note(applied(operator, args), this.#lists.applyToTwo(operator, a, b));
    };
    for (const left of lefts) {
      if (ofThisKind.isSpent) return;
      const own = table.keep(left);
      for (const operator of operators) {
        if (fits(operator, [left])) {
          this.#note(applied(operator, [left]), this.#lists.apply(operator, [own]));
        }
        for (let i = 0; i < rights.length; i++) {
          attempt(operator, [left, rights[i]], own, columns[i]);
          if (!commutes(domain, operator)) attempt(operator, [rights[i], left], columns[i], own);
        }
      }
    }
  }

  /** Most comparisons fail at a few good points, which saves evaluating them at all the others. */
  #isPromising(operator: NamedOperator, a: Values, b: Values): boolean {
    const { example, good: { length } } = this.points;
    const holds = (row: number) => operator.gives.isTrue(applyToTwo(operator, a[row], b[row]));
    if (example && !holds(0)) return false;
    const tried = Math.min(FIRST_POINTS, length);
    let hits = 0;
    // Neighbours among the good points are alike, so these rows are spread over all of them.
    for (let i = 0; i < tried && hits < LEAST_SHARE * tried; i++) {
      if (holds(Math.floor(i * length / tried))) hits++;
    }
    return hits >= LEAST_SHARE * tried;
  }

  #note(term: Expr, values: Values): void {
    if (this.points.example && !term.sort.isTrue(values[0])) return;
    const rows = this.table.whereTrue(values, term.sort);
    const good = countRows(rows, this.goodRows);
    const bad = countRows(rows) - good;
    if (good === 0 || bad === this.points.bad.length) return;
    const key = fingerprintKey(rows);
    if (this.source.decides(term)) this.#deciding.add(key);
    const rival = this.#best.get(key);
    const isAtHand = hasOnlyConsts(term) || this.source.isAboutOperation(term);
    // At equal rows, a test that is at hand beats any that is not.
    const record = !rival || isAtHand > rival.isAtHand ? 0 : rival.discount;
    if (DISCOUNT.atom ** term.atoms <= record || (rival?.isAtHand && !isAtHand)) return;
    const discount = this.source.discount(term);
    if (discount <= record || this.source.restates(term) || this.#comparesLeftSide(term)) return;
    this.#best.set(key, { term, rows, good, bad, discount, isAtHand });
  }

  /** `(eq (umin y x) x)` would be no repair of `(umin x y) ==> x`: it only says that the sides are equal. */
  #comparesLeftSide({ args }: Expr): boolean {
    const { table, points: { rule: { lhs }, others } } = this;
    if (others.length > 0 || args.some(isConstant)) return false;
    const agrees = (arg: Expr) => countRows(table.agreement(lhs, arg)) === table.inputs.length;
    return args.some((arg) =>
      !isLeaf(arg) && arg.sort === lhs.sort && this.#equalsLeftSide.getOrInsertComputed(arg, agrees)
    );
  }
}
