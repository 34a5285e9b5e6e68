/**
 * Tries an operator on one part and on each of many partners, in one call of its kernel. The column
 * that the kernel gets has every partner's value at the first probe, then at the second, and so on.
 */

import type { Kernel } from "../../language/operator.ts";

/** A part's values at the probes. */
type Probed = readonly unknown[];

export class Sieve {
  readonly #partners: Int32Array;
  readonly #first: Int32Array;
  readonly #results: Int32Array;
  readonly #count: number;

  /** All values are words, or are absent. `expected` are the results that are wanted, at the first few probes. */
  constructor(partners: readonly Probed[], private expected: readonly number[]) {
    this.#count = partners.length;
    this.#partners = Int32Array.from(
      expected.flatMap((_, row) => partners.map((values) => wordAt(values, row))),
    );
    this.#first = new Int32Array(this.#partners.length);
    this.#results = new Int32Array(this.#partners.length);
  }

  setFirst(values: Probed): void {
    for (let row = 0; row < this.expected.length; row++) {
      this.#first.fill(wordAt(values, row), row * this.#count, (row + 1) * this.#count);
    }
  }

  /** Visits the place of each partner that may give the expected results. If `turned`, it is the first argument. */
  sift(kernel: Kernel, turned: boolean, visit: (place: number) => void): void {
    const [results, count, expected] = [this.#results, this.#count, this.expected];
    if (turned) kernel(results, this.#partners, this.#first);
    else kernel(results, this.#first, this.#partners);
    for (let place = 0; place < count; place++) {
      let row = 0;
      while (row < expected.length && results[row * count + place] === expected[row]) row++;
      if (row === expected.length) visit(place);
    }
  }
}

/** Any word may stand for no value, since what passes the sieve is tested again. */
function wordAt(values: Probed, row: number): number {
  return typeof values[row] === "number" ? values[row] : 0;
}
