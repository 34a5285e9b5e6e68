/** The term that a cheaper equal is sought for, with its values at sample inputs and the best equal so far. */

import { compareResults, hasValue } from "../../language/comparison.ts";
import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { type Input, valueAt } from "../../language/evaluate.ts";
import { applicationsOf, type Expr, type Variable, variablesIn } from "../../language/expr.ts";
import { domainInputs } from "../../language/domain_inputs.ts";
import type { Sort } from "../../language/sort.ts";
import type { Budget } from "../../support/budget.ts";
import { sortedBy, sum } from "../../support/collections.ts";
import { testInputs } from "../generalization/test_inputs.ts";

/** Nearly all wrong candidates fail at one of the first so many inputs. */
export const FIRST_INPUTS = 10;
const INPUTS = 220;
/** A set of variables is held in the bits of one number. */
const MOST_VARIABLES = 30;

export interface Wanted {
  costs: Costs;
  /** Only such terms count. */
  isWanted?(cheaper: Expr): boolean;
  /** Whether a term of the same cost counts too. */
  ties?: boolean;
}

export class Target {
  readonly variables: Variable[];
  /** Inputs with different results come first, as they refute most candidates. */
  readonly inputs: Input[];
  readonly expected: unknown[];
  /** The variables that the term's value is seen to depend on, one bit each. */
  readonly needed: number;
  best?: Expr;
  /** What a term must weigh less than. */
  bound: number;

  /** `budget` counts the operators that are applied. */
  constructor(
    readonly domain: Domain,
    readonly term: Expr,
    inputs: readonly Input[],
    private wanted: Wanted,
    readonly budget: Budget,
  ) {
    this.variables = variablesIn(term);
    const rows = mostVariedFirst(
      inputs.map((input) => ({ input, value: valueAt(term, this.variables, input) })),
      term.sort,
    );
    this.inputs = rows.map(({ input }) => input);
    this.expected = rows.map(({ value }) => value);
    this.needed = this.bitsOf(this.variables.filter((_, place) => this.#dependsOn(place)));
    // A weight is a cost plus a fraction that breaks ties, so half a unit more admits terms of the same cost.
    this.bound = wanted.costs.total(term) + (wanted.ties ? 0.5 : 0);
  }

  static inputsFor(domain: Domain, term: Expr): Input[] {
    const fit = { terms: [term], variables: variablesIn(term) };
    const fitting = [...domainInputs(domain).searched(fit, INPUTS)];
    if (fitting.length >= FIRST_INPUTS) return fitting;
    return testInputs(domain, [term], variablesIn(term)).take(INPUTS).toArray();
  }

  get costs(): Costs {
    return this.wanted.costs;
  }

  get hasValues(): boolean {
    return hasValue(this.expected[FIRST_INPUTS - 1]);
  }

  bitsOf(variables: readonly Variable[]): number {
    return sum(
      this.variables.slice(0, MOST_VARIABLES).map((own, place) =>
        variables.includes(own) ? 1 << place : 0
      ),
    );
  }

  #dependsOn(place: number): boolean {
    const { term, inputs } = this;
    return inputs.slice(0, 24).some((input, row) => {
      const changed = valueAt(
        term,
        this.variables,
        input.with(place, inputs[(row + 1) % inputs.length][place]),
      );
      return compareResults(changed, this.expected[row], term.sort) === "different";
    });
  }

  /** Whether a candidate with this value at one of the inputs is wrong. */
  rejects(row: number, value: unknown): boolean {
    return this.domain.differ(this.expected[row], value, this.term.sort);
  }

  /** Takes a term as the best so far if it is cheaper, and agrees at every input. */
  consider(candidate: Expr): void {
    const weight = this.costs.weight(candidate);
    if (weight >= this.bound || candidate.sort !== this.term.sort) return;
    const row = this.inputs.findIndex((input, row) =>
      this.rejects(row, valueAt(candidate, this.variables, input))
    );
    this.budget.spend((row < 0 ? INPUTS : row + 4) * applicationsOf(candidate));
    if (row >= 0 || this.wanted.isWanted?.(candidate) === false) return;
    [this.best, this.bound] = [candidate, weight];
  }
}

/**
 * Takes one row for each different result, then a second for each, and so on. Rare results come first:
 * `(eq x 5)` is false at most inputs, and so are most wrong candidates for it.
 */
function mostVariedFirst<Row extends { value: unknown }>(rows: Row[], sort: Sort): Row[] {
  const byResult = Map.groupBy(
    rows.filter(({ value }) => hasValue(value)),
    ({ value }) => sort.key(value),
  );
  const groups = sortedBy(byResult.values(), ({ length }) => length);
  // `(select c 0 x)` is 0 at many inputs. If the first inputs all took the `x` branch, plain `x` would
  // pass. So a few of them are given the commonest result.
  const isArm = groups.length > FIRST_INPUTS && groups.at(-1)!.length > rows.length / 8;
  for (const place of isArm ? [1, 3, 5, 7] : []) {
    groups.splice(place, 0, groups.at(-1)!.splice(0, 1));
  }
  const turns = groups.flatMap((group) => group.map((row, turn) => ({ row, turn })));
  return [
    ...sortedBy(turns, ({ turn }) => turn).map(({ row }) => row),
    ...rows.filter(({ value }) => !hasValue(value)),
  ];
}
