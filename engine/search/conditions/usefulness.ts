/**
 * Tells a repair from a condition that only empties the rule. Each of these makes a false rule true:
 *
 * - `(eq c 1)` for `(srem x c) ==> (and x (sub c 1))` pins a variable.
 * - `(ne (shl x y) 0)` for `(eq (shl x y) 0) ==> (eq x 0)` makes the left side a constant.
 * - `(eq (and c 31) 0)` for `(eq (shl x c) 0) ==> (eq x 0)` makes the shift do nothing.
 */

import { compareResults, hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { type Input, valueAt } from "../../language/evaluate.ts";
import { type Expr, isLiteralVariable, subtermsOf, variablesIn } from "../../language/expr.ts";
import { apply } from "../../language/operator.ts";
import type { LabelledPoints } from "./points.ts";

/** Whether the rule still says something under a condition, given the good points at which that holds. */
export type Usefulness = (admitted: Iterable<Input>) => boolean;

/** The admitted points must show at least `least` different keys. */
interface Demand {
  least: number;
  keysAt(point: Input): unknown[];
}

/** A variable with fewer values than this is pinned: `(ult c 2)` is hardly better than `(eq c 1)`. */
const FEWEST_VALUES = 3;
/** A sort with so few values is a choice, such as a truth value or a kind of join. A condition may make that choice. */
const MOST_CHOICES = 8;
/** At so many values of the variables that a point leaves open, terms are compared. */
const INPUTS = 16;

export function usefulnessOf(domain: Domain, points: LabelledPoints): Usefulness {
  const demands = [...noPins(points), ...varyingLeftSide(domain, points), ...noIdleLiteral(points)]
    .map((demand) => ({ ...demand, known: new Map<Input, unknown[]>() }));
  return (admitted) => {
    let open = demands.map((demand) => ({ ...demand, seen: new Set<unknown>() }));
    for (const point of admitted) {
      for (const { known, keysAt, seen } of open) {
        for (const key of known.getOrInsertComputed(point, keysAt)) seen.add(key);
      }
      open = open.filter(({ seen, least }) => seen.size < least);
      if (open.length === 0) return true;
    }
    return false;
  };
}

function noPins({ variables }: LabelledPoints): Demand[] {
  return variables.flatMap(({ sort }, place) =>
    (sort.spec.values?.length ?? Infinity) <= MOST_CHOICES
      ? []
      : [{ least: FEWEST_VALUES, keysAt: (point: Input) => [sort.key(point[place])] }]
  );
}

function valuesAt({ variables, others, inputs }: LabelledPoints, term: Expr, point: Input) {
  return inputs.inputsAt(point, INPUTS).map((input) =>
    valueAt(term, [...variables, ...others], input)
  );
}

/** Unless the right side is constant anyway, as in `(ult (add x y) x) ==> false`. */
function varyingLeftSide(domain: Domain, points: LabelledPoints): Demand[] {
  const { lhs, rhs } = points.rule;
  const { sort } = lhs;
  const unary = domain.operators.filter(({ takes, gives, evaluate }) =>
    evaluate && takes.length === 1 && takes[0] === sort && gives === sort
  );
  // All empty tables count as one value, whatever their columns. They are the values with a shape that no unary operator changes.
  const isEmpty = (value: unknown) =>
    sort.spec.draw && unary.length > 0 &&
    unary.every((operator) => compareResults(apply(operator, [value]), value, sort) === "equal");
  const keysOf = (side: Expr) => (point: Input) =>
    valuesAt(points, side, point).filter(hasValue).map((value) =>
      isEmpty(value) ? undefined : sort.key(value)
    );
  const rightKeys = new Set(
    [...points.good.slice(0, 64), ...points.bad.slice(0, 64)].flatMap(keysOf(rhs)),
  );
  return rightKeys.size > 1 ? [{ least: 2, keysAt: keysOf(lhs) }] : [];
}

/** For each operator between a literal and another term: whether it changes that term at a point. `(add x c)` does not at c = 0. */
function effectsOf(points: LabelledPoints): ((point: Input) => boolean)[] {
  return subtermsOf(points.rule.lhs.args).flatMap((term) => {
    const operand = term.args.find((arg) =>
      variablesIn(arg).some((x) => points.others.includes(x))
    );
    if (
      term.args.length !== 2 || !term.args.some(isLiteralVariable) || operand?.sort !== term.sort
    ) return [];
    return (point: Input) => {
      const before = valuesAt(points, operand, point);
      return valuesAt(points, term, point)
        .some((after, i) => compareResults(after, before[i], term.sort) !== "equal");
    };
  });
}

function noIdleLiteral(points: LabelledPoints): Demand[] {
  return effectsOf(points).map((hasEffect) => ({
    least: 1,
    keysAt: (point) => hasEffect(point) ? [true] : [],
  }));
}

/**
 * The place of a literal that a condition leaves only the example's value, or −1. Points at which another
 * literal does nothing are not counted: `d = -1 or c = 0` pins `d` in a rule about `(add x c)`.
 */
export function pinnedLiteral(points: LabelledPoints, condition: Expr): number {
  const example = points.example!.point;
  const effects = effectsOf(points).filter((hasEffect) => hasEffect(example));
  const admitted = points.admitted(condition);
  return points.variables.findIndex(({ sort }, i) =>
    !admitted.some((point) =>
      sort.key(point[i]) !== sort.key(example[i]) && effects.every((hasEffect) => hasEffect(point))
    )
  );
}
