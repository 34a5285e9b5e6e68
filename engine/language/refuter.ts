/** Looks for inputs at which the sides of a rule differ. */

import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { timed } from "../support/stopwatch.ts";
import { compareResults, hasValue, refutes } from "./comparison.ts";
import type { Domain } from "./domain.ts";
import { type Input, valueAt } from "./evaluate.ts";
import type { Variable } from "./expr.ts";
import { type Instance, instancesOf } from "./instances.ts";
import { inputsNear, type SortedInput } from "./sampler.ts";
import { type Agreement, AGREEMENTS, UNSURE } from "./spec.ts";
import type { Goal } from "./terms/rule.ts";
import { isVariable } from "./terms/term.ts";
import { domainInputs } from "./domain_inputs.ts";
import { hasAllTraits } from "./traits.ts";

export interface Counterexample {
  status: "invalid";
  /** The value of each variable. */
  witness: Record<string, string>;
  /** The values of the sides there; `null` is undefined. */
  values: [lhs: string | null, rhs: string | null];
  /** A program that shows it outside Enumo, and what to look for there. */
  script?: string;
  note?: string;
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
  readonly #witnesses = new WeakMap<Counterexample, ReadonlyMap<Variable, unknown>>();

  constructor(protected domain: Domain, private agreement: Agreement = domain.agreement) {}

  /** Looks for a counterexample among the usual samples, and then near the goal's own constants. */
  refute(goal: Goal | Instance, { thorough = false } = {}): Counterexample | undefined {
    const { domain } = this;
    const instances = instancesOf(domain, goal).filter(({ parts }) => domain.canEvaluate(parts));
    return this.#first(instances, (instance) => this.samples(instance)) ??
      (thorough
        ? this.#first(instances, (instance) => inputsNear(domain, instance, 300))
        : undefined);
  }

  /**
   * Tries only the counterexamples of earlier rules. That is cheap, and similar rules often fail
   * there too.
   */
  refuteAgain(goal: Goal): Counterexample | undefined {
    if (this.counterexamples.length === 0) return undefined;
    return this.#first(instancesOf(this.domain, goal), ({ takes }) =>
      this.counterexamples
        .filter(({ sorts }) =>
          sorts.length === takes.length && sorts.every((sort, i) => sort === takes[i])
        )
        .map(({ values }) => values));
  }

  #first(
    instances: Instance[],
    inputsOf: (instance: Instance) => Iterable<Input>,
  ): Counterexample | undefined {
    for (const instance of instances) {
      const { counterexample } = this.test(instance, inputsOf(instance));
      if (counterexample) return counterexample;
    }
  }

  /**
   * A counterexample's `witness` is text. This gives the values themselves, if this refuter found
   * it.
   */
  inputOf(counterexample: Counterexample): ReadonlyMap<Variable, unknown> {
    return this.#witnesses.get(counterexample)!;
  }

  samples(instance: Instance): Iterable<Input> {
    return domainInputs(this.domain).first(instance, this.agreement);
  }

  /**
   * Tries a rule at each input, until one refutes it. `onValues` sees the inputs at which both
   * sides have a value.
   */
  test(instance: Instance, inputs: Iterable<Input>, onValues?: (input: Input) => void): TestResult {
    const { lhs, rhs, condition, variables } = instance;
    const result: TestResult = { held: false, defined: false, unsure: false };
    // A rule's `?r` stands for any term, but a term's `r` is an atom, which has every trait.
    const isOnAtoms = !variables.some(({ isPattern }) => isPattern);
    return timed("samples", () => {
      for (const input of inputs) {
        occasionalCheckpoint();
        if (isOnAtoms && !hasAllTraits(this.domain, variables, input)) continue;
        const truth = condition
          ? condition.sort.truthOf(valueAt(condition, variables, input))
          : true;
        result.unsure ||= truth === UNSURE;
        if (!truth || truth === UNSURE) continue;
        const [left, right] = [valueAt(lhs, variables, input), valueAt(rhs, variables, input)];
        const comparison = compareResults(left, right, lhs.sort);
        result.held = true;
        result.unsure ||= comparison === "unknown";
        if (hasValue(left) && hasValue(right)) {
          result.defined = true;
          onValues?.(input);
        }
        if (refutes(comparison, this.agreement)) {
          return { ...result, counterexample: this.#note(instance, input, left, right) };
        }
      }
      return result;
    });
  }

  #note(
    { lhs, variables, takes }: Instance,
    input: Input,
    left: unknown,
    right: unknown,
  ): Counterexample {
    if (!this.counterexamples.some(({ values }) => values === input)) {
      this.counterexamples.push({ sorts: takes, values: input });
    }
    const show = (value: unknown) => value === undefined ? null : lhs.sort.show(value);
    const found: Counterexample = {
      status: "invalid",
      witness: witnessOf(variables, input),
      values: [show(left), show(right)],
    };
    this.#witnesses.set(found, new Map(variables.map((variable, i) => [variable, input[i]])));
    return found;
  }
}

/** An input at which two terms differ, if one of the samples is such. Unknown atoms are variables. */
export function refute(domain: Domain, goal: Goal): Counterexample | undefined {
  return refuteUnder(domain, goal, domain.agreement);
}

const sharedRefuters = (domain: Domain) =>
  new Map(AGREEMENTS.map((agreement) => [agreement, new Refuter(domain, agreement)]));

export function refuteUnder(
  domain: Domain,
  goal: Goal | Instance,
  agreement: Agreement,
): Counterexample | undefined {
  const refuter = domain.once(sharedRefuters).get(agreement)!;
  refuter.counterexamples.length = 0;
  const found = refuter.refute(goal, { thorough: true });
  const marked = Object.entries(found?.witness ?? {}).map((
    [name, value],
  ) => [isVariable(name) ? name : `?${name}`, value]);
  return found && { ...found, witness: Object.fromEntries(marked) };
}

export function witnessOf(variables: readonly Variable[], input: Input): Record<string, string> {
  return Object.fromEntries(variables.map(({ name, sort }, i) => [name, sort.show(input[i])]));
}

export function showWitness(witness: Record<string, string>): string {
  return Object.entries(witness).map(([name, value]) => `${name} = ${value}`).join(", ");
}

export function explainCounterexample({ witness, values, script, note }: Counterexample): string {
  const [lhs, rhs] = values.map((value) => value ?? "undefined");
  const at = showWitness(witness);
  const difference = `${at && `at ${at} `}the left side is ${lhs} and the right is ${rhs}`;
  return [difference, note, script?.trimEnd()].filter(Boolean).join("\n");
}
