/** The paper's filters. They are data and not functions, so that a workload can apply one to the parts of a term before building it. */

import { asTerm } from "../language/terms/syntax.ts";
import {
  atomsOf,
  isVariable,
  matches,
  measure,
  type Metric,
  type Term,
} from "../language/terms/term.ts";

export type Filter =
  | { kind: "metricLt" | "metricEq"; metric: Metric; n: number }
  | { kind: "contains"; pattern: Term }
  | { kind: "canon"; variables: readonly string[] }
  | { kind: "and" | "or"; filters: readonly Filter[] }
  | { kind: "not"; filter: Filter };

export const Filter = {
  MetricLt: (metric: Metric, n: number): Filter => ({ kind: "metricLt", metric, n }),
  MetricEq: (metric: Metric, n: number): Filter => ({ kind: "metricEq", metric, n }),
  /** Some subterm is an instance of `pattern`, in which `?x` stands for any term. */
  Contains: (pattern: Term): Filter => ({ kind: "contains", pattern: asTerm(pattern) }),
  /** The term's variables first appear in this order, with none skipped. */
  Canon: (...variables: string[]): Filter => ({ kind: "canon", variables }),
  And: (...filters: Filter[]): Filter => ({ kind: "and", filters }),
  Or: (...filters: Filter[]): Filter => ({ kind: "or", filters }),
  Not: (filter: Filter): Filter => ({ kind: "not", filter }),
};

export function passes(filter: Filter, term: Term): boolean {
  switch (filter.kind) {
    case "metricLt":
      return measure(filter.metric, term) < filter.n;
    case "metricEq":
      return measure(filter.metric, term) === filter.n;
    case "contains":
      return contains(term, filter.pattern);
    case "canon":
      return [...new Set(atomsOf(term).filter((atom) => filter.variables.includes(atom)))]
        .every((variable, i) => variable === filter.variables[i]);
    case "and":
      return filter.filters.every((part) => passes(part, term));
    case "or":
      return filter.filters.some((part) => passes(part, term));
    case "not":
      return !passes(filter.filter, term);
  }
}

function contains(term: Term, pattern: Term): boolean {
  // Most patterns are one atom, for which `matches` would make a map of bindings in vain.
  const isAtom = typeof pattern === "string" && !isVariable(pattern);
  if (isAtom ? term === pattern : matches(pattern, term)) return true;
  return typeof term !== "string" && term.some((item) => contains(item, pattern));
}

/**
 * Whether every subterm of a term that passes also passes, as for "has fewer than 5 atoms". With
 * `negated`, the same is asked of the filter's opposite.
 */
export function isMonotonic(filter: Filter, negated = false): boolean {
  switch (filter.kind) {
    case "metricLt":
      return !negated;
    case "contains":
      return negated;
    case "and":
    case "or":
      return filter.filters.every((part) => isMonotonic(part, negated));
    case "not":
      return isMonotonic(filter.filter, !negated);
    default:
      return false;
  }
}

export function conjuncts(filter: Filter): Filter[] {
  return filter.kind === "and" ? filter.filters.flatMap(conjuncts) : [filter];
}
