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
/** For the e-graph in which `confirm` derives a candidate again. */
const CONFIRMING = Scheduler.saturating({ nodes: 10_000 });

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
  return await new Selection(judge, given, prior, options).run();
}

class Selection {
  readonly #domain: Domain;
  readonly #chosen: Rule[] = [];
  /** The candidates that have no fate yet. The best is last. */
  readonly #queue: Equation[];
  readonly #proofs: PendingProofs;
  /** For a batch's e-graph. A run of one iteration comes first, and thins the batch out cheaply. */
  readonly #together: Scheduler[];
  readonly #alone: Scheduler;

  constructor(
    private judge: Judge,
    given: Iterable<Rule>,
    prior: Iterable<Rule>,
    private options: StrategyOptions,
  ) {
    const { domain, allowTested } = judge.context;
    const { keep = () => true, limits, minimizeLimits } = options;
    this.#domain = domain;
    const candidates = [...given].filter((rule) => keep(rule));
    this.#queue = rank(domain, pairUp(candidates), options.prefer).reverse();

    const full = Scheduler.compress({ ...limits, ...minimizeLimits });
    const { iterations, nodes } = full;
    this.#together = iterations > 1 ? [{ ...full, iterations: 1 }, full] : [full];
    this.#alone = Scheduler.saturating({ iterations, nodes: Math.min(nodes, NODES_ALONE) });

    this.#proofs = new PendingProofs([...prior], {
      validate: (rule) => judge.validate(rule),
      onVerdict: (equation, verdict) => {
        const { fate } = outcomeOf(equation.rule, verdict, allowTested);
        if (fate === "chosen") this.#chosen.push(...directions(equation));
        this.#report(equation, { fate, verdict });
        return fate === "chosen";
      },
      onRedundant: (equation) =>
        this.#report(equation, { fate: "redundant", after: this.#chosen.at(-1) }),
      onReopened: (equation) => this.#queue.push(equation),
    });
  }

  async run(): Promise<Rule[]> {
    const queue = this.#queue;
    const total = queue.length;
    for (let size = FIRST_BATCH; queue.length > 0;) {
      checkpoint(total - queue.length, total);
      const batch = queue.splice(-size).reverse().flatMap((one) => this.#unrefuted(one));
      const left = await this.#takeInTurn(this.#underivedTogether(batch));
      size = left.length > 0 ? Math.max(FIRST_BATCH, size / 2) : Math.min(LARGEST_BATCH, size * 2);
      queue.push(...left.reverse());
      if (queue.length === 0) await this.#proofs.closeTo(0);
    }
    return this.#chosen;
  }

  #report(equation: Equation, outcome: Omit<Outcome, "rule">): void {
    for (const rule of directions(equation)) this.options.onOutcome?.({ rule, ...outcome });
  }

  /** What is left of a candidate after the counterexamples of earlier ones. */
  #unrefuted(equation: Equation): Equation[] {
    const standing = verdictGroups(this.#domain, equation).filter((group) => {
      const verdict = this.judge.refuteAgain?.(group.rule);
      if (verdict) this.#report(group, { fate: "invalid", verdict });
      return !verdict;
    });
    return standing.length === 2 ? [equation] : standing;
  }

  /** A shared e-graph cannot assume one candidate's condition, so those with one all stay. */
  #underivedTogether(batch: Equation[]): Equation[] {
    let plain = batch.filter(({ rule }) => rule.condition === undefined);
    for (const scheduler of this.#together) plain = this.#underived(plain, scheduler);
    return batch.filter((one) => one.rule.condition !== undefined || plain.includes(one));
  }

  /** Drops or validates one candidate after the other. Returns those that go back to the queue. */
  async #takeInTurn(candidates: Equation[]): Promise<Equation[]> {
    const known = this.#proofs.rules.length;
    let dropped = 0;
    while (candidates.length > 0 && dropped < PATIENCE) {
      const equation = candidates.shift()!;
      if (this.#underived([equation], this.#alone).length === 0) {
        if (this.#proofs.rules.length > known) dropped++;
        continue;
      }
      for (const group of verdictGroups(this.#domain, equation)) {
        await this.#proofs.start(group);
        await this.#proofs.closeTo(this.options.ahead ?? 0);
      }
    }
    return candidates;
  }

  /** Drops the candidates that follow from the rules so far in one e-graph, and returns the others. */
  #underived(batch: Equation[], scheduler: Scheduler): Equation[] {
    if (batch.length === 0) return batch;
    const { rules } = this.#proofs;
    const used = new Set<Rule>();
    const derives = (goal: Rule, scheduler: Scheduler, mode: "lhs" | "lhs-rhs") =>
      deriveWith(this.#domain, rules, goal, scheduler, mode, { used }).derived;
    const goals = batch.map(({ rule }) => rule);
    // In an e-graph of its own, a candidate's condition can be assumed.
    const met = goals.length === 1
      ? [derives(goals[0], scheduler, modeFor(batch[0]))]
      : deriveTogether(this.#domain, rules, goals, scheduler, used);
    return batch.filter((equation, i) => {
      const derived = met[i] && (!this.options.confirm || derives(goals[i], CONFIRMING, "lhs-rhs"));
      if (derived) this.#proofs.drop(equation, used);
      return !derived;
    });
  }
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
