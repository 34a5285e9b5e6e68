/**
 * An example with its literals taken out. Those of the left side become variables, and those of the
 * right side holes: `(add (add x 3) 4) = (add x 7)` has the sketch `(add (add x c0) c1) = (add x h0)`.
 */

import { termOfBuilt } from "../enumeration/built.ts";
import { stockOf, valuesAt } from "../enumeration/stock.ts";
import { compareResults, hasValue } from "../../language/comparison.ts";
import { isLiteral } from "../../language/computed.ts";
import type { Domain, Evaluator } from "../../language/domain.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import type { Input } from "../../language/sample_inputs.ts";
import { product } from "../../language/signature.ts";
import { distinctBy, highest, sum } from "../../support/collections.ts";
import {
  CONST,
  mapAtoms,
  measure,
  operandsWithin,
  positionsOf,
  replacedAt,
  showTerm,
  subtermAt,
  type Term,
} from "../../language/terms/term.ts";
import { Witnesses } from "./witnesses.ts";

/** A right side with more literals takes those in a part of the left side from there. */
const MOST_FREE_HOLES = 2;
/** How many values of each hole are tried at one point, by the number of holes. */
const MOST_VALUES = [1, 300, 48, 12, 6];
/** How many functions with the example's value are kept for a hole. Truth values match every second one. */
const MOST_FILLERS = 600;

/** A filler's score is the points that it solves, times these: a larger one has to earn its size. */
const DISCOUNT = { operator: 0.88, leaf: 0.98 };

function discountOf(filler: Term): number {
  const operators = measure("lists", filler);
  return DISCOUNT.operator ** operators * DISCOUNT.leaf ** (measure("atoms", filler) - operators);
}

/** The literals of a left side that change together: paths to them, and their atom. */
export interface Slot {
  literal: string;
  paths: number[][];
}

interface Hole {
  variable: string;
  /** The terms over the left side's literals that have its value in the example, simplest first. */
  fillers: { term: Term; evaluate: Evaluator }[];
}

/** What was found at one point: the values of each hole's fillers, and which choices of those make the rule true. */
export interface Solutions {
  /** For each hole and filler, the number of its value; -1 if that was not tried. */
  numbers: number[][];
  valid: number[][];
}

export class Sketch {
  readonly consts: string[];
  readonly others: string[];
  readonly example: Input;
  readonly lhs: Term;
  readonly witnesses: Witnesses;
  readonly #rhs: Term;
  readonly #holes: Hole[] = [];
  readonly #sides: Evaluator[];

