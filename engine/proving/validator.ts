/** Decides whether rules are valid, by the cheapest means that can. */

import type { Domain } from "../language/domain.ts";
import { Refuter } from "../language/refuter.ts";
import { inputCount, product, sampleInputs } from "../language/sample_inputs.ts";
import { counterexampleQuery } from "../language/smt.ts";
import { timed } from "../support/stopwatch.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { Solver } from "./solver.ts";
import { followsFromTrusted } from "./trusted.ts";
import type { Verdict } from "./verdict.ts";

/** Up to this many inputs, trying them all is faster than asking Z3. */
const FEW_INPUTS = 2 ** 12;
const MOST_INPUTS = 2 ** 24;

export class Validator extends Refuter implements Disposable {
  readonly #settled = new Map<string, Verdict>();
  #solver?: Solver;

  /** With `derived`, the rules to come are known to follow from the domain's trusted ones. */
  constructor(domain: Domain, private derived = false) {
    super(domain);
  }

  async validate(rule: PlainRule): Promise<Verdict> {
    const verdict = this.#settled.get(rule.equation) ?? await this.#decide(rule);
    // A witness names variables, which the reverse rule may call otherwise.
    if (verdict.status !== "invalid") this.#settled.set(rule.equation, verdict);
    return verdict;
  }

  async #decide(rule: PlainRule): Promise<Verdict> {
    const { domain } = this;
    const { smt, prove, fastForwarding, differ } = domain.spec;
    // Approximate values can refute, but never prove.
    const inputs = differ ? Infinity : inputCount(domain, rule.variables.length);
    const evaluable = domain.canEvaluate([rule.lhs, rule.rhs]);
    const { counterexample, defined } = this.test(rule, evaluable ? this.samples(rule) : []);
    if (counterexample) return counterexample;
    if (evaluable && !defined && domain.spec.agreement === "where-defined") {
      return { status: "unknown", why: "no input was found at which both sides are defined" };
    }

    let verdict: Verdict | undefined;
    if (smt && inputs > FEW_INPUTS) verdict = await this.#askSolver(rule);
    if (verdict && verdict.status !== "unknown") return verdict;
    if (evaluable && inputs <= MOST_INPUTS) {
      const all = product(domain.spec.values ?? [], rule.variables.length);
      return this.test(rule, all).counterexample ?? { status: "valid", how: "exhaustive" };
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
    return this.test(rule, more).counterexample ?? verdict ?? {
      status: "unknown",
      why: `tested at ${more.length} inputs, but the domain offers no proof`,
      tested: evaluable,
    };
  }

  async #askSolver(rule: PlainRule): Promise<Verdict> {
    const { domain } = this;
    this.#solver ??= await Solver.open(domain.spec.smt!);
    const answer = this.#solver.check(counterexampleQuery(domain, rule), rule.variables.length);
    if (answer.status === "unsat") return { status: "valid", how: "smt" };
    if (answer.status !== "sat") return { status: "unknown", why: "Z3 gave up within its limit" };
    const input = answer.literals.map((text) => domain.literal(text));
    const confirmed = !input.includes(undefined) && this.test(rule, [input]).counterexample;
    return confirmed || {
      status: "unknown",
      why: `the evaluator does not confirm Z3's counterexample ${answer.literals.join(", ")}`,
    };
  }

  [Symbol.dispose](): void {
    this.#solver?.[Symbol.dispose]();
    this.#solver = undefined;
  }
}
