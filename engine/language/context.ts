/**
 * What every step of a job needs to know: the domain, how hard to try, and when to stop. A public
 * function makes one context from its options, and passes that down in their place.
 */

import { checkpoint, deadlineIn } from "../support/checkpoint.ts";
import { Costs } from "./costs.ts";
import type { Domain } from "./domain.ts";

export interface Context {
  readonly domain: Domain;
  /** Multiplies the work that Z3 may do on a rule; 1 by default. */
  readonly effort: number;
  /** Whether a rule that has no proof, but passed every test, counts as sound. */
  readonly allowTested: boolean;
  /** What a rule has to lower. By default each atom costs 1. */
  readonly costs: Costs;
  /** Whether rules are for an optimizer with no e-graph, and so must be sure to terminate. */
  readonly greedy: boolean;
  /** How many threads to use; the default is the cores. A domain with no `origin` gets one. */
  readonly jobs: number;
  /** When to stop, as `Date.now` counts, since all threads share that clock. */
  readonly deadline: number;
  /** Hears how many of a list of tasks are done. */
  onProgress(done: number, total: number): void;
}

/** A context as callers give it: every field has a default, and `timeout` is in seconds from now. */
export type Settings = Partial<Omit<Context, "domain">> & { timeout?: number };

/** The settings that decide which rules count as sound. */
export type ProofSettings = Pick<Settings, "effort" | "allowTested">;

export function contextOf(domain: Domain, settings: Settings = {}): Context {
  return withSettings({
    domain,
    effort: 1,
    allowTested: false,
    costs: Costs.ATOMS,
    greedy: false,
    jobs: navigator.hardwareConcurrency,
    deadline: Infinity,
    onProgress: checkpoint,
  }, settings);
}

/** The context with the fields that `settings` gives. A deadline can only come sooner. */
export function withSettings(context: Context, settings: Settings): Context {
  return {
    domain: context.domain,
    effort: settings.effort ?? context.effort,
    allowTested: settings.allowTested ?? context.allowTested,
    costs: settings.costs ?? context.costs,
    greedy: settings.greedy ?? context.greedy,
    jobs: settings.jobs ?? context.jobs,
    deadline: Math.min(
      context.deadline,
      settings.deadline ?? Infinity,
      deadlineIn(settings.timeout),
    ),
    onProgress: settings.onProgress ?? context.onProgress,
  };
}

/** The context for proofs that deserve only a `share` of the effort, such as a tenth. */
export function withEffort(context: Context, share: number): Context {
  return { ...context, effort: share * context.effort };
}
