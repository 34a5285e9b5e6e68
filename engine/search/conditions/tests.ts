/**
 * Tests are what conditions are made of, such as `(ult c 32)`. This file tries many of them at the
 * inputs where a rule is true and where it is false, and keeps the best for each set of inputs.
 */

import type { Domain } from "../../language/domain.ts";
import { type Input, Lists, type Values } from "../../language/evaluate.ts";
import {
  applied,
  type Expr,
  fits,
  isConstant,
  isLeaf,
  subtermsOf,
  type Variable,
} from "../../language/expr.ts";
import { fingerprintKey } from "../../language/fingerprints.ts";
import { applyToTwo, type NamedOperator } from "../../language/operator.ts";
import { commutes, isTest } from "../../language/properties.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { Budget } from "../../support/budget.ts";
import { WEIGHT } from "../enumeration/alphabet.ts";
import { formsOf, smallTerms } from "../enumeration/small_terms.ts";
import { distinctOperators, usualAlphabet } from "../enumeration/weights.ts";
import { countRows, hasOnlyFacts, isCondition, Pool, type RowSet } from "./predicates.ts";

/** What a condition has to tell apart. */
export interface Separation {
  variables: readonly Variable[];
  /** Inputs at which the rule is true, and at which it is false. */
  good: readonly Input[];
  bad: readonly Input[];
  /** Whether the condition must hold at the first good input. */
  anchored?: boolean;
  /** Terms and literals worth testing, beside the smallest ones. */
  operands: readonly Expr[];
  /** No test may compare this term, or one with its values, with anything but a constant. */
  excluded?: Expr;
  /** Pairs of larger terms that are worth comparing. */
  cases?: readonly [Expr, Expr][];
  /** The operators of the rule, which a reader expects in its condition too. */
  familiar: ReadonlySet<string>;
  /** Whether a condition on fewer variables is better, as when an e-graph has to show it true. */
  prefersFewVariables?: boolean;
}

export interface Test {
  term: Expr;
  rows: RowSet;
  /** How many good inputs it holds at, and how many bad ones. */
  good: number;
  bad: number;
  /** How plain it is, from 0 to 1. */
  discount: number;
}

/** A test's discount has one of these factors for each such thing in it. */
const DISCOUNT = {
  /** Each atom: of two conditions that hold about as often, the shorter is easier to read. */
  atom: 0.99,
  /** Each common operator that the rule lacks. Sums and masks are what people write. */
  commonOperator: 0.98,
  /** Each rare operator that the rule lacks. Such a condition is mostly true by some trick. */
  rareOperator: 0.85,
  /** A case of the rule itself, which is exact but has to be puzzled out. */
  case: 0.93,
};

/** A test is dropped at once if it holds at less than this share of a few good inputs. */
const LEAST_SHARE = 0.2;
const FIRST_INPUTS = 24;

/** How much a search may try. */
export interface TestLimits {
  /** All tests count against this. Once it is spent, the large ones are left out. */
  budget: Budget;
  /** The most comparisons of one kind. The lightest operands come first. */
  perKind?: number;
  /** The most tests in one condition. */
  conjuncts?: number;
}

const USUAL_PER_KIND = 40_000;

/** Comparing approximate values takes about so many times as long. */
const APPROXIMATE_COST = 10;

export class Tests {
  readonly pool: Pool;
  readonly goodRows: RowSet;
  readonly #lists: Lists;
  /** By the inputs at which they hold. */
  readonly #best = new Map<number, Test>();
  /** The usual constants, and then those of the problem and the corners. */
  readonly #constants: Expr[];
  readonly #usualConstants: readonly Expr[];
  /** The problem's own operands, and the applications of up to three atoms. */
  readonly #small: Expr[];
  readonly #isExcluded = new Map<Expr, boolean>();

