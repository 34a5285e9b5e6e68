/**
 * Guesses that two of an engine's shrunk programs show one fault. An engine gives no rewrite to go by, and one
 * fault of its planner shows in many unlike terms. A guess only shortens the report: each relative is listed.
 */

import { applicationsOf } from "../../language/expr.ts";
import { type Pattern, sharedOperators } from "./pattern.ts";
import { kindOf, type Trial } from "./subject.ts";

/** So many operators have to be the same before two terms are taken for one fault. */
const FEWEST_SHARED = 2;

/** Whether a trial has each unusual spelling that a fault's example needs. */
export function hasSpellingsOf(example: Trial, trial: Trial): boolean {
  const { spellings } = trial.run!.program;
  return example.run!.program.spellings.every((one) => spellings.includes(one));
}

/** A limit that is lost shows both in `(limit 2 (distinct (limit 1 r)))` and in `(limit 2 (filter p (limit 1 r)))`. */
export function differsInOneOperator(example: Trial, pattern: Pattern, trial: Trial): boolean {
  const larger = Math.max(applicationsOf(example.term), applicationsOf(trial.term));
  return sharedOperators(pattern, trial.term) >= Math.max(FEWEST_SHARED, larger - 1) &&
    kindOf(example) === kindOf(trial) && hasSpellingsOf(example, trial);
}

/** The same outermost operator with the same wrong output, such as a count of 1 for 0 over any subquery. */
export function hasSameOutput(example: Trial, trial: Trial): boolean {
  const [one, other] = [example.run!.mismatch, trial.run!.mismatch];
  return one !== undefined && one.got === other?.got && one.expected === other.expected &&
    example.term.operator === trial.term.operator && applicationsOf(example.term) > 1;
}
