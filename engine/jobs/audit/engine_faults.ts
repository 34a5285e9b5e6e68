/**
 * Tells an engine's faults apart. An engine gives no rewrite to go by, and one fault of its planner shows
 * in many unlike terms, so some of this is guessing. A guess only shortens the report, since each
 * relative of a fault is listed too.
 */

import { applicationsOf, type Expr } from "../../language/expr.ts";
import { type Fault, Faults, type Match } from "./faults.ts";
import { findPattern } from "./find_pattern.ts";
import { sharedOperators } from "./pattern.ts";
import { alike, isAlike, kindOf, type Trial } from "./subject.ts";
import type { Runner } from "./runner.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

/** So many operators have to be the same before two terms are taken for one fault. */
const FEWEST_SHARED = 2;

export class EngineFaults extends Faults {
  /** `isKnown` says whether the user has accepted the fault that a shrunk trial shows. */
  constructor(
    private runner: Runner,
    vocabulary: Vocabulary,
    private isKnown: (trial: Trial) => boolean,
  ) {
    super(runner, vocabulary);
  }

  /** A wrong output rules out nothing, since the term gets other data and spellings the next time. */
  rulesOut(term: Expr): boolean {
    return this.matches(term).some(({ fault }) =>
      ["crashes", "hangs"].includes(kindOf(fault.trial))
    );
  }

  protected async faultOf(given: Trial): Promise<Fault> {
    const old = this.#oldFaultOf(given);
    if (old) return old;
    const small = await this.shrunk(given);
    // If `(not p)` goes wrong in the ON of a left join, the join may be to blame.
    const [frame] = small.run!.frame ? await alike(this.runner, small, [small.run!.frame]) : [];
    const trial = frame ? await this.shrunk(frame) : small;
    const reached = this.#oldFaultOf(trial);
    if (reached) return reached;

    const { pattern, variants } = await findPattern(
      this.runner,
      this.vocabulary,
      trial,
      (variant) => this.#faultInOperand(variant) !== undefined,
    );
    const least = await this.runner.withLeastData(trial);
    const guess = variants.values().map((variant) => this.#oldFaultOf(variant)).find(Boolean) ??
      this.#faultInOperand(least) ??
      this.all.find((fault) => differsInOneOperator(fault, least) || hasSameOutput(fault, least));
    // No guess may let a new fault pass as a known one.
    const isRelative = guess && this.isKnown(guess.trial) === this.isKnown(least);
    if (isRelative) guess.relatives.push(least);
    const fault = isRelative ? guess : this.addFault(least);
    this.addPattern(fault, pattern);
    return fault;
  }

  /** The fault found so far that a trial shows. An error is told by its words, and any other fault by its pattern. */
  #oldFaultOf(trial: Trial): Fault | undefined {
    const suspects = kindOf(trial) === "refuses"
      ? this.all
      : this.#matchesIn(trial).map(({ fault }) => fault);
    return suspects.find((fault) => isAlike(fault.trial, trial));
  }

  /** A fault in an operand may cause another kind of fault: a wrong 0 gives an error as a divisor. */
  #faultInOperand(trial: Trial): Fault | undefined {
    return this.#matchesIn(trial).find(({ part }) => part !== trial.term)?.fault;
  }

  /** The patterns that are anywhere in a program, if it also has the spellings that their faults need. */
  #matchesIn(trial: Trial): Match[] {
    const matches = [trial.term, trial.run!.frame ?? []].flat().flatMap((one) => this.matches(one));
    return matches.filter(({ fault, part }) =>
      fault.trial.term.sort === part.sort && hasSpellingsOf(fault, trial)
    );
  }
}

/** Whether a trial has each unusual spelling that a fault's example needs. */
function hasSpellingsOf(fault: Fault, trial: Trial): boolean {
  const { spellings } = trial.run!.program;
  return fault.trial.run!.program.spellings.every((one) => spellings.includes(one));
}

/** A limit that is lost shows both in `(limit 2 (distinct (limit 1 r)))` and in `(limit 2 (filter p (limit 1 r)))`. */
function differsInOneOperator(fault: Fault, trial: Trial): boolean {
  const larger = Math.max(applicationsOf(fault.trial.term), applicationsOf(trial.term));
  return sharedOperators(fault.patterns[0], trial.term) >= Math.max(FEWEST_SHARED, larger - 1) &&
    kindOf(fault.trial) === kindOf(trial) && hasSpellingsOf(fault, trial);
}

/** The same outermost operator with the same wrong output, such as a count of 1 for 0 over any subquery. */
function hasSameOutput({ trial: example }: Fault, trial: Trial): boolean {
  const [one, other] = [example.run!.mismatch, trial.run!.mismatch];
  return one !== undefined && one.got === other?.got && one.expected === other.expected &&
    example.term.operator === trial.term.operator && applicationsOf(example.term) > 1;
}
