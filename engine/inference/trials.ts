/** Candidates that count as rules while they are still being proved. */

import { setImmediate } from "node:timers/promises";
import type { Verdict } from "../proving/verdict.ts";
import { directions, type Equation } from "../terms/equations.ts";
import type { PlainRule } from "../terms/plain_rule.ts";

/** A candidate that followed from the rules. `used` has those that matched. */
interface Dropped<R extends PlainRule> {
  equation: Equation<R>;
  used: ReadonlySet<PlainRule>;
}

interface Trial<R extends PlainRule> {
  equation: Equation<R>;
  rules: PlainRule[];
  verdict: Promise<Verdict>;
  /** What was dropped between the start of this trial and the next. */
  dropped: Dropped<R>[];
}

export interface Court<R extends PlainRule> {
  validate(rule: R): Promise<Verdict>;
  /** Takes a verdict, and says whether the rule stays. */
  judged(equation: Equation<R>, verdict: Verdict): boolean;
  redundant(equation: Equation<R>): void;
  /** Takes back a candidate that may have followed only from a rule that did not stay. */
  reopened(equation: Equation<R>): void;
}

/** Verdicts are taken in the order in which they were asked for, so timing changes no result. */
export class Trials<R extends PlainRule> {
  #open: Trial<R>[] = [];

  /** `rules` are the prior ones at first, and then also those that stayed or are on trial. */
  constructor(public rules: PlainRule[], private court: Court<R>) {}

  async start(equation: Equation<R>): Promise<void> {
    const rules = directions(equation);
    this.#open.push({ equation, rules, verdict: this.court.validate(equation.rule), dropped: [] });
    this.rules.push(...rules);
    // A proof goes on only when this thread lets it.
    if (this.#open.length > 1) await setImmediate();
  }

  drop(equation: Equation<R>, used: ReadonlySet<PlainRule>): void {
    if (this.#open.length === 0) this.court.redundant(equation);
    else this.#open.at(-1)!.dropped.push({ equation, used });
  }

  /** Waits for the oldest verdicts until at most so many trials are open. */
  async closeTo(most: number): Promise<void> {
    while (this.#open.length > most) {
      const [first] = this.#open;
      if (!this.court.judged(first.equation, await first.verdict)) this.#withdraw(first.rules);
      this.#open.shift();
      for (const { equation } of first.dropped) this.court.redundant(equation);
    }
  }

  #withdraw(failed: PlainRule[]): void {
    this.rules = this.rules.filter((rule) => !failed.includes(rule));
    for (const trial of this.#open) {
      trial.dropped = trial.dropped.filter(({ equation, used }) => {
        const stands = !failed.some((rule) => used.has(rule));
        if (!stands) this.court.reopened(equation);
        return stands;
      });
    }
  }
}