  constructor(private domain: Domain, private problem: Separation, private limits: TestLimits) {
    const { variables, good, bad, operands } = problem;
    this.pool = new Pool(domain, variables, [...good, ...bad], Infinity);
    this.#lists = new Lists(this.pool.inputs.length);
    this.goodRows = this.pool.where((row) => row < good.length);
    const corners = domain.sorts.flatMap((sort) =>
      sort.corners.flatMap((value) => domain.literalOf(value, sort) ?? [])
    );
    this.#usualConstants = hasOnlyFacts(domain) ? [] : usualAlphabet(domain).constants;
    this.#constants = [
      ...new Set([...this.#usualConstants, ...operands.filter(isConstant), ...corners]),
    ];
    this.#small = [...operands, ...hasOnlyFacts(domain) ? [] : smallTerms(domain, variables, 3)]
      .filter((
        term,
      ) => !isLeaf(term));
  }

  get all(): Test[] {
    return [...this.#best.values()];
  }

  /** The problem's own operands. */
  addGiven(): void {
    for (const term of this.#small) this.#addAsItIs(term);
  }

  /** Such as `(ult c 32)` and `(ne c d)`. */
  addSmall(): void {
    const { variables } = this.problem;
    for (const term of [...variables, ...this.#small]) this.#addAsItIs(term);
    this.#compare(variables, [...variables, ...this.#constants]);
  }

  /** Such as `(eq (and c 31) 0)` and `(eq (and c (add c 1)) 0)`. */
  addMedium(): void {
    const { domain, problem: { variables } } = this;
    this.#compare([...this.#small, ...this.#masked()], [...variables, ...this.#constants]);
    for (const [left, right] of this.problem.cases ?? []) this.#compare([left], [right]);
    const forms = variables.flatMap((variable) => formsOf(domain, variable));
    this.#compare(forms, this.#usualConstants, (test) => commutes(domain, test));
  }

  /** Of up to seven atoms, such as `(ult (add c d) (sub c 1))`. */
  addLarge(): void {
    const { domain, problem: { variables } } = this;
    this.#compare(this.#small, this.#small);
    this.#compare(smallTerms(domain, variables, 5).filter(({ atoms }) => atoms > 3), [
      ...this.#usualConstants,
      ...variables,
    ]);
  }

  /** Each variable with a literal that the stock lacks, such as `(and c 31)`. */
  #masked(): Expr[] {
    const { domain, problem: { variables, familiar } } = this;
    const isExpected = ({ name }: NamedOperator) =>
      usualAlphabet(domain).weights.get(name) === WEIGHT.common || familiar.has(name);
    const unusual = this.#constants.filter((constant) => !this.#usualConstants.includes(constant));
    const pairs = [...product<Expr>([variables, unusual])];
    return distinctOperators(domain)
      .filter((operator) => !isTest(domain, operator) && isExpected(operator))
      .flatMap((operator) =>
        pairs.filter((args) => fits(operator, args)).map((args) => applied(operator, args))
      );
  }

  #addAsItIs(term: Expr): void {
    if (isCondition(this.domain, term)) this.#add(term, this.pool.keep(term));
  }

  /** Tries each comparison between one of the `lefts` and one of the `rights`. */
  #compare(
    lefts: Iterable<Expr>,
    rights: readonly Expr[],
    isWanted = (_: NamedOperator) => true,
  ): void {
    const { domain, limits } = this;
    const operators = distinctOperators(domain).filter((operator) =>
      isTest(domain, operator) && isWanted(operator)
    );
    const cost = this.problem.variables.some(({ sort }) => sort.spec.differ) ? APPROXIMATE_COST : 1;
    const ofThisKind = new Budget(1 + (limits.perKind ?? USUAL_PER_KIND / cost));
    const columns = rights.map((right) => this.pool.keep(right));
    for (const left of lefts) {
      if (ofThisKind.isSpent) return;
      const own = this.pool.keep(left);
      for (const operator of operators) {
        if (fits(operator, [left])) this.#addAsItIs(applied(operator, [left]));
        const attempt = (args: Expr[], a: Values, b: Values) => {
          if (!fits(operator, args)) return;
          ofThisKind.spend();
          limits.budget.spend(cost);
          // Most tests fail at the first few inputs, so the others are not evaluated yet.
          if (!this.#isPromising(operator.gives, (row) => applyToTwo(operator, a[row], b[row]))) {
            return;
          }
          this.#note(applied(operator, args), this.#lists.applyToTwo(operator, a, b));
        };
        for (let i = 0; i < rights.length; i++) {
          attempt([left, rights[i]], own, columns[i]);
          if (!commutes(domain, operator)) attempt([rights[i], left], columns[i], own);
        }
      }
    }
  }

  #add(term: Expr, values: Values): void {
    if (this.#isPromising(term.sort, (row) => values[row])) this.#note(term, values);
  }

  /** Whether a test holds where it must, and at enough of a few good inputs. */
  #isPromising(sort: Sort, valueInRow: (row: number) => unknown): boolean {
    const { anchored, good: { length } } = this.problem;
    if (anchored && !sort.isTrue(valueInRow(0))) return false;
    const tried = hasOnlyFacts(this.domain) ? 0 : Math.min(FIRST_INPUTS, length);
    let hits = 0;
    // Spread over the good inputs, since neighbours among them are alike.
    for (let i = 0; i < tried && hits < LEAST_SHARE * tried; i++) {
      if (sort.isTrue(valueInRow(Math.floor(i * length / tried)))) hits++;
    }
    return hits >= LEAST_SHARE * tried;
  }

  #note(term: Expr, values: Values): void {
    if (this.#comparesExcluded(term)) return;
    const rows = this.pool.whereTrue(values, term.sort);
    const good = countRows(rows, this.goodRows);
    const bad = countRows(rows) - good;
    if (bad === this.problem.bad.length) return;
    const key = fingerprintKey(rows);
    const record = this.#best.get(key)?.discount ?? 0;
    if (DISCOUNT.atom ** term.atoms <= record) return;
    const discount = this.#discount(term);
    if (discount > record) this.#best.set(key, { term, rows, good, bad, discount });
  }

  #comparesExcluded({ args }: Expr): boolean {
    const { pool, problem: { excluded } } = this;
    if (excluded === undefined || args.some(isConstant)) return false;
    const agrees = (arg: Expr) => countRows(pool.agreement(excluded, arg)) === pool.inputs.length;
    return args.some((arg) =>
      !isLeaf(arg) && arg.sort === excluded.sort &&
      this.#isExcluded.getOrInsertComputed(arg, agrees)
    );
  }

  #discount(test: Expr): number {
    let discount = DISCOUNT.atom ** test.atoms;
    if (hasOnlyFacts(this.domain)) return discount;
    const isCase = this.problem.cases?.some((pair) =>
      pair.every((side) => test.args.includes(side))
    );
    if (isCase) discount *= DISCOUNT.case;
    const { weights } = usualAlphabet(this.domain);
    for (const { operator } of subtermsOf(test.args)) {
      if (!operator || this.problem.familiar.has(operator.name)) continue;
      discount *= weights.get(operator.name) === WEIGHT.rare
        ? DISCOUNT.rareOperator
        : DISCOUNT.commonOperator;
    }
    return discount;
  }
}
