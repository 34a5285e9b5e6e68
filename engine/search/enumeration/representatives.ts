/** The bank's representatives by their fingerprints, for finding those that a new term may equal. */

import type { Domain } from "../../language/domain.ts";
import { Columns, type Input } from "../../language/evaluate.ts";
import type { Expr, Variable } from "../../language/expr.ts";
import {
  compatible,
  type Fingerprint,
  fingerprintKey,
  hashedFingerprint,
  isValueless,
  mix,
  NO_VALUE,
} from "../../language/fingerprints.ts";
import { canLackValue } from "../../language/properties.ts";

/** So many random inputs tell most terms from all others. The values there are a term's prefix, and only that is always computed. */
const PREFIX = 12;
/** Terms with one fingerprint that further inputs told apart. More are seldom worth comparing with. */
const MOST_PER_FINGERPRINT = 3;
/** The limit on `#byValue`. Later terms are large, and seldom the right side of a rule. */
const MOST_VALUES = 1_000_000;

export class Representatives {
  readonly #prefix: Columns;
  readonly #all: Columns;
  /** The first term with each prefix. */
  readonly #byPrefix = new Map<number, Expr>();
  /** By the fingerprint at all inputs. Only terms that share their prefix with another are here. */
  readonly #byFingerprint = new Map<number, Expr[]>();
  /** The terms of `#byPrefix` that are in `#byFingerprint` too. */
  readonly #fingerprinted = new Set<Expr>();
  /** The first term with each value at each place of the prefix. It leads from `(div a a)`, which lacks some values, to 1. */
  readonly #byValue?: Map<number, Expr>;

  /** The first `inputs` should be random ones, and the others include corners. */
  constructor(
    domain: Domain,
    variables: readonly Variable[],
    inputs: readonly Input[],
    private keepsNarrow = false,
  ) {
    this.#prefix = new Columns(variables, inputs.slice(0, PREFIX));
    this.#all = new Columns(variables, inputs);
    const mayRefine = domain.agreement !== "everywhere" &&
      domain.operators.some((operator) => canLackValue(domain, operator));
    if (mayRefine) this.#byValue = new Map();
  }

  /**
   * The representatives that may equal this term, and a function that makes it one.
   * Undefined if the term has no value at any random input, or with `keepsNarrow` at any input.
   */
  of(term: Expr): { matches: Expr[]; keep(): void } | undefined {
    const prefix = hashedFingerprint(this.#prefix.of(term), term.sort);
    if (!this.keepsNarrow && isValueless(prefix)) return undefined;
    const prefixKey = prefix.reduce(mix, term.sort.index) >> 1;
    const first = this.#byPrefix.get(prefixKey);
    const keepPrefix = () => {
      if (!first) this.#byPrefix.set(prefixKey, term);
      if (!this.#byValue || this.#byValue.size > MOST_VALUES) return;
      for (const [row, hash] of prefix.entries()) {
        this.#byValue.getOrInsert(valueKey(term, row, hash), term);
      }
    };
    const likely = this.#withMoreValues(term, prefix);
    if (!first && likely.length === 0 && !isValueless(prefix)) {
      return { matches: [], keep: keepPrefix };
    }

    if (first && !this.#fingerprinted.has(first)) {
      this.#fingerprinted.add(first);
      const key = fingerprintKey(this.#fingerprint(first), first.sort.index);
      this.#addByFingerprint(key, first);
    }
    const fingerprint = this.#fingerprint(term);
    if (isValueless(fingerprint)) return undefined;
    const key = fingerprintKey(fingerprint, term.sort.index);
    const same = this.#byFingerprint.get(key) ?? [];
    const others = this.#byValue && fingerprint.includes(NO_VALUE)
      ? [...likely, ...first ? [first] : []]
      : [];
    const agreeing = others.filter((other) =>
      other.sort === term.sort && compatible(this.#fingerprint(other), fingerprint)
    );
    return {
      matches: [...new Set([...agreeing, ...same])],
      keep: () => {
        keepPrefix();
        if (!first) this.#fingerprinted.add(term);
        if (same.length < MOST_PER_FINGERPRINT) this.#addByFingerprint(key, term);
      },
    };
  }

  #addByFingerprint(key: number, term: Expr): void {
    // `push` would leave room for sixteen more in each of these many lists.
    this.#byFingerprint.set(key, this.#byFingerprint.get(key)?.concat(term) ?? [term]);
  }

  /** For a term whose prefix lacks some values: the terms that likely agree with it at the other places. */
  #withMoreValues(term: Expr, prefix: number[]): Expr[] {
    const byValue = this.#byValue;
    if (!byValue || !prefix.includes(NO_VALUE)) return [];
    const found = prefix.flatMap((hash, row) =>
      hash === NO_VALUE ? [] : byValue.get(valueKey(term, row, hash)) ?? []
    );
    // One value can agree by accident, so a term must have been found at half of the places or more.
    return [...Map.groupBy(found, (other) => other)]
      .flatMap(([other, times]) => 2 * times.length >= found.length ? [other] : []);
  }

  #fingerprint(term: Expr): Fingerprint {
    return hashedFingerprint(this.#all.of(term), term.sort);
  }
}

function valueKey({ sort }: Expr, row: number, hash: number): number {
  return mix(hash, row * 64 + sort.index) >> 1;
}
