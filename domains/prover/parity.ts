/** The exponents of negative bases, which must be integers, and which of them are odd. */

import type { Fraction } from "../../engine/mod.ts";
import { constant } from "./algebra.ts";
import { type Choose, Vacuous } from "./cases.ts";
import type { Quotient } from "./polynomial.ts";

const MOST_INTEGERS = 4;

interface Integer {
  value: Quotient;
  odd: boolean;
}

export class Parities {
  readonly #integers: Integer[] = [];

  constructor(private choose: Choose) {}

  /** The constants that come of adding whole multiples of the known integers to `start`. */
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

  /** Takes a reduced value for an integer, and gives its parity. */
  isOdd(value: Quotient): boolean {
    const known = this.#integers.find((other) => other.value.sub(value).top.length === 0);
    if (known) return known.odd;
    const odd = this.choose([false, true]);
    // A whole combination of integers that comes to a constant fixes that constant's parity.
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
