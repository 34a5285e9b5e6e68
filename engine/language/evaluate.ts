/**
 * The evaluator. A term's values at a list of inputs are its column: at x = 1, 2, 3 the column of
 * `(+ x 1)` is 2, 3, 4. It is computed by applying the operator to the columns of the arguments.
 *
 * A `ColumnFormat` says how a column is held: as a list of values, as a list of ids for values
 * (`fingerprints.ts`), as a function of the input, or, for one input, as the bare value.
 */

import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { hasValue } from "./comparison.ts";
import { type Expr, isLeaf, type Variable } from "./expr.ts";
import { apply, applyToTwo, type NamedOperator } from "./operator.ts";
import type { Sort } from "./sort.ts";

/** A value for each of some variables. */
export type Input = readonly unknown[];

export interface ColumnFormat<Column> {
  constant(value: unknown, sort: Sort): Column;
  apply(operator: NamedOperator, args: Column[]): Column;
  applyToTwo(operator: NamedOperator, a: Column, b: Column): Column;
}

/**
 * A cache of columns, keyed by the identity of terms. So only subterms that are one object share
 * work.
 */
export interface Memo<Column> {
  get(term: Expr): Column | undefined;
  set(term: Expr, column: Column): unknown;
}

/**
 * The column of `term`, given the `columns` of its `variables`. The `memo` gets those of its proper
 * subterms.
 */
export function evaluate<Column>(
  term: Expr,
  variables: readonly Expr[],
  columns: readonly Column[],
  format: ColumnFormat<Column>,
  memo?: Memo<Column>,
): Column {
  if (isLeaf(term)) {
    const place = term.kind === "variable" ? variables.indexOf(term) : -1;
    return place < 0 ? format.constant(term.value, term.sort) : columns[place];
  }
  const { operator, args } = term;
  const columnOf = memo ? remembered : evaluate;
  if (args.length !== 2) {
    return format.apply(
      operator,
      args.map((arg) => columnOf(arg, variables, columns, format, memo!)),
    );
  }
  const first = columnOf(args[0], variables, columns, format, memo!);
  return format.applyToTwo(operator, first, columnOf(args[1], variables, columns, format, memo!));
}

function remembered<Column>(
  term: Expr,
  variables: readonly Expr[],
  columns: readonly Column[],
  format: ColumnFormat<Column>,
  memo: Memo<Column>,
): Column {
  const known = memo.get(term);
  if (known !== undefined) return known;
  const column = evaluate(term, variables, columns, format, memo);
  memo.set(term, column);
  return column;
}

const ONE_ROW: ColumnFormat<unknown> = { constant: (value) => value, apply, applyToTwo };

/** A term's value at one input; it may be undefined, or `UNSURE`. */
export function valueAt(
  term: Expr,
  variables: readonly Expr[],
  input: Input,
  memo?: Memo<unknown>,
): unknown {
  return evaluate(term, variables, input, ONE_ROW, memo);
}

export type Evaluator = (input: Input) => unknown;

const FUNCTIONS: ColumnFormat<Evaluator> = {
  constant: (value) => () => value,
  apply: (operator, args) => (input) => apply(operator, args.map((arg) => arg(input))),
  applyToTwo: (operator, a, b) => (input) => applyToTwo(operator, a(input), b(input)),
};

/** `places[i]` reads the value of variable number `i` from an input. */
const places: Evaluator[] = [];

/** Compiles a term to a function of the input. That is faster than `valueAt` for many inputs. */
export function evaluator(term: Expr, variables: readonly Expr[]): Evaluator {
  for (let i = places.length; i < variables.length; i++) places.push((input) => input[i]);
  return evaluate(term, variables, places, FUNCTIONS);
}

/** Whether a condition is certain to hold at an input. An absent condition holds everywhere. */
export function holdsAt(
  condition: Expr | undefined,
  variables: readonly Expr[],
  input: Input,
): boolean {
  return condition === undefined || condition.sort.isTrue(valueAt(condition, variables, input));
}

