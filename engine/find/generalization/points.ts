/** Points are values for a rule's literals. This walks from the example's to others at which the rule may hold. */

import { leavesOf, termOfBuilt } from "../enumeration/built.ts";
import { distinctOperators, stockOf, usualAlphabet, valuesAt } from "../enumeration/stock.ts";
import { compareResults, hasValue } from "../../language/comparison.ts";
import type { Domain, Evaluator, NamedOperator } from "../../language/domain.ts";
import { type Input, pick, seeded } from "../../language/sample_inputs.ts";
import type { Sort } from "../../language/sort.ts";
import { sortedBy } from "../../support/collections.ts";

/** How often each kind of step is taken. The rest draw every literal anew, to leave the example's neighbourhood. */
const ODDS = {
  /** Changes one literal, which shows how free it is. */
  one: 0.45,
  /** Changes one, and computes another from it as in the example, which keeps a hidden relation. */
  related: 0.25,
  /** Changes two in the same way, which keeps a difference, a ratio or a disjointness. */
  together: 0.15,
  /** Of the values that are drawn anew, the corners. */
  corner: 0.15,
  /** Of the others, those that are negated or complemented, so that high masks are as likely as low ones. */
  opposite: 0.3,
};
/** Of the relations that hold in the example, so many of the smallest are kept for each literal. */
const MOST_RELATIONS = 6;

export class Walk {
  readonly #random = seeded(25);
  readonly #sorts: Sort[];
  /** For each literal, the functions of the others that give it in the example. */
  readonly #relations: Evaluator[][];
  readonly #operators: NamedOperator[];

  constructor(private domain: Domain, consts: readonly string[], example: Input) {
    this.#sorts = consts.map((variable) => domain.sortOf(variable));
    this.#operators = distinctOperators(domain).filter(({ arity, lazy }) => arity <= 2 && !lazy);
    const stock = stockOf(domain, consts, 3);
    const values = valuesAt(domain, stock, consts, example);
    this.#relations = consts.map((variable, place) =>
      stock.filter((term, i) => {
        const leaves = leavesOf(term);
        const isOfOthers = !leaves.includes(variable) &&
          leaves.some((leaf) => consts.includes(leaf));
        return isOfOthers && term.sort === this.#sorts[place] &&
          compareResults(values[i], example[place], term.sort) === "equal";
      }).slice(0, MOST_RELATIONS).map((term) => domain.evaluator(termOfBuilt(term), consts))
    );
  }

  /** A point near one of those given. */
  step(points: readonly Input[]): Input {
    const random = this.#random;
    const from = pick(points, random);
    const [i, j] = sortedBy(from.keys(), random);
    let roll = random() - ODDS.one;
    if (roll < 0 || j === undefined) return this.changed(from, i);
    roll -= ODDS.related;
    if (roll < 0) {
      const moved = this.changed(from, i);
      const relation = pick(this.#relations[j], random);
      return this.#with(
        moved,
        j,
        this.#relations[j].length > 0 && random() < 0.7
          ? relation(moved)
          : this.#applied(moved, j, moved[i], this.#sorts[i]),
      );
    }
    if (roll < ODDS.together && this.#sorts[i] === this.#sorts[j]) {
      const sort = this.#sorts[i];
      const operator = pick(
        this.#operators.filter(({ takes, gives }) =>
          [...takes, gives].every((own) => own === sort)
        ),
        random,
      );
      const other = this.#fresh(sort);
      const move = (place: number) =>
        operator && this.domain.apply(operator, [from[place], other].slice(0, operator.arity));
      return this.#with(this.#with(from, i, move(i)), j, move(j));
    }
    return from.reduce(
      (point: Input, _, place) => this.#with(point, place, this.#fresh(this.#sorts[place])),
      from,
    );
  }

  /** The point with another value for one literal. */
  changed(point: Input, place: number): Input {
    const random = this.#random;
    const start = pick([...point.keys()], random);
    const value = random() < 0.6
      ? this.#fresh(this.#sorts[place])
      : this.#applied(point, place, point[start], this.#sorts[start]);
    return this.#with(point, place, value);
  }

  #fresh(sort: Sort): unknown {
    const random = this.#random;
    if (random() < ODDS.corner) return pick(sort.corners, random);
    const opposites = usualAlphabet(this.domain).reversible
      .filter(({ arity, takes, gives }) => arity === 1 && takes[0] === sort && gives === sort);
    const value = sort.random(random);
    return opposites.length > 0 && random() < ODDS.opposite
      ? this.domain.apply(pick(opposites, random), [value])
      : value;
  }

  /** What some operator makes of a value and of another, as a value for one literal. */
  #applied(point: Input, place: number, start: unknown, sort: Sort): unknown {
    const random = this.#random;
    const fitting = this.#operators.filter(({ takes, gives }) =>
      gives === this.#sorts[place] && takes[0] === sort
    );
    const operator = pick(fitting, random);
    const other = (wanted: Sort) => {
      const own = point.filter((_, i) => this.#sorts[i] === wanted);
      return random() < 0.4
        ? pick(wanted.corners.slice(0, 4), random)
        : own.length > 0 && random() < 0.3
        ? pick(own, random)
        : this.#fresh(wanted);
    };
    return operator &&
      this.domain.apply(
        operator,
        operator.takes.map((wanted, i) => i === 0 ? start : other(wanted)),
      );
  }

  /** Unchanged if the value is none, or is too long to be of use. */
  #with(point: Input, place: number, value: unknown): Input {
    const sort = this.#sorts[place];
    const isSmall = typeof value === "bigint"
      ? value < 2n ** 128n && value > -(2n ** 128n)
      : typeof value !== "object" || sort.show(value).length < 40;
    return hasValue(value) && isSmall ? point.with(place, value) : point;
  }
}
