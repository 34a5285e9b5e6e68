/**
 * The bounded check proves a rule for all cells at every shape up to a size. At each shape it runs the
 * domain's own evaluator on symbols. For `(ewadd ?x ?y) ==> (ewadd ?y ?x)` at the shape 1×2, both sides
 * come out as `[x0 + y0, x1 + y1]`, and that is the proof. Where the sides come out differently, Z3
 * says whether some cells really make them differ.
 */

import { compareResults, hasValue, refutes } from "../language/comparison.ts";
import type { Domain } from "../language/domain.ts";
import { type Input, valueAt } from "../language/evaluate.ts";
import { type Expr, isLeaf, literalsIn, variablesIn } from "../language/expr.ts";
import { type Instance, sortedRule } from "../language/instances.ts";
import type { Counterexample, Refuter } from "../language/refuter.ts";
import { drawOf } from "../language/shapes/draw.ts";
import { Scalar } from "../language/shapes/scalar.ts";
import type { SmtTerm } from "../smt/smt_term.ts";
import { modelTermValue, REAL } from "../smt/smtlib/types.ts";
import type { Sort } from "../language/sort.ts";
import { UNSURE } from "../language/spec.ts";
import { conjunctsOf } from "../language/truth.ts";
import { Budget } from "../support/budget.ts";
import { Choices } from "../support/choices.ts";
import { Fraction } from "../support/fraction.ts";
import { Polynomial } from "../support/polynomial.ts";
import { Cases, OverBudget, UNDECIDED } from "./cases.ts";
import type { Solver } from "./solver.ts";
import { endedAt, timeAfter, TooSlow } from "./time_limit.ts";

/** Size 1 shows too little: every list of one cell is its own reverse. Sizes beyond the least are tried if they are cheap. */
const SIZES = { least: 2, usual: 3, most: 8 };

/** Steps of work, which take about a third of a microsecond each. */
const WORK = { needed: 24_000_000, further: 1_000_000, evaluation: 4, case: 60, query: 20_000 };

/** The time limit for one size, in the steps of `time_limit.ts`. The work that is counted takes less than one. */
const STEPS_PER_SIZE = 3;

/** After Z3 has given up on so many cases, the others are not searched for a counterexample. */
const MOST_UNKNOWN_CASES = 3;

/** A value's shape is the choices that its sort made in drawing it. */
type Shape = readonly number[];

/** What a case chose for each variable, its shape first. */
type Chosen = number[][];

/** A literal such as a stride or a limit shows its effect only in a shape that is as long. */
function leastSize(domain: Domain, instance: Instance): number {
  const lengths = literalsIn(instance.parts).flatMap(({ sort, value }) =>
    sort.spec.draw && typeof value === "number" ? [value] : []
  );
  return Math.max(
    SIZES.least,
    domain.spec.leastSize?.(sortedRule(domain, instance)) ?? Math.max(...lengths),
  );
}

/** Whether neither random shapes nor the bounded check reach the size that a rule needs. */
export function isOutOfReach(domain: Domain, instance: Instance): boolean {
  return leastSize(domain, instance) > SIZES.most;
}

/** A counterexample, or the largest size at which there is none, or why there is neither. */
export async function checkBounded(
  domain: Domain,
  instance: Instance,
  refuter: Refuter,
  solver: Solver,
  effort = 1,
): Promise<Counterexample | number | string> {
  const needed = leastSize(domain, instance);
  const tooLarge = `the shapes up to size ${needed} are too large to try; a larger --effort may do`;
  if (isOutOfReach(domain, instance)) {
    return `it needs shapes of size ${needed}, which are too large to try`;
  }
  const wanted = Math.min(
    SIZES.most,
    Math.max(SIZES.usual, needed + 1) + Math.floor(Math.log2(Math.max(1, effort))),
  );
  let reached: number | string = tooLarge;
  for (let size = needed; size <= wanted; size++) {
    const budget = new Budget(effort * (size === needed ? WORK.needed : WORK.further * effort));
    const result = await new SizeCheck(domain, instance, size, new Cases(budget), refuter, solver)
      .run(timeAfter(STEPS_PER_SIZE, effort));
    if (typeof result !== "string") return result;
    if (result === "holds") {
      reached = size;
    } else if (result === "nothing fits") {
      reached = `the sides have no values at any shape up to size ${size}`;
    } else {
      const isExplained = typeof reached === "number" || result === "too large";
      return isExplained ? reached : `at size ${size}, ${result}`;
    }
  }
  return reached;
}

