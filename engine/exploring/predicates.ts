/** Predicates as the sets of inputs at which they hold, so that implication is inclusion. */

import type { Domain } from "../language/domain.ts";
import { type Input, inputCount, mixedInputs, pick, seeded } from "../language/sample_inputs.ts";
import { UNSURE } from "../language/spec.ts";
import { conjoin } from "../language/truth.ts";
import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { measure, showTerm, type Term } from "../terms/term.ts";
import { Bank } from "./bank.ts";
import { termOfBuilt } from "./built.ts";
import { type Alphabet, Enumerator } from "./enumerator.ts";

/** One bit for each input of a pool. */
export type RowSet = Uint32Array;

export interface Predicate {
  /** An explicit term. */
  term: Term;
  rows: RowSet;
  count: number;
}

/** Whether every input in `some`, and in `also` if that is given, is in `all`. */
export function includes(all: RowSet, some: RowSet, also = some): boolean {
  for (let i = 0; i < all.length; i++) if (some[i] & also[i] & ~all[i]) return false;
  return true;
}

export function countRows(rows: RowSet): number {
  let count = 0;
  for (let word of rows) for (; word !== 0; word &= word - 1) count++;
  return count;
}

/** Inputs among which narrow conditions hold often: a variable may be computed from the others. */
export class Pool {
  readonly inputs: Input[];
  readonly #columns = new Map<string, unknown[]>();

  constructor(readonly domain: Domain, readonly variables: readonly string[], size: number) {
    const sorts = variables.map((variable) => domain.sortOf(variable));
    const random = seeded(size);
    const isFew = inputCount(sorts) <= size;
    this.inputs = mixedInputs(sorts, size).map((input, row) => {
      if (isFew || row < 64 || row % 5 > 1) return input;
      const place = pick([...sorts.keys()], random);
      const fitting = domain.operators.filter(({ takes, gives, evaluate }) =>
        evaluate && gives === sorts[place] && takes.length > 0 &&
        takes.every((sort) => sorts.includes(sort))
      );
      if (fitting.length === 0) return input;
      const operator = pick(fitting, random);
      const args = operator.takes.map((sort) =>
        random() < 0.2
          ? pick(sort.corners, random)
          : pick(input.filter((_, i) => sorts[i] === sort), random)
      );
      const value = domain.apply(operator, args);
      return value === undefined || value === UNSURE ? input : input.with(place, value);
    });
  }

  /** The value of an explicit term at each input. Those of small terms are kept. */
  values(term: Term): unknown[] {
    const { domain, inputs } = this;
    const key = measure("atoms", term) <= 3 ? showTerm(term) : "";
    let column = this.#columns.get(key);
    if (column) return column;
    occasionalCheckpoint();
    if (typeof term === "string") column = inputs.map(domain.evaluator(term, this.variables));
    else {
      const [operator, args] = [
        domain.rootOperator(term),
        term.slice(1).map((arg) => this.values(arg)),
      ];
      column = inputs.map((_, row) => domain.apply(operator, args.map((arg) => arg[row])));
    }
    if (key && this.#columns.size < 1000) this.#columns.set(key, column);
    return column;
  }

  where(holds: (row: number) => boolean): RowSet {
    const rows = new Uint32Array(Math.ceil(this.inputs.length / 32));
    for (let row = 0; row < this.inputs.length; row++) if (holds(row)) rows[row >> 5] |= 1 << row;
    return rows;
  }

  at(rows: RowSet): Input[] {
    return this.inputs.filter((_, row) => rows[row >> 5] >>> row & 1);
  }

  /** The inputs that do not refute a rule between explicit terms. */
  agreement(lhs: Term, rhs: Term): RowSet {
    const [left, right, sort] = [this.values(lhs), this.values(rhs), this.domain.sortOf(lhs)];
    return this.where((row) => !this.domain.differ(left[row], right[row], sort));
  }

  predicate(term: Term): Predicate {
    const values = this.values(term);
    const rows = this.where((row) => this.domain.truthSort!.isTrue(values[row]));
    return { term, rows, count: countRows(rows) };
  }

  both(a: Predicate, b: Predicate): Predicate {
    const rows = a.rows.map((word, i) => word & b.rows[i]);
    return { term: conjoin(this.domain, [a.term, b.term])!, rows, count: countRows(rows) };
  }

  /** The first of those that hold at the same inputs, unless that is at all or at none. */
  distinct(predicates: Iterable<Predicate>): Predicate[] {
    const seen = new Set<string>();
    return Iterator.from(predicates).filter(({ rows, count }) =>
      count > 0 && count < this.inputs.length && seen.size < seen.add(rows.join()).size
    ).toArray();
  }
}

/** Explicit predicates of up to so many atoms over an alphabet, smallest first: about `most`, of cheap parts. */
export function enumeratePredicates(
  domain: Domain,
  alphabet: Alphabet,
  atoms: number,
  most: number,
): Term[] {
  const enumerator = new Enumerator(new Bank(domain, alphabet.variables), {
    ...alphabet,
    metric: "atoms",
  });
  enumerator.spend(most, atoms);
  const { predicates } = domain.spec;
  return [...enumerator.terms]
    .filter(({ sort, head }) =>
      sort === domain.truthSort &&
      (typeof head === "string" || (predicates?.includes(head.name) ?? true))
    )
    .map(termOfBuilt);
}
