/** Bounds on equality saturation, and on input. */

import { InputError, plural } from "./errors.ts";

export interface Limits {
  iterations: number;
  nodes: number;
  /** For each rule, in each iteration. */
  matches: number;
}

/** The default limits for each use of an e-graph. */
export const Limits = {
  /** The paper's, for compressing a workload and choosing rules. */
  synthesis: { iterations: 2, nodes: 300_000, matches: 200_000 },
  /** For checking that a dropped rule follows from those that are kept. */
  minimizing: { iterations: 5, nodes: 10_000, matches: 1_000 },
  /** The defaults of egg's `Runner`. */
  egg: { iterations: 30, nodes: 10_000, matches: 1_000 },
  /** For each of the small e-graphs of `simplify`. */
  restarts: { iterations: 6, nodes: 10_000, matches: 1_000 },
  /** The paper's, for derivability. */
  derivation: { iterations: 5, nodes: 100_000, matches: 1_000 },
} as const satisfies Record<string, Limits>;

/** The limits that are `given`, and for the others the `usual` ones. */
export function limitsOr(usual: Limits, given: Partial<Limits> = {}): Limits {
  const { iterations = usual.iterations, nodes = usual.nodes, matches = usual.matches } = given;
  return { iterations, nodes, matches };
}

/** Far above real use, so that a mistake fails fast instead of filling memory. */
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
