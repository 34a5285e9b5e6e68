/**
 * Selection is the paper's "minimize". In go candidates, which are rules that samples suggest, and
 * prior rules. Out comes a small set of proved rules from which the other candidates follow.
 *
 * Candidates are taken best first. Given `(+ ?a 0) ==> ?a` and `(+ (+ ?a 0) 0) ==> ?a`, the first is
 * proved and chosen. An e-graph then derives the second from it, so that one is dropped with no
 * proof. `minimal.ts` goes on to a set from which nothing can be dropped.
 */

import type { Context } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { directions, type Equation, pairUp } from "../../language/terms/equations.ts";
import { atomsOf, isVariable, measure } from "../../language/terms/term.ts";
import { Validator, verdictKey } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { deriveTogether, deriveWith } from "../../rewrite/saturation/derive.ts";
import { Scheduler } from "../../rewrite/saturation/scheduler.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { compareText } from "../../support/collections.ts";
import type { StrategyOptions } from "../options.ts";
import { type Outcome, outcomeOf } from "../outcome.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { PendingProofs } from "./pending_proofs.ts";

/** What selection needs of a validator. */
export interface Judge {
  context: Context;
  validate(rule: Rule): Promise<Verdict>;
  /** Tries a rule at the counterexamples of earlier ones, which is far cheaper than validating it. */
  refuteAgain?(rule: Rule): Verdict | undefined;
}

/** Candidates are derived in batches that share an e-graph. A batch doubles while few new rules turn up. */
const FIRST_BATCH = 8;
const LARGEST_BATCH = 512;
/**
 * A newly chosen rule often makes the rest of its batch redundant. Once so many have been found so, one
 * at a time, the others return to the queue, since deriving them together is cheaper.
 */
const PATIENCE = 4;
/** Before its proof, a candidate gets a small e-graph of its own, in which derivations can go deeper. */
const NODES_ALONE = 2000;
/** The size of the e-graph in which `confirm` derives a candidate again. */
const NODES_TO_CONFIRM = 10_000;

/** Selects with a validator of its own. */
export async function selectProved(
  context: Context,
  given: Iterable<Rule>,
  prior: Iterable<Rule>,
  options: StrategyOptions,
): Promise<Rule[]> {
  using validator = new Validator(context, "search");
  return await select(validator, given, prior, options);
}

export async function select(
  judge: Judge,
  given: Iterable<Rule>,
  prior: Iterable<Rule>,
  options: StrategyOptions,
): Promise<Rule[]> {
  const { domain, allowTested } = judge.context;
  const { keep = () => true, confirm = false, ahead = 0, onOutcome } = options;
  const candidates = [...given].filter((rule) => keep(rule));
  const scheduler = Scheduler.compress({ ...options.limits, ...options.minimizeLimits });
  const chosen: Rule[] = [];
  const queue = rank(domain, pairUp(candidates), options.prefer).reverse();
  const total = queue.length;

  const settle = (equation: Equation, outcome: Omit<Outcome, "rule">) => {
    for (const rule of directions(equation)) onOutcome?.({ rule, ...outcome });
  };
  const pending = new PendingProofs([...prior], {
    validate: (rule) => judge.validate(rule),
    onVerdict(equation, verdict) {
      const { fate } = outcomeOf(equation.rule, verdict, allowTested);
      if (fate === "chosen") chosen.push(...directions(equation));
      settle(equation, { fate, verdict });
      return fate === "chosen";
    },
    onRedundant: (equation) => settle(equation, { fate: "redundant", after: chosen.at(-1) }),
    onReopened: (equation) => queue.push(equation),
  });
  const together = [...new Set([Math.min(1, scheduler.iterations), scheduler.iterations])].map((
    iterations,
  ) => ({ ...scheduler, iterations }));
  const alone = Scheduler.saturating({
    iterations: scheduler.iterations,
    nodes: Math.min(scheduler.nodes, NODES_ALONE),
  });
  const confirming = Scheduler.saturating({ nodes: NODES_TO_CONFIRM });
  /** Drops the candidates that follow from the rules so far. Cheap attempts thin them out first. */
  const dropDerivable = (batch: Equation[], attempts: Scheduler[]): Equation[] => {
    for (const attempt of attempts) {
      if (batch.length === 0) break;
      const [{ rules }, used] = [pending, new Set<Rule>()];
      const goals = batch.map(({ rule }) => rule);
      // In an e-graph of its own, a candidate's condition can be assumed.
      const met = goals.length === 1
        ? [deriveWith(domain, rules, goals[0], attempt, modeFor(batch[0]), used).derived]
        : deriveTogether(domain, rules, goals, attempt, used);
      batch = batch.filter((equation, i) => {
        const derived = met[i] &&
          (!confirm || deriveWith(domain, rules, goals[i], confirming, "lhs-rhs", used).derived);
        if (derived) pending.drop(equation, used);
        return !derived;
      });
    }
    return batch;
  };

  for (let size = FIRST_BATCH; queue.length > 0;) {
    checkpoint(total - queue.length, total);
    const batch = queue.splice(-size).reverse().flatMap((equation) => {
      const standing = verdictGroups(domain, equation).filter((group) => {
        const verdict = judge.refuteAgain?.(group.rule);
        if (verdict) settle(group, { fate: "invalid", verdict });
        return !verdict;
      });
      return standing.length === 2 ? [equation] : standing;
    });
    // A shared e-graph cannot assume one candidate's condition, so those with one skip this step.
    const left = new Set(
      dropDerivable(batch.filter(({ rule }) => rule.condition === undefined), together),
    );
    const survivors = batch.filter((equation) =>
      equation.rule.condition !== undefined || left.has(equation)
    );
    const known = pending.rules.length;
    let misses = 0;
    while (survivors.length > 0 && misses < PATIENCE) {
      const equation = survivors.shift()!;
      if (dropDerivable([equation], [alone]).length === 0) {
        if (pending.rules.length > known) misses++;
        continue;
      }
      for (const group of verdictGroups(domain, equation)) {
        await pending.start(group);
        await pending.closeTo(ahead);
      }
    }
    size = survivors.length > 0
      ? Math.max(FIRST_BATCH, size / 2)
      : Math.min(LARGEST_BATCH, size * 2);
    queue.push(...survivors.reverse());
    if (queue.length === 0) await pending.closeTo(0);
  }
  return chosen;
}

