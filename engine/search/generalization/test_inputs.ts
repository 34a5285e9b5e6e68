/**
 * Test inputs that are computed from a rule's literals. `(eq (add x c) d)` is true at one x in four
 * billion, which no random input finds, but "take x = d − c" finds it for every c and d.
 */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { evaluator, type Input } from "../../language/evaluate.ts";
import {
  applied,
  type Expr,
  isConstant,
  type Leaf,
  leavesOf,
  symbolsIn,
  type Variable,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { Sampler } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctOperators, usualAlphabet } from "../enumeration/weights.ts";

/** One way to choose an input, such as "x = d − c". It extends a point, which has values for the literals alone. */
type InputMaker = (point: Input) => Input;

/** How often a variable gets each kind of value. */
const ODDS = {
  /** A corner or a random value, which is what refutes most false rules. */
  drawn: 0.2,
  /** A literal or an earlier variable: x = c makes `(eq x c)` true. */
  leaf: 0.15,
  /** One step from such a leaf, as `c + 1` is, to reach the other side of `x <= c`. */
  neighbour: 0.2,
  /** An operator on two leaves, which may undo an operator of the rule: x = d − c. */
  combination: 0.25,
  /** The rest are one step from a combination. */
};

/** Inputs for the variables of some terms, without end. With a `point`, each starts with those values for the `consts`. */
export function testInputs(
  domain: Domain,
  terms: readonly Expr[],
  variables: readonly Variable[],
  { consts, point }: { consts: readonly Variable[]; point: Input } = { consts: [], point: [] },
): IteratorObject<Input> {
  return inputMakers(domain, terms, consts, variables).map((make) => make(point));
}

/** Seeded, and without end. The `consts` come first in an input, and then the `others`. */
function* inputMakers(
  domain: Domain,
  terms: readonly Expr[],
  consts: readonly Variable[],
  others: readonly Variable[],
): Generator<InputMaker> {
  const sampler = new Sampler(others.length + 7);
  const { reversible, constants } = usualAlphabet(domain);
  const symbols = symbolsIn(terms);
  const own = [...new Set(leavesOf(terms))].filter(isConstant);
  const useful = distinctOperators(domain).filter(({ arity, lazy }) => arity <= 2 && !lazy);
  const familiar = useful.filter(({ name }) => symbols.has(name));
  const steps = reversible.filter(({ arity }) => arity === 2);
  const variables = [...consts, ...others];
  const ofSort = (sort: Sort, leaves: readonly Leaf[]) =>
    leaves.filter((leaf) => leaf.sort === sort);
  const sortGiven = ({ gives }: NamedOperator) => gives;
  const giving = new Map(
    [reversible, familiar, useful, steps].map((some) => [some, Map.groupBy(some, sortGiven)]),
  );

  const expression = (sort: Sort, leaves: Leaf[]): Expr | undefined => {
    const leaf = (wanted: Sort) => {
      const fitting = ofSort(wanted, leaves);
      return sampler.pick(
        fitting.length > 0 && sampler.chance(0.9) ? fitting : ofSort(wanted, constants),
      );
    };
    const some = (
      operators: readonly NamedOperator[],
      argOf: (sort: Sort, i: number) => Expr | undefined,
    ) => {
      const operator = sampler.pick(giving.get(operators)!.get(sort) ?? []);
      const args = operator?.takes.map(argOf);
      return args && !args.includes(undefined) ? applied(operator, args as Expr[]) : undefined;
    };
    const combination = () => some(sampler.pick([reversible, reversible, familiar, useful]), leaf);
    const smallStep = (wanted: Sort) =>
      sampler.chance(0.8) ? sampler.pick(ofSort(wanted, constants)) : leaf(wanted);
    const near = (start: Expr | undefined) =>
      some(steps, (wanted, i) => i === 0 && wanted === sort ? start : smallStep(wanted));
    let roll = sampler.random() - ODDS.drawn;
    if (roll < 0 || sort.spec.values?.length === 2) return undefined;
    roll -= ODDS.leaf;
    if (roll < 0) return leaf(sort);
    roll -= ODDS.neighbour;
    if (roll < 0) return near(leaf(sort));
    return roll < ODDS.combination ? combination() : near(combination());
  };

  for (;;) {
    const order = sampler.shuffled(others);
    const drawn = others.map(({ sort }) => sampler.value(sort, 0.4));
    const computed = order.flatMap((variable, i) => {
      const term = expression(variable.sort, [...consts, ...own, ...order.slice(0, i)]);
      return term === undefined
        ? []
        : [{ place: variables.indexOf(variable), evaluate: evaluator(term, variables) }];
    });
    const blank = [...consts, ...drawn];
    yield (point) => {
      const input = blank.slice();
      for (let i = 0; i < point.length; i++) input[i] = point[i];
      for (const { place, evaluate } of computed) {
        const value = evaluate(input);
        if (hasValue(value)) input[place] = value;
      }
      return input;
    };
  }
}

/** At how many inputs a point is tested. */
const INPUTS = {
  usual: 40,
  thorough: 400,
  /** So many more for a point that Z3 has refuted, to find a kind of input that was missing. */
  extra: 4000,
};

/** Tests a rule at many points. A way to choose inputs that refutes one point is tried first at the next. */
export class TestInputs {
  readonly #supply: Generator<InputMaker>;
  readonly #list: InputMaker[];
  /** Counts the refutations by inputs beyond the usual ones. After one, points that passed may not pass again. */
  lateRefutations = 0;

  constructor(
    domain: Domain,
    terms: readonly Expr[],
    consts: readonly Variable[],
    others: readonly Variable[],
  ) {
    this.#supply = inputMakers(domain, terms, consts, others);
    this.#list = others.length > 0 ? this.#draw(INPUTS.thorough) : [(point) => point];
  }

  #draw(count: number): InputMaker[] {
    return Array.from({ length: count }, () => this.#supply.next().value);
  }

  inputsAt(point: Input, count = INPUTS.usual): Input[] {
    return this.#list.slice(0, count).map((make) => make(point));
  }

  /** Whether some input for a point is bad. The more `effort`, the more are tried. */
  refute(
    point: Input,
    isBad: (input: Input) => boolean,
    effort: keyof typeof INPUTS = "usual",
  ): boolean {
    const list = this.#list;
    if (effort === "extra" && list.length > 1 && list.length < INPUTS.extra) {
      list.push(...this.#draw(INPUTS.extra));
    }
    const count = effort === "extra" ? list.length : Math.min(list.length, INPUTS[effort]);
    for (let i = 0; i < count; i++) {
      if (!isBad(list[i](point))) continue;
      if (i >= INPUTS.usual) this.lateRefutations++;
      list.unshift(...list.splice(i, 1));
      return true;
    }
    return false;
  }
}