type Result =
  | Counterexample
  | "holds"
  | "nothing fits"
  | "too large"
  | "the evaluator or the solver left a case open";

class SizeCheck {
  /** For each variable, the subterms and conjuncts that can be evaluated once it and the earlier ones have values. */
  readonly #ready: { left: Expr[]; right: Expr[]; tests: Expr[] }[];
  readonly #shapes = new Map<Sort, Shape[]>();
  #hasFitted = false;
  #isOpen = false;

  constructor(
    private domain: Domain,
    private instance: Instance,
    private size: number,
    private cases: Cases,
    private refuter: Refuter,
    private solver: Solver,
  ) {
    const { lhs, rhs, condition, variables } = instance;
    const strictParts = (term: Expr): Expr[] =>
      isLeaf(term) ? [] : [...term.operator.lazy ? [] : term.args.flatMap(strictParts), term];
    const endingAt = (terms: Expr[], place: number) =>
      terms.filter((term) =>
        Math.max(...variablesIn(term).map((own) => variables.indexOf(own))) === place
      );
    this.#ready = variables.map((_, i) => ({
      left: endingAt(strictParts(lhs), i),
      right: endingAt(strictParts(rhs), i),
      tests: endingAt(conjunctsOf(domain, condition), i),
    }));
  }

  /** `end` is the time at which to give up. */
  async run(end: number): Promise<Result> {
    const failing = this.#failingCases();
    try {
      for (let unknown = 0; unknown < MOST_UNKNOWN_CASES;) {
        if (Date.now() > end) return "too large";
        const { done, value: chosen } = endedAt(end, () => failing.next());
        if (done) break;
        this.cases.spend(WORK.query);
        const { text, cells } = this.cases.query();
        const answer = await this.solver.check(text, cells.length);
        const found = answer.status === "sat" && this.#confirmed(chosen, cells, answer.model);
        if (found) return found;
        this.#isOpen ||= answer.status !== "unsat";
        if (answer.status === "unknown") unknown++;
      }
    } catch (error) {
      const limits = [OverBudget, Polynomial.TooLarge, TooSlow];
      if (limits.some((limit) => error instanceof limit)) return "too large";
      throw error;
    }
    return this.#isOpen
      ? "the evaluator or the solver left a case open"
      : this.#hasFitted
      ? "holds"
      : "nothing fits";
  }

  #shapesOf(sort: Sort): Shape[] {
    return this.#shapes.getOrInsertComputed(sort, () => {
      const [choices, shapes] = [new Choices(), [] as Shape[]];
      do {
        const shape: number[] = [];
        const choice = (count: number) => {
          shape.push(choices.choose(count));
          return shape.at(-1)!;
        };
        const cell = () => {
          this.cases.spend(1);
          return Scalar.of(0);
        };
        this.#drawn(sort, choice, cell);
        this.cases.spend(WORK.case);
        shapes.push(shape);
      } while (choices.advance());
      return shapes;
    });
  }

  #drawn(
    { spec }: Sort,
    choice: (count: number) => number,
    cell: (isInteger: boolean) => Scalar,
  ): unknown {
    return spec.draw
      ? spec.draw(drawOf(this.size, choice, cell))
      : spec.values![choice(spec.values!.length)];
  }

  /** A value may go on choosing while it is evaluated, as a function does at each new argument. `chosen` gains those choices. */
  #value(
    place: number,
    chosen: number[],
    cell = (key: string, isInteger: boolean) => this.cases.cell(key, isInteger),
    choose = (count: number) => this.cases.choose(count),
  ): unknown {
    let [choices, cells] = [0, 0];
    const choice = (count: number) => {
      chosen[choices] ??= choose(count);
      return chosen[choices++] % count;
    };
    return this.#drawn(
      this.instance.takes[place],
      choice,
      (isInteger) => cell(`${place} ${cells++}`, isInteger),
    );
  }

  /** Each choice of shapes that the rule may say something about, with its symbolic input. */
  *#fitting(
    shapes: Shape[],
    input: Input,
    has: { left: boolean; right: boolean },
  ): Generator<[Shape[], Input]> {
    const { variables, takes } = this.instance;
    const { agreement } = this.domain;
    const place = shapes.length;
    if (place === variables.length) return yield [shapes, input];
    const { left, right, tests } = this.#ready[place];
    for (const [shape, value] of this.#valuesAt(place, takes[place])) {
      const longer = [...input, value];
      this.cases.spend(WORK.evaluation * (1 + left.length + right.length));
      const mayHave = (term: Expr) =>
        unlessUndecided(() => valueAt(term, variables, longer) !== undefined) !== false;
      const hasLeft = has.left && left.every(mayHave);
      if (!hasLeft && agreement !== "everywhere") continue;
      const hasRight = has.right && right.every(mayHave);
      if (!hasRight && (!hasLeft || agreement === "where-defined")) continue;
      if (
        tests.some((test) =>
          unlessUndecided(() => test.sort.truthOf(valueAt(test, variables, longer))) === false
        )
      ) continue;
      yield* this.#fitting([...shapes, shape], longer, { left: hasLeft, right: hasRight });
    }
  }

  readonly #values: [Shape, unknown][][] = [];

  /** A symbolic value of each shape, shared by all inputs. Inside a case, values are made anew by `#value`. */
  #valuesAt(place: number, sort: Sort): [Shape, unknown][] {
    this.#values[place] ??= this.#shapesOf(sort).map((
      shape,
    ) => [shape, this.#value(place, [...shape])]);
    return this.#values[place];
  }

  #fails(input: Input): boolean {
    const { lhs, rhs, condition, variables } = this.instance;
    this.cases.spend(WORK.case);
    const truth = condition ? condition.sort.truthOf(valueAt(condition, variables, input)) : true;
    if (!truth) return false;
    const [left, right] = [lhs, rhs].map((side) => valueAt(side, variables, input));
    const comparison = compareResults(left, right, lhs.sort);
    const fails = refutes(comparison, this.domain.agreement);
    this.#hasFitted ||= hasValue(left) && hasValue(right);
    this.#isOpen ||= comparison === "unknown" || (fails && truth === UNSURE);
    return fails && truth !== UNSURE;
  }

  /** Each case in which the sides come out differently. It stays open in `cases` until the next is asked for. */
  *#failingCases(): Generator<Chosen, undefined> {
    for (const [shapes, input] of this.#fitting([], [], { left: true, right: true })) {
      if (unlessUndecided(() => this.#fails(input)) === false) continue;
      for (const _ of this.cases.each()) {
        const chosen: Chosen = shapes.map((shape) => [...shape]);
        if (this.#fails(chosen.map((own, place) => this.#value(place, own)))) yield chosen;
      }
    }
  }

  /** A model counts only once the evaluator has found the rule false at its numbers. */
  #confirmed(chosen: Chosen, cells: string[], model: SmtTerm[]): Counterexample | undefined {
    const cell = (key: string, isInteger: boolean) => {
      const { n, d } = modelTermValue(model[cells.indexOf(`${key} ${isInteger}`)] ?? "0", REAL) as
        | Fraction
        | undefined ?? Fraction.ZERO;
      return Scalar.of(n, d);
    };
    return this.refuter.test(this.instance, [
      chosen.map((own, place) => this.#value(place, own, cell, () => 0)),
    ]).counterexample;
  }
}

function unlessUndecided<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error !== UNDECIDED) throw error;
  }
}
