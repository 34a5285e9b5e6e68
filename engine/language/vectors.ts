/** Characteristic vectors: the values of terms at a bounded number of inputs. */

import { occasionalCheckpoint } from "../support/checkpoint.ts";
import type { Term } from "../terms/term.ts";
import type { Domain, NamedOperator } from "./domain.ts";
import { freeAtomsOf } from "./instances.ts";
import { type Input, sampleInputs, seeded, type SortedInput } from "./sample_inputs.ts";
import type { Sort } from "./sort.ts";
import { UNSURE } from "./spec.ts";

/** One number for each input. Equal values have equal numbers, and 0 is undefined or unsure. */
export type Vector = Int32Array;

const PLACEMENTS = 6;
const MAX_COUNTEREXAMPLES = 512;

export class Samples {
  readonly #values: unknown[] = [undefined];
  /** For each sort, the numbers of its values, by their keys. */
  readonly #numbers: Map<unknown, number[]>[];
  /** For each operator, the results so far, by its arguments' numbers. */
  readonly #results: Map<number, number>[];
  readonly #vectors = new Map<Term, Vector>();

  constructor(
    private domain: Domain,
    readonly variables: readonly string[],
    readonly inputs: readonly Input[],
  ) {
    this.#numbers = domain.sorts.map(() => new Map());
    this.#results = domain.operators.map(() => new Map());
  }

  /**
   * The usual samples, and inputs that refuted rules before. A rule has its own variables, so each
   * counterexample is laid over ours in several ways.
   */
  static usual(
    domain: Domain,
    variables: string[],
    counterexamples: readonly SortedInput[] = [],
  ): Samples {
    const random = seeded(1);
    const ours = variables.map((variable) => domain.sortOf(variable));
    const placed = counterexamples.slice(0, MAX_COUNTEREXAMPLES).flatMap(({ sorts, values }) =>
      Array.from({ length: PLACEMENTS }, (_, turn) => {
        const bySort = domain.sorts.map((sort) => {
          const given = values.filter((_, i) => sorts[i] === sort);
          const part = ours.filter((own) => own === sort).map((_, i) =>
            i < given.length ? given[i] : sort.random(random)
          );
          if (turn % 2 === 1) part.reverse();
          return part.map((_, i) => part[(i + (turn >> 1)) % part.length]);
        });
        return ours.map(({ index }) => bySort[index].shift());
      })
    );
    const inputs = [...sampleInputs(ours, 128, 32), ...placed];
    return new Samples(domain, variables, inputs);
  }

  value(number: number): unknown {
    return this.#values[number];
  }

  /** Of an explicit term. Terms that share subterm objects share the work. */
  vector(term: Term): Vector {
    let vector = this.#vectors.get(term);
    if (vector) return vector;
    if (typeof term !== "string") {
      vector = this.apply(this.domain.rootOperator(term), term.slice(1).map((t) => this.vector(t)));
    } else {
      const index = this.variables.indexOf(term);
      const [sort, constant] = [this.domain.sortOf(term), this.domain.constant(term)];
      vector = Int32Array.from(
        this.inputs,
        (input) => this.#number(index >= 0 ? input[index] : constant, sort),
      );
    }
    this.#vectors.set(term, vector);
    return vector;
  }

  apply(operator: NamedOperator, args: Vector[]): Vector {
    occasionalCheckpoint();
    const vector = new Int32Array(this.inputs.length);
    const results = this.#results[operator.index];
    // Keys stay within 30 bits, where maps are fast; values with larger numbers are rare ones.
    const bits = Math.floor(30 / args.length);
    for (let row = 0; row < vector.length; row++) {
      let key = 0;
      let seen = 0;
      for (let i = 0; i < args.length; i++) {
        key = (key << bits) | args[i][row];
        seen |= args[i][row];
      }
      const keyed = seen >> bits === 0;
      let result = keyed ? results.get(key) : undefined;
      if (result === undefined) {
        const value = this.domain.apply(operator, args.map((a) => this.#values[a[row]]));
        result = this.#number(value, operator.gives);
        if (keyed) results.set(key, result);
      }
      vector[row] = result;
    }
    return vector;
  }

  #number(value: unknown, sort: Sort): number {
    if (value === undefined || value === UNSURE) return 0;
    const [key, byKey] = [sort.key(value), this.#numbers[sort.index]];
    const { differ } = sort.spec;
    if (!byKey.has(key)) byKey.set(key, []);
    // Approximate values may share a fingerprint and still differ.
    const numbers = byKey.get(key)!;
    for (const number of numbers) if (!differ?.(this.#values[number], value)) return number;
    numbers.push(this.#values.length);
    return this.#values.push(value) - 1;
  }
}

/** Whether two vectors agree wherever both are defined, and are both defined somewhere. */
export function compatible(a: Vector, b: Vector): boolean {
  let shared = false;
  // The random inputs come last, and tell vectors apart soonest.
  for (let row = a.length - 1; row >= 0; row--) {
    if (a[row] === 0 || b[row] === 0) continue;
    if (a[row] !== b[row]) return false;
    shared = true;
  }
  return shared;
}

/** The terms that have a value somewhere. Rules that are valid elsewhere go wrong on the others. */
export function definedTerms(domain: Domain, terms: readonly Term[]): readonly Term[] {
  if (!domain.evaluates) return terms;
  // One random input settles nearly every term.
  const random = seeded(1);
  const known = new Map<Term, unknown>();
  const evaluate = (term: Term): unknown => {
    if (typeof term !== "string") {
      return domain.apply(domain.rootOperator(term), term.slice(1).map(shared));
    }
    return domain.isConstant(term) ? domain.constant(term) : domain.sortOf(term).random(random);
  };
  const shared = (term: Term) =>
    known.has(term) ? known.get(term) : known.set(term, evaluate(term)).get(term);
  const doubtful = terms.filter((term) => {
    occasionalCheckpoint();
    const value = evaluate(term);
    return (value === undefined || value === UNSURE) && domain.canEvaluate(term);
  });

  const samples = Samples.usual(domain, freeAtomsOf(domain, doubtful).sort());
  const valueless = new Set(doubtful.filter((term) => samples.vector(term).every((n) => n === 0)));
  return terms.filter((term) => !valueless.has(term));
}
