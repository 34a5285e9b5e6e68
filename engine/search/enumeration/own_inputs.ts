/**
 * The inputs of one left side, and the facts that hold at some of them. They show whether a right side
 * agrees with it, and under which fact: `(filter p (join inner q l r))` agrees with
 * `(join inner q (filter p l) r)` at the inputs where `(within p l)` holds.
 */

import { compareResults, hasValue, refutes } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { type Input, valueAt } from "../../language/evaluate.ts";
import {
  applicationsOf,
  type Expr,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { Sampler } from "../../language/sampler.ts";
import { fittingInputs } from "../../language/shapes/fitting.ts";
import { factsAbout } from "../../language/truth.ts";
import { highest } from "../../support/collections.ts";
import { isSetting, type LeftSide } from "./left_sides.ts";

/** A fact holds at only some inputs, so a domain with facts needs more of them. */
const INPUTS = { plain: 24, withFacts: 120 };
/** A term that is built upon must have a value at one of the first so many inputs. */
const FIRST_INPUTS = 16;
/** At so many inputs or more, a right side must have the left side's value. */
const FEWEST_AGREEING = 8;
/** The most facts that one right side is tried under. */
const MOST_FACTS = 2;

interface Fact {
  term: Expr;
  /** Whether it holds, at each input. */
  holds: boolean[];
}

export class OwnInputs {
  readonly #variables: Variable[];
  readonly #inputs: Input[];
  readonly #memos: Map<Expr, unknown>[];
  readonly #expected: unknown[];
  readonly #lhs: Expr;
  #facts?: Fact[];

  constructor(private domain: Domain, { term: lhs, isSpecial }: LeftSide) {
    const variables = variablesIn(lhs);
    const count = !domain.spec.facts ? INPUTS.plain : INPUTS.withFacts / (isSpecial ? 2 : 1);
    this.#lhs = lhs;
    this.#variables = variables;
    this.#inputs = new Sampler(1).shuffled(
      fittingInputs(domain, { terms: [lhs], variables }, count),
    );
    this.#memos = this.#inputs.map(() => new Map());
    this.#expected = this.#inputs.map((_, row) => this.#at(lhs, row));
  }

  /**
   * Whether the left side is worth a rule. It is not if few inputs fit, or if a test in it can only be
   * a literal, as `p` can in `(join inner q (filter p l) (filter p r))`, where `l` and `r` share no column.
   */
  get areTelling(): boolean {
    return this.#inputs.length >= FEWEST_AGREEING &&
      !this.#variables.some((variable) =>
        variable.sort === this.domain.truthSort && this.#isLiteral(variable)
      );
  }

  hasValues(term: Expr): boolean {
    return this.#inputs.slice(0, FIRST_INPUTS).some((_, row) => hasValue(this.#at(term, row)));
  }

  /** Whether a term has a value at every input, and agrees there with another. */
  canReplace(term: Expr, other: Expr): boolean {
    return this.#inputs.every((_, row) => {
      const value = this.#at(term, row);
      return hasValue(value) && !this.domain.differ(this.#at(other, row), value, term.sort);
    });
  }

  /** `[undefined]` if a right side agrees at every input. Otherwise the facts under which it does, weakest first. */
  conditionsFor(rhs: Expr, mayHaveFact: boolean): (Expr | undefined)[] {
    const equalRows: number[] = [];
    let facts: Fact[] | undefined;
    for (let row = 0; row < this.#inputs.length; row++) {
      if (facts && !facts.some(({ holds }) => holds[row])) continue;
      const comparison = compareResults(this.#expected[row], this.#at(rhs, row), rhs.sort);
      if (comparison === "equal") equalRows.push(row);
      if (!refutes(comparison, this.domain.agreement)) continue;
      if (!mayHaveFact) return [];
      this.#facts ??= this.#tellingFacts();
      facts = (facts ?? this.#facts).filter(({ holds }) => !holds[row]);
      if (facts.length === 0) return [];
    }
    if (!facts) return equalRows.length >= FEWEST_AGREEING ? [undefined] : [];
    const agreeing = ({ holds }: Fact) => equalRows.filter((row) => holds[row]).length;
    const enough = facts.filter((fact) => agreeing(fact) >= FEWEST_AGREEING);
    return highest(enough, MOST_FACTS, agreeing).map(({ term }) => term);
  }

  #tellingFacts(): Fact[] {
    const lhs = this.#lhs;
    return factsAbout(this.domain, this.#variables.filter(({ sort }) => !isSetting(sort)))
      .filter((term) => isInScope(term, lhs))
      .map((term) => ({
        term,
        holds: this.#inputs.map((_, row) => term.sort.isTrue(this.#at(term, row))),
      }))
      .filter(({ holds }) => holds.includes(false))
      .filter((fact) => applicationsOf(lhs) === 1 || !this.#isAboutLiteral(fact));
  }

  /**
   * Whether a fact only covers the case of a literal. In `(sort e r)`, `(apart e r)` and `(<> e 0)` hold only
   * of a literal `e`. A left side of one operator gets the rules for that case, so a larger one needs none.
   * The count of `(limit n r)` is always a literal, so `(<> n 0)` says something, and `(unique n r)` does not.
   */
  #isAboutLiteral({ term, holds }: Fact): boolean {
    const variables = variablesIn(term);
    const hasOperand = variables.some(({ sort }) => sort === this.#lhs.sort);
    return variables.some((variable) =>
      this.#isLiteral(variable, holds) && (hasOperand || !this.#isLiteral(variable))
    );
  }

  /** Whether a variable with a shape is a literal at every input, or at those of some `rows`. */
  #isLiteral(variable: Variable, rows?: boolean[]): boolean {
    const { sort } = variable;
    const place = this.#variables.indexOf(variable);
    return sort.spec.draw !== undefined &&
      this.#inputs.every((input, row) => rows?.[row] === false || sort.admits(input[place]));
  }

  #at(term: Expr, row: number): unknown {
    return valueAt(term, this.#variables, this.#inputs[row], this.#memos[row]);
  }
}

/**
 * Whether a fact relates a parameter only to what is under the same operator. In
 * `(join inner q (filter p l) r)`, `(rejects-null p r)` would say no more than that `p` is never true.
 */
function isInScope(fact: Expr, lhs: Expr): boolean {
  const variables = variablesIn(fact);
  const isParameter = ({ sort }: Expr) => sort !== lhs.sort;
  return !variables.some(isParameter) ||
    subtermsOf(lhs).some((part) =>
      !isParameter(part) &&
      variablesIn(part.args.filter(isParameter)).some((own) => variables.includes(own)) &&
      variables.every((variable) => variablesIn(part).includes(variable))
    );
}
