/**
 * `(pow -2 x)` has a value only if x is an integer, and its sign depends on whether x is odd. This
 * tracks which values the current case takes for integers, and their parities.
 */

import type { Fraction } from "../../engine/mod.ts";
import { constant } from "./algebra.ts";
import { type Choose, Vacuous } from "./cases.ts";
import type { Quotient } from "./quotient.ts";

const MOST_INTEGERS = 4;

interface Integer {
  value: Quotient;
  odd: boolean;
}

export class Parities {
  readonly #integers: Integer[] = [];

  constructor(private choose: Choose) {}

  /**
   * Adds small multiples of the known integers to `start`, and gives each sum that is a constant.
   * If x is a known integer and `start` is x + 1, the constant 1 shows that `start` is an integer
   * too.
   */
  #constantsFrom(start: Integer): { total: Fraction; odd: boolean }[] {
    let sums = [start];
    for (const other of this.#integers.slice(-MOST_INTEGERS)) {
      sums = sums.flatMap((sum) =>
        [-3, -2, -1, 0, 1, 2, 3].map((k) => ({
          value: sum.value.add(other.value.mul(constant(k))),
          odd: sum.odd !== (other.odd && k % 2 !== 0),
        }))
      );
    }
    return sums.flatMap(({ value, odd }) =>
      value.polynomial?.constant ? [{ total: value.polynomial.constant, odd }] : []
    );
  }

  /** Whether a value is certain to be an integer. */
  isInteger(value: Quotient): boolean {
    return this.#constantsFrom({ value, odd: false }).some(({ total }) => total.isInteger);
  }

  /** Assumes that a value in normal form is an integer, and splits on whether it is odd. */
  isOdd(value: Quotient): boolean {
    const known = this.#integers.find((other) => other.value.sub(value).top.length === 0);
    if (known) return known.odd;
    const odd = this.choose([false, true]);
    // Drops impossible cases: x and x + 1 cannot both be odd, since they differ by 1.
    for (const factor of [1, 2, 3]) {
      for (
        const sum of this.#constantsFrom({
          value: value.mul(constant(factor)),
          odd: odd && factor % 2 === 1,
        })
      ) {
        if (!sum.total.isInteger || (sum.total.n % 2n !== 0n) !== sum.odd) throw new Vacuous();
      }
    }
    if (!value.polynomial?.constant) this.#integers.push({ value, odd });
    return odd;
  }
}
