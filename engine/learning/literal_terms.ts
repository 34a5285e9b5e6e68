/**
 * Terms with literals in them, for `explore` to learn from. They come from the signature alone: a
 * step is an operator on one term and otherwise on literals, and the terms are steps on steps.
 */

import { isTest } from "../enumeration/stock.ts";
import type { WeightedAlphabet } from "../enumeration/weights.ts";
import type { Domain, NamedOperator } from "../language/domain.ts";
import { freeAtomsOf } from "../language/instances.ts";
import { commutes, mirrors } from "../language/properties.ts";
import { seeded } from "../language/sample_inputs.ts";
import type { Sort } from "../language/sort.ts";
import type { Random } from "../language/spec.ts";
import { distinctBy, sortedBy, sum } from "../support/collections.ts";
import { atomsOf, mapAtoms, showTerm, type Term } from "../terms/term.ts";

/** Stands where a literal will be drawn. */
const OPEN = "#literal";
/** A sort with so few values has rules for each of them already. */
const FEW_VALUES = 4;

interface Shape {
  term: Term;
  sort: Sort;
  operators: NamedOperator[];
}

/** Several of each shape, with different literals. Shapes of few and common operators come first; there are at most `most`. */
export function literalTerms(domain: Domain, alphabet: WeightedAlphabet, most: number): Term[] {
  const isWide = (sort: Sort) =>
    (sort.spec.values?.length ?? Infinity) > FEW_VALUES &&
    literalsOf(sort, seeded(1)).next().done === false;
  const folded = alphabet.operators.filter(({ name }) => domain.spec.fold?.includes(name));
  const operators = folded.filter((one, i) =>
    !folded.slice(0, i).some((other) => mirrors(domain, one, other))
  );
  const variable = (name: string, sort: Sort): Shape => ({
    term: domain.atom(name, sort),
    sort,
    operators: [],
  });
  const literal = (sort: Sort): Shape => ({ term: domain.atom(OPEN, sort), sort, operators: [] });
  const applied = (operator: NamedOperator, args: Shape[]): Shape => ({
    term: [operator.name, ...args.map(({ term }) => term)],
    sort: operator.gives,
    operators: [operator, ...args.flatMap(({ operators }) => operators)],
  });
  /** Each operator with the shape as one argument, and `other` of its sorts as the rest. */
  const around = (inner: Shape, other: (sort: Sort) => Shape | undefined) =>
    operators.flatMap((operator) =>
      operator.takes.flatMap((sort, place) => {
        if (sort !== inner.sort || (place === 1 && commutes(domain, operator))) return [];
        const args = operator.takes.map((wanted, i) => i === place ? inner : other(wanted));
        return args.includes(undefined) ? [] : [applied(operator, args as Shape[])];
      })
    );
  const steps = (inner: Shape) => around(inner, (sort) => isWide(sort) ? literal(sort) : undefined);
  const withOther = (inner: Shape, other: Shape) =>
    around(inner, (sort) => sort === other.sort ? other : undefined).filter((
      { operators: [{ arity }] },
    ) => arity === 2);

  const shapes = domain.sorts.flatMap((sort) => {
    const [x, y] = ["x", "y"].map((name) => variable(`?#${name}`, sort));
    const [one, ofOther] = [steps(x), steps(y)];
    const two = one.flatMap(steps);
    const hasLiteral = ({ term }: Shape) => atomsOf(term).some((atom) => atom.startsWith(OPEN));
    const pairs = (seconds: Shape[]) =>
      one.filter(hasLiteral).flatMap((a) =>
        seconds.filter(hasLiteral).flatMap((b) => withOther(a, b))
      );
    const mixed = [x, y].flatMap((other) => one.flatMap((inner) => withOther(inner, other)));
    // A choice between the variable and a literal, by a test of that variable.
    const choices = one.flatMap((test) =>
      [0, 1].flatMap((turn) => {
        const [chooser] = operators.filter(({ takes }) =>
          takes.length === 3 && takes.filter((own) => own === sort).length === 2 &&
          takes.includes(test.sort) && test.sort !== sort
        );
        const branches = turn === 0 ? [x, literal(sort)] : [literal(sort), x];
        return chooser && isWide(sort)
          ? [applied(chooser, chooser.takes.map((own) => own === sort ? branches.shift()! : test))]
          : [];
      })
    );
    return [
      ...one,
      ...two,
      ...choices,
      ...pairs(one),
      ...mixed,
      ...mixed.flatMap(steps),
      ...two.flatMap(steps),
      ...pairs(ofOther),
    ].filter(hasLiteral);
  });

  const weightOf = ({ operators, term }: Shape) => {
    // Real terms are mostly tests, and tests are few.
    const others = new Set(
      operators.filter((operator) => operator.gives !== domain.truthSort).map(({ name }) => name),
    );
    const size = Math.max(2, operators.length) +
      (freeAtomsOf(domain, term).filter((atom) => !atom.startsWith(OPEN)).length - 1) / 2;
    const tests = operators.filter((operator) => isTest(domain, operator)).length;
    return SIZE_WEIGHT * size + sum([...others].map((name) => alphabet.weights.get(name)!)) +
      (tests === 1 ? 0.5 : 0);
  };
  const random = seeded(25);
  const supplies = domain.sorts.map((sort) => literalsOf(sort, random));
  const filled = ({ term }: Shape, turn: number) => {
    const drawn = new Map<Sort, string>();
    const draw = (sort: Sort) => supplies[sort.index].next().value!;
    // One turn has equal literals, which many rules need and few draws give.
    return mapAtoms(
      term,
      (atom) =>
        !atom.startsWith(OPEN)
          ? atom
          : turn === 0
          ? drawn.getOrInsertComputed(domain.sortOf(atom), draw)
          : draw(domain.sortOf(atom)),
    );
  };
  return sortedBy(distinctBy(shapes, ({ term }) => showTerm(term)), weightOf).slice(0, most)
    .flatMap((shape) => Array.from({ length: TURNS }, (_, turn) => filled(shape, turn)));

  /** Mostly small ones, among which relations such as "divides" are common; never one of the usual constants. */
  function* literalsOf(sort: Sort, random: Random): Generator<string, undefined> {
    for (let misses = 0; misses < 200; misses++) {
      const atom = domain.literalOf(sort.random(random), sort);
      const isUseful = atom !== undefined && !alphabet.constants.includes(atom);
      if (
        !isUseful || (domain.leaf(atom).name.length > shortest(sort) + 1 && random() < 0.7) ||
        (atom.includes("-") && random() < 0.5)
      ) continue;
      misses = 0;
      yield atom;
    }
  }

  function shortest(sort: Sort): number {
    return Math.min(...sort.corners.map((value) => sort.show(value).length));
  }
}

/** How many terms of each shape there are. A rule with a condition shows only at some literals. */
const TURNS = 4;
/** What one more operator weighs, beside the weights of the different ones. */
const SIZE_WEIGHT = 2.5;
