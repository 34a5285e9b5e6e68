/**
 * Lets selection go on while Z3 works on another thread. A candidate counts as a rule from the start of
 * its proof. If the proof fails, the candidates that were dropped with its help are tried again.
 */

import { setImmediate } from "node:timers/promises";
import { directions, type Equation } from "../../language/terms/equations.ts";
import type { Verdict } from "../../prove/verdict.ts";
import type { Rule } from "../../language/terms/rule.ts";

/** A candidate that followed from the rules. `used` has those that matched. */
interface Dropped {
  equation: Equation;
  used: ReadonlySet<Rule>;
}

interface PendingProof {
  equation: Equation;
  rules: Rule[];
  verdict: Promise<Verdict>;
  /** What was dropped between the start of this proof and the next. */
  dropped: Dropped[];
}

export interface ProofCallbacks {
  validate(rule: Rule): Promise<Verdict>;
  /** Takes a verdict, and says whether the rule stays. */
  onVerdict(equation: Equation, verdict: Verdict): boolean;
  onRedundant(equation: Equation): void;
  /** Takes back a candidate that may have followed only from a rule that did not stay. */
  onReopened(equation: Equation): void;
}

/** Verdicts are taken in the order in which they were asked for, so timing changes no result. */
export class PendingProofs {
  #open: PendingProof[] = [];

  /** `rules` are the prior ones at first, and then also those that are proved or being proved. */
  constructor(public rules: Rule[], private callbacks: ProofCallbacks) {}

  async start(equation: Equation): Promise<void> {
    const rules = directions(equation);
    this.#open.push({
      equation,
      rules,
      verdict: this.callbacks.validate(equation.rule),
      dropped: [],
    });
    this.rules.push(...rules);
    // Z3's answers arrive through the event loop, and a proof may need several.
    if (this.#open.length > 1) await setImmediate();
  }

  drop(equation: Equation, used: ReadonlySet<Rule>): void {
    if (this.#open.length === 0) this.callbacks.onRedundant(equation);
    else this.#open.at(-1)!.dropped.push({ equation, used });
  }

  /** Waits for the oldest verdicts until at most so many proofs are pending. */
  async closeTo(most: number): Promise<void> {
    while (this.#open.length > most) {
      const [first] = this.#open;
      const stays = this.callbacks.onVerdict(first.equation, await first.verdict);
      if (!stays) this.#withdraw(first.rules);
      this.#open.shift();
      for (const { equation } of first.dropped) this.callbacks.onRedundant(equation);
    }
  }

  #withdraw(failed: Rule[]): void {
    this.rules = this.rules.filter((rule) => !failed.includes(rule));
    for (const proof of this.#open) {
      proof.dropped = proof.dropped.filter(({ equation, used }) => {
        const stands = !failed.some((rule) => used.has(rule));
        if (!stands) this.callbacks.onReopened(equation);
        return stands;
      });
    }
  }
}
