/** Bounds on input, far above real use, so that a mistake fails fast instead of filling memory. */

import { InputError, plural } from "./errors.ts";

export interface InputLimits {
  /** The size of a file. */
  bytes: number;
  /** The nesting of a term. */
  depth: number;
  /** The terms that any part of a workload enumerates. */
  terms: number;
}

/** The limits in force; assign to a field to change one. */
export const inputLimits: InputLimits = { bytes: 64 * 2 ** 20, depth: 200, terms: 5_000_000 };

export function checkTermCount(count: number): void {
  if (count <= inputLimits.terms) return;
  const limit = plural(inputLimits.terms, "term");
  throw new InputError(`the workload is larger than the limit of ${limit}; --max-terms raises it`);
}
