/** A fault as users see it. */

import { type Context, withEffort } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { type Leaf, mapLeaves } from "../../language/expr.ts";
import { goalOf, Instance } from "../../language/instances.ts";
import type { Mismatch } from "../../language/programs.ts";
import type { Counterexample } from "../../language/refuter.ts";
import { showTerm } from "../../language/terms/term.ts";
import { Rule } from "../../language/terms/rule.ts";
import { repair } from "../../search/conditions/repair.ts";
import { until } from "../../support/checkpoint.ts";
import type { Fault } from "./faults.ts";
import { type Pattern, writtenPattern } from "./pattern.ts";
import { type Failure, spelled, type Trial } from "./subject.ts";
import { showRanges, splitName } from "./terms/ranges.ts";

interface Finding {
  /** The smallest term that shows it. */
  term: string;
  /** What `--known` takes to accept it. */
  pattern: string;
  /** How many terms showed it. */
  terms: number;
  isKnown: boolean;
  /** The ranges of the term's variables, such as `0 <= x <= 7`. */
  condition?: string;
  native?: Trial["native"];
  /** In an engine: other shrunk terms that are taken for the same fault. */
  relatives?: Relative[];
}

export interface Relative extends Partial<Mismatch> {
  term: string;
  pattern: string;
  script: string;
}

export interface WrongRewrite
  extends Finding, Pick<Counterexample, "witness" | "values" | "script" | "note"> {
  result: string;
  /** The rewrite as a rule, with a condition under which it is proved. */
  repair?: string;
}

export interface FailedRewrite extends Finding {
  reason: string;
  /** The program that an engine failed on. */
  script?: string;
}

/** A program for which an engine's output is wrong. */
export interface WrongOutput extends Finding, Mismatch {
  script: string;
}

export type Report = WrongRewrite | WrongOutput | FailedRewrite;

/** Z3's work on a repair, as a share of the usual. */
const REPAIR_EFFORT = 0.1;

/** A rewrite as a rule, with `?x` for `x`. */
export function ruleOfTrial(domain: Domain, { term, result = term }: Trial): Rule {
  const marked = (leaf: Leaf) =>
    leaf.kind === "variable" ? domain.variable(`?${splitName(leaf)[0]}`, leaf.sort) : leaf;
  return Rule.from(
    goalOf(domain, new Instance(term, result).map((part) => mapLeaves(part, marked))),
  );
}

function showPattern(pattern: Pattern, failure?: Failure): string {
  const written = writtenPattern(pattern);
  return showTerm(failure ? [failure.kind, written] : written);
}

/** A report, with the terms that have shown its fault since it was made. */
export function updated(report: Report, { count, trial, relatives, patterns }: Fault): Report {
  const shown = relatives.map(({ term, run, failure }, i) => (
    {
      term: showTerm(spelled(term)),
      pattern: showPattern(patterns[i + 1], failure),
      script: run!.program.script,
      ...run!.mismatch,
    }
  ));
  return { ...report, terms: count, ...trial.run && { relatives: shown } };
}

export async function reportOf(
  context: Context,
  { trial, patterns, count }: Fault,
  isKnown: boolean,
): Promise<Report> {
  const { domain } = context;
  const { term, result, failure, native, run } = trial;
  const finding = {
    term: showTerm(spelled(term)),
    pattern: showPattern(patterns[0], failure),
    terms: count,
    isKnown,
    condition: showRanges(term),
    native,
  };
  if (failure) {
    return { ...finding, reason: failure.message, ...run && { script: run.program.script } };
  }
  if (run) return { ...finding, script: run.program.script, ...run.mismatch! };

  // `validate` and `repair` know nothing of ranges. The first gives the most readable counterexample.
  const rule = ruleOfTrial(domain, trial);
  // A time-out must not lose the fault.
  const inTime = <T>(work: () => Promise<T>) => until(context.deadline, work);
  const verdict = finding.condition ? undefined : await inTime(() => rule.validate(domain));
  const { witness, values, script, note } = verdict?.status === "invalid"
    ? verdict
    : trial.counterexample!;
  const plain = Object.entries(witness).map(([name, value]) => [
    splitName({ name: name.replace(/^\?/, "") })[0],
    value,
  ]);
  const repaired = verdict && !isKnown
    ? await inTime(() => repair(domain, rule, { ...withEffort(context, REPAIR_EFFORT), verdict }))
    : undefined;
  return {
    ...finding,
    result: showTerm(spelled(result!)),
    witness: Object.fromEntries(plain),
    values,
    script,
    note,
    repair: repaired?.rule.toString(),
  };
}
