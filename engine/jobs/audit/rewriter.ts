/** An optimizer under audit, with typed terms going in and out, and its answers judged. */

import { readTerm } from "../../formats/read_terms.ts";
import type { Context } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import type { Input } from "../../language/evaluate.ts";
import {
  type Expr,
  labelledTerm,
  literalsIn,
  substitute,
  substitutionOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { type Counterexample, Refuter } from "../../language/refuter.ts";
import { inputsNear, sampleInputs } from "../../language/sampler.ts";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { Validator } from "../../prove/validator.ts";
import { carried } from "../../search/kernels/packed.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import {
  Failure,
  failureOf,
  isChanged,
  spelled,
  type Subject,
  type Trial,
  whenAnswered,
} from "./subject.ts";
import { clamped, clampedValue, unranged, withinRanges, withoutRange } from "./terms/ranges.ts";

/**
 * Gives the rewritten term, or undefined if the term is not for it. A string is parsed, and may go on
 * with the input and the output in the optimizer's own syntax, each after a tab. A variable of any
 * sort but the domain's first has that in its name, as in `p:Bool`.
 */
export type Optimizer = (term: Term) => Term | undefined | Promise<Term | undefined>;

const INPUTS = { corners: 130, drawn: 40, nearLiterals: 60 };

export class Rewriter implements Subject {
  readonly #refuter: Refuter;
  readonly #inputs = new Map<string, Input[]>();

  constructor(readonly domain: Domain, private optimizer: Optimizer) {
    this.#refuter = new Refuter(domain);
  }

  /** The optimizer's answer for each term, tested at sample inputs. */
  async try(terms: readonly Expr[]): Promise<Trial[]> {
    const trials = await whenAnswered(() => terms.map((term) => this.#ask(term)));
    for (const trial of trials.filter(isChanged)) {
      this.#refuter.counterexamples.length = 0;
      trial.counterexample = this.#refute(new Instance(trial.term, trial.result!));
    }
    return trials;
  }

  /** Asks the provers about a rewrite that passed the samples. One that is wrong at a single input shows only here. */
  async prove(context: Context, trial: Trial): Promise<Trial> {
    const instance = new Instance(trial.term, trial.result!);
    const [domain, forSolver] = clamped(this.domain, instance);
    using validator = new Validator({ ...context, domain }, "search");
    const verdict = await validator.validate(forSolver);
    if (verdict.status !== "invalid") return trial;
    if (domain === this.domain) return { ...trial, counterexample: verdict };
    // The solver's values are as they were before clamping.
    const values = validator.inputOf(verdict);
    const input = instance.variables.map((variable) =>
      clampedValue(variable, values.get(carried(variable, domain) as Variable))
    );
    return { ...trial, counterexample: this.#refuter.test(instance, [input]).counterexample };
  }

  async #ask(term: Expr): Promise<Trial> {
    const sent = spelled(term);
    let answer: Term | undefined;
    try {
      answer = await this.optimizer(sent);
    } catch (error) {
      return { term, failure: failureOf(error) };
    }
    if (answer === undefined) return { term };
    const [text, input, output] = typeof answer === "string"
      ? fieldsOf(answer)
      : [showTerm(answer)];
    if (text === "") return { term };
    const native = input === undefined ? undefined : { input, output: output ?? "" };
    const result = text === showTerm(sent) ? term : attempt(() => this.#read(text, term));
    if (!(result instanceof InputError)) return { term, result, native };
    const reason = `its answer cannot be read: ${result.reason}, in ${text.slice(0, 200)}`;
    return { term, failure: new Failure("garbles", reason), native };
  }

  /** An answer may give a variable with its range or without. */
  #read(text: string, term: Expr): Expr {
    const { domain } = this;
    const variables = variablesIn(term);
    const plain = variables.map((variable) => unranged(domain, variable));
    const given = labelledTerm(substitute(term, substitutionOf(variables, plain)));
    const resolved = (one: string) => domain.resolve([readTerm(new Source(one), domain), given])[0];
    const bare = text.replace(/[^\s()]+/g, withoutRange);
    const result = readings(bare).map((one) => attempt(() => resolved(one)))
      .find((one): one is Expr => !(one instanceof InputError)) ?? resolved(bare);
    const stray = variablesIn(result).find((variable) => !plain.includes(variable));
    if (stray) throw new InputError(`${stray.name} is no variable of the term`);
    return substitute(result, substitutionOf(plain, variables));
  }

  /** Most rewrites are right, so this has to be quick. */
  #refute(instance: Instance): Counterexample | undefined {
    const { takes, variables, parts } = instance;
    if (takes.some(({ spec }) => !spec.literal)) return this.#refuter.refute(instance);
    const test = (inputs: Input[]) =>
      this.#refuter.test(instance, inputs.values().map(withinRanges(variables))).counterexample;
    const usual = this.#inputs.getOrInsertComputed(takes.map(({ index }) => index).join(), () => {
      const corners = Math.max(INPUTS.corners, ...takes.map(({ corners }) => 4 * corners.length));
      return sampleInputs(takes, corners, INPUTS.drawn);
    });
    if (literalsIn(parts).length === 0) return test(usual);
    return test(usual) ?? test(inputsNear(this.domain, instance, INPUTS.nearLiterals));
  }
}

/** The term of an answer, and what follows it after tabs. A tab within the term is only a space. */
function fieldsOf(answer: string): [term: string, input?: string, output?: string] {
  if (!answer.includes("\t")) return [answer.trim()];
  const fields = answer.trimEnd().split("\t");
  const isOpen = (text: string) => text.split("(").length > text.split(")").length;
  while (fields.length > 1 && isOpen(fields[0])) fields.splice(0, 2, `${fields[0]} ${fields[1]}`);
  return [fields[0].trim(), fields[1], fields.slice(2).join("\t")];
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
