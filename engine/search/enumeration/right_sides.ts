/**
 * The right sides that `rearrangements.ts` tries for a left side. They are made of its parts.
 *
 * An operator's operands are its arguments of its own sort, and the others are its parameters. A head is
 * an operator with its parameters: `(filter p (join inner q l r))` has the heads `filter p` and
 * `join inner q`. A right side has those heads or similar ones, as `(join inner q (filter p l) r)` does.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  applied,
  type Expr,
  isLeaf,
  isLiteral,
  showExpr,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { conjunction, conjunctionOf, isTrueConstant } from "../../language/truth.ts";
import { distinctBy } from "../../support/collections.ts";
import type { Alphabet } from "./alphabet.ts";
import { isSetting } from "./left_sides.ts";

/** The most choices of parameters for an operator that the left side lacks. */
const MOST_NEW_HEADS = 24;

interface Head {
  operator: NamedOperator;
  /** The arguments, with no operands. */
  parameters: (Expr | undefined)[];
  /** Whether the left side has the operator, with the same literals. */
  isOwn: boolean;
}

/** A head on some of the left side's variables. */
interface Single {
  head: Head;
  operands: Expr[];
  term: Expr;
}

/**
 * The right sides in tiers, by their number of heads: none, one, two, and three. Only terms that pass
 * `hasValues` are built upon.
 */
export function* rightSides(
  domain: Domain,
  alphabet: Alphabet,
  lhs: Expr,
  hasValues: (term: Expr) => boolean,
): Generator<Iterable<Expr>> {
  const variables = variablesIn(lhs);
  const leaves: Expr[] = variables.filter(({ sort }) => sort === lhs.sort);
  yield [...leaves, ...alphabet.constants.filter(({ sort }) => sort === lhs.sort)];

  const heads = headsFor(domain, alphabet, lhs);
  const singles = heads.flatMap((head) =>
    product(Array<Expr[]>(arityOf(head)).fill(leaves))
      .filter((operands) => new Set(operands).size === operands.length)
      .map((operands) => ({ head, operands, term: around(head, operands) }))
      .filter(({ term }) => hasValues(term))
      .toArray()
  );
  yield singles.map(({ term }) => term);

  const hasAll = (term: Expr) => variables.every((variable) => hasLeaf(term, variable));
  yield nested(heads, singles, leaves, hasAll);
  yield distributed(heads, singles, leaves).filter(hasAll);
}

/** One head within another. The left side may lack one of them, and the term must then have all variables. */
function* nested(
  heads: Head[],
  singles: Single[],
  leaves: Expr[],
  hasAll: (term: Expr) => boolean,
): Generator<Expr> {
  for (const head of heads.filter((head) => arityOf(head) <= 2 && arityOf(head) > 0)) {
    for (const inner of singles.filter((inner) => head.isOwn || inner.head.isOwn)) {
      const choices = arityOf(head) === 1 ? [[inner.term]] : leaves
        .filter((leaf) => !inner.operands.includes(leaf))
        .flatMap((leaf) => [[inner.term, leaf], [leaf, inner.term]]);
      for (const operands of choices) {
        const term = around(head, operands);
        if ((head.isOwn && inner.head.isOwn) || hasAll(term)) yield term;
      }
    }
  }
}

/** A head with one other head on both of its operands, as in `(union (filter p l) (filter p r))`. */
function* distributed(heads: Head[], singles: Single[], leaves: Expr[]): Generator<Expr> {
  for (const [inner, alike] of Map.groupBy(singles, ({ head }) => head)) {
    const pairs = product([alike, alike])
      .filter(([a, b]) => a !== b && new Set([...a.operands, ...b.operands]).size === leaves.length)
      .toArray();
    for (const head of heads.filter((head) => arityOf(head) === 2 && (head.isOwn || inner.isOwn))) {
      for (const [a, b] of pairs) yield around(head, [a.term, b.term]);
    }
  }
}

function arityOf({ parameters }: Head): number {
  return parameters.reduce((count, part) => part ? count : count + 1, 0);
}

function around({ operator, parameters }: Head, operands: readonly Expr[]): Expr {
  let next = 0;
  return applied(operator, parameters.map((part) => part ?? operands[next++]));
}

function hasLeaf(term: Expr, leaf: Expr): boolean {
  return term === leaf || term.args.some((arg) => hasLeaf(arg, leaf));
}

/** The left side's heads; each of those with one parameter changed; and the other operators' heads. */
function headsFor(domain: Domain, { operators, constants }: Alphabet, lhs: Expr): Head[] {
  const isOperand = ({ takes }: NamedOperator, i: number) => takes[i] === lhs.sort;
  const parts = subtermsOf(lhs.args).filter(({ sort }) => sort !== lhs.sort);
  const tests = variablesIn(lhs).filter(({ sort }) => sort === domain.truthSort);
  const joined = tests.length === 2 && conjunctionOf(domain) ? [conjunction(domain, tests)!] : [];
  const choicesOf = (sort: Sort): Expr[] =>
    distinctBy([
      ...[...parts, ...joined].filter((part) => part.sort === sort),
      ...(sort.spec.values ?? []).flatMap((value) => domain.literalOf(value, sort) ?? []),
      ...constants.filter((constant) => constant.sort === sort && isTrueConstant(domain, constant)),
    ], showExpr);

  const own = subtermsOf(lhs).filter((term) => !isLeaf(term) && term.sort === lhs.sort).flatMap(
    (term): Head[] => {
      const operator = term.operator!;
      const parameters = term.args.map((arg, i) => isOperand(operator, i) ? undefined : arg);
      const changed = parameters.flatMap((old, i) =>
        (old && (isLiteral(old) || !isSetting(old.sort)) ? choicesOf(old.sort) : []).map((
          next,
        ) => ({ operator, parameters: parameters.with(i, next), isOwn: !isSetting(next.sort) }))
      );
      return [{ operator, parameters, isOwn: true }, ...changed];
    },
  );
  const isOtherForm = (operator: NamedOperator) =>
    own.some((head) => head.operator.name === operator.name && head.operator !== operator);
  const others = operators.filter((operator) =>
    operator.gives === lhs.sort && (!isOtherForm(operator) || applicationsOf(lhs) === 1)
  ).flatMap((operator) => {
    const choices = product(
      operator.takes.map((sort, i) => isOperand(operator, i) ? [undefined] : choicesOf(sort)),
    ).take(MOST_NEW_HEADS + 1).toArray();
    return choices.length > MOST_NEW_HEADS
      ? []
      : choices.filter((parameters) =>
        parameters.filter((part) => part && isSetting(part.sort) && !part.sort.spec.values)
          .length <= 1
      ).map((parameters) => ({ operator, parameters, isOwn: false }));
  });
  return distinctBy(
    [...own, ...others],
    ({ operator, parameters }) =>
      `${operator.index} ${parameters.map((part) => part && showExpr(part))}`,
  );
}