/**
 * From both sides, `(/ (* ?a ?b) ?b) ==> ?a` would derive a rule that brings in such a quotient, though
 * only a condition makes that direction valid. So a conditional rule that grows terms is derived from its left side.
 */
function modeFor({ rule, bidirectional }: Equation): "lhs" | "lhs-rhs" {
  const expands = measure("atoms", rule.rhs) > measure("atoms", rule.lhs);
  return rule.condition !== undefined && !bidirectional && expands ? "lhs" : "lhs-rhs";
}

/** What to validate: the equation once, or each direction if they may differ, as `(/ ?a ?b)` on one side can make them. */
function verdictGroups(domain: Domain, equation: Equation): Equation[] {
  const { rule, bidirectional } = equation;
  if (!bidirectional || verdictKey(domain, rule) === verdictKey(domain, rule.reverse!)) {
    return [equation];
  }
  return directions(equation).map((rule) => ({ rule, bidirectional: false }));
}

/** Best first. Each equation is turned so that its larger side is on the left. */
export function rank(
  domain: Domain,
  equations: Equation[],
  prefer: StrategyOptions["prefer"] = "general",
): Equation[] {
  const constants = new Map<string, boolean>();
  const isConstant = (atom: string) =>
    constants.getOrInsertComputed(atom, () => domain.isConstant(atom));
  const scored = equations.map(({ rule, bidirectional }) => {
    const [left, right] = [atomsOf(rule.lhs), atomsOf(rule.rhs)];
    const fixed = [...left, ...right].filter((atom) => !isVariable(atom));
    const generality = [-rule.variables.length, fixed.filter(isConstant).length];
    const size = [Math.max(left.length, right.length), left.length + right.length];
    const score = prefer === "general" ? [...generality, ...size] : [...size, ...generality];
    score.unshift(rule.condition === undefined ? 0 : 1);
    score.push(new Set(fixed.filter((atom) => !isConstant(atom))).size);
    const turn = bidirectional && left.length < right.length;
    return { rule: turn ? rule.reverse! : rule, bidirectional, score };
  });
  if (prefer === "first") return scored;
  return scored.sort((a, b) => {
    const i = a.score.findIndex((x, i) => x !== b.score[i]);
    return i >= 0 ? a.score[i] - b.score[i] : compareText(a.rule.equation, b.rule.equation);
  });
}
