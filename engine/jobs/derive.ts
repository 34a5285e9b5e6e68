/** `enumo derive` and `enumo prove`: which goals follow from some rules, on all threads. */

import { type Context, contextOf, type Settings } from "../language/context.ts";
import type { DomainRules } from "../language/domain.ts";
import { instancesOf } from "../language/instances.ts";
import { type Counterexample, refute } from "../language/refuter.ts";
import { type Goal, Rule } from "../language/terms/rule.ts";
import { neverHolds, Validator } from "../prove/validator.ts";
import { explain } from "../rewrite/explanations/explain.ts";
import {
  type Derivation,
  deriveChecked,
  type DeriveOptions,
  deriveWith,
  schedulerOf,
} from "../rewrite/saturation/derive.ts";
import { mayAddNoValue } from "../rewrite/saturation/marking.ts";
import { runTasks, type Task } from "../stages/threads.ts";
import { until } from "../support/checkpoint.ts";
import type { ConflictError } from "../support/errors.ts";
import { validateAll } from "./validate.ts";

/** About how many rules can be validated in the time that one failing derivation takes. */
const RULES_PER_FAILURE = 200;
/** Explaining a conflict takes a second run, and one false rule tends to cause every conflict. */
const MOST_CHAINS = 5;
/** After the first conflict, the others are explained only in e-graphs this small. */
const NODES_FOR_MORE_CHAINS = 10_000;

interface Shared {
  rules: Goal[];
  options: DeriveOptions;
  /**
   * Under `where-defined`, the paper derives `(pow 0 ?a) ==> 0` by way of `(log 0)`, which has no value.
   * With this, such a derivation counts too, if the goal is proved valid.
   */
  asInPaper: boolean;
}

async function isValid(context: Context, goal: Goal): Promise<boolean> {
  using validator = new Validator(context, "verify");
  for (const instance of instancesOf(context.domain, goal)) {
    if ((await validator.validate(instance)).status !== "valid") return false;
  }
  return true;
}

export const deriveTask: Task<Shared, Goal, Derivation> = {
  name: "derive",
  start(context, { rules: goals, options, asInPaper }) {
    const { domain } = context;
    const rules = goals.map((goal) => Rule.from(goal));
    const derivesInPaper = (goal: Goal) =>
      asInPaper && domain.agreement === "where-defined" &&
      rules.some((rule) => mayAddNoValue(domain, rule, true)) &&
      deriveWith(domain, rules, goal, schedulerOf(options), options.mode).derived;
    return async (goal) => {
      const result = deriveChecked(domain, rules, goal, options);
      if (result.derived || result.conflict) return result;
      // Only a solver knows that, say, `(udiv x (or y 1))` has a value at every input.
      const lacksOnlyValues = result.stop === "no value" || derivesInPaper(goal);
      return lacksOnlyValues && await isValid(context, goal)
        ? { derived: true, stop: "goal" }
        : result;
    };
  },
};

export async function deriveAll(
  rules: DomainRules,
  goals: Iterable<Goal>,
  options: DeriveOptions & Settings = {},
  asInPaper = false,
): Promise<Derivation[]> {
  const { mode, scheduler, iterations, nodes, matches } = options;
  const shared = {
    rules: [...rules],
    options: { mode, scheduler, iterations, nodes, matches },
    asInPaper,
  };
  const context = contextOf(rules.domain, options);
  const done = await runTasks(context, deriveTask, shared, [...goals]);
  return done.map((result) => result ?? { derived: false, stop: "timeout" });
}

/** What became of one goal of `enumo derive`. */
export interface Attempt {
  /** Absent if the goal is false and was not tried, or if it is vacuous. */
  result?: Derivation;
  counterexample?: Counterexample;
  /** Whether the goal's condition never holds. */
  isVacuous?: boolean;
  /** The result's conflict, with its chain of steps. */
  conflict?: ConflictError;
}

/** Derives each goal, and says why the others fail. `all` has the goals of every shard. */
export async function deriveTargets(
  rules: DomainRules,
  goals: readonly Goal[],
  all: readonly Goal[],
  options: DeriveOptions & Settings,
): Promise<Attempt[]> {
  const { domain } = rules;
  const context = contextOf(domain, options);
  const refuted = new Map<Goal, Counterexample | undefined>();
  const refutation = (goal: Goal) => refuted.getOrInsertComputed(goal, () => refute(domain, goal));
  // Valid rules on total operators never derive a false goal, which would only run into the limits.
  const skipsFalse = !domain.operators.some((operator) => domain.isPartial(operator)) &&
    rules.size < all.filter(refutation).length * RULES_PER_FAILURE &&
    (await validateAll(domain, rules, context)).every(({ status }) => status === "valid");
  const tried = goals.filter((goal) => !(skipsFalse && refutation(goal)));
  const derivations = await deriveAll(rules, tried, { ...options, ...context }, true);
  const results = new Map(tried.map((goal, i) => [goal, derivations[i]]));

  let conflicts = 0;
  return await Array.fromAsync(goals, async (goal): Promise<Attempt> => {
    const result = results.get(goal);
    const counterexample = result?.derived ? undefined : refutation(goal);
    if (!result?.conflict) return { result, counterexample };
    // Assuming `(< ?a ?a)` merges true and false, through no fault of the rules.
    const { condition } = goal;
    if (
      condition !== undefined && await until(context.deadline, () => neverHolds(domain, condition))
    ) {
      return { counterexample, isVacuous: true };
    }
    conflicts++;
    if (conflicts > MOST_CHAINS) return { result, counterexample };
    const nodes = Math.min(
      schedulerOf(options).nodes,
      conflicts > 1 ? NODES_FOR_MORE_CHAINS : Infinity,
    );
    const explained = await until(
      context.deadline,
      () => explain(rules, goal, { ...options, nodes }),
    );
    return { result, counterexample, conflict: explained?.conflict };
  });
}
