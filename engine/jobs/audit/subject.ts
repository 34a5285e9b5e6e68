/** The optimizer under audit, with typed terms going in and out, and its answers judged. */

import { readTerm } from "../../formats/read_terms.ts";
import type { Domain } from "../../language/domain.ts";
import type { Input } from "../../language/evaluate.ts";
import {
  type Expr,
  isLeaf,
  labelledTerm,
  literalsIn,
  sameExpr,
  variablesIn,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { type Counterexample, Refuter } from "../../language/refuter.ts";
import { inputsNear, sampleInputs } from "../../language/sampler.ts";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { checkpoint, watching } from "../../support/checkpoint.ts";
import { attempt, InputError, messageOf } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";

/**
 * Gives the rewritten term, or undefined if the term is not for it. A string is parsed. A variable of any
 * sort but the domain's first has that in its name, as in `p:Bool`.
 */
export type Optimizer = (term: Term) => Term | undefined | Promise<Term | undefined>;

/** No audit is possible with this optimizer. */
export class Unusable extends InputError {}

/** What became of a term. It has no `result` if it was declined, or if there was a `failure`. */
export interface Trial {
  term: Expr;
  result?: Expr;
  failure?: string;
  counterexample?: Counterexample;
}

export class Subject {
  readonly #refuter: Refuter;
  readonly #inputs = new Map<string, Input[]>();

  constructor(readonly domain: Domain, private optimizer: Optimizer) {
    this.#refuter = new Refuter(domain);
  }

  /** As the optimizer sees it. */
  spelled(term: Expr): Term {
    if (!isLeaf(term)) return [term.operator.name, ...term.args.map((arg) => this.spelled(arg))];
    return term.kind === "variable" && term.sort.index > 0 ? term.label : term.name;
  }

  async try(terms: readonly Expr[]): Promise<Trial[]> {
    checkpoint();
    const { promise: stopped, reject } = Promise.withResolvers<never>();
    const trials = await watching(
      Promise.race([Promise.all(terms.map((term) => this.#ask(term))), stopped]),
      reject,
    );
    this.#refuter.counterexamples.length = 0;
    return trials.map((trial) => ({
      ...trial,
      counterexample: trial.result && this.#refute(new Instance(trial.term, trial.result)),
    }));
  }

  async #ask(term: Expr): Promise<Trial> {
    let answer: Term | undefined;
    try {
      answer = await this.optimizer(this.spelled(term));
    } catch (error) {
      if (error instanceof Unusable) throw error;
      return { term, failure: messageOf(error) };
    }
    if (answer === undefined) return { term };
    const text = typeof answer === "string" ? answer : showTerm(answer);
    const result = text === showTerm(this.spelled(term))
      ? term
      : attempt(() => this.#read(text, term));
    return result instanceof InputError
      ? { term, failure: `its answer cannot be read: ${result.reason}, in ${text.slice(0, 200)}` }
      : { term, result };
  }

  #read(text: string, term: Expr): Expr {
    const resolved = (text: string) =>
      this.domain.resolve([readTerm(new Source(text), this.domain), labelledTerm(term)])[0];
    const result =
      readings(text).map((one) => attempt(() => resolved(one))).find((one): one is Expr =>
        !(one instanceof InputError)
      ) ?? resolved(text);
    const stray = variablesIn(result).find((variable) => !variablesIn(term).includes(variable));
    if (stray) throw new InputError(`${stray.name} is no variable of the term`);
    return result;
  }

  /** Most rewrites are right, so this has to be quick. */
  #refute(instance: Instance): Counterexample | undefined {
    const { lhs, rhs, takes } = instance;
    if (sameExpr(lhs, rhs)) return undefined;
    if (takes.some(({ spec }) => !spec.literal)) return this.#refuter.refute(instance);
    const usual = this.#inputs.getOrInsertComputed(
      takes.map(({ index }) => index).join(),
      () => sampleInputs(takes, 130, 40),
    );
    const near = literalsIn(instance.parts).length > 0 ? inputsNear(this.domain, instance, 60) : [];
    return this.#refuter.test(instance, [...usual, ...near]).counterexample;
  }
}

const MOST_DIGITS = 6;

/** An answer as it is, and then with some of 0, 1 and -1 as truth values, which is how many optimizers write those. */
function* readings(text: string): Generator<string> {
  const digit = /(?<![^\s(])(0|-?1)(?![^\s)])/g;
  const count = Math.min(MOST_DIGITS, text.match(digit)?.length ?? 0);
  for (let chosen = 0; chosen < 2 ** count; chosen++) {
    let i = 0;
    yield text.replace(digit, (own) => i < count && chosen >> i++ & 1 ? String(own !== "0") : own);
  }
}
