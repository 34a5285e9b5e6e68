/**
 * Finds candidates where few inputs fit. No one set of inputs suits all terms there, as a bank needs, so
 * each left side gets its own, and right sides are put together from its parts.
 *
 * An operator's operands are its arguments of its own sort, and the others are its parameters. In
 * `(filter p (join inner q l r))` the heads are `filter p` and `join inner q`. A right side has those
 * heads or similar ones in another order, such as `(join inner q (filter p l) r)`, which agrees with the
 * left side wherever the fact `(within p l)` holds.
 */

import { compareResults, hasValue, refutes } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { valueAt } from "../../language/evaluate.ts";
import {
  applicationsOf,
  applied,
  type Expr,
  isLeaf,
  isLiteral,
  sameExpr,
  showExpr,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { Refuter, refuteUnder } from "../../language/refuter.ts";
import { Sampler } from "../../language/sampler.ts";
import { fittingInputs, tellingInputs } from "../../language/shapes/fitting.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { isEquality } from "../../language/traits.ts";
import { conjunction, conjunctionOf, factsAbout, isTrueConstant } from "../../language/truth.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import type { Alphabet } from "./alphabet.ts";
import { isSetting, type LeftSide } from "./left_sides.ts";

/** A fact holds at only some inputs, so a domain with facts needs more of them. */
const INPUTS = { plain: 24, withFacts: 120, toConfirm: 96 };
/** A right side must have a value at one of the first so many inputs. */
const FIRST_INPUTS = 16;
/** At so many inputs or more, it must have the left side's value. */
const FEWEST_AGREEING = 8;
/** The most choices of parameters for an operator that the left side lacks. */
const MOST_NEW_HEADS = 24;
/** How many right sides are kept without a condition and with one, and how many may be refuted. */
const MOST = { plain: 3, conditional: 4, facts: 2, refuted: 8 };

interface Head {
  operator: NamedOperator;
  /** The arguments, with no operands. */
  parameters: (Expr | undefined)[];
  /** Whether the left side has the operator, with the same literals. */
  isOwn: boolean;
}

/** Candidates with this left side, the smallest right side first. */
export function rearrangements(
  domain: Domain,
  alphabet: Alphabet,
  { term: lhs, isSpecial }: LeftSide,
  isWanted: (candidate: Instance) => boolean = () => true,
): Instance[] {
  const variables = variablesIn(lhs);
  const fitting = [
    ...fittingInputs(
      domain,
      { terms: [lhs], variables },
      !domain.spec.facts ? INPUTS.plain : INPUTS.withFacts / (isSpecial ? 2 : 1),
    ),
  ];
  if (fitting.length < FEWEST_AGREEING) return [];
  const inputs = new Sampler(1).shuffled(fitting);
  const memos = inputs.map(() => new Map<Expr, unknown>());
  const at = (term: Expr, row: number) => valueAt(term, variables, inputs[row], memos[row]);
  const expected = inputs.map((_, row) => at(lhs, row));
  const facts = factsAbout(domain, variables.filter(({ sort }) => !isSetting(sort)))
    .map((term) => ({ term, holds: inputs.map((_, row) => term.sort.isTrue(at(term, row))) }))
    .filter(({ holds }) => holds.includes(false));
  const conditions = [{ term: undefined, holds: inputs.map(() => true) }, ...facts];

  /** The conditions under which a right side agrees at every input, weakest first; undefined is none. */
  const conditionsFor = (rhs: Expr): (Expr | undefined)[] => {
    let possible = conditions.map(({ term, holds }) => ({ term, holds, agreeing: 0 }));
    for (let row = 0; row < inputs.length && possible.length > 0; row++) {
      const applying = possible.filter(({ holds }) => holds[row]);
      if (applying.length === 0) continue;
      const comparison = compareResults(expected[row], at(rhs, row), lhs.sort);
      if (refutes(comparison, domain.agreement)) {
        possible = possible.filter(({ holds }) => !holds[row]);
      } else if (comparison === "equal") { for (const fact of applying) fact.agreeing++; }
    }
    const enough = sortedBy(
      possible.filter(({ agreeing }) => agreeing >= FEWEST_AGREEING),
      ({ agreeing }) => -agreeing,
    );
    return enough.some(({ term }) => !term)
      ? [undefined]
      : enough.slice(0, MOST.facts).map(({ term }) => term);
  };

  const hasValues = (term: Expr) =>
    inputs.slice(0, FIRST_INPUTS).some((_, row) => hasValue(at(term, row)));
  const inner = lhs.args.find((arg) => !isLeaf(arg));
  const equalsInner = new Map<Expr, boolean>();
  /** Whether an argument equals the left side's inner term. Such a rule follows from two about one operator each. */
  const keepsInner = (rhs: Expr) =>
    rhs.args.some((arg) =>
      equalsInner.getOrInsertComputed(
        arg,
        () =>
          inner?.sort === arg.sort && variablesIn(arg).length >= variablesIn(inner).length &&
          inputs.every((_, row) =>
            !domain.differ(at(inner, row), at(arg, row), arg.sort) && hasValue(at(arg, row))
          ),
      )
    );
  const found: Instance[] = [];
  const left = { ...MOST };
  for (const rhs of rightSides(domain, alphabet, lhs, hasValues)) {
    const isSmaller = applicationsOf(rhs) < applicationsOf(lhs);
    if (
      left.refuted <= 0 || (isSpecial && applicationsOf(rhs) > Math.min(2, applicationsOf(lhs)))
    ) break;
    if (isSpecial && rhs.atoms >= lhs.atoms) continue;
    // A larger right side that has an earlier one's root is mostly that one again, in a roundabout way.
    if (
      sameExpr(lhs, rhs) || (applicationsOf(rhs) === 2 && keepsInner(rhs)) ||
      found.some((other) =>
        !other.condition && other.rhs.atoms < rhs.atoms && other.rhs.operator === rhs.operator
      )
    ) continue;
    const proposed = conditionsFor(rhs).map((condition) => new Instance(lhs, rhs, condition));
    const kind = proposed[0]?.condition ? "conditional" : "plain";
    if (proposed.length === 0 || left[kind] === 0) continue;
    const fresh = proposed.filter((instance) =>
      !found.some((other) => makesNeedless(other, instance)) && isWanted(instance)
    );
    if (fresh.length === 0) continue;
    const standing = fresh.filter((instance) =>
      !isRefuted(domain, instance) && isEquality(domain, instance)
    );
    found.push(...standing);
    left[standing.length > 0 ? kind : "refuted"]--;
    if (standing.length > 0 && kind === "plain" && (isSmaller || isSpecial)) break;
  }
  return found;
}

/** Where a candidate has agreed at the many inputs that facts need, a few more are enough. It is proved later. */
function isRefuted(domain: Domain, candidate: Instance): boolean {
  if (!domain.spec.facts) return refuteUnder(domain, candidate, domain.agreement) !== undefined;
  const inputs = tellingInputs(domain, candidate, domain.agreement, INPUTS.toConfirm);
  return new Refuter(domain).test(candidate, inputs).counterexample !== undefined;
}

/** Whether one candidate is another up to the order of operands, or has a smaller right side under the same condition. */
function makesNeedless(one: Instance, other: Instance): boolean {
  const unordered = (term: Expr): string =>
    isLeaf(term)
      ? (isLiteral(term) ? "" : term.name)
      : `${term.operator.name}(${term.args.map(unordered).filter(Boolean).sort()})`;
  if (one.condition !== undefined && one.condition !== other.condition) return false;
  return (applicationsOf(one.lhs) > 1 && unordered(one.rhs) === unordered(other.rhs)) ||
    (one.condition !== undefined && one.rhs.atoms < other.rhs.atoms);
}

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

/**
 * In this order: a bare operand; one head; two heads, of which the left side may lack one; and a head
 * with one other head on both of its operands, as in `(union (filter p l) (filter p r))`.
 */
function* rightSides(
  domain: Domain,
  alphabet: Alphabet,
  lhs: Expr,
  hasValues: (term: Expr) => boolean,
): Generator<Expr> {
  const variables = variablesIn(lhs);
  const leaves = variables.filter(({ sort }) => sort === lhs.sort);
  const heads = headsFor(domain, alphabet, lhs);
  const arity = ({ parameters }: Head) => parameters.filter((part) => !part).length;
  const around = ({ operator, parameters }: Head, operands: readonly Expr[]) => {
    const rest = [...operands];
    return applied(operator, parameters.map((part) => part ?? rest.shift()!));
  };
  const has = (term: Expr, variable: Variable): boolean =>
    term === variable || term.args.some((arg) => has(arg, variable));
  const hasAll = (term: Expr) => variables.every((variable) => has(term, variable));

  yield* [...leaves, ...alphabet.constants.filter(({ sort }) => sort === lhs.sort)];
  const single = heads.flatMap((head) =>
    product(Array(arity(head)).fill(leaves) as Expr[][]).filter((operands) =>
      new Set(operands).size === operands.length
    )
      .map((operands) => ({ head, operands, term: around(head, operands) })).filter(({ term }) =>
        hasValues(term)
      ).toArray()
  );
  yield* sortedBy(single.map(({ term }) => term), ({ atoms }) => atoms);

  const double = heads.flatMap((head) =>
    single.filter((inner) => head.isOwn || inner.head.isOwn).flatMap((inner) => {
      const others = leaves.filter((leaf) => !inner.operands.includes(leaf));
      const choices = arity(head) === 1
        ? [[inner.term]]
        : arity(head) === 2
        ? others.flatMap((leaf) => [[inner.term, leaf], [leaf, inner.term]])
        : [];
      // Only the left side's own heads may do without some variable.
      return choices.map((operands) => around(head, operands)).filter((term) =>
        (head.isOwn && inner.head.isOwn) || hasAll(term)
      );
    })
  );
  yield* sortedBy(double, ({ atoms }) => atoms).values().filter(hasValues);

  for (const [inner, alike] of Map.groupBy(single, ({ head }) => head)) {
    for (const head of heads.filter((head) => arity(head) === 2 && (head.isOwn || inner.isOwn))) {
      const terms = product([alike, alike]).filter(([a, b]) =>
        a !== b && new Set([...a.operands, ...b.operands]).size === leaves.length
      ).map((pair) => around(head, pair.map(({ term }) => term)));
      yield* terms.filter((term) => hasAll(term) && hasValues(term));
    }
  }
}
