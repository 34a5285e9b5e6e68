/** Chooses a small, valid subset of candidates from which the rest follow. */

import { checkpoint } from "./checkpoint.ts";
import { deriveTogether, deriveWith } from "./derive.ts";
import type { Domain } from "./domain.ts";
import { directions, type Equation, pairUp, type Rule } from "./rule.ts";
import { Ruleset } from "./ruleset.ts";
import { type Limits, Scheduler } from "./scheduler.ts";
import { atomsOf, compareText, isVariable } from "./term.ts";
import { Validator, type Verdict } from "./validate.ts";

/** What became of a candidate. */
export interface Outcome {
  rule: Rule;
  fate: "chosen" | "redundant" | "invalid" | "unknown";
  /** Absent for a redundant candidate, which is never validated. */
  verdict?: Verdict;
  /** For a redundant candidate, the last rule chosen before it was dropped, if any was. */
  after?: Rule;
}

export interface MinimizeOptions extends Partial<Limits> {
  /** Which candidates go first: those with most variables, as in the paper, or the smallest. */
  prefer?: "general" | "small";
  /** Also choose rules that passed every test where the domain offers no proof. */
  allowTested?: boolean;
  /**
   * Candidates are tested in batches, where one's terms can help to derive another. By default a
   * candidate is dropped only if it is derivable alone too; `false` skips that, and is much faster.
   */
  confirm?: boolean;
  /** Shares a solver and counterexamples between calls. */
  validator?: Pick<Validator, "validate" | "refuteAgain">;
  onOutcome?(outcome: Outcome): void;
}

const FIRST_BATCH = 8;
const LARGEST_BATCH = 512;
/** After this many of a batch's survivors prove redundant one by one, the rest go back. */
const PATIENCE = 4;
/** The last look at a candidate, alone, is for derivations that are deep but small. */
const NODES_ALONE = 2000;
const NODES_TO_CONFIRM = 10_000;

export async function minimize(
  candidates: Ruleset,
  prior: Iterable<Rule>,
  options: MinimizeOptions,
): Promise<Ruleset> {
  const { domain } = candidates;
  using own = new Validator(domain);
  const { validator = own, confirm = true, onOutcome } = options;
  const scheduler = Scheduler.compress(options);
  const rules = [...prior];
  const chosen: Rule[] = [];
  const queue = rank(domain, pairUp(candidates), options.prefer).reverse();
  const total = queue.length;

  const settle = (equation: Equation, outcome: Omit<Outcome, "rule">) => {
    for (const rule of directions(equation)) onOutcome?.({ rule, ...outcome });
  };
  const together = [...new Set([Math.min(1, scheduler.iterations), scheduler.iterations])].map((
    iterations,
  ) => ({ ...scheduler, iterations }));
  const alone = Scheduler.saturating({
    iterations: scheduler.iterations,
    nodes: Math.min(scheduler.nodes, NODES_ALONE),
  });
  const isDerivable = (rule: Rule) =>
    deriveWith(domain, rules, rule, Scheduler.saturating({ nodes: NODES_TO_CONFIRM })).derived;
  /** Drops the candidates that follow from the rules so far. Cheap attempts thin them out first. */
  const sift = (batch: Equation[], attempts: Scheduler[]): Equation[] => {
    for (const attempt of attempts) {
      if (batch.length === 0) break;
      const derived = deriveTogether(domain, rules, batch.map(({ rule }) => rule), attempt)
        .map((met, i) => met && (!confirm || isDerivable(batch[i].rule)));
      for (const equation of batch.filter((_, i) => derived[i])) {
        settle(equation, { fate: "redundant", after: chosen.at(-1) });
      }
      batch = batch.filter((_, i) => !derived[i]);
    }
    return batch;
  };

  for (let size = FIRST_BATCH; queue.length > 0;) {
    checkpoint(total - queue.length, total);
    const batch = queue.splice(-size).reverse().filter((equation) => {
      const verdict = validator.refuteAgain(equation.rule);
      if (verdict) settle(equation, { fate: "invalid", verdict });
      return !verdict;
    });
    const survivors = sift(batch, together);
    const known = rules.length;
    let misses = 0;
    while (survivors.length > 0 && misses < PATIENCE) {
      const equation = survivors.shift()!;
      if (
        sift([equation], [alone]).length === 0
      ) {
        if (rules.length > known) misses++;
        continue;
      }
      const verdict = await validator.validate(equation.rule);
      const sound = isSound(verdict, options);
      if (sound) {
        chosen.push(...directions(equation));
        rules.push(...directions(equation));
      }
      settle(equation, { fate: sound ? "chosen" : verdict.status as Outcome["fate"], verdict });
    }
    size = survivors.length > 0
      ? Math.max(FIRST_BATCH, size / 2)
      : Math.min(LARGEST_BATCH, size * 2);
    queue.push(...survivors.reverse());
  }
  return new Ruleset(domain, chosen);
}

/**
 * Minimizes rules that have their verdicts already. The false ones are set aside first, so that
 * each is reported as false, even if it would have passed for redundant.
 */
export function minimizeJudged(
  prior: Ruleset,
  verdicts: ReadonlyMap<Rule, Verdict>,
  options: MinimizeOptions,
): Promise<Ruleset> {
  const sound = new Map<string, Verdict>();
  const candidates: Rule[] = [];
  for (const [rule, verdict] of verdicts) {
    if (isSound(verdict, options)) {
      sound.set(rule.equation, verdict);
      candidates.push(rule);
    } else options.onOutcome?.({ rule, fate: verdict.status as Outcome["fate"], verdict });
  }
  const validator = {
    validate: (rule: Rule) => Promise.resolve(sound.get(rule.equation)!),
    refuteAgain: () => undefined,
  };
  return minimize(new Ruleset(prior.domain, candidates), prior, { ...options, validator });
}

export function isSound(verdict: Verdict, { allowTested }: MinimizeOptions): boolean {
  return verdict.status === "valid" ||
    Boolean(allowTested && verdict.status === "unknown" && verdict.tested);
}

/** Best first. Each equation is turned so that its larger side is on the left. */
export function rank(
  domain: Domain,
  equations: Equation[],
  prefer: MinimizeOptions["prefer"] = "general",
): Equation[] {
  const constants = new Map<string, boolean>();
  const isConstant = (atom: string) =>
    constants.get(atom) ?? constants.set(atom, domain.isConstant(atom)).get(atom)!;
  const scored = equations.map(({ rule, bidirectional }) => {
    const [left, right] = [atomsOf(rule.lhs), atomsOf(rule.rhs)];
    const fixed = [...left, ...right].filter((atom) => !isVariable(atom));
    const generality = [-rule.variables.length, fixed.filter(isConstant).length];
    const size = [Math.max(left.length, right.length), left.length + right.length];
    const score = prefer === "general" ? [...generality, ...size] : [...size, ...generality];
    score.push(new Set(fixed.filter((atom) => !isConstant(atom))).size);
    const turn = bidirectional && left.length < right.length;
    return { rule: turn ? rule.reverse! : rule, bidirectional, score };
  });
  return scored.sort((a, b) => {
    const i = a.score.findIndex((x, i) => x !== b.score[i]);
    return i >= 0 ? a.score[i] - b.score[i] : compareText(a.rule.equation, b.rule.equation);
  });
}