  /** The sides are explicit. Literals in no slot stay as they are. */
  constructor(
    private domain: Domain,
    [lhs, rhs]: readonly Term[],
    readonly slots: readonly Slot[],
    atoms: number,
  ) {
    this.consts = slots.map(({ literal }, i) =>
      domain.atom(`?#${i}${CONST}`, domain.sortOf(literal))
    );
    this.others = freeAtomsOf(domain, lhs);
    this.example = slots.map(({ literal }) => domain.constant(literal));
    this.lhs = slots.reduce(
      (term, { paths }, i) =>
        paths.reduce((inner, path) => replacedAt(inner, path, this.consts[i]), term),
      lhs,
    );

    const count = operandsWithin(rhs).filter((part) => isLiteral(domain, part)).length;
    const shared = new Map(
      count <= MOST_FREE_HOLES ? [] : positionsOf(lhs).map((
        path,
      ) => [showTerm(subtermAt(lhs, path)), subtermAt(this.lhs, path)]),
    );
    const stock = count > 0 ? stockOf(domain, this.consts, atoms) : [];
    const values = valuesAt(domain, stock, this.consts, this.example);
    const open = (term: Term): Term => {
      if (typeof term !== "string") {
        return shared.get(showTerm(term)) ?? term.map((item, i) => i === 0 ? item : open(item));
      }
      // A right side that is one truth value is what the rule is about.
      const isVerdict = term === rhs && domain.sortOf(term).spec.values?.length === 2;
      if (!isLiteral(domain, term) || isVerdict || this.#holes.length + 1 >= MOST_VALUES.length) {
        return term;
      }
      const [sort, value] = [domain.sortOf(term), domain.constant(term)];
      const equal = stock.filter((built, i) =>
        built.sort === sort && compareResults(values[i], value, sort) === "equal"
      );
      const terms = distinctBy([term, ...equal.slice(0, MOST_FILLERS).map(termOfBuilt)], showTerm);
      const variable = domain.atom(`?hole${this.#holes.length}`, sort);
      this.#holes.push({
        variable,
        fillers: terms.map((term) => ({ term, evaluate: domain.evaluator(term, this.consts) })),
      });
      return variable;
    };
    this.#rhs = open(rhs);
    const variables = [
      ...this.consts,
      ...this.others,
      ...this.#holes.map(({ variable }) => variable),
    ];
    this.#sides = [this.lhs, this.#rhs].map((side) => domain.evaluator(side, variables));
    this.witnesses = new Witnesses(domain, [this.lhs, this.#rhs], this.consts, this.others);
  }

  get hasHoles(): boolean {
    return this.#holes.length > 0;
  }

  /** Tries the values that the fillers have at a point. Undefined if the left side has no value there. */
  solve(point: Input): Solutions | undefined {
    const { domain } = this;
    const [lhs, rhs] = this.#sides;
    const sort = domain.sortOf(this.lhs);
    const inputs = this.witnesses.inputsAt(point) as unknown[][];
    const expected = inputs.map(lhs);
    if (!expected.some(hasValue)) return undefined;
    const choices: unknown[][] = [];
    const numbers = this.#holes.map(({ variable, fillers }) => {
      const [own, known, values] = [
        domain.sortOf(variable),
        new Map<unknown, number>(),
        [] as unknown[],
      ];
      choices.push(values);
      return fillers.map(({ evaluate }) => {
        const value = evaluate(point);
        if (!hasValue(value)) return -1;
        return known.getOrInsertComputed(own.key(value), () => {
          if (values.length >= MOST_VALUES[this.#holes.length]) return -1;
          values.push(value);
          return values.length - 1;
        });
      });
    });

    const first = this.consts.length + this.others.length;
    // An input that refuted one choice tends to refute the next.
    let last = 0;
    const valid: number[][] = [];
    let thorough = 0;
    for (const choice of product(choices.map((values) => [...values.keys()]))) {
      const fill = (input: unknown[]) => {
        for (let i = 0; i < choice.length; i++) input[first + i] = choices[i][choice[i]];
        return input;
      };
      const failsAt = (row: number) => domain.differ(expected[row], rhs(fill(inputs[row])), sort);
      const row = failsAt(last) ? last : inputs.findIndex((_, row) => failsAt(row));
      if (row >= 0) {
        last = row;
        continue;
      }
      const isBad = (input: Input) =>
        domain.differ(lhs(input), rhs(fill(input as unknown[])), sort);
      // Where the left side is nearly constant most choices pass, so an input that tells joins the others.
      let found: Input | undefined;
      const noting = (input: Input) => {
        found = input;
        return isBad(input);
      };
      if (thorough < 2 && this.witnesses.refute(point, noting, "all")) {
        inputs.push(found as unknown[]);
        expected.push(lhs(found!));
        continue;
      }
      thorough++;
      valid.push(choice);
    }
    return { numbers, valid };
  }

  /** The right side with the fillers that make the rule true at most points; of those, the simplest. */
  bestRightSide(solved: readonly Solutions[]): Term {
    // A point that many choices solve says little of which is right.
    const weights = solved.map(({ valid }) => 1 / Math.sqrt(valid.length));
    let best = [{ chosen: [] as number[], solved }];
    for (const [h, { fillers }] of this.#holes.entries()) {
      const extended = best.flatMap(({ chosen, solved }) => {
        const possible = solved.map(({ valid }) => new Set(valid.map((choice) => choice[h])));
        const scored = fillers.map(({ term }, f) => ({
          chosen: [...chosen, f],
          solved,
          score: sum(solved.map(({ numbers }, p) =>
            possible[p].has(numbers[h][f]) ? weights[p] : 0
          )) * discountOf(term),
        }));
        return highest(scored, 6, ({ score }) => score);
      });
      best = highest(extended, 6, ({ score }) => score).map(({ chosen, solved }) => ({
        chosen,
        solved: solved.map(({ numbers, valid }) => ({
          numbers,
          valid: valid.filter((choice) => choice[h] === numbers[h][chosen[h]]),
        })),
      }));
    }
    const terms = new Map(
      this.#holes.map(({ variable, fillers }, h) => [variable, fillers[best[0].chosen[h]].term]),
    );
    return mapAtoms(this.#rhs, (atom) => terms.get(atom) ?? atom);
  }
}
