/** Integers are unbounded in `sql`, but not in a database. These bound the numbers that a script computes. */

import type { SortedTerm } from "../../engine/mod.ts";
import { isRowwise } from "./terms.ts";

/** The largest INTEGER of PostgreSQL, and the largest BIGINT, which is also SQLite's largest integer. */
export const INTEGER_LIMIT = 2n ** 31n - 1n;
export const BIGINT_LIMIT = 2n ** 63n - 1n;

/** A random expression such as `(a * 2) + m` gives at most this, on random tables. */
const RANDOM_RESULT = 100n;

const largestOf = (numbers: bigint[]): bigint => numbers.reduce((a, b) => a > b ? a : b, 0n);

/** The largest magnitude among the numbers in some SQL. */
export function largestWritten(sql: string): bigint {
  return largestOf(sql.match(/\d+/g)?.map(BigInt) ?? []);
}

/** A bound on the magnitude of an expression's result. `sqlOf` gives the value of a variable or a literal. */
export function largestResult(term: SortedTerm, sqlOf: (leaf: SortedTerm) => string): bigint {
  if (term.sort !== "Num") return 0n;
  if (!isRowwise(term)) {
    const sql = sqlOf(term);
    return largestOf([largestWritten(sql), /[a-z]/.test(sql) ? RANDOM_RESULT : 0n]);
  }
  const args = term.args.map((arg) => largestResult(arg, sqlOf));
  if (term.name === "+" || term.name === "-") return args[0] + args[1];
  return term.name === "*" ? args[0] * args[1] : largestOf(args);
}
