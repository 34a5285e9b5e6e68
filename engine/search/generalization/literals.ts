/**
 * Makes variables of an example's literals, and finds the right side and the condition that go with
 * them. `(udiv x 8) ==> (lshr x 3)` becomes `(udiv x c) ==> (lshr x (ctz c))` if c has one bit set.
 *
 * A point gives each literal of the left side a value, such as c = 16. `Walk` draws points, and
 * `sketch.ts` finds the right side that is true at most of them. A point is good if that rule holds
 * there for every x, and bad if not. The condition has to tell the good points from the bad.
 */

import type { Domain } from "../../language/domain.ts";
import type { Input } from "../../language/evaluate.ts";
import {
  type Expr,
  isLiteral,
  type Literal,
  literalsIn,
  positionsOf,
  subtermAt,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import type { Validator } from "../../prove/validator.ts";
import { Budget } from "../../support/budget.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { sortedBy } from "../../support/collections.ts";
import { type Condition, ENOUGH } from "../conditions/conjunctions.ts";
import { LabelledPoints } from "../conditions/points.ts";
import { type Proved, provedCondition, type SearchLimits } from "../conditions/search.ts";
import type { TestLimits } from "../conditions/test_table.ts";
import { pinnedLiteral } from "../conditions/usefulness.ts";
import { Walk } from "../conditions/walk.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { Sketch, type Slot, type Solutions } from "./sketch.ts";

/** How much searching one example gets. */
export interface Breadth extends SearchLimits, Omit<TestLimits, "budget"> {
  /** How many tests the search for a condition may try, before it leaves out the large ones. */
  tests: number;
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

/** The most atoms of a function of literals on the right side, such as `(sub (shl 1 c) 1)`. */
const FILLER_ATOMS = 5;
/** The most literals that become variables. Over more variables there are too many small terms to search. */
const MOST_SLOTS = 5;
/** Equal literals get different variables if the rule survives this share of the changes to one of them. */
const INDEPENDENT = 0.3;
const CHANGES = 16;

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
  const limits = { ...breadth, budget: new Budget(breadth.tests) };
  for (let retreats = 0; slots.length > 0 && retreats <= breadth.retreats;) {
    const sketch = new Sketch(domain, sides, slots, FILLER_ATOMS);
    const walk = new Walk(domain, sketch.consts, sketch.example);
    const { rhs, solved } = solveHoles(sketch, walk, breadth.solved);
    const example = { point: sketch.example, inputs: sketch.inputs, walk };
    const rule = new Instance(sketch.lhs, rhs);
    const points = new LabelledPoints(domain, rule, sketch.consts, example);
    for (const point of solved) points.label(point);
    points.spread(breadth.labelled);
    const variety = varietyOf(points);
    // A literal that has only one or two values at the good points is part of the rule, and stays.
    if (variety.some((count, i) => count < Math.min(3, valueCount(slots[i])))) {
      const least = Math.min(...variety);
      slots = slots.filter((_, i) => least > 1 ? i !== variety.indexOf(least) : variety[i] > 1);
      continue;
    }
    const accepts = (condition: Condition) =>
      !hasStrayLiteral(domain, condition.term, sketch.lhs) &&
      breadth.accepts?.(condition) !== false;
    const found = await provedCondition(domain, points, validator, { ...limits, accepts });
    // A condition such as `(eq c 1)` leaves a literal one value. That literal is better left in the rule.
    const pinned = found?.term === undefined ? -1 : pinnedLiteral(points, found.term);
    if (found && (pinned < 0 || valueCount(slots[pinned]) <= 2)) return found;
    if (found) {
      slots = slots.toSpliced(pinned, 1);
      continue;
    }
    slots = slots.toSpliced(variety.indexOf(Math.min(...variety)), 1);
    retreats++;
  }
}

/**
 * Whether a condition has a literal that is neither on the left side nor a corner value. It then only says
 * "the right side's 2175 happens to be right", where no function of the left side's literals was found.
 */
function hasStrayLiteral(domain: Domain, condition: Expr, lhs: Expr): boolean {
  const known = [...literalsIn(lhs), ...usualAlphabet(domain).constants];
  return literalsIn(condition).some((literal) =>
    !known.includes(literal) &&
    literal.sort.corners.every((value) => literal.sort.differ(value, literal.value))
  );
}

/** For each literal, how many different values it has at the good points. */
function varietyOf({ variables, good }: LabelledPoints): number[] {
  return variables.map(({ sort }, i) => new Set(good.map((point) => sort.key(point[i]))).size);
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
  let slots = sortedBy(byLiteral, ([literal]) => Number(constants.includes(literal)))
    .slice(0, MOST_SLOTS)
    .map(([literal, paths]): Slot => ({ literal, paths }));
  for (const path of paths) {
    const slot = slots.find(({ paths }) => paths.includes(path));
    if (!slot || slot.paths.length === 1 || slots.length === MOST_SLOTS) continue;
    const rest = { ...slot, paths: slot.paths.filter((other) => other !== path) };
    const split = [...slots.with(slots.indexOf(slot), rest), { ...slot, paths: [path] }];
    const sketch = new Sketch(domain, sides, split, 3);
    const walk = new Walk(domain, sketch.consts, sketch.example);
    const sort = slot.literal.sort;
    const changeLast = () => walk.changed(sketch.example, slots.length);
    const changed = Array.from({ length: CHANGES }, changeLast)
      .filter((point) => sort.differ(point.at(-1), sketch.example.at(-1)));
    const survived = changed.filter((point) => sketch.solve(point)?.valid.length);
    if (survived.length > INDEPENDENT * changed.length) slots = split;
  }
  return sortedBy(slots, (slot) => paths.indexOf(slot.paths[0]));
}

/** The best right side, and the points at which some right side made the rule true. */
function solveHoles(sketch: Sketch, walk: Walk, count: number): { rhs: Expr; solved: Input[] } {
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
  return { rhs: sketch.bestRightSide(solved), solved: points };
}
