/**
 * Tries an operator on one part and on each of many partners, in one call of its kernel. The column
 * that the kernel gets has every partner's value at the first probe, then at the second, and so on.
 */

import type { Kernel } from "../../language/operator.ts";

interface Probed {
  /** At each probe. All are words, or are absent. */
  values: readonly unknown[];
}

export class Sieve<Part extends Probed> {
  readonly #ofPartners: Int32Array;
  readonly #ofFirst: Int32Array;
  readonly #results: Int32Array;
  /** The part whose values are in `#ofFirst`. */
  #first?: Part;

  /** `expected` are the results that are wanted, at the first few probes. */
  constructor(readonly partners: readonly Part[], private expected: readonly number[]) {
    const count = partners.length;
    this.#ofPartners = new Int32Array(count * expected.length);
    for (let row = 0; row < expected.length; row++) {
      for (let i = 0; i < count; i++) this.#ofPartners[row * count + i] = wordAt(partners[i], row);
    }
    this.#ofFirst = new Int32Array(this.#ofPartners.length);
    this.#results = new Int32Array(this.#ofPartners.length);
  }

  /** The partners with which `first` may give the expected results. If `turned`, a partner is the first argument. */
  sift(kernel: Kernel, first: Part, turned: boolean): Part[] {
    const { partners, expected } = this;
    const results = this.#results;
    const count = partners.length;
    if (first !== this.#first) {
      this.#first = first;
      for (let row = 0; row < expected.length; row++) {
        this.#ofFirst.fill(wordAt(first, row), row * count, (row + 1) * count);
      }
    }
    if (turned) kernel(results, this.#ofPartners, this.#ofFirst);
    else kernel(results, this.#ofFirst, this.#ofPartners);

    const passed: Part[] = [];
    for (let place = 0; place < count; place++) {
      let row = 0;
      while (row < expected.length && results[row * count + place] === expected[row]) row++;
      if (row === expected.length) passed.push(partners[place]);
    }
    return passed;
  }
}

/** Any word may stand for no value, since what passes the sieve is tested again. */
function wordAt({ values }: Probed, row: number): number {
  return typeof values[row] === "number" ? values[row] : 0;
}
