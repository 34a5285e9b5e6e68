/**
 * Every small term of the operators that are closest, such as `and`, `or`, `xor` and `not`. Optimizers
 * have hundreds of rules among those, one for each order of operands, and random terms would miss many.
 */

import { applied, type Expr } from "../../../language/expr.ts";
import type { NamedOperator } from "../../../language/operator.ts";
import { highest, sortedBy } from "../../../support/collections.ts";
import { type Affinity, differentTerms } from "./affinity.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** A group has so many operators of two operands, and one of one. That gives about 22,000 terms. */
const GROUP = { binary: 3, most: 4 };
/** How many operators of two operands, and of one, a term has. */
const SIZES = [[2, 1], [3, 0], [2, 2], [3, 1], [3, 2]];

interface Group {
  binary: NamedOperator[];
  unary?: NamedOperator;
}

export function* closeGroupTerms(
  vocabulary: Vocabulary,
  affinity: () => Affinity,
): Generator<Expr> {
  const groups = closeGroups(vocabulary, affinity()).slice(0, GROUP.most);
  for (const [binary, unary] of SIZES) {
    for (const group of groups) {
      const variables = vocabulary.variablesOf(group.binary[0].gives).slice(0, 2);
      yield* termsOf(group, variables, binary, unary);
    }
  }
}

/** The closest first, as those have the fewest different terms. No operator of two operands is in two groups. */
function closeGroups({ domain, operators }: Vocabulary, affinity: Affinity): Group[] {
  const closed = operators.filter(({ takes, gives }) =>
    gives.spec.literal && takes.every((sort) => sort === gives)
  );
  const around = (first: NamedOperator): Group => {
    const closest = (arity: number, count: number, to: NamedOperator[]) =>
      highest(
        closed.filter((one) => one !== first && one.gives === first.gives && one.arity === arity),
        count,
        (one) => affinity.weight(one, to),
      );
    const others = closest(2, GROUP.binary - 1, [first]);
    const binary = [first, ...others];
    return { binary, unary: closest(1, 1, binary)[0] };
  };
  const all = closed.filter(({ arity }) => arity === 2).map(around);
  const groups: Group[] = [];
  for (const group of sortedBy(all, ({ binary }) => differentTerms(domain, binary))) {
    const isTaken = (one: NamedOperator) => groups.some(({ binary }) => binary.includes(one));
    if (!group.binary.some(isTaken)) groups.push(group);
  }
  return groups;
}

/** All terms with so many operators of each kind, but for those with a part such as `(and x x)` or `(not (not x))`. */
function termsOf(group: Group, variables: readonly Expr[], binary: number, unary: number): Expr[] {
  if (binary + unary === 0) return [...variables];
  const terms: Expr[] = [];
  for (
    const inner of group.unary && unary > 0 ? termsOf(group, variables, binary, unary - 1) : []
  ) {
    if (inner.operator !== group.unary) terms.push(applied(group.unary!, [inner]));
  }
  for (let onLeft = 0; onLeft < binary; onLeft++) {
    for (let unaryOnLeft = 0; unaryOnLeft <= unary; unaryOnLeft++) {
      const lefts = termsOf(group, variables, onLeft, unaryOnLeft);
      const rights = termsOf(group, variables, binary - 1 - onLeft, unary - unaryOnLeft);
      for (const operator of group.binary) {
        for (const left of lefts) {
          for (const right of rights) {
            if (left !== right) terms.push(applied(operator, [left, right]));
          }
        }
      }
    }
  }
  return terms;
}
