/** Tells an optimizer's faults apart, by their patterns and by what it rewrites each term to. */

import {
  applied,
  type Expr,
  isLeaf,
  type Position,
  positionsOf,
  replacedAt,
  sameExpr,
  substitute,
  type Substitution,
  subtermAt,
  subtermsOf,
} from "../../language/expr.ts";
import { type Fault, Faults } from "./faults.ts";
import { findPattern, isAsLarge, isSameRewrite } from "./find_pattern.ts";
import { isExact } from "./pattern.ts";
import { alike, isBad, isChanged, kindOf, type Trial } from "./subject.ts";

/** A wrong term is followed through at most so many valid rules. An optimizer may swap operands back and forth. */
const MOST_VALID_STEPS = 4;

export class OptimizerFaults extends Faults {
  rulesOut(term: Expr): boolean {
    return this.matches(term).some(({ fault, pattern }) => fault.trial.failure || isExact(pattern));
  }

  /** Most wrong terms have a known pattern in some part. Asking about those parts at once saves shrinking each term. */
  override async *explain(trials: readonly Trial[]): ReturnType<Faults["explain"]> {
    const suspects = trials.map(({ term, failure }) =>
      failure ? undefined : this.matches(term).find(({ part }) => part !== term)?.part
    );
    const answers = await this.subject.try(suspects.filter((part) => part !== undefined));
    yield* super.explain(trials.map((trial, i) => {
      const part = suspects[i] && answers.shift();
      return part?.counterexample ? part : trial;
    }));
  }

  protected async faultOf(given: Trial, steps = 0): Promise<Fault> {
    const old = this.#oldFaultOf(given);
    if (old) return old;
    const trial = await this.shrunk(given);
    const reached = this.#oldFaultOf(trial);
    if (reached) return reached;

    const { subject, vocabulary } = this;
    const { pattern, variants } = await findPattern(subject, vocabulary, trial);
    const crossed = await alike(subject, trial, this.#crossed(trial));
    let fault = [...crossed, ...variants].values().map((one) => this.#oldFaultOf(one))
      .find(Boolean);
    const next = !fault && steps < MOST_VALID_STEPS && await this.#afterValidStep(trial);
    fault ??= next ? await this.faultOf(next, steps + 1) : this.addFault(trial);
    this.addPattern(fault, pattern);
    return fault;
  }

  /** The fault found so far that a trial shows: a failure anywhere in its term, or a wrong rewrite at its root. */
  #oldFaultOf(trial: Trial): Fault | undefined {
    return this.matches(trial.term).find(({ fault: { trial: example }, part }) => {
      if (kindOf(example) !== kindOf(trial)) return false;
      if (trial.failure) return true;
      // The result says nothing if a variable of the example stands for more here, which may be rewritten too.
      return part === trial.term &&
        (!isAsLarge(trial.term, example.term) || isSameRewrite(example, trial));
    })?.fault;
  }

  /**
   * The term that the faulty rule really met, if a valid rule came first. An optimizer that turns
   * `(sub x 3)` into `(add x -3)`, and gives one wrong result for `(slt (sub x 3) 5)` and
   * `(slt (add x -3) 5)`, has one fault there and not two.
   */
  async #afterValidStep(trial: Trial): Promise<Trial | undefined> {
    const { term, result } = trial;
    if (!result) return undefined;
    const questions = positionsOf(term).filter((path) => !isLeaf(subtermAt(term, path)))
      .flatMap((path) => this.#questionsAbout(term, path));
    const answers = await this.subject.try(questions.map(({ part }) => part));
    const stepped = answers.flatMap((answer, i) => {
      const { path, operands } = questions[i];
      const isValidStep = isChanged(answer) && !isBad(answer);
      return isValidStep ? [replacedAt(term, path, substitute(answer.result!, operands))] : [];
    }).filter((other) => this.vocabulary.allows(other));
    const trials = await alike(this.subject, trial, stepped);
    return trials.find((other) => sameExpr(other.result!, result));
  }

  /** A part as it is, and with variables for its compound operands, which shows the rule for its own operator. */
  #questionsAbout(
    term: Expr,
    path: Position,
  ): { path: Position; part: Expr; operands: Substitution }[] {
    const part = subtermAt(term, path);
    const operands: Substitution = new Map();
    const args = part.args.map((arg) => {
      const [variable] = isLeaf(arg)
        ? []
        : this.vocabulary.unusedIn(term, arg.sort).filter((one) => !operands.has(one));
      if (variable) operands.set(variable, arg);
      return variable ?? arg;
    });
    const parts = operands.size > 0 ? [part, applied(part.operator!, args)] : [part];
    return parts.map((one) => ({ path, part: one, operands }));
  }

  /** The term with an operand from another fault's example. Where both rewrites keep theirs, a rule may ask only that it be compound. */
  #crossed(trial: Trial): Expr[] {
    const keeps = ({ term, result }: Trial, i: number) =>
      !isLeaf(term.args[i]) && result !== undefined &&
      subtermsOf(result).some((part) => sameExpr(part, term.args[i]));
    const { term } = trial;
    const others = this.all.map((fault) => fault.trial)
      .filter((other) => other.term.operator === term.operator);
    return others.flatMap((other) =>
      other.term.args.flatMap((arg, i) =>
        keeps(trial, i) && keeps(other, i) ? [replacedAt(term, [i], arg)] : []
      )
    );
  }
}
