/** Compares two results, either of which may be no value. */

import type { Sort } from "./sort.ts";
import { type Agreement, UNSURE } from "./spec.ts";

/**
 * How the results of two sides compare. "only left" means that only the left has a value. If
 * neither has one they are "equal", and "unknown" means that the evaluator could not tell.
 */
export type Comparison = "equal" | "different" | "only left" | "only right" | "unknown";

export function hasValue(result: unknown): boolean {
  return result !== undefined && result !== UNSURE;
}

export function compareResults(left: unknown, right: unknown, sort: Sort): Comparison {
  if (left === UNSURE || right === UNSURE) return "unknown";
  if (left === undefined) return right === undefined ? "equal" : "only right";
  if (right === undefined) return "only left";
  const differs = sort.differ(left, right);
  return differs === UNSURE ? "unknown" : differs ? "different" : "equal";
}

/** Whether a rule is false, given how its sides compare at one input. */
export function refutes(comparison: Comparison, agreement: Agreement): boolean {
  if (comparison === "only left") return agreement !== "where-defined";
  if (comparison === "only right") return agreement === "everywhere";
  return comparison === "different";
}
