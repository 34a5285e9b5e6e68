/**
 * Checks that a domain's evaluator and its SMT encoding agree, which every proof assumes. If
 * `evaluate` says that `(div 7 2)` is 3, the solver must find that too. A value that is sent to the
 * solver must come back from its model unchanged.
 */

import type { Domain } from "../language/domain.ts";
import type { Input } from "../language/evaluate.ts";
import { applied } from "../language/expr.ts";
import { apply, type NamedOperator } from "../language/operator.ts";
import { sampleInputs, Sampler } from "../language/sampler.ts";
import { modelValue, smtLiteral, SmtScope } from "../smt/encode.ts";
import { printSmt, smt, type SmtTerm } from "../smt/smt_term.ts";
import type { Sort } from "../language/sort.ts";
import { UNSURE } from "../language/spec.ts";
import { showTerm } from "../language/terms/term.ts";
import { InputError } from "../support/errors.ts";
import type { Solver } from "./solver.ts";

/** How many values of a sort go through a model, after its corners. */
const DRAWN_VALUES = 24;

/**
 * A solver computes `(div 7 2)` with other code than it uses for `(div x y)` where x = 7 and y = 2.
 * So many inputs are checked in the second way too.
 */
const SEARCHED_INPUTS = 6;

export function showCall({ name, takes }: NamedOperator, input: Input): string {
  return `(${[showTerm(name), ...input.map((value, i) => takes[i].show(value))].join(" ")})`;
}

/** Each check gives the first problem that it finds. */
export class RoundTrips {
  constructor(private domain: Domain, private solver: Solver) {}

  async checkModels(sort: Sort): Promise<string | undefined> {
    const scope = new SmtScope(this.domain, [this.domain.fresh(0, sort)]);
    for (const [value] of sampleInputs([sort], 64, DRAWN_VALUES)) {
      const answer = await this.solver.check(
        scope.assert(smt`(= v0 ${smtLiteral(sort, value)})`),
        1,
      );
      if (answer.status === "unsat") {
        return `no value of the solver is equal to ${sort.show(value)}`;
      }
      if (answer.status !== "sat") continue;
      const read = modelValue(sort, answer.model[0]);
      // An approximate sort may have values that no model spells, such as π.
      if (read === undefined ? sort.spec.differ : !sort.differ(value, read)) continue;
      const result = read === undefined ? "not read" : `read as ${sort.show(read)}`;
      if (!sort.spec.differ || sort.spelling(value) !== undefined) {
        return `${sort.show(value)} comes back in a model as ${
          printSmt(answer.model[0])
        }, which is ${result}`;
      }
    }
  }

  async checkOperator(operator: NamedOperator, all: Input[]): Promise<string | undefined> {
    const { takes, gives } = operator;
    const isExact = (value: unknown, sort: Sort) =>
      value === undefined ||
      (value !== UNSURE && (!sort.spec.differ || sort.spelling(value) !== undefined));
    const inputs = all.filter((input) =>
      isExact(apply(operator, input), gives) && input.every((value, i) => isExact(value, takes[i]))
    );
    try {
      const searched = new Sampler(1).shuffled(inputs).slice(0, SEARCHED_INPUTS);
      const wrong = await this.#disagreement(operator, inputs) ??
        await this.#searchedDisagreement(operator, searched);
      if (!wrong) return undefined;
      const value = apply(operator, wrong);
      return `${showCall(operator, wrong)} evaluates to ${
        value === undefined ? value : gives.show(value)
      }, but its SMT encoding disagrees`;
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`operator "${operator.name}": ${error.message}`)
        : error;
    }
  }

  /** A scope over an operator's arguments, and a formula in it that says that the result is the evaluator's at an input. */
  #encoded(operator: NamedOperator): [SmtScope, (input: Input) => SmtTerm] {
    const { domain } = this;
    const { name, takes, gives } = operator;
    const variables = takes.map((sort, i) => domain.fresh(i, sort));
    const scope = new SmtScope(domain, variables);
    const { value, defined } = scope.encode(
      takes.length > 0 ? applied(operator, variables) : domain.leaf(domain.label(name, gives)),
    );
    return [scope, (input) => {
      const expected = apply(operator, input);
      return expected === undefined
        ? smt`(not ${defined})`
        : smt`(and ${defined} (= ${value} ${smtLiteral(gives, expected)}))`;
    }];
  }

  /**
   * An encoding may use uninterpreted functions. The evaluator's results then need only be ones
   * that the encoding allows.
   */
  get #isOpen(): boolean {
    return this.domain.encoding!.prelude?.includes("(declare-fun") === true;
  }

  async #disagreement(operator: NamedOperator, inputs: Input[]): Promise<Input | undefined> {
    const [scope, agrees] = this.#encoded(operator);
    const agree = async (some: Input[]) => {
      const all: SmtTerm = ["and", "true", ...some.map((input) => scope.at(input, agrees(input)))];
      const { status } = await this.solver.check(
        [["assert", this.#isOpen ? all : ["not", all]]],
        0,
      );
      return (status === "unsat") !== this.#isOpen;
    };
    if (await agree(inputs)) return undefined;
    for (const input of inputs) if (!await agree([input])) return input;
  }

  async #searchedDisagreement(
    operator: NamedOperator,
    inputs: Input[],
  ): Promise<Input | undefined> {
    const { takes } = operator;
    if (takes.length === 0 || this.#isOpen) return undefined;
    const [scope, agrees] = this.#encoded(operator);
    const cases = inputs.map((input): SmtTerm => [
      "and",
      ...input.map((value, i) => smt`(= ${`v${i}`} ${smtLiteral(takes[i], value)})`),
      ["not", agrees(input)],
    ]);
    const answer = await this.solver.check(scope.assert(["or", "false", ...cases]), takes.length, {
      effort: 1 / 40,
    });
    const input = answer.status === "sat"
      ? answer.model.map((term, i) => modelValue(takes[i], term))
      : [undefined];
    // A model that cannot be read is for `checkModels` to report.
    return input.includes(undefined) ? undefined : input;
  }
}
