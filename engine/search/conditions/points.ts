/**
 * The samples that a condition is fitted to. A point gives a value to each variable that the condition
 * may mention. It is good if the rule holds there for all values of its other variables, and bad if not.
 * For `(urem x c) ==> (and x (sub c 1))` and a condition on `c`, 8 is a good point and 6 a bad one.
 */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { evaluator, holdsAt, type Input } from "../../language/evaluate.ts";
import { type Expr, type Variable, variablesIn } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { TestInputs } from "../generalization/test_inputs.ts";
import { Walk } from "./walk.ts";

/** Each good point is tested at the usual inputs, and one in so many thoroughly. */
const THOROUGH_EVERY = 12;
/** At so many inputs it is checked that a point does not make the left side a constant. */
const VARIETY_INPUTS = 24;
/** After a refutation, so many points near it are labelled, and the first few bad ones lead to more. */
const NEAR_REFUTATION = { points: 48, leading: 8 };

/** What a generalization starts from. */
export interface Example {
  /** The example's own literals. A condition has to hold there. */
  point: Input;
  inputs: TestInputs;
  walk: Walk;
}

export class LabelledPoints {
  good: Input[] = [];
  readonly bad: Input[] = [];
  /** The rule's variables that a point leaves open. */
  readonly others: Variable[];
  readonly inputs: TestInputs;
  #walk?: Walk;
  readonly #isBad: (input: Input) => boolean;
  /** The left side's value at an input, unless the rule claims nothing there. */
  readonly #valueAt: (input: Input) => unknown;
  /** How many values the left side must take at a good point. */
  readonly #leastVariety: number = 1;
  readonly #seen = new Set<string>();
  #lateRefutations = 0;

  /** If the rule has a condition, only inputs that meet it count. */
  constructor(
    private domain: Domain,
    readonly rule: Instance,
    readonly variables: readonly Variable[],
    readonly example?: Example,
  ) {
    const { lhs, rhs, condition, parts } = rule;
    this.others = rule.variables.filter((variable) => !variables.includes(variable));
    const all = [...variables, ...this.others];
    this.inputs = example?.inputs ?? new TestInputs(domain, parts, variables, this.others);
    this.#walk = example?.walk;
    this.#isBad = rule.failure(domain.agreement, all);
    const [left, right] = [evaluator(lhs, all), evaluator(rhs, all)];
    const mayLackRight = domain.agreement === "where-defined";
    this.#valueAt = (input) =>
      holdsAt(condition, all, input) && (!mayLackRight || hasValue(right(input)))
        ? left(input)
        : undefined;
    if (!example) return;
    // `(mul x c)` is constant at c = 0, so that point says nothing, unless the example or the right side is constant too.
    const rightVaries = variablesIn(rhs).some((variable) => this.others.includes(variable));
    if (rightVaries && this.#variety(example.point) > 1) this.#leastVariety = 2;
    this.good.push(example.point);
    this.#seen.add(this.#key(example.point));
  }

  #variety(point: Input): number {
    const values = this.inputs.inputsAt(point, VARIETY_INPUTS).map(this.#valueAt).filter(hasValue);
    return values.length < 2
      ? values.length
      : new Set(values.map((value) => this.rule.lhs.sort.key(value))).size;
  }

  #key(point: Input): string {
    const values = this.variables.map(({ sort }, i) => sort.pack ? point[i] : sort.show(point[i]));
    return values.join("\n");
  }

  /** A point at which the left side has no value is neither good nor bad. */
  label(point: Input): void {
    const key = this.#key(point);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    occasionalCheckpoint();
    const isThorough = this.good.length < THOROUGH_EVERY || this.good.length % THOROUGH_EVERY === 0;
    if (this.inputs.refute(point, this.#isBad, isThorough ? "thorough" : "usual")) {
      this.bad.push(point);
    } else if (this.#variety(point) >= this.#leastVariety) this.good.push(point);
  }

  /** Labels so many points near the good ones. There must be a good one. */
  spread(count: number): void {
    this.#walk ??= new Walk(this.domain, this.variables, this.good[0]);
    for (let i = 0; i < count; i++) this.label(this.#walk.step(this.good));
    this.#relabel();
  }

  /** Tests the good points again, if a new kind of input has joined the usual ones. */
  #relabel(): void {
    const { inputs, example } = this;
    if (inputs.lateRefutations === this.#lateRefutations) return;
    this.#lateRefutations = inputs.lateRefutations;
    const { good = [], bad = [] } = Object.groupBy(
      this.good,
      (point) => point !== example?.point && inputs.refute(point, this.#isBad) ? "bad" : "good",
    );
    this.good = good;
    this.bad.push(...bad);
  }

  /** Takes in a counterexample from a prover. */
  refuted(input: ReadonlyMap<Variable, unknown>): void {
    const point = this.variables.map((variable) => input.get(variable));
    const key = this.#key(point);
    this.good = this.good.filter((other) => this.#key(other) !== key);
    this.#seen.add(key);
    this.bad.push(point);
    // The samples missed a kind of input, and maybe a kind of point: so look for more of both.
    this.inputs.refute(point, this.#isBad, "extra");
    const near: Input[] = [point];
    for (let i = 0; this.#walk && i < NEAR_REFUTATION.points; i++) {
      const [next, before] = [this.#walk.step(near), this.bad.length];
      this.label(next);
      if (this.bad.length > before && i < NEAR_REFUTATION.leading) near.push(next);
    }
    this.#relabel();
  }

  /** The good points at which a condition holds. */
  admitted(condition: Expr | undefined): Input[] {
    return this.good.filter((point) => holdsAt(condition, this.variables, point));
  }
}
