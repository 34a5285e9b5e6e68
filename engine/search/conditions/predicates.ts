/**
 * Holds a predicate as the set of sample inputs at which it is true, so that implication is inclusion.
 * `(min a b)` and `a` agree at about half the inputs. `(< a b)` and `(<= a b)` both hold only within
 * that half, and the second holds more often, so it is the weaker and the better.
 */

import type { Domain } from "../../language/domain.ts";
import { Columns, type Input, type Values } from "../../language/evaluate.ts";
import type { Expr, Variable } from "../../language/expr.ts";
import type { Sort } from "../../language/sort.ts";
import { conjunction } from "../../language/truth.ts";
import { distinctBy } from "../../support/collections.ts";

/** One bit for each input of a table. */
export type RowSet = Uint32Array;

export interface Predicate {
  term: Expr;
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

export function* rowsIn(rows: RowSet): Generator<number> {
  for (let i = 0; i < rows.length; i++) {
    for (let word = rows[i]; word !== 0; word &= word - 1) {
      yield 32 * i + 31 - Math.clz32(word & -word);
    }
  }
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

/** Predicates at a fixed list of inputs, one row for each input. */
export class TruthTable extends Columns {
  constructor(
    readonly domain: Domain,
    variables: readonly Variable[],
    inputs: readonly Input[],
    capacity?: number,
  ) {
    super(variables, inputs, capacity);
  }

  where(holds: (row: number) => boolean): RowSet {
    const rows = new Uint32Array(Math.ceil(this.inputs.length / 32));
    for (let row = 0; row < this.inputs.length; row++) if (holds(row)) rows[row >> 5] |= 1 << row;
    return rows;
  }

  /** Where a column of conditions holds. */
  whereTrue(values: Values, sort: Sort): RowSet {
    if (!(values instanceof Int32Array)) return this.where((row) => sort.isTrue(values[row]));
    const rows = new Uint32Array(Math.ceil(values.length / 32));
    const [zero, one] = [+sort.isTrue(0), +sort.isTrue(1)];
    for (let row = 0; row < values.length; row++) {
      const word = values[row];
      rows[row >> 5] |= (word >>> 1 ? +sort.isTrue(word) : word & one | ~word & zero) << row;
    }
    return rows;
  }

  at(rows: RowSet): Input[] {
    return this.inputs.filter((_, row) => rows[row >> 5] >>> row & 1);
  }

  /** The inputs that do not refute a rule between terms. */
  agreement(lhs: Expr, rhs: Expr): RowSet {
    const [left, right, sort] = [this.of(lhs), this.of(rhs), lhs.sort];
    return this.where((row) => !this.domain.differ(left[row], right[row], sort));
  }

  predicate(term: Expr): Predicate {
    const rows = this.whereTrue(this.of(term), this.domain.truthSort!);
    return { term, rows, count: countRows(rows) };
  }

  both(a: Predicate, b: Predicate): Predicate {
    const rows = a.rows.map((word, i) => word & b.rows[i]);
    return { term: conjunction(this.domain, [a.term, b.term])!, rows, count: countRows(rows) };
  }

  /** The first of those that hold at the same inputs, unless that is at all or at none. */
  distinct(predicates: Iterable<Predicate>): Predicate[] {
    const telling = Iterator.from(predicates).filter(({ count }) =>
      count > 0 && count < this.inputs.length
    );
    return distinctBy(telling, ({ rows }) => rows.join());
  }
}
