/** Decides whether rules are valid, by the cheapest means that can. */

import { timed } from "../storage/profile.ts";
import type { Domain } from "./domain.ts";
import { type Input, inputCount, product, sampleInputs } from "./inputs.ts";
import type { Rule } from "./rule.ts";
import { counterexampleQuery } from "./smt.ts";
import { Solver } from "./solver.ts";
import { followsFromTrusted } from "./trusted.ts";

export interface Counterexample {
  status: "invalid";
  /** The value of each variable. */
  witness: Record<string, string>;
  /** The values of the sides there; `null` is undefined. */
  values: [lhs: string | null, rhs: string | null];
}

export type Verdict =
  | { status: "valid"; how: "exhaustive" | "smt" | "normal-form" | "derived" }
  | Counterexample
  /** `tested` means that the domain offers no proof, and that no test failed. */
  | { status: "unknown"; why: string; tested?: boolean };

/** Up to this many inputs, trying them all is faster than asking Z3. */
const FEW_INPUTS = 2 ** 12;
const MOST_INPUTS = 2 ** 24;

export class Validator implements Disposable {
  /** The inputs that have refuted a rule so far. */
  readonly counterexamples: Input[] = [];
  readonly #settled = new Map<string, Verdict>();
  readonly #inputs = new Map<number, Input[]>();
  #solver?: Solver;

  /** With `derived`, the rules to come are known to follow from the domain's trusted ones. */
  constructor(private domain: Domain, private derived = false) {}

  async validate(rule: Rule): Promise<Verdict> {
    const verdict = this.#settled.get(rule.equation) ?? await this.#decide(rule);
    // A witness names variables, which the reverse rule may call otherwise.
    if (verdict.status !== "invalid") this.#settled.set(rule.equation, verdict);
    return verdict;
  }

  /** Looks for a counterexample among the sample inputs. */
  refute(rule: Rule): Counterexample | undefined {
    return this.#test(rule, this.#samples(rule)).counterexample;
  }

  /** Tries only the inputs that refuted other rules, which is nearly free. */
  refuteAgain(rule: Rule): Counterexample | undefined {
    const inputs = this.counterexamples.filter(({ length }) => length === rule.variables.length);
    return inputs.length > 0 ? this.#test(rule, inputs).counterexample : undefined;
  }

  async #decide(rule: Rule): Promise<Verdict> {
    const { domain } = this;
    const { smt, prove, fastForwarding, differ } = domain.spec;
    // Approximate values can refute, but never prove.
    const inputs = differ ? Infinity : inputCount(domain, rule.variables.length);
    const evaluable = domain.canEvaluate([rule.lhs, rule.rhs]);
    const { counterexample, defined } = this.#test(rule, evaluable ? this.#samples(rule) : []);
    if (counterexample) return counterexample;
    if (evaluable && !defined && domain.spec.agreement === "where-defined") {
      return { status: "unknown", why: "no input was found at which both sides are defined" };
    }

    let verdict: Verdict | undefined;
    if (smt && inputs > FEW_INPUTS) verdict = await this.#askSolver(rule);
    if (verdict && verdict.status !== "unknown") return verdict;
    if (evaluable && inputs <= MOST_INPUTS) {
      const all = product(domain.spec.values ?? [], rule.variables.length);
      return this.#test(rule, all).counterexample ?? { status: "valid", how: "exhaustive" };
    }
    if (prove) {
      const proof = timed("solver", () => prove(rule.lhs, rule.rhs));
      if (proof === true) return { status: "valid", how: "normal-form" };
      verdict = { status: "unknown", why: proof };
    } else if (fastForwarding && !fastForwarding.conditional) {
      if (this.derived || followsFromTrusted(domain, rule)) {
        return { status: "valid", how: "derived" };
      }
      verdict = { status: "unknown", why: "not derived from the trusted rules within the limits" };
    }
    // No proof came, so look harder for a counterexample.
    const more = evaluable ? sampleInputs(domain, rule.variables.length, 8192, 4096) : [];
    return this.#test(rule, more).counterexample ?? verdict ?? {
      status: "unknown",
      why: `tested at ${more.length} inputs, but the domain offers no proof`,
      tested: evaluable,
    };
  }

  async #askSolver(rule: Rule): Promise<Verdict> {
    const { domain } = this;
    this.#solver ??= await Solver.open(domain.spec.smt!);
    const answer = this.#solver.check(counterexampleQuery(domain, rule), rule.variables.length);
    if (answer.status === "unsat") return { status: "valid", how: "smt" };
    if (answer.status !== "sat") return { status: "unknown", why: "Z3 gave up within its limit" };
    const input = answer.literals.map((text) => domain.literal(text));
    const confirmed = !input.includes(undefined) && this.#test(rule, [input]).counterexample;
    return confirmed || {
      status: "unknown",
      why: `the evaluator does not confirm Z3's counterexample ${answer.literals.join(", ")}`,
    };
  }

  #samples({ variables: { length } }: Rule): Input[] {
    if (!this.domain.evaluates) return [];
    if (!this.#inputs.has(length)) {
      this.#inputs.set(length, sampleInputs(this.domain, length, 350, 100));
    }
    return this.#inputs.get(length)!;
  }

  /** `defined` says whether both sides had a value at some input. */
  #test(
    rule: Rule,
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

  [Symbol.dispose](): void {
    this.#solver?.[Symbol.dispose]();
    this.#solver = undefined;
  }
}

export function showWitness(witness: Record<string, string>): string {
  return Object.entries(witness).map(([name, value]) => `${name} = ${value}`).join(", ");
}

/** One line on a verdict, without its status. */
export function explainVerdict(verdict: Verdict): string {
  if (verdict.status === "unknown") return verdict.why;
  if (verdict.status === "valid") return HOW[verdict.how];
  const [lhs, rhs] = verdict.values.map((value) => value ?? "undefined");
  const at = showWitness(verdict.witness);
  return `${at && `at ${at} `}the left side is ${lhs} and the right is ${rhs}`;
}

const HOW = {
  "exhaustive": "every input was tried",
  "smt": "Z3 proved it",
  "normal-form": "both sides have one normal form",
  "derived": "it was derived from trusted rules",
};
