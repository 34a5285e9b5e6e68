/** `enumo simplify`: the cheapest form of each of many terms, on all threads. */

import { contextOf, type Settings } from "../language/context.ts";
import type { DomainRules } from "../language/domain.ts";
import { type Goal, Rule } from "../language/terms/rule.ts";
import type { Term } from "../language/terms/term.ts";
import {
  type Simplified,
  simplifierOf,
  type SimplifyOptions,
} from "../rewrite/simplification/simplify.ts";
import { runTasks, type Task } from "../stages/threads.ts";
import { until } from "../support/checkpoint.ts";
import { InputError } from "../support/errors.ts";

interface Shared {
  rules: Goal[];
  options: Omit<SimplifyOptions, "costs">;
  /** How many terms there are, since a few terms get larger e-graphs than many. */
  count: number;
}

/** Errors lose their fields between threads, so a term that meets one gives null, and the caller runs it again. */
export const simplifyTask: Task<Shared, Term, Simplified | null> = {
  name: "simplify",
  start({ domain, costs }, { rules: goals, options, count }) {
    const rules = goals.map((goal) => Rule.from(goal));
    const simplify = simplifierOf(domain, rules, { ...options, costs }, count);
    return (term) => {
      try {
        return simplify(term);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return null;
      }
    };
  },
};

/** The terms are parsed already, so a string is one atom. */
export async function simplifyAll(
  rules: DomainRules,
  terms: readonly Term[],
  options: SimplifyOptions & Settings = {},
): Promise<Simplified[]> {
  const { scheduler, iterations, nodes, matches, assume, steps, parts } = options;
  const shared = {
    rules: [...rules],
    options: { scheduler, iterations, nodes, matches, assume, steps, parts },
    count: terms.length,
  };
  const context = contextOf(rules.domain, options);
  const done = await runTasks(context, simplifyTask, shared, terms);
  const again = (term: Term) => simplifierOf(rules.domain, [...rules], options, terms.length)(term);
  const results: Simplified[] = [];
  for (const [i, term] of terms.entries()) {
    const result = done[i] === null ? await until(context.deadline, () => again(term)) : done[i];
    results.push(result ?? { term, stop: "timeout", iterations: 0, nodes: 0, growth: new Map() });
  }
  return results;
}
