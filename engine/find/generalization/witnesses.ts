/**
 * Ways to choose a rule's inputs from its literals. `(eq (add x c) d)` is true at one x in four
 * billion, which no random input finds, but "take x = d − c" finds it for every c and d.
 */

import { distinctOperators, usualAlphabet } from "../enumeration/stock.ts";
import { hasValue } from "../../language/comparison.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { type Input, pick, seeded } from "../../language/sample_inputs.ts";
import type { Sort } from "../../language/sort.ts";
import { sortedBy } from "../../support/collections.ts";
import { atomsOf, type Term } from "../../language/terms/term.ts";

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

/** An endless, seeded supply for the variables of some explicit terms. `consts` come first in an input. */
export function* witnessesFor(
  domain: Domain,
  terms: readonly Term[],
  consts: readonly string[],
  others: readonly string[],
): Generator<Witness> {
  const random = seeded(others.length + 7);
  const { reversible, constants } = usualAlphabet(domain);
  const atoms = new Set(atomsOf(terms));
  const own = [...atoms].filter((atom) => domain.isConstant(atom));
  const useful = distinctOperators(domain).filter(({ arity, lazy }) => arity <= 2 && !lazy);
  const familiar = useful.filter(({ name }) => atoms.has(name));
  const steps = reversible.filter(({ arity }) => arity === 2);
  const variables = [...consts, ...others];
  const ofSort = (sort: Sort, leaves: readonly string[]) =>
    leaves.filter((leaf) => domain.sortOf(leaf) === sort);

  const expression = (sort: Sort, leaves: string[]): Term | undefined => {
    const leaf = (wanted: Sort) =>
      pick(
        ofSort(wanted, ofSort(wanted, leaves).length > 0 && random() < 0.9 ? leaves : constants),
        random,
      );
    const applied = (
      operators: readonly NamedOperator[],
      argOf: (sort: Sort, i: number) => Term | undefined,
    ) => {
      const operator = pick(operators.filter(({ gives }) => gives === sort), random);
      const args = operator?.takes.map(argOf);
      return args && !args.includes(undefined) ? [operator.name, ...args as Term[]] : undefined;
    };
    const combination = () =>
      applied(pick([reversible, reversible, familiar, useful], random), leaf);
    const near = (start: Term | undefined) =>
      applied(
        steps,
        (wanted, i) =>
          i === 0 && wanted === sort
            ? start
            : random() < 0.8
            ? pick(ofSort(wanted, constants), random)
            : leaf(wanted),
      );
    let roll = random() - ODDS.drawn;
    if (roll < 0 || sort.spec.values?.length === 2) return undefined;
    roll -= ODDS.leaf;
    if (roll < 0) return leaf(sort);
    roll -= ODDS.neighbour;
    if (roll < 0) return near(leaf(sort));
    return roll < ODDS.combination ? combination() : near(combination());
  };

  for (;;) {
    const order = sortedBy(others, random);
    const drawn = others.map((variable) => domain.sortOf(variable)).map((sort) =>
      random() < 0.4 ? pick(sort.corners, random) : sort.random(random)
    );
    const computed = order.flatMap((variable, i) => {
      const term = expression(domain.sortOf(variable), [...consts, ...own, ...order.slice(0, i)]);
      return term === undefined
        ? []
        : [{ place: variables.indexOf(variable), evaluate: domain.evaluator(term, variables) }];
    });
    yield (point) => {
      const input = [...point, ...drawn];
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
    terms: readonly Term[],
    consts: readonly string[],
    others: readonly string[],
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
