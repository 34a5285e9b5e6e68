/**
 * A sketch is an example with its literals taken out. Those of the left side become variables, and
 * those of the right side holes: `(add (add x 3) 4) = (add x 7)` has the sketch
 * `(add (add x c0) c1) = (add x h0)`.
 *
 * A hole's fillers are the small terms that have its value in the example: `7`, `(add c0 c1)`,
 * `(or c0 c1)` and so on. A point gives the variables other values, say 5 and 1. There the fillers
 * are 7, 6 and 5, and only 6 makes the sides equal. The filler that does so at most points wins.
 */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { type Evaluator, evaluator, type Input } from "../../language/evaluate.ts";
import {
  applicationsOf,
  type Expr,
  isLeaf,
  isLiteral,
  type Literal,
  mapArguments,
  type Position,
  positionsOf,
  replacedAt,
  showExpr,
  substitute,
  substitutionOf,
  subtermAt,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { product } from "../../language/signature.ts";
import { highest, sum } from "../../support/collections.ts";
import { termsWithValue } from "../enumeration/small_terms.ts";
import { TestInputs } from "./test_inputs.ts";

/** With more literals than this on the right, a subterm that the left side has too is copied from there, and gets no holes. */
const MOST_FREE_HOLES = 2;
/** How many values of each hole are tried at one point, by the number of holes. */
const MOST_VALUES = [1, 300, 48, 12, 6];
/** The most fillers of a hole. A hole for `true` would otherwise get every second term. */
const MOST_FILLERS = 600;
/** A filler's score is the points that it solves, times these: a larger one has to earn its size. */
const DISCOUNT = { operator: 0.88, leaf: 0.98 };
/** How many choices of fillers for the first holes are extended to the next. */
const BEAM = 6;
/** At a point, so many solutions are tested thoroughly, and the others at the usual inputs. */
const THOROUGH_SOLUTIONS = 2;

/** The literals of a left side that change together. */
export interface Slot {
  literal: Literal;
  paths: Position[];
}

interface Hole {
  variable: Variable;
  /** Simplest first. */
  fillers: Expr[];
  evaluators: Evaluator[];
}

/** What was found at one point. A hole's different values there are numbered from 0. */
export interface Solutions {
  /** For each hole and filler, the number of its value; -1 if that was not tried. */
  numbers: number[][];
  /** Each choice of one value for each hole that makes the rule true. */
  valid: number[][];
}

export class Sketch {
  /** A variable for each slot. */
  readonly consts: Variable[];
  /** The example's own literals, as a point. */
  readonly example: Input;
  readonly lhs: Expr;
  readonly inputs: TestInputs;
  readonly #holes: Hole[] = [];
  /** The right side, with its holes. */
  readonly #rhs: Expr;
  /** The sides as functions of an input, which has the literals, the other variables, and then the holes. */
  readonly #sides: Evaluator[];

  /** Literals in no slot stay as they are. Fillers have up to so many `atoms`. */
  constructor(
    private domain: Domain,
    example: Instance,
    slots: readonly Slot[],
    private atoms: number,
  ) {
    this.consts = slots.map(({ literal }, i) => domain.fresh(i, literal.sort, true));
    this.example = slots.map(({ literal }) => literal.value);
    this.lhs = example.lhs;
    for (const [i, { paths }] of slots.entries()) {
      for (const path of paths) this.lhs = replacedAt(this.lhs, path, this.consts[i]);
    }
    this.#rhs = this.#withHoles(example);
    const [sides, others] = [[this.lhs, this.#rhs], variablesIn(example.lhs)];
    const variables = [...this.consts, ...others, ...this.#holes.map(({ variable }) => variable)];
    this.#sides = sides.map((side) => evaluator(side, variables));
    this.inputs = new TestInputs(domain, sides, this.consts, others);
  }

  #withHoles({ lhs, rhs }: Instance): Expr {
    // The `true` of `(ult (and x 7) 8) ==> true` is what the rule says, and stays.
    if (isLeaf(rhs) && rhs.sort.spec.values?.length === 2) return rhs;
    const hasMany = subtermsOf(rhs).filter(isLiteral).length > MOST_FREE_HOLES;
    const shared = new Map(
      (hasMany ? positionsOf(lhs) : []).map((
        path,
      ) => [showExpr(subtermAt(lhs, path)), subtermAt(this.lhs, path)]),
    );
    const open = (term: Expr): Expr => {
      if (isLiteral(term) && this.#holes.length + 1 < MOST_VALUES.length) {
        return this.#newHole(term);
      }
      return isLeaf(term) ? term : shared.get(showExpr(term)) ?? mapArguments(term, open);
    };
    return open(rhs);
  }

  #newHole(literal: Literal): Variable {
    const { domain, consts } = this;
    const { value, sort } = literal;
    const equal = termsWithValue(domain, consts, this.atoms, { input: this.example, value, sort });
    const variable = domain.fresh(`hole${this.#holes.length}`, literal.sort);
    const fillers = [...new Set([literal, ...equal.take(MOST_FILLERS)])];
    this.#holes.push({
      variable,
      fillers,
      evaluators: fillers.map((term) => evaluator(term, consts)),
    });
    return variable;
  }

  get hasHoles(): boolean {
    return this.#holes.length > 0;
  }

  /** Tries the values that the fillers have at a point. Undefined if the left side has no value there. */
  solve(point: Input): Solutions | undefined {
    const [left, right] = this.#sides;
    const rowAt = (input: Input) => ({ input: [...input], value: left(input) });
    const rows = this.inputs.inputsAt(point).map(rowAt);
    if (!rows.some(({ value }) => hasValue(value))) return undefined;
    const firstHole = rows[0].input.length;
    const holes = this.#holes.map((hole) => this.#valuesOf(hole, point));
    const valid: number[][] = [];
    for (const choice of product(holes.map(({ values }) => [...values.keys()]))) {
      const values = choice.map((number, h) => holes[h].values[number]);
      const fails = ({ input, value }: (typeof rows)[number]) => {
        for (let h = 0; h < values.length; h++) input[firstHole + h] = values[h];
        return this.domain.differ(value, right(input), this.lhs.sort);
      };
      // `(eq x c)` is false at nearly all inputs, so most choices pass. An input that refutes one is kept for the next.
      const refutes = (input: Input) => {
        const row = rowAt(input);
        const isBad = fails(row);
        if (isBad) rows.unshift(row);
        return isBad;
      };
      if (rows.some(fails)) continue;
      const isThorough = valid.length < THOROUGH_SOLUTIONS;
      if (!isThorough || !this.inputs.refute(point, refutes, "thorough")) valid.push(choice);
    }
    return { numbers: holes.map(({ numbers }) => numbers), valid };
  }

  /** The different values of a hole's fillers, and for each filler the number of its own. */
  #valuesOf(
    { variable: { sort }, evaluators }: Hole,
    point: Input,
  ): { values: unknown[]; numbers: number[] } {
    const values: unknown[] = [];
    const byKey = new Map<unknown, number>();
    const numbers = evaluators.map((filler) => {
      const value = filler(point);
      if (!hasValue(value)) return -1;
      const key = sort.key(value);
      if (!byKey.has(key) && values.length < MOST_VALUES[this.#holes.length]) {
        byKey.set(key, values.length);
        values.push(value);
      }
      return byKey.get(key) ?? -1;
    });
    return { values, numbers };
  }

  /** The right side with the fillers that make the rule true at most points; of those, the simplest. */
  bestRightSide(solved: readonly Solutions[]): Expr {
    // At c0 = 0, `(add c0 c1)`, `(or c0 c1)` and `c1` are all right. A point with many solutions counts for less.
    const weights = solved.map(({ valid }) => 1 / Math.sqrt(valid.length));
    let beam = [{ chosen: [] as Expr[], solved }];
    for (const [h, { fillers }] of this.#holes.entries()) {
      const scored = beam.flatMap((start) => {
        const possible = start.solved.map(({ valid }) => new Set(valid.map((choice) => choice[h])));
        return fillers.map((filler, f) => {
          const points = sum(
            solved.map(({ numbers }, p) => possible[p].has(numbers[h][f]) ? weights[p] : 0),
          );
          return { start, f, score: points * discountOf(filler) };
        });
      });
      beam = highest(scored, BEAM, ({ score }) => score).map(({ start, f }) => ({
        chosen: [...start.chosen, fillers[f]],
        solved: start.solved.map(({ numbers, valid }) => ({
          numbers,
          valid: valid.filter((choice) => choice[h] === numbers[h][f]),
        })),
      }));
    }
    return substitute(
      this.#rhs,
      substitutionOf(this.#holes.map(({ variable }) => variable), beam[0].chosen),
    );
  }
}

function discountOf(filler: Expr): number {
  const operators = applicationsOf(filler);
  return DISCOUNT.operator ** operators * DISCOUNT.leaf ** (filler.atoms - operators);
}
