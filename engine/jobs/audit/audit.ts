/**
 * `enumo audit` checks an optimizer whose rules we cannot read, by running it. In go a domain and the
 * optimizer. Out come its wrong rewrites, the terms that it crashes or hangs on, and rules that it lacks.
 *
 * `survey.ts` finds out which operators it takes, `terms/` makes terms of those, and `fault_search.ts`
 * sends them. `rewriter.ts` looks for inputs at which a value has changed, `faults.ts` tells which of
 * the wrong terms are one fault, and `missed.ts` comes last. No audit shows that an optimizer is right.
 *
 * For an engine that can only be run, `runner.ts` takes the place of `rewriter.ts`, and judges outputs.
 */

import type { Domain } from "../../language/domain.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import { mapAtoms, type Term } from "../../language/terms/term.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { Ruleset } from "../../paper/ruleset.ts";
import { type RunOptions, Stages } from "../../stages/stages.ts";
import { InputError } from "../../support/errors.ts";
import { FaultSearch, type FaultSearchOptions } from "./fault_search.ts";
import { knownFaults } from "./known.ts";
import { type Missed, MissedRules } from "./missed.ts";
import type { FailedRewrite, WrongOutput, WrongRewrite } from "./report.ts";
import { type Optimizer, Rewriter } from "./rewriter.ts";
import { type Engine, Runner } from "./runner.ts";
import type { Tried } from "./tally.ts";
import { checkRanges, withRangeInName } from "./terms/ranges.ts";

export interface AuditOptions<Wrong = WrongRewrite> extends FaultSearchOptions<Wrong> {
  /** The user's own terms, which are tried first, and learnt from. */
  terms?: readonly Term[];
  /** Terms or patterns of faults that are known, and are to be listed apart. */
  known?: readonly Term[];
  /** `false` skips the search for missed rules. */
  missed?: boolean;
  /** Which missed rules to list; the default is all. */
  keep?(rule: Rule): boolean;
}

/** `Wrong` is `WrongOutput` for an engine. */
export interface AuditResult<Wrong = WrongRewrite> extends Missed {
  wrong: Wrong[];
  failed: FailedRewrite[];
  /** The rules of the `families`, best first. */
  missed: Ruleset;
  tried: Tried;
  /** Why the audit tried too little to mean anything, if it did. */
  shortfall?: string;
  /** Whether the time-out cut the audit short. */
  partial: boolean;
  /** Whether it tried enough, and every fault is a known one. */
  passed: boolean;
}

/** Missed rules get a quarter of the whole time, and so a third of what the faults took; but at least so long. */
const MISSED = { share: 1 / 3, leastMs: 4000 };

/** Looks for an optimizer's wrong rewrites, crashes and missed rewrites, by running it. */
export function audit(
  domain: Domain,
  optimizer: Optimizer,
  options?: AuditOptions & RunOptions,
): Promise<AuditResult>;
/** Looks for an engine's wrong outputs, errors and crashes, by running the domain's programs in it. */
export function audit(
  domain: Domain,
  engine: Engine,
  options?: AuditOptions<WrongOutput> & RunOptions,
): Promise<AuditResult<WrongOutput>>;
export async function audit(
  domain: Domain,
  tested: Optimizer | Engine,
  options: AuditOptions<WrongRewrite | WrongOutput> & RunOptions = {},
): Promise<AuditResult<WrongRewrite | WrongOutput>> {
  if (!domain.evaluates) {
    throw new InputError(`domain ${domain.name} has no evaluator, so no rewrite can be judged`);
  }
  const start = Date.now();
  const stages = new Stages(domain, options);
  const isEngine = typeof tested !== "function";
  if (isEngine && options.ranges) throw new InputError("an engine's programs have no ranges");
  const subject = isEngine ? new Runner(domain, tested) : new Rewriter(domain, tested);
  const own = (options.terms ?? []).map((term) =>
    domain.resolve([mapAtoms(asTerm(term), withRangeInName)])[0]
  );
  own.forEach(checkRanges);
  const known = knownFaults(domain, options.known ?? []);
  const search = new FaultSearch(stages, subject, known, options);
  let missed: Missed = { families: [], unproved: 0 };
  await stages.inTime(async () => {
    const { vocabulary, faults, shrinking } = await search.run(own);
    if (isEngine || options.missed === false) return;
    const deadline = Date.now() + Math.max(MISSED.leastMs, MISSED.share * (Date.now() - start));
    missed = await new MissedRules(stages, subject, vocabulary, faults, options.keep)
      .find(own, shrinking, search.budget, deadline);
  });
  const { rules, partial } = stages.finish(
    new Ruleset(domain, missed.families.flatMap(({ rules }) => rules)),
  );
  const { reports, tally, shortfall } = search;
  return {
    wrong: reports.filter((report) => "result" in report || "got" in report),
    failed: reports.filter((report) => "reason" in report),
    missed: rules,
    ...missed,
    tried: tally.tried,
    shortfall,
    partial,
    passed: !shortfall && reports.every(({ isKnown }) => isKnown),
  };
}
