/** Looks for inputs at which the sides of a rule differ. */

import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { timed } from "../support/stopwatch.ts";
import { type Goal, partsOf } from "./terms/plain_rule.ts";
import { isVariable } from "./terms/term.ts";
import type { Domain } from "./domain.ts";
import { type Instance, instancesOf, nameOfVariable } from "./instances.ts";
import { type Input, inputsNear, sampleInputs, type SortedInput } from "./sample_inputs.ts";
import { UNSURE } from "./spec.ts";

export interface Counterexample {
  status: "invalid";
  /** The value of each variable. */
  witness: Record<string, string>;
  /** The values of the sides there; `null` is undefined. */
  values: [lhs: string | null, rhs: string | null];
}

/** What trying an instance at some inputs showed. */
export interface TestResult {
  counterexample?: Counterexample;
  /** Whether the condition held at some input. */
  held: boolean;
  /** Whether both sides also had a value there. */
  defined: boolean;
  /** Whether the evaluator could not tell at some input. */
  unsure: boolean;
}

export class Refuter {
  /** The inputs that have refuted a rule so far. */
  readonly counterexamples: SortedInput[] = [];
  /** The one that refuted the last rule, by that rule's explicit variables. */
  lastCounterexample: ReadonlyMap<string, unknown> = new Map();
  readonly #inputs = new Map<string, Input[]>();

  constructor(protected domain: Domain) {}

  /** Looks for a counterexample among the usual samples, and then near the goal's own constants. */
  refute(goal: Goal, { thorough = false } = {}): Counterexample | undefined {
    if (!this.domain.canEvaluate(partsOf(goal))) return undefined;
    return this.#first(goal, (instance) => this.samples(instance)) ??
      (thorough
        ? this.#first(goal, (instance) => inputsNear(this.domain, instance, 300))
        : undefined);
  }

  /** Tries only the inputs that refuted other rules, which is nearly free. */
  refuteAgain(goal: Goal): Counterexample | undefined {
    if (this.counterexamples.length === 0) return undefined;
    return this.#first(goal, ({ takes }) =>
      this.counterexamples
        .filter(({ sorts }) =>
          sorts.length === takes.length && sorts.every((s, i) => s === takes[i])
        )
        .map(({ values }) => values));
  }

  #first(goal: Goal, inputsOf: (instance: Instance) => Input[]): Counterexample | undefined {
    for (const instance of instancesOf(this.domain, goal)) {
      const inputs = inputsOf(instance);
      const found = inputs.length > 0 && this.test(instance, inputs).counterexample;
      if (found) return found;
    }
  }

  samples({ takes }: Instance): Input[] {
    const key = takes.map(({ index }) => index).join();
    if (!this.#inputs.has(key)) this.#inputs.set(key, sampleInputs(takes, 350, 100));
    return this.#inputs.get(key)!;
  }

  test(instance: Instance, inputs: Iterable<Input>): TestResult {
    const { domain } = this;
    const { variables, takes } = instance;
    const [lhs, rhs, condition] = partsOf(instance).map((part) =>
      domain.evaluator(part, variables)
    );
    const sort = domain.sortOf(instance.lhs);
    const result: TestResult = { held: false, defined: false, unsure: false };
    const show = (value: unknown) => value === undefined ? null : sort.show(value);
    return timed("samples", () => {
      for (const input of inputs) {
        occasionalCheckpoint();
        const truth = condition?.(input);
        if (instance.condition !== undefined) {
          result.unsure ||= domain.truthSort!.truthOf(truth) === UNSURE;
        }
        if (instance.condition !== undefined && !domain.truthSort!.isTrue(truth)) continue;
        const [a, b] = [lhs(input), rhs(input)];
        result.held = true;
        if (a === UNSURE || b === UNSURE) result.unsure = true;
        else result.defined ||= a !== undefined && b !== undefined;
        if (!domain.differ(a, b, sort)) continue;
        if (!this.counterexamples.some(({ values }) => values === input)) {
          this.counterexamples.push({ sorts: takes, values: input });
        }
        this.lastCounterexample = new Map(variables.map((variable, i) => [variable, input[i]]));
        const witness = Object.fromEntries(
          variables.map((v, i) => [nameOfVariable(domain, v), takes[i].show(input[i])]),
        );
        return {
          ...result,
          counterexample: { status: "invalid", witness, values: [show(a), show(b)] },
        };
      }
      return result;
    });
  }
}

const refuters = new WeakMap<Domain, Refuter>();

/** An input at which two terms differ, if one of the samples is such. Unknown atoms are variables. */
export function refute(domain: Domain, goal: Goal): Counterexample | undefined {
  if (!refuters.has(domain)) refuters.set(domain, new Refuter(domain));
  const refuter = refuters.get(domain)!;
  refuter.counterexamples.length = 0;
  const found = refuter.refute(goal, { thorough: true });
  const marked = Object.entries(found?.witness ?? {}).map((
    [v, value],
  ) => [isVariable(v) ? v : `?${v}`, value]);
  return found && { ...found, witness: Object.fromEntries(marked) };
}

export function showWitness(witness: Record<string, string>): string {
  return Object.entries(witness).map(([name, value]) => `${name} = ${value}`).join(", ");
}

export function explainCounterexample({ witness, values }: Counterexample): string {
  const [lhs, rhs] = values.map((value) => value ?? "undefined");
  const at = showWitness(witness);
  return `${at && `at ${at} `}the left side is ${lhs} and the right is ${rhs}`;
}
