/** Whole runs, as single calls. */

import type { Domain } from "../language/domain.ts";
import type { Term } from "../language/terms/term.ts";
import { Timeout } from "../support/checkpoint.ts";
import type { Audited, AuditOptions } from "./audit/audit.ts";
import type { Optimizer } from "./audit/subject.ts";
import type { Rule } from "../paper/rule.ts";
import { Ruleset } from "../paper/ruleset.ts";
import type { Workload } from "../paper/workload.ts";
import type { ConditionalOptions } from "./explore/conditional.ts";
import type { ExploreOptions } from "./explore/explore.ts";
import type { LearnOptions, Learnt } from "./learn.ts";
import { type Recipe, Run, type RunOptions, type RunResult } from "./run.ts";

/** Runs a recipe. */
export async function synthesize(
  domain: Domain,
  recipe: Recipe,
  options: RunOptions = {},
): Promise<RunResult> {
  const run = new Run(domain, options);
  let [returned, partial] = [undefined as unknown, false];
  try {
    returned = await recipe(run);
  } catch (error) {
    if (!(error instanceof Timeout)) throw error;
    partial = true;
  }
  const rules = returned instanceof Ruleset ? returned : run.rules;
  // Learnt rules go down already, and are in the order of what they gain.
  const isInOrder = !options.greedy || run.learnt?.rules.size === rules.size;
  const result = {
    rules: isInOrder ? rules : await run.orient(rules),
    stages: run.stages,
    outcomes: run.outcomes,
    prior: run.prior,
    coverage: run.coverage,
    learnt: run.learnt,
    audited: run.audited,
    partial,
  };
  options.journal?.finish(result);
  return result;
}

/** Finds rules for any domain that has an evaluator, from its signature and samples alone. */
export async function explore(
  domain: Domain,
  options: ExploreOptions & Omit<RunOptions, "timeout" | "journal"> = {},
): Promise<Ruleset> {
  return (await synthesize(domain, (run) => run.explore(options), options)).rules;
}

/** Finds the rules that make the terms cheaper than the `prior` rules leave them. */
export function learn(
  domain: Domain,
  terms: Workload | readonly Term[],
  options: LearnOptions & Omit<RunOptions, "timeout" | "journal"> = {},
): Promise<Learnt> {
  return new Run(domain, options).learn(terms, options);
}

/** Finds rules between the workload's terms that hold under the `predicates`, or under two of them. */
export function inferConditionalRules(
  domain: Domain,
  workload: Workload,
  predicates: Workload,
  prior: Iterable<Rule> = [],
  options: ConditionalOptions & Pick<RunOptions, "allowTested" | "effort"> = {},
): Promise<Ruleset> {
  return new Run(domain, { ...options, prior }).inferConditional(
    "conditions",
    workload,
    predicates,
    options,
  );
}

export interface AuditResult extends Audited {
  /** Proved rules that the optimizer lacks, best first. */
  missed: Ruleset;
  /** Whether the timeout cut the audit short. */
  partial: boolean;
}

/** Looks for an optimizer's wrong rewrites, crashes and missed rewrites, by running it. */
export async function audit(
  domain: Domain,
  optimizer: Optimizer,
  options: AuditOptions & RunOptions = {},
): Promise<AuditResult> {
  const { audited, rules, partial } = await synthesize(
    domain,
    (run) => run.audit(optimizer, options),
    options,
  );
  return { ...audited!, missed: rules, partial };
}
