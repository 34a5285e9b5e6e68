/**
 * Runs an evaluator on symbols, once for each way in which its questions can be answered. If it asks
 * whether `x < y` and then whether `y = 0`, it runs four times, and each run is a case that assumes its answers.
 */

import { Scalar, SIGN, type Symbols } from "../language/shapes/scalar.ts";
import type { Budget } from "../support/budget.ts";
import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { Choices } from "../support/choices.ts";
import { Interruption } from "../support/errors.ts";

/** The work is more than the budget allows. */
export class OverBudget extends Interruption {}

/**
 * Thrown when an evaluator compares symbols outside `Cases.each`. That happens often, so one object
 * is reused.
 */
export const UNDECIDED: Interruption = new Interruption();

/** That `a - b` has one of the signs. */
interface Assumption {
  a: Scalar;
  b: Scalar;
  signs: number;
}

const RELATIONS = ["", "<", "=", "<=", ">", "distinct", ">="];

const mirrored = (signs: number): number =>
  (signs & SIGN.zero) | (signs & SIGN.negative) << 2 | (signs & SIGN.positive) >> 2;

export class Cases implements Symbols {
  /**
   * The symbols for cells, by the caller's keys; and those that stand for SMT terms, such as a
   * maximum, by the term.
   */
  readonly #cells = new Map<string, { symbol: Scalar; sort: string }>();
  readonly #defined = new Map<string, { symbol: Scalar; sort: string }>();
  #choices?: Choices;
  #assumed: Assumption[] = [];
  /**
   * A union-find of the scalars that this case assumes equal: the parent of each, by its SMT text.
   */
  #equal = new Map<string, Scalar>();

  constructor(readonly budget: Budget) {}

  spend(steps: number): void {
    this.budget.spend(steps);
    occasionalCheckpoint();
    if (this.budget.isSpent) throw new OverBudget();
  }

  cell(key: string, isInteger: boolean): Scalar {
    return this.#cells.getOrInsertComputed(
      `${key} ${isInteger}`,
      () => this.#named(`v${this.#cells.size}`, isInteger),
    ).symbol;
  }

  define(term: string, isInteger = false): Scalar {
    return this.#defined.getOrInsertComputed(
      term,
      () => this.#named(`m${this.#defined.size}`, isInteger),
    ).symbol;
  }

  #named(name: string, isInteger: boolean): { symbol: Scalar; sort: string } {
    return { symbol: Scalar.symbol(name, this), sort: isInteger ? "Int" : "Real" };
  }

  /** Yields once for each case. The caller runs the evaluator in the body of its loop. */
  *each(): Generator<void> {
    try {
      this.#choices = new Choices();
      do {
        [this.#assumed, this.#equal] = [[], new Map()];
        yield;
      } while (this.#choices.advance());
    } finally {
      [this.#choices, this.#assumed, this.#equal] = [undefined, [], new Map()];
    }
  }

  choose(count: number): number {
    if (!this.#choices) throw UNDECIDED;
    return this.#choices.choose(count);
  }

  decide(first: Scalar, second: Scalar, signs: number): boolean {
    this.spend(1);
    const [a, b] = [this.#leader(first), this.#leader(second)];
    const possible = this.#possibleSigns(a, b);
    if ((possible & signs) === 0 || (possible & ~signs) === 0) return (possible & signs) !== 0;
    const answer = this.choose(2) === 1;
    const left = possible & (answer ? signs : ~signs);
    this.#assumed.push({ a, b, signs: left });
    if (left === SIGN.zero) {
      this.#equal.set(...(a.value ? [b.smt, a] : [a.smt, b]) as [string, Scalar]);
    }
    return answer;
  }

  #leader(scalar: Scalar): Scalar {
    const next = this.#equal.size > 0 && this.#equal.get(scalar.smt);
    return next ? this.#leader(next) : scalar;
  }

  /**
   * The signs that `a - b` may have, going by direct assumptions only: `x < y` and `y < z` do not
   * give `x < z`. So some cases are impossible. Z3 finds that out if the rule fails in one.
   */
  #possibleSigns(a: Scalar, b: Scalar): number {
    if (a.smt === b.smt) return SIGN.zero;
    if (a.value && b.value) return a.isLess(b) ? SIGN.negative : SIGN.positive;
    let possible: number = SIGN.any;
    for (const known of this.#assumed) {
      const [x, y] = [this.#leader(known.a).smt, this.#leader(known.b).smt];
      if (x === a.smt && y === b.smt) possible &= known.signs;
      if (x === b.smt && y === a.smt) possible &= mirrored(known.signs);
    }
    return possible;
  }

  /** Commands that are satisfiable exactly if some cells lead to the open case. The cells are `v0` and on. */
  query(): { text: string; cells: string[] } {
    const assertions = this.#assumed.map(({ a, b, signs }) =>
      `(assert (${RELATIONS[signs]} ${a.smt} ${b.smt}))`
    );
    const definitions: string[] = [];
    const needed = new Set(assertions.join().match(/\bm\d+/g));
    for (const [term, { symbol, sort }] of [...this.#defined].reverse()) {
      if (!needed.has(symbol.smt)) continue;
      for (const name of term.match(/\bm\d+/g) ?? []) needed.add(name);
      definitions.unshift(`(declare-const ${symbol} ${sort}) (assert (= ${symbol} ${term}))`);
    }
    const declarations = this.#cells.values().map(({ symbol, sort }) =>
      `(declare-const ${symbol} ${sort})`
    );
    return {
      text: [...declarations, ...definitions, ...assertions].join("\n"),
      cells: [...this.#cells.keys()],
    };
  }
}