export interface ManyRows<Column> extends ColumnFormat<Column> {
  fromValues(values: unknown[], sort: Sort): Column;
}

/**
 * A column of values. Those of a packed sort are 32-bit words, and are held in an `Int32Array`
 * unless some row has no value.
 */
export type Values = readonly unknown[] | Int32Array;

const isWords = (column: Values) => column instanceof Int32Array;

/**
 * Allocating a buffer takes longer than filling it, so many columns share one of this many words.
 */
const BUFFER_WORDS = 4096;

export class Lists implements ManyRows<Values> {
  #buffer = new ArrayBuffer(0);
  #used = 0;

  constructor(private rows: number) {}

  fromValues(values: unknown[], sort: Sort): Values {
    if (!sort.pack || !values.every(hasValue)) return values;
    const words = this.#words();
    words.set(values as number[]);
    return words;
  }

  constant(value: unknown, sort: Sort): Values {
    const isWord = sort.pack && hasValue(value);
    return isWord ? this.#words().fill(value as number) : new Array(this.rows).fill(value);
  }

  apply(operator: NamedOperator, args: Values[]): Values {
    if (operator.kernel && args.every(isWords)) {
      const words = this.#words();
      if (operator.kernel(words, ...args)) return words;
    }
    const [values, row] = [new Array(this.rows), new Array(args.length)];
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < row.length; j++) row[j] = args[j][i];
      values[i] = apply(operator, row);
    }
    return this.fromValues(values, operator.gives);
  }

  applyToTwo(operator: NamedOperator, a: Values, b: Values): Values {
    if (operator.kernel && isWords(a) && isWords(b)) {
      const words = this.#words();
      if (operator.kernel(words, a, b)) return words;
    }
    const values = new Array(this.rows);
    for (let i = 0; i < this.rows; i++) values[i] = applyToTwo(operator, a[i], b[i]);
    return this.fromValues(values, operator.gives);
  }

  #words(): Int32Array {
    // V8 stores up to 64 bytes inside the array itself, so a short column needs no buffer.
    if (this.rows <= 16) return new Int32Array(this.rows);
    const bytes = this.rows * Int32Array.BYTES_PER_ELEMENT;
    if (this.#used + bytes > this.#buffer.byteLength) {
      this.#buffer = new ArrayBuffer(bytes * Math.ceil(BUFFER_WORDS / this.rows));
      this.#used = 0;
    }
    this.#used += bytes;
    return new Int32Array(this.#buffer, this.#used - bytes, this.rows);
  }
}

/**
 * The default size of a cache of columns. It is small, so that most columns die before V8's garbage
 * collector has to copy them.
 */
const MOST_VALUES_KEPT = 50_000;

/** The columns of many terms at the same inputs. */
export class Columns<Column = Values> {
  #kept = new Map<Expr, Column>();
  readonly #ofVariables: Column[];

  /** The cache is emptied whenever it holds more than `capacity` values. */
  constructor(
    readonly variables: readonly Variable[],
    readonly inputs: readonly Input[],
    private capacity = MOST_VALUES_KEPT,
    private format = new Lists(inputs.length) as ManyRows<unknown> as ManyRows<Column>,
  ) {
    this.#ofVariables = variables.map(({ sort }, i) =>
      format.fromValues(inputs.map((input) => input[i]), sort)
    );
  }

  /**
   * The column of a term. Only its subterms' columns are cached, since most terms are never part of
   * a larger one.
   */
  of(term: Expr): Column {
    const known = this.#kept.get(term);
    if (known) return known;
    occasionalCheckpoint();
    // Not `clear()`: V8 links a cleared table to its successor, which keeps later columns alive
    // longer.
    if (this.#kept.size * this.inputs.length > this.capacity) this.#kept = new Map();
    return evaluate(term, this.variables, this.#ofVariables, this.format, this.#kept);
  }

  /** The column of a term, which is cached too. */
  keep(term: Expr): Column {
    const column = this.of(term);
    this.#kept.set(term, column);
    return column;
  }
}
