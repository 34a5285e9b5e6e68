/** Looks for inputs at which the sides of a rule differ. */

import { timed } from "../support/stopwatch.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { mapAtoms, type Term, variablesOf } from "../terms/term.ts";
import type { Domain } from "./domain.ts";
import { type Input, sampleInputs } from "./sample_inputs.ts";

export interface Counterexample {
  status: "invalid";
  /** The value of each variable. */
  witness: Record<string, string>;
  /** The values of the sides there; `null` is undefined. */
  values: [lhs: string | null, rhs: string | null];
}

type Claim = Pick<PlainRule, "lhs" | "rhs" | "variables">;

export class Refuter {
  /** The inputs that have refuted a rule so far. */
  readonly counterexamples: Input[] = [];
  readonly #inputs = new Map<number, Input[]>();

  constructor(protected domain: Domain) {}

  /** Looks for a counterexample among the sample inputs. */
  refute(rule: Claim): Counterexample | undefined {
    return this.test(rule, this.samples(rule)).counterexample;
  }

  /** Tries only the inputs that refuted other rules, which is nearly free. */
  refuteAgain(rule: Claim): Counterexample | undefined {
    const inputs = this.counterexamples.filter(({ length }) => length === rule.variables.length);
    return inputs.length > 0 ? this.test(rule, inputs).counterexample : undefined;
  }

  protected samples({ variables: { length } }: Claim): Input[] {
    if (!this.domain.evaluates) return [];
    if (!this.#inputs.has(length)) {
      this.#inputs.set(length, sampleInputs(this.domain, length, 350, 100));
    }
    return this.#inputs.get(length)!;
  }

  /** `defined` says whether both sides had a value at some input. */
  protected test(
    rule: Claim,
    inputs: Iterable<Input>,
  ): { counterexample?: Counterexample; defined: boolean } {
    const { domain } = this;
    const [lhs, rhs] = [rule.lhs, rule.rhs].map((side) => domain.compile(side, rule.variables));
    const show = (value: unknown) => value === undefined ? null : domain.show(value);
    return timed("samples", () => {
      let defined = false;
      for (const input of inputs) {
        const [a, b] = [lhs(input), rhs(input)];
        defined ||= a !== undefined && b !== undefined;
        if (!domain.differ(a, b)) continue;
        if (!this.counterexamples.includes(input)) this.counterexamples.push(input);
        const witness = Object.fromEntries(
          rule.variables.map((v, i) => [v, domain.show(input[i])]),
        );
        return {
          defined,
          counterexample: { status: "invalid", witness, values: [show(a), show(b)] },
        };
      }
      return { defined };
    });
  }
}

export function showWitness(witness: Record<string, string>): string {
  return Object.entries(witness).map(([name, value]) => `${name} = ${value}`).join(", ");
}

export function explainCounterexample({ witness, values }: Counterexample): string {
  const [lhs, rhs] = values.map((value) => value ?? "undefined");
  const at = showWitness(witness);
  return `${at && `at ${at} `}the left side is ${lhs} and the right is ${rhs}`;
}

const refuters = new WeakMap<Domain, Refuter>();

/** An input at which two terms differ, if one of the samples is such. Unknown atoms are variables. */
export function refute(
  domain: Domain,
  { lhs, rhs }: { lhs: Term; rhs: Term },
): Counterexample | undefined {
  if (!domain.canEvaluate([lhs, rhs])) return undefined;
  const isFree = (atom: string) =>
    atom[0] !== "?" && !domain.hasOperator(atom) && !domain.isConstant(atom);
  const [a, b] = [lhs, rhs].map((side) =>
    mapAtoms(side, (atom) => isFree(atom) ? `?${atom}` : atom)
  );
  if (!refuters.has(domain)) refuters.set(domain, new Refuter(domain));
  return refuters.get(domain)!.refute({ lhs: a, rhs: b, variables: variablesOf([a, b]) });
}
