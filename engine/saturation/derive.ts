/** Derivability: whether a ruleset can show two terms equal within limits. */

import type { Domain, DomainRules } from "../language/domain.ts";
import { ConflictError } from "../support/errors.ts";
import type { Limits } from "../support/limits.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import type { Term } from "../terms/term.ts";
import { MutableGraph } from "./mutable_graph.ts";
import { saturate, Scheduler, type StopReason } from "./scheduler.ts";

export interface DeriveOptions extends Partial<Limits> {
  /** Start from both sides (the default), or from the left alone. */
  mode?: "lhs" | "lhs-rhs";
}

export interface Derivation {
  derived: boolean;
  stop: StopReason | "conflict";
  /** The two different constants that the rules merged. */
  conflict?: [string, string];
}

/** Two terms to show equal. Their variables are fresh symbols. */
export interface Goal {
  lhs: Term;
  rhs: Term;
}

export function derive(rules: DomainRules, goal: Goal, options: DeriveOptions = {}): Derivation {
  const scheduler = Scheduler.saturating(options);
  return deriveWith(rules.domain, [...rules], goal, scheduler, options.mode);
}

export function deriveWith(
  domain: Domain,
  rules: readonly PlainRule[],
  { lhs, rhs }: Goal,
  scheduler: Scheduler,
  mode: DeriveOptions["mode"] = "lhs-rhs",
): Derivation {
  const graph = MutableGraph.scratch(domain);
  const { store } = graph;
  const [left, right] = graph.add(mode === "lhs" ? [lhs] : [lhs, rhs]);
  const met = () => store.find(left) === (mode === "lhs" ? graph.lookup(rhs) : store.find(right));
  try {
    graph.rebuild();
    const { stop } = saturate(graph, rules, scheduler, met);
    return { derived: stop === "goal", stop };
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    return { derived: false, stop: "conflict", conflict: error.terms };
  }
}

/** Which goals the rules show equal when all share one e-graph. A conflict shows none of them. */
export function deriveTogether(
  domain: Domain,
  rules: readonly PlainRule[],
  goals: readonly Goal[],
  scheduler: Scheduler,
): boolean[] {
  const graph = MutableGraph.scratch(domain);
  const ids = graph.add(goals.flatMap(({ lhs, rhs }) => [lhs, rhs]));
  const bound = graph.store.nextId;
  let met: boolean[] = [];
  const allMet = () => {
    const leaders = graph.store.leaders(bound);
    const find = (i: number) => leaders.get(ids[i]) ?? ids[i];
    met = goals.map((_, i) => find(2 * i) === find(2 * i + 1));
    return !met.includes(false);
  };
  try {
    graph.rebuild();
    saturate(graph, rules, scheduler, allMet);
    return met;
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    return goals.map(() => false);
  }
}

/** A subset of the rules that derives the goal, and from which no one rule can be dropped. */
export function sufficientRules<R extends PlainRule>(
  rules: DomainRules<R>,
  goal: Goal,
  options: DeriveOptions = {},
): R[] {
  const scheduler = Scheduler.saturating(options);
  const suffice = (some: PlainRule[]) =>
    deriveWith(rules.domain, some, goal, scheduler, options.mode).derived;
  let kept = [...rules];
  // The fewer iterations, the sooner a subset that does not suffice is found out.
  const most = scheduler.iterations;
  for (scheduler.iterations = 0; scheduler.iterations < most && !suffice(kept);) {
    scheduler.iterations++;
  }
  for (let size = kept.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = kept.length; end > 0; end -= size) {
      const without = [...kept.slice(0, Math.max(0, end - size)), ...kept.slice(end)];
      if (suffice(without)) kept = without;
    }
  }
  return kept;
}
