/**
 * Ways to choose a rule's inputs from its literals. `(eq (add x c) d)` is true at one x in four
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
import { distinctOperators, usualAlphabet } from "../enumeration/stock.ts";

/** Given values for the variables that stand for literals, gives those followed by values for the others. */
export type Witness = (point: Input) => Input;

/** How often a variable gets each kind of value. */
const ODDS = {
  /** A corner or a random value, which is what refutes most false rules. */
  drawn: 0.2,
  /** A literal or an earlier variable, where equalities hold and orders turn. */
  leaf: 0.15,
  /** One step from such a leaf, for the other side of each such edge. */
  neighbour: 0.2,
  /** An operator on two leaves, which undoes one operator of the rule. */
  combination: 0.25,
  /** The rest are one step from a combination. */
};

/** An endless, seeded supply for the variables of some terms. `consts` come first in an input. */
export function* witnessesFor(
  domain: Domain,
  terms: readonly Expr[],
  consts: readonly Variable[],
  others: readonly Variable[],
): Generator<Witness> {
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
  const giving = new Map(
    [reversible, familiar, useful, steps].map((
      some,
    ) => [some, Map.groupBy(some, ({ gives }) => gives)]),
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
    const near = (start: Expr | undefined) =>
      some(
        steps,
        (wanted, i) =>
          i === 0 && wanted === sort
            ? start
            : sampler.chance(0.8)
            ? sampler.pick(ofSort(wanted, constants))
            : leaf(wanted),
      );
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

/** How many witnesses there are, how many each point is tried at, and how many more a known bad point is. */
const [ALL, USUAL, DESPERATE] = [400, 40, 4000];

/** Tests rules at many points. A witness that refutes something is tried first from then on. */
export class Witnesses {
  readonly #supply: Generator<Witness>;
  readonly #list: Witness[];
  /** Goes up whenever a witness from beyond the usual ones refutes something. */
  discoveries = 0;

  constructor(
    domain: Domain,
    terms: readonly Expr[],
    consts: readonly Variable[],
    others: readonly Variable[],
  ) {
    this.#supply = witnessesFor(domain, terms, consts, others);
    this.#list = this.#draw(others.length > 0 ? ALL : 1);
  }

  #draw(count: number): Witness[] {
    return Array.from({ length: count }, () => this.#supply.next().value);
  }

  inputsAt(point: Input, count = USUAL): Input[] {
    return this.#list.slice(0, count).map((witness) => witness(point));
  }

  /** Whether some input for a point is bad. The more `effort`, the more are tried. */
  refute(
    point: Input,
    isBad: (input: Input) => boolean,
    effort: "usual" | "all" | "desperate" = "usual",
  ): boolean {
    const list = this.#list;
    if (effort === "desperate" && list.length > 1 && list.length < DESPERATE) {
      list.push(...this.#draw(DESPERATE));
    }
    const count = Math.min(list.length, { usual: USUAL, all: ALL, desperate: Infinity }[effort]);
    for (let i = 0; i < count; i++) {
      if (!isBad(list[i](point))) continue;
      if (i >= USUAL) this.discoveries++;
      list.unshift(...list.splice(i, 1));
      return true;
    }
    return false;
  }
}
