/** Two validators that take rules in turn, so that two proofs can be under way at once. */

import type { Context } from "../language/context.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Validator } from "./validator.ts";
import type { Verdict } from "./verdict.ts";

/**
 * Each validator gets the same rules in the same order whatever `jobs` is, and so gives the same verdicts.
 * The pair has no `refuteAgain`, since timing decides which counterexamples are known at some moment.
 */
export class ValidatorPair implements Disposable {
  readonly #validators: Validator[];
  readonly #busy: Promise<unknown>[] = [Promise.resolve(), Promise.resolve()];
  #turn = 0;
  #closed = false;

  constructor(readonly context: Context) {
    const purpose = context.allowTested ? "search" : "proof";
    this.#validators = [0, 1].map((i) => new Validator(context, purpose, i % context.jobs));
  }

  validate(rule: Rule): Promise<Verdict> {
    const i = this.#turn;
    this.#turn = 1 - i;
    const verdict = this.#busy[i].then(() => {
      if (this.#closed) throw new Error("nobody waits for this verdict any more");
      return this.#validators[i].validate(rule);
    });
    this.#busy[i] = verdict.catch(() => {});
    return verdict;
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    for (const validator of this.#validators) validator[Symbol.dispose]();
  }
}
