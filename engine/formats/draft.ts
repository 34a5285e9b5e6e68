/** What every rule format is parsed into, before its terms are checked against a domain. */

import { InputError } from "../support/errors.ts";
import type { Syntax } from "../terms/syntax.ts";

export interface Draft {
  offset: number;
  lhs: Syntax;
  rhs: Syntax;
  bidirectional: boolean;
}

export const NO_CONDITIONS =
  "conditions are not supported, and the rule may be false without this one";

/** The result of `work`, or the error if it is the input's fault. */
export function attempt<T>(work: () => T): T | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
