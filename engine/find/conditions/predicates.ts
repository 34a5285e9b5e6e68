/**
 * Conditions make rules of what is only sometimes true. In go two terms, or many, and out come
 * predicates under which they are equal.
 *
 * This file holds a predicate as the set of sample inputs at which it is true, so that implication
 * is inclusion. `(min a b)` and `a` agree at about half the inputs. `(< a b)` and `(<= a b)` both
 * hold only within that half, and the second holds more often, so it is the weaker and the better.
 * `candidates.ts` finds conditional rules among many terms in that way. For one given rule,
 * `conjunctions.ts` builds a condition of several tests, and `search.ts` has it proved.
 */

import type { Alphabet } from "../enumeration/alphabet.ts";
import { Bank } from "../enumeration/bank.ts";
import { termOfBuilt } from "../enumeration/built.ts";
import { Enumerator } from "../enumeration/enumerator.ts";
import { Columns } from "../../language/columns.ts";
import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { type Input, inputCount, mixedInputs, pick, seeded } from "../../language/sample_inputs.ts";
import { conjoin } from "../../language/truth.ts";
import { distinctBy } from "../../support/collections.ts";
import type { Term } from "../../language/terms/term.ts";

/** One bit for each input of a pool. */
export type RowSet = Uint32Array;

export interface Predicate {
  /** An explicit term. */
  term: Term;
  rows: RowSet;
  count: number;
}

/** Whether every input in `some` is in `all`. */
function includes(all: RowSet, some: RowSet): boolean {
  for (let i = 0; i < all.length; i++) if (some[i] & ~all[i]) return false;
  return true;
}

/** How many inputs are in all of the sets. */
export function countRows(rows: RowSet, second = rows, third = rows): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    // The usual way to count a word's bits: by twos, then fours, then bytes.
    let word = rows[i] & second[i] & third[i];
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** The predicates that hold wherever `required` has a row and only where `allowed` has, weakest first. */
export function weakestFirst(
  predicates: readonly Predicate[],
  allowed: RowSet,
  required: RowSet,
): Predicate[] {
  return predicates.filter(({ rows }) => includes(rows, required) && includes(allowed, rows))
    .sort((a, b) => b.count - a.count);
}

/** Some inputs, at which predicates are compared. */
export class Pool extends Columns {
  /** Inputs among which narrow conditions hold often: a variable may be computed from the others. */
  static mixed(domain: Domain, variables: readonly string[], size: number): Pool {
    const sorts = variables.map((variable) => domain.sortOf(variable));
    const random = seeded(size);
    const isFew = inputCount(sorts) <= size;
    const inputs = mixedInputs(sorts, size).map((input, row) => {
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
      return hasValue(value) ? input.with(place, value) : input;
    });
    return new Pool(domain, variables, inputs);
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
    const [left, right, sort] = [this.of(lhs), this.of(rhs), this.domain.sortOf(lhs)];
    return this.where((row) => !this.domain.differ(left[row], right[row], sort));
  }

  predicate(term: Term): Predicate {
    const values = this.of(term);
    const rows = this.where((row) => this.domain.truthSort!.isTrue(values[row]));
    return { term, rows, count: countRows(rows) };
  }

  both(a: Predicate, b: Predicate): Predicate {
    const rows = a.rows.map((word, i) => word & b.rows[i]);
    return { term: conjoin(this.domain, [a.term, b.term])!, rows, count: countRows(rows) };
  }

  /** The first of those that hold at the same inputs, unless that is at all or at none. */
  distinct(predicates: Iterable<Predicate>): Predicate[] {
    const telling = Iterator.from(predicates).filter(({ count }) =>
      count > 0 && count < this.inputs.length
    );
    return distinctBy(telling, ({ rows }) => rows.join());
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
