/** The literals that a cheaper form of a term is likely to have. */

import { distinctOperators, usualAlphabet } from "../enumeration/stock.ts";
import { hasValue } from "../../language/comparison.ts";
import { isLiteral } from "../../language/computed.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { atomsOf, operandsWithin, type Term } from "../../language/terms/term.ts";

export interface Literal {
  atom: string;
  value: unknown;
  sort: Sort;
}

/** Of the term's own literals, so many are combined with each other. */
const MOST_OWN = 6;

/**
 * In three tiers. First the term's own and the usual constants. Then what one familiar operator makes
 * of those, and the term's values where its variables are at a corner, which give its masks and
 * offsets directly. Last what any operator makes of them, and the neighbours of the second tier.
 */
export function literalPool(domain: Domain, term: Term): Literal[][] {
  const { constants, reversible } = usualAlphabet(domain);
  const seen = domain.sorts.map(() => new Set<unknown>());
  const tier = (values: Iterable<[unknown, Sort]>): Literal[] =>
    Iterator.from(values).flatMap(([value, sort]) => {
      if (!hasValue(value) || seen[sort.index].has(sort.key(value))) return [];
      seen[sort.index].add(sort.key(value));
      const atom = domain.literalOf(value, sort);
      return atom === undefined || atom.length > 60 ? [] : [{ atom, value, sort }];
    }).toArray();
  const ofAtoms = (atoms: readonly string[]) =>
    tier(atoms.map((atom) => [domain.constant(atom), domain.sortOf(atom)]));
  function* results(
    operators: readonly NamedOperator[],
    first: Literal[],
    second: Literal[],
  ): Generator<[unknown, Sort]> {
    for (const operator of operators) {
      const lists = operator.arity === 1
        ? first.map((a) => [a])
        : [...product([first, second])].flatMap((pair) => [pair, pair.toReversed()]);
      for (
        const args of lists.filter((args) =>
          args.every(({ sort }, i) => sort === operator.takes[i])
        )
      ) {
        yield [domain.apply(operator, args.map(({ value }) => value)), operator.gives];
      }
    }
  }

  const atoms = atomsOf(term);
  const own = ofAtoms(atoms.filter((atom) => isLiteral(domain, atom)));
  const usual = [...own.filter(({ atom }) => constants.includes(atom)), ...ofAtoms(constants)];
  const few = own.slice(0, MOST_OWN);
  const operators = distinctOperators(domain).filter(({ arity }) => arity <= 2);
  const familiar = operators.filter((op) =>
    op.arity === 1 || reversible.includes(op) || atoms.includes(op.name)
  );
  const variables = freeAtomsOf(domain, term);
  const atCorners = operandsWithin(term).filter((part) => typeof part !== "string").slice(0, 3)
    .flatMap((part) =>
      [0, 1, 2].map((i): [unknown, Sort] => [
        domain.evaluator(part, variables)(variables.map((variable) =>
          domain.sortOf(variable).corners.at(i) ?? domain.sortOf(variable).corners[0]
        )),
        domain.sortOf(part),
      ])
    );
  const steps = reversible.filter(({ arity }) => arity === 2).slice(0, 2);
  const second = tier([
    ...results(familiar, few, few),
    ...results(steps, few, usual),
    ...atCorners,
  ]);
  const third = tier([
    ...results(operators, few, [...few, ...usual]),
    ...results(steps, second, usual),
    ...results(familiar.filter(({ arity }) => arity === 1), second, []),
  ]);
  return [[...new Set([...own, ...usual])], second, third];
}
