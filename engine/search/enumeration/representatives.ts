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

/** A few random inputs tell most terms from all others, so only these are always evaluated. */
const PROBES = 12;
/** Terms with one fingerprint that further inputs told apart. More are seldom worth comparing with. */
const MOST_PER_FINGERPRINT = 3;
/** Rules lead to small terms, and those come first. */
const MOST_VALUES = 1_000_000;

export class Representatives {
  readonly #probes: Columns;
  readonly #all: Columns;
  /** The first term with each fingerprint at the probes. */
  readonly #byProbes = new Map<number, Expr>();
  /** By the fingerprint at all inputs. Only terms that share their probes with another are here. */
  readonly #byFingerprint = new Map<number, Expr[]>();
  /** The terms of `#byProbes` that are in `#byFingerprint` too. */
  readonly #fingerprinted = new Set<Expr>();
  /** The first term with each value at each probe, which a term that lacks some values is found by. */
  readonly #byValue?: Map<number, Expr>;

  /** The first `inputs` should be random ones, and the others include corners. */
  constructor(
    domain: Domain,
    variables: readonly Variable[],
    inputs: readonly Input[],
    private keepsNarrow = false,
  ) {
    this.#probes = new Columns(variables, inputs.slice(0, PROBES));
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
    const probes = hashedFingerprint(this.#probes.of(term), term.sort);
    if (!this.keepsNarrow && isValueless(probes)) return undefined;
    const probeKey = probes.reduce(mix, term.sort.index) >> 1;
    const first = this.#byProbes.get(probeKey);
    const keepProbes = () => {
      if (!first) this.#byProbes.set(probeKey, term);
      if (!this.#byValue || this.#byValue.size > MOST_VALUES) return;
      for (const [row, hash] of probes.entries()) {
        this.#byValue.getOrInsert(valueKey(term, row, hash), term);
      }
    };
    const likely = this.#withMoreValues(term, probes);
    if (!first && likely.length === 0 && !isValueless(probes)) {
      return { matches: [], keep: keepProbes };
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
        keepProbes();
        if (!first) this.#fingerprinted.add(term);
        if (same.length < MOST_PER_FINGERPRINT) this.#addByFingerprint(key, term);
      },
    };
  }

  #addByFingerprint(key: number, term: Expr): void {
    // `push` would leave room for sixteen more in each of these many lists.
    this.#byFingerprint.set(key, this.#byFingerprint.get(key)?.concat(term) ?? [term]);
  }

  /** For a term that lacks a value at some probes: those that likely have its values at the others. */
  #withMoreValues(term: Expr, probes: number[]): Expr[] {
    const byValue = this.#byValue;
    if (!byValue || !probes.includes(NO_VALUE)) return [];
    const found = probes.flatMap((hash, row) =>
      hash === NO_VALUE ? [] : byValue.get(valueKey(term, row, hash)) ?? []
    );
    // One value can agree by accident, so a term must have been found at most of the probes.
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
