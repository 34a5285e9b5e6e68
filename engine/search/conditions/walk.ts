/**
 * A random walk leads from a point at which a rule holds (`points.ts`) to others at which it may hold:
 * from c = 8, d = 255 to c = 4, d = 15, say, since d = 2^c − 1 in both.
 */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { type Evaluator, evaluator, type Input } from "../../language/evaluate.ts";
import { sortsOf, type Variable, variablesIn } from "../../language/expr.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { Sampler } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { termsWithValue } from "../enumeration/small_terms.ts";
import { distinctOperators, usualAlphabet } from "../enumeration/weights.ts";

/** How often each kind of step is taken. The rest draw every literal anew, to leave the example's neighbourhood. */
const ODDS = {
  /** Changes one literal, which shows how free it is. */
  one: 0.45,
  /** Changes one, and computes another from it as in the example, which keeps a hidden relation. */
  related: 0.25,
  /** Changes two in the same way, which keeps a difference, a ratio or a disjointness. */
  together: 0.15,
  /** The share of the related steps that keep a relation of the example. The others apply a random operator. */
  sameRelation: 0.7,
  /** The share of corners among the values that are drawn anew. */
  corner: 0.15,
  /** The share of the others that are negated or complemented, so that high masks are as likely as low ones. */
  opposite: 0.3,
};
/** Of the relations that hold in the example, so many of the smallest are kept for each literal. */
const MOST_RELATIONS = 6;

export class Walk {
  readonly #sampler = new Sampler(25);
  readonly #sorts: Sort[];
  /** For each literal, the functions of the others that give it in the example. */
  readonly #relations: Evaluator[][];
  readonly #operators: NamedOperator[];

  constructor(private domain: Domain, consts: readonly Variable[], example: Input) {
    this.#sorts = sortsOf(consts);
    this.#operators = distinctOperators(domain).filter(({ arity, lazy }) => arity <= 2 && !lazy);
    this.#relations = consts.map((variable, place) =>
      termsWithValue(domain, consts, 3, {
        input: example,
        value: example[place],
        sort: variable.sort,
      })
        .filter((term) => variablesIn(term).length > 0 && !variablesIn(term).includes(variable))
        .take(MOST_RELATIONS)
        .map((term) => evaluator(term, consts))
        .toArray()
    );
  }

  /** A point near one of those given. */
  step(points: readonly Input[]): Input {
    const sampler = this.#sampler;
    const from = sampler.pick(points);
    const [i, j] = sampler.shuffled(from.keys());
    const roll = sampler.random();
    if (roll < ODDS.one || j === undefined) return this.changed(from, i);
    if (roll < ODDS.one + ODDS.related) {
      const moved = this.changed(from, i);
      const relation = sampler.pick(this.#relations[j]);
      const value = this.#relations[j].length > 0 && sampler.chance(ODDS.sameRelation)
        ? relation(moved)
        : this.#applied(moved, j, moved[i], this.#sorts[i]);
      return this.#with(moved, j, value);
    }
    const sort = this.#sorts[i];
    if (roll < ODDS.one + ODDS.related + ODDS.together && sort === this.#sorts[j]) {
      const isClosed = ({ takes, gives }: NamedOperator) =>
        [...takes, gives].every((own) => own === sort);
      const [operator, other] = [sampler.pick(this.#operators.filter(isClosed)), this.#fresh(sort)];
      const move = (place: number) =>
        operator && apply(operator, [from[place], other].slice(0, operator.arity));
      return this.#with(this.#with(from, i, move(i)), j, move(j));
    }
    return this.#sorts.reduce((point, own, at) => this.#with(point, at, this.#fresh(own)), from);
  }

  /** The point with another value for one literal. */
  changed(point: Input, place: number): Input {
    const sampler = this.#sampler;
    const start = sampler.pick([...point.keys()]);
    const value = sampler.chance(0.6)
      ? this.#fresh(this.#sorts[place])
      : this.#applied(point, place, point[start], this.#sorts[start]);
    return this.#with(point, place, value);
  }

  #fresh(sort: Sort): unknown {
    const sampler = this.#sampler;
    if (sampler.chance(ODDS.corner)) return sampler.corner(sort);
    const opposites = usualAlphabet(this.domain).reversible
      .filter(({ arity, takes, gives }) => arity === 1 && takes[0] === sort && gives === sort);
    const value = sampler.value(sort);
    return opposites.length > 0 && sampler.chance(ODDS.opposite)
      ? apply(sampler.pick(opposites), [value])
      : value;
  }

  /** A value for the literal at `place`: a random operator, applied to `start` and maybe to a second value. */
  #applied(point: Input, place: number, start: unknown, sort: Sort): unknown {
    const sampler = this.#sampler;
    const fitting = this.#operators.filter(({ takes, gives }) =>
      gives === this.#sorts[place] && takes[0] === sort
    );
    const operator = sampler.pick(fitting);
    const other = (wanted: Sort) => {
      const own = point.filter((_, i) => this.#sorts[i] === wanted);
      if (sampler.chance(0.4)) return sampler.pick(wanted.corners.slice(0, 4));
      return own.length > 0 && sampler.chance(0.3) ? sampler.pick(own) : this.#fresh(wanted);
    };
    const args = operator?.takes.map((wanted, i) => i === 0 ? start : other(wanted));
    return args && apply(operator, args);
  }

  /** The point with a new value at one place, unless that value is missing or too long to be of use. */
  #with(point: Input, place: number, value: unknown): Input {
    const sort = this.#sorts[place];
    const isSmall = typeof value === "bigint"
      ? value < 2n ** 128n && value > -(2n ** 128n)
      : typeof value !== "object" || sort.show(value).length < 40;
    return hasValue(value) && isSmall ? point.with(place, value) : point;
  }
}
