/** Derivability: whether a ruleset can show two terms equal within limits. */

import { keepsValue } from "../../language/definedness.ts";
import type { Domain, DomainRules } from "../../language/domain.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { type Counterexample, refute } from "../../language/refuter.ts";
import { shrink } from "../../support/collections.ts";
import { ConflictError } from "../../support/errors.ts";
import type { Goal, Rule } from "../../language/terms/rule.ts";
import { showTerm } from "../../language/terms/term.ts";
import type { Limits } from "../../support/limits.ts";
import { MutableGraph } from "./mutable_graph.ts";
import { saturate, Scheduler, type StopReason } from "./scheduler.ts";

export interface DeriveOptions extends Partial<Limits> {
  /** The default is `saturating`. */
  scheduler?: "saturating" | "egg";
  /** Start from both sides (the default), or from the left alone. */
  mode?: "lhs" | "lhs-rhs";
}

export function schedulerOf(options: DeriveOptions): Scheduler {
  return Scheduler[options.scheduler ?? "saturating"](options);
}

type Side = "lhs" | "rhs";
export const BOTH_SIDES: readonly Side[] = ["lhs", "rhs"];

export interface Derivation {
  derived: boolean;
  /** `no value` means that the sides are equal where both have a value, and the agreement asks for more. */
  stop: StopReason | "conflict" | "no value";
  /** The side that may have no value where the other has one, if the rules show them equal elsewhere. */
  mayLackValue?: Side;
  /** Two things that the rules merged, though they differ: constants, or else the goal's sides. */
  conflict?: [string, string];
  /** An input at which the goal's sides differ, if the rules merged them. */
  counterexample?: Counterexample;
}

/** The goal's variables are fresh symbols. A goal that sample inputs refute is never derived. */
export function derive(rules: DomainRules, goal: Goal, options: DeriveOptions = {}): Derivation {
  return deriveChecked(rules.domain, [...rules], goal, options);
}

export function deriveChecked(
  domain: Domain,
  rules: readonly Rule[],
  goal: Goal,
  options: DeriveOptions,
): Derivation {
  const scheduler = schedulerOf(options);
  const attempt = (valued: readonly Side[], mode = options.mode) =>
    deriveWith(domain, rules, goal, scheduler, mode, { valued });
  const result = attempt(BOTH_SIDES);
  if (!result.derived) return result;

  // The sides are equal where both have a value. A side has one wherever the other does if that can be
  // proved, or if the rules merge them with no help from that side's value.
  const { agreement } = domain;
  const instances = instancesOf(domain, goal);
  const rightHasValue = () =>
    options.mode === "lhs" || instances.every((one) => keepsValue(domain, one)) ||
    (agreement !== "where-defined" && attempt(["lhs"]).derived);
  const leftHasValue = () =>
    instances.every((one) => keepsValue(domain, one.reverse)) ||
    attempt(["rhs"], "lhs-rhs").derived;
  if (!rightHasValue()) result.mayLackValue = "rhs";
  else if (agreement === "everywhere" && !leftHasValue()) result.mayLackValue = "lhs";
  const counterexample = refute(domain, goal);
  if (result.mayLackValue && agreement !== "where-defined") {
    return { ...result, derived: false, stop: "no value", counterexample };
  }
  if (!counterexample) return result;
  return {
    derived: false,
    stop: "conflict",
    conflict: [showTerm(goal.lhs), showTerm(goal.rhs)],
    counterexample,
  };
}

interface Tracking {
  /** Gains the rules that matched. */
  used?: Set<Rule>;
  /**
   * With this, a merge shows the sides equal wherever these sides have a value. Without it, rules fire as
   * in the paper, on terms with no value too, which is enough to tell that a proved rule is redundant.
   */
  valued?: readonly Side[];
}

/** Whether the rules merge the sides of every instance of the goal. */
export function deriveWith(
  domain: Domain,
  rules: readonly Rule[],
  goal: Goal | Instance,
  scheduler: Scheduler,
  mode?: DeriveOptions["mode"],
  tracking?: Tracking,
): Derivation {
  for (const instance of instancesOf(domain, goal)) {
    try {
      const graph = MutableGraph.scratch(domain);
      const stop = deriveIn(graph, rules, instance, scheduler, mode, tracking);
      if (stop !== "goal") return { derived: false, stop };
    } catch (error) {
      if (!(error instanceof ConflictError)) throw error;
      return { derived: false, stop: "conflict", conflict: error.terms };
    }
  }
  return { derived: true, stop: "goal" };
}

/** Runs the rules on one instance, in an empty graph. */
export function deriveIn(
  graph: MutableGraph,
  rules: readonly Rule[],
  goal: Instance,
  scheduler: Scheduler,
  mode: DeriveOptions["mode"],
  { used, valued }: Tracking = {},
): StopReason {
  const { store } = graph;
  const { lhs, rhs, condition } = goal;
  const terms = mode === "lhs" ? [lhs] : [lhs, rhs];
  graph.marking.leaveOpen(goal);
  const withValues = terms.filter((_, i) => valued?.includes(BOTH_SIDES[i]));
  const [left, right] = graph.start(terms, condition, valued && { rules, valued: withValues });
  const met = () => store.find(left) === (mode === "lhs" ? graph.lookup(rhs) : store.find(right));
  const onMatch = used && ((rule: Rule) => used.add(rule));
  return saturate(graph, rules, scheduler, { goal: met, onMatch, throwaway: !store.reasons }).stop;
}

/**
 * Which goals the rules show equal when all share one e-graph. A conflict shows none of them, and
 * a goal's condition is not assumed.
 */
export function deriveTogether(
  domain: Domain,
  rules: readonly Rule[],
  goals: readonly Goal[],
  scheduler: Scheduler,
  used?: Set<Rule>,
): boolean[] {
  const graph = MutableGraph.scratch(domain);
  const instances = goals.map((goal) => instancesOf(domain, goal));
  const ids = graph.add(instances.flat().flatMap(({ lhs, rhs }) => [lhs, rhs]));
  for (const instance of instances.flat()) graph.marking.leaveOpen(instance);
  const bound = graph.store.nextId;
  let met: boolean[] = [];
  const allMet = () => {
    const leaders = graph.store.leaders(bound);
    const classes = ids.map((id) => leaders.get(id) ?? id);
    const areOne = instances.flat().map((_, i) => classes[2 * i] === classes[2 * i + 1]);
    met = instances.map(({ length }) => areOne.splice(0, length).every(Boolean));
    return !met.includes(false);
  };
  try {
    graph.rebuild();
    const onMatch = used && ((rule: Rule) => used.add(rule));
    saturate(graph, rules, scheduler, { goal: allMet, onMatch, throwaway: true });
    return met;
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    return goals.map(() => false);
  }
}

/** A subset of the rules that derives the goal, and from which no one rule can be dropped. */
export function sufficientRules(
  rules: DomainRules,
  goal: Goal,
  options: DeriveOptions = {},
): Rule[] {
  const scheduler = schedulerOf(options);
  const derives = (some: Rule[], used?: Set<Rule>) =>
    deriveWith(rules.domain, some, goal, scheduler, options.mode, { used, valued: BOTH_SIDES })
      .derived;
  const used = new Set<Rule>();
  const kept = derives([...rules], used) ? [...rules].filter((rule) => used.has(rule)) : [...rules];
  // Each failing subset runs to the limit on iterations, so that is first lowered to what the goal needs.
  const most = scheduler.iterations;
  scheduler.iterations = 0;
  while (scheduler.iterations < most && !derives(kept)) scheduler.iterations++;
  return shrink(kept, (_, rest) => derives(rest));
}
