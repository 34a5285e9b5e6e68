/**
 * A term's fingerprint is its values at some inputs, with each value replaced by a number: equal
 * values get equal numbers, and 0 means no value. Terms with different fingerprints differ. Terms
 * with the same one, such as `(+ a a)` and `(* 2 a)`, may be equal. The paper calls it a
 * characteristic vector.
 */

import { hasValue } from "./comparison.ts";
import type { Domain } from "./domain.ts";
import { Columns, type Input, type ManyRows, type Values } from "./evaluate.ts";
import { byLabel, type Expr, sortsOf, type Variable, variablesIn } from "./expr.ts";
import { apply, type NamedOperator } from "./operator.ts";
import { sampleInputs, usualInputs } from "./sampler.ts";
import type { Sort } from "./sort.ts";

export type Fingerprint = Int32Array | Uint32Array | readonly number[];

export const NO_VALUE = 0;

/** Whether two fingerprints agree wherever both have a value, and both have one somewhere. */
export function compatible(a: Fingerprint, b: Fingerprint): boolean {
  let shared = false;
  // The random inputs tend to come last, and tell fingerprints apart soonest.
  for (let row = a.length - 1; row >= 0; row--) {
    if (a[row] === NO_VALUE || b[row] === NO_VALUE) continue;
    if (a[row] !== b[row]) return false;
    shared = true;
  }
  return shared;
}

export function isValueless(fingerprint: Fingerprint): boolean {
  return fingerprint.every((number) => number === NO_VALUE);
}

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/**
 * Hashes a fingerprint, as a key for a `Map`. The key has 52 bits, from two hashes: with 32, a
 * million terms would have many collisions.
 */
export function fingerprintKey(fingerprint: Fingerprint, seed = 0): number {
  let [forward, backward] = [seed, 1];
  for (let row = 0; row < fingerprint.length; row++) {
    forward = mix(forward, fingerprint[row]);
    backward = mix(backward, fingerprint[fingerprint.length - 1 - row]);
  }
  return forward * 2 ** 20 + (backward >>> 12);
}

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/**
 * Makes a fingerprint by hashing each value. That needs no table of values, but two may collide.
 */
export function hashedFingerprint(column: Values, sort: Sort): number[] {
  const hashes = new Array<number>(column.length);
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    hashes[row] = !hasValue(value)
      ? NO_VALUE
      : (sort.pack ? mix(1, value as number) : hashOf(sort.key(value))) >> 1 || 1;
  }
  return hashes;
}

/** A key for a `Map` that is the same for equal columns of one format, and seldom for others. */
export function columnKey(column: Values, sort: Sort): number {
  const fingerprint = column instanceof Int32Array ? column : hashedFingerprint(column, sort);
  return fingerprintKey(fingerprint, sort.index);
}

function hashOf(key: unknown): number {
  if (typeof key === "number" || typeof key === "bigint" || typeof key === "boolean") {
    float[0] = Number(key) + 0;
    return mix(mix(1, words[0]), words[1]);
  }
  const text = String(key);
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = mix(hash + 1, text.charCodeAt(i));
  return hash;
}

/**
 * Makes fingerprints without collisions, by giving each new value the next number. Results are
 * cached by those numbers, so `(+ 2 3)` is computed once, however many terms and inputs lead to it.
 */
class ValueNumbers implements ManyRows<Int32Array> {
  readonly #values: unknown[] = [undefined];
  /** For each sort, the numbers of its values, by their keys. */
  readonly #numbers: Map<unknown, number[]>[];
  /** For each operator, the results so far, by its arguments' numbers. */
  readonly #results: Map<number, number>[];

  constructor(domain: Domain, private rows: number) {
    this.#numbers = domain.sorts.map(() => new Map());
    this.#results = domain.operators.map(() => new Map());
  }

  fromValues(values: unknown[], sort: Sort): Int32Array {
    return Int32Array.from(values, (value) => this.#number(value, sort));
  }

  constant(value: unknown, sort: Sort): Int32Array {
    return new Int32Array(this.rows).fill(this.#number(value, sort));
  }

  applyToTwo(operator: NamedOperator, a: Int32Array, b: Int32Array): Int32Array {
    return this.apply(operator, [a, b]);
  }

  apply(operator: NamedOperator, args: Int32Array[]): Int32Array {
    const fingerprint = new Int32Array(args[0].length);
    const results = this.#results[operator.index];
    // The arguments' numbers are packed into 30 bits, since V8's maps are fastest on small
    // integers. A number that does not fit belongs to a late, rare value, which is not cached.
    const bits = Math.floor(30 / args.length);
    for (let row = 0; row < fingerprint.length; row++) {
      let key = 0;
      let seen = 0;
      for (let i = 0; i < args.length; i++) {
        key = (key << bits) | args[i][row];
        seen |= args[i][row];
      }
      const keyed = seen >> bits === 0;
      let result = keyed ? results.get(key) : undefined;
      if (result === undefined) {
        const value = apply(operator, args.map((a) => this.#values[a[row]]));
        result = this.#number(value, operator.gives);
        if (keyed) results.set(key, result);
      }
      fingerprint[row] = result;
    }
    return fingerprint;
  }

  #number(value: unknown, sort: Sort): number {
    if (!hasValue(value)) return NO_VALUE;
    const { differ } = sort.spec;
    // Approximate values may share a key and still differ.
    const numbers = this.#numbers[sort.index].getOrInsert(sort.key(value), []);
    for (const number of numbers) if (!differ?.(this.#values[number], value)) return number;
    const number = this.#values.length;
    numbers.push(number);
    this.#values.push(value);
    return number;
  }
}

/** An evaluator whose columns are exact fingerprints. */
export function fingerprintsAt(
  domain: Domain,
  variables: readonly Variable[],
  inputs: readonly Input[],
): Columns<Int32Array> {
  return new Columns(variables, inputs, Infinity, new ValueNumbers(domain, inputs.length));
}

/**
 * The terms that have no value at any sample input, such as `(/ a 0)`. They must stay out of
 * e-graphs: valid rules such as `(* ?a 0) ==> 0` would give them values, and then merge different
 * constants.
 */
export function valuelessTerms(domain: Domain, terms: readonly Expr[]): Set<Expr> {
  if (!domain.evaluates) return new Set();
  const variables = byLabel(variablesIn(terms));
  // Nearly every term has a value at one random input, and needs no further test.
  const first = new Columns(variables, sampleInputs(sortsOf(variables), 0, 1));
  const doubtful = terms.filter((term) => !hasValue(first.of(term)[0]) && domain.canEvaluate(term));
  const theirs = byLabel(variablesIn(doubtful));
  const all = fingerprintsAt(domain, theirs, usualInputs(domain, theirs));
  return new Set(doubtful.filter((term) => isValueless(all.of(term))));
}
