/**
 * Makes variables of an example's literals, and finds the right side and the condition that go with
 * them. `(udiv x 8) ==> (lshr x 3)` becomes `(udiv x c) ==> (lshr x (ctz c))` if c has one bit set.
 *
 * A point gives each literal of the left side a value, such as c = 16. `points.ts` draws points, and
 * `sketch.ts` finds the right side that is true at most of them. A point is good if that rule holds
 * there for every x, and bad if not. The condition has to tell the good points from the bad.
 */

import { hasValue } from "../../language/comparison.ts";
import { computedWithin } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { evaluator, holdsAt, type Input } from "../../language/evaluate.ts";
import {
  type Expr,
  isConstant,
  isLiteral,
  isLiteralVariable,
  leavesOf,
  type Literal,
  positionsOf,
  sortsOf,
  subtermAt,
  symbolsIn,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { goalOf, Instance } from "../../language/instances.ts";
import { Rule } from "../../paper/rule.ts";
import type { Validator } from "../../prove/validator.ts";
import { Budget } from "../../support/budget.ts";
import { checkpoint, occasionalCheckpoint } from "../../support/checkpoint.ts";
import { sortedBy } from "../../support/collections.ts";
import { type Condition, ENOUGH } from "../conditions/conjunctions.ts";
import {
  type ConditionProblem,
  type Proved,
  provedCondition,
  type SearchLimits,
} from "../conditions/search.ts";
import type { Separation, TestLimits } from "../conditions/tests.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { casesOf } from "./cases.ts";
import { Walk } from "./points.ts";
import { Sketch, type Slot, type Solutions } from "./sketch.ts";

/** How much searching one example gets. */
export interface Breadth extends SearchLimits, Omit<TestLimits, "budget"> {
  /** How many tests the search for a condition may try, before it leaves out the large ones. */
  tests: number;
  /** The most atoms of a function of literals on the right side. */
  atoms: number;
  /** At how many points the right side's literals are solved for, and how many the condition is fitted to. */
  solved: number;
  labelled: number;
  /** How many times to start again, with one more literal left as it is. */
  retreats: number;
  /** Whether a variable for a usual constant, such as 0, is worth a longer condition. */
  bold: boolean;
  /** Whether such a constant always stays, if the other literals generalize without it. */
  keepsUsual?: boolean;
}

/** The most literals that become variables. Over more variables there are too many small terms to search. */
const MOST_SLOTS = 5;
/** Equal literals get different variables if the rule survives this share of the changes to one of them. */
const INDEPENDENT = 0.3;
const CHANGES = 16;
/** Each good point is tested at the usual inputs, and one in so many thoroughly. */
const THOROUGH_EVERY = 12;
/** At so many inputs it is checked that a point does not make the left side a constant. */
const VARIETY_INPUTS = 24;

/** The `sides` must be equal. Undefined if nothing is proved with a variable for a literal. */
export async function generalizeLiterals(
  domain: Domain,
  sides: Instance,
  validator: Validator,
  breadth: Breadth,
): Promise<Proved | undefined> {
  const { constants } = usualAlphabet(domain);
  const all = slotsOf(domain, sides);
  const unusual = all.filter(({ literal }) => !constants.includes(literal));
  const attempt = (slots: Slot[], limits: Partial<Breadth> = {}) =>
    generalizeSlots(domain, sides, slots, validator, { ...breadth, ...limits });
  // The 0 of `(eq (lshr x 4) 0)` is part of the rule. A variable in its place would need a long condition.
  const narrow = unusual.length > 0 && unusual.length < all.length && await attempt(unusual);
  if (!narrow) return await attempt(all);
  if (breadth.keepsUsual) return narrow;
  const accepts = (condition: Condition) =>
    breadth.accepts?.(condition) !== false &&
    (condition.conjuncts <= (narrow.conjuncts ?? 0) ||
      (breadth.bold && condition.coverage >= ENOUGH));
  return await attempt(all, { accepts, retreats: 0 }) ?? narrow;
}

async function generalizeSlots(
  domain: Domain,
  sides: Instance,
  slots: Slot[],
  validator: Validator,
  breadth: Breadth,
): Promise<Proved | undefined> {
  const tests = { ...breadth, budget: new Budget(breadth.tests) };
  for (let retreats = 0; slots.length > 0 && retreats <= breadth.retreats;) {
    const sketch = new Sketch(domain, sides, slots, breadth.atoms);
    const walk = new Walk(domain, sketch.consts, sketch.example);
    const { rhs, points } = solveHoles(sketch, walk, breadth.solved);
    const problem = new LiteralProblem(domain, sketch, rhs, walk, points, breadth.labelled);
    const variety = problem.variety();
    // A literal that has only one or two values at the good points is part of the rule, and stays.
    if (variety.some((count, i) => count < Math.min(3, valueCount(slots[i])))) {
      const least = Math.min(...variety);
      slots = slots.filter((_, i) => least > 1 ? i !== variety.indexOf(least) : variety[i] > 1);
      continue;
    }
    const found = await provedCondition(domain, problem, validator, breadth, tests);
    // A condition such as `(eq c 1)` leaves a literal one value. That literal is better left in the rule.
    const pinned = found?.term === undefined ? -1 : problem.variety(found.term).indexOf(1);
    if (found && (pinned < 0 || valueCount(slots[pinned]) <= 2)) return found;
    if (found) {
      slots = slots.toSpliced(pinned, 1);
      continue;
    }
    slots = slots.toSpliced(variety.indexOf(Math.min(...variety)), 1);
    retreats++;
  }
}

function valueCount({ literal }: Slot): number {
  return literal.sort.spec.values?.length ?? Infinity;
}

/** Equal literals share a slot, unless one of them can be changed by itself. */
function slotsOf(domain: Domain, sides: Instance): Slot[] {
  const { lhs } = sides;
  const paths = positionsOf(lhs).filter((path) => isLiteral(subtermAt(lhs, path)));
  const byLiteral = Map.groupBy(paths, (path) => subtermAt(lhs, path) as Literal);
  const { constants } = usualAlphabet(domain);
  // If there are too many, the usual constants are the likeliest to be part of the rule.
  let slots = sortedBy(byLiteral, ([literal]) => Number(constants.includes(literal))).slice(
    0,
    MOST_SLOTS,
  )
    .map(([literal, paths]): Slot => ({ literal, paths }));
  for (const path of paths) {
    const slot = slots.find(({ paths }) => paths.includes(path));
    if (!slot || slot.paths.length === 1 || slots.length === MOST_SLOTS) continue;
    const rest = { ...slot, paths: slot.paths.filter((other) => other !== path) };
    const split = [...slots.with(slots.indexOf(slot), rest), { ...slot, paths: [path] }];
    const sketch = new Sketch(domain, sides, split, 3);
    const walk = new Walk(domain, sketch.consts, sketch.example);
    const sort = slot.literal.sort;
    const changed = Array.from(
      { length: CHANGES },
      () => walk.changed(sketch.example, slots.length),
    )
      .filter((point) => sort.differ(point.at(-1), sketch.example.at(-1)));
    const survived = changed.filter((point) => sketch.solve(point)?.valid.length);
    if (survived.length > INDEPENDENT * changed.length) slots = split;
  }
  return sortedBy(slots, (slot) => paths.indexOf(slot.paths[0]));
}

/** The best right side, and the points at which some right side made the rule true. */
function solveHoles(sketch: Sketch, walk: Walk, count: number): { rhs: Expr; points: Input[] } {
  const points = [sketch.example];
  const solved: Solutions[] = [];
  // Where few points have a solution more are tried, since those cost little.
  for (let i = 0; sketch.hasHoles && i < 4 * count && solved.length < count; i++) {
    checkpoint();
    const point = walk.step(points);
    const solutions = sketch.solve(point);
    if (!solutions?.valid.length) continue;
    solved.push(solutions);
    // Where many values solve the holes, as in `(mul x 0)`, a point is a poor start for the next step.
    if (solutions.valid.length <= 4) points.push(point);
  }
  return { rhs: sketch.bestRightSide(solved), points };
}

/** The points at which a rule is true for all values of its other variables, and those at which it is not. */
class LiteralProblem implements ConditionProblem {
  #good: Input[];
  readonly #bad: Input[] = [];
  readonly #isBad: (input: Input) => boolean;
  /** False where the left side has no value or is a constant, as `(mul x c)` is at c = 0. Such a point is neither good nor bad. */
  readonly #matters: (inputs: Input[]) => boolean;
  readonly #seen = new Set<string>();
  #lateRefutations = 0;

  constructor(
    private domain: Domain,
    private sketch: Sketch,
    private rhs: Expr,
    private walk: Walk,
    points: Input[],
    count: number,
  ) {
    const variables = [...sketch.consts, ...sketch.others];
    const sides = new Instance(sketch.lhs, rhs);
    this.#isBad = sides.failure(domain.agreement, variables);
    const left = evaluator(sketch.lhs, variables);
    const { sort } = sketch.lhs;
    const variety = (inputs: Input[]) =>
      new Set(inputs.map(left).filter(hasValue).map((value) => sort.key(value))).size;
    // A constant left side is fine if the example's was constant too, or if the right side is.
    const varies = !variablesIn(rhs).every(isLiteralVariable) &&
      variety(sketch.inputs.inputsAt(sketch.example, VARIETY_INPUTS)) > 1;
    this.#matters = (inputs) => variety(inputs) > (varies ? 1 : 0);
    this.#good = [sketch.example];
    this.#seen.add(this.#key(sketch.example));
    for (const point of points) this.#label(point);
    for (let i = 0; i < count; i++) this.#label(walk.step(this.#good));
    this.#relabel();
  }

  #key(point: Input): string {
    const sorts = sortsOf(this.sketch.consts);
    return point.map((value, i) => sorts[i].pack ? value : sorts[i].show(value)).join(" ");
  }

  #label(point: Input): void {
    const { inputs } = this.sketch;
    const key = this.#key(point);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    occasionalCheckpoint();
    const isThorough = this.#good.length < THOROUGH_EVERY ||
      this.#good.length % THOROUGH_EVERY === 0;
    if (inputs.refute(point, this.#isBad, isThorough ? "thorough" : "usual")) this.#bad.push(point);
    else if (this.#matters(inputs.inputsAt(point, VARIETY_INPUTS))) this.#good.push(point);
  }

  /** Tests the good points again, if a new kind of input has joined the usual ones. */
  #relabel(): void {
    const { inputs, example } = this.sketch;
    if (inputs.lateRefutations === this.#lateRefutations) return;
    this.#lateRefutations = inputs.lateRefutations;
    const { good = [], bad = [] } = Object.groupBy(
      this.#good,
      (point) => point !== example && inputs.refute(point, this.#isBad) ? "bad" : "good",
    );
    this.#good = good;
    this.#bad.push(...bad);
  }

  /** For each literal, how many different values it has at the good points, or at those where a condition holds. */
  variety(condition?: Expr): number[] {
    const points = this.#good.filter((point) => holdsAt(condition, this.sketch.consts, point));
    return this.sketch.consts.map((variable, i) =>
      new Set(points.map((point) => variable.sort.key(point[i]))).size
    );
  }

  separation(): Separation {
    const { rhs, sketch: { consts, lhs } } = this;
    const literals = leavesOf([lhs, rhs]).filter(isConstant);
    return {
      variables: consts,
      good: this.#good,
      bad: this.#bad,
      anchored: true,
      operands: [...computedWithin(rhs), ...literals],
      cases: casesOf(this.domain, lhs, rhs),
      familiar: symbolsIn([lhs, rhs]),
    };
  }

  ruleUnder(condition: Expr | undefined): Rule {
    return Rule.from(
      goalOf(this.domain, new Instance(this.sketch.lhs, this.rhs, condition)),
    );
  }

  refuted(input: ReadonlyMap<Variable, unknown>): void {
    const { consts, inputs } = this.sketch;
    const point = consts.map((variable) => input.get(variable));
    const key = this.#key(point);
    this.#good = this.#good.filter((other) => this.#key(other) !== key);
    this.#seen.add(key);
    this.#bad.push(point);
    // The samples missed a kind of input, and maybe a kind of point: so look for more of both.
    inputs.refute(point, this.#isBad, "extra");
    const near: Input[] = [point];
    for (let i = 0; i < 48; i++) {
      const [next, before] = [this.walk.step(near), this.#bad.length];
      this.#label(next);
      if (this.#bad.length > before && i < 8) near.push(next);
    }
    this.#relabel();
  }
}
