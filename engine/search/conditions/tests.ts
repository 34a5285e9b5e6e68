/**
 * The one source of tests. A test is what a condition is made of: a fact of the domain about parts of
 * the rule, such as `(nsw-add x c)`, or a comparison, such as `(ult c 32)`. `synth --conditions` has no
 * rule to start from, and takes the `plainTests`. The search for one rule's condition goes on to larger ones.
 *
 * The only literals in a test are the rule's own, the domain's usual constants and its corner values.
 * A bound that merely fits the samples, such as `(slt x 262145)`, is never offered.
 */

import { computedWithin, hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applied,
  type Expr,
  fits,
  isConstant,
  isLeaf,
  isLiteralVariable,
  leavesOf,
  sameExpr,
  showExpr,
  subtermsOf,
  symbolsIn,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { commutes, isTest, unmirrored } from "../../language/properties.ts";
import { product } from "../../language/signature.ts";
import { conjunctsOf, factsAbout, isFact } from "../../language/truth.ts";
import { distinctBy } from "../../support/collections.ts";
import { type Alphabet, WEIGHT } from "../enumeration/alphabet.ts";
import { formsOf, smallTerms } from "../enumeration/small_terms.ts";
import { plug } from "../enumeration/templates.ts";
import { distinctOperators, usualAlphabet } from "../enumeration/weights.ts";
import { casesOf } from "./cases.ts";

/** Stands for each operator between each of the `lefts` and each of the `rights`, in both orders. */
export interface Comparisons {
  operators: readonly NamedOperator[];
  lefts: Iterable<Expr>;
  rights: readonly Expr[];
}

/** Tests of about one size. A search goes on to the next tier only if it has found nothing good. */
export interface Tier {
  tests: Expr[];
  comparisons: Comparisons[];
}

/** How plain a test is: 1, times one of these factors for each such thing in it. */
export const DISCOUNT = {
  /** Each atom: of two conditions that hold about as often, the shorter is easier to read. */
  atom: 0.99,
  /** Each common operator that the rule lacks. Sums and masks are what people write. */
  commonOperator: 0.98,
  /** Each rare operator that the rule lacks, and any that it lacks in a test that needs an analysis. Such a condition is mostly true by some trick. */
  rareOperator: 0.85,
  /** A case of the rule itself (`cases.ts`), which is exact but has to be puzzled out. */
  case: 0.93,
  /** A fact, so that `(ule y x)` is preferred to `(nuw-sub x y)`, which says the same. */
  fact: 0.995,
  /** Each usual constant but the first, so that `(sle 0 x)` is preferred to `(slt -1 x)`. */
  usualConstant: 0.999,
  /** Each corner value that the rule lacks, inside a compared term. `(mul c -2147483648)` is an odd way to test a bit. */
  innerCorner: 0.98,
  /** Such a value in a test that needs an analysis. `(ule x -2147483648)` is a sign test with one odd exception. */
  outerCorner: 0.93,
  /** A comparison that decides a part of the left side, as `(<= x y)` does `(min x y)`. A simpler rule applies there. */
  deciding: 0.85,
  /** Each variable inside a compared term, but for literals. An analysis knows the sign of `x`, and seldom that of `(xor x y)`. */
  innerVariable: 0.85,
  /** The same in a fact about an operation of the rule, as in `(nsw-add (mul x y) z)`. */
  operandVariable: 0.97,
};

/** What tests may mention. */
export interface Topic {
  variables: readonly Variable[];
  constants: readonly Expr[];
  /** Facts such as `(pow2 c)` are said of the `parts`, and those such as `(nsw-add x c)` of the `operations`. */
  parts: readonly Expr[];
  operations: readonly Expr[];
}

/**
 * The plainest tests: `(ult c 32)`, `(ne c d)`, `(pow2 c)`, and any other condition of up to so many
 * atoms. Comparisons are listed apart, since of two that are equal the enumerator keeps either one.
 */
export function plainTests(
  domain: Domain,
  alphabet: Alphabet,
  { variables, constants, parts, operations }: Topic,
  atoms: number,
): Tier {
  const isWanted = (term: Expr) => isCondition(domain, term);
  const small = smallTerms(domain, variables, atoms, isWanted, alphabet);
  const facts = [...factsAbout(domain, [], operations), ...factsAbout(domain, parts, [])];
  const isOnTopic = (test: Expr) =>
    variablesIn(test).length > 0 && variablesIn(test).every((own) => variables.includes(own));
  const operators = unmirrored(domain, alphabet.operators.filter((one) => isTest(domain, one)));
  // `(eq (sub d c) 1)` is as plain as `(eq c 1)` if the rule computes that difference anyway.
  const computed = parts.filter((part) => !isLeaf(part) && hasOnlyConsts(part));
  return {
    tests: [...parts.filter(isWanted), ...small, ...facts].filter(isOnTopic),
    comparisons: [{
      operators,
      lefts: [...variables, ...computed],
      rights: [...variables, ...constants],
    }],
  };
}

/** Each test of a tier as a term. Comparisons come first, by their right operands: `(sle 0 a)` before `(slt -1 a)`. */
export function termsOfTier({ tests, comparisons }: Tier): Expr[] {
  const compared = comparisons.flatMap(({ operators, lefts, rights }) =>
    rights.flatMap((right) =>
      [...lefts].flatMap((left) =>
        plug(operators, () => [right, left]).filter(({ args }) => args[0] !== args[1])
      )
    )
  );
  return [...compared, ...tests];
}

/** Whether a term is a condition by itself. Where there are no tests, as in `rational`, any term is. */
function isCondition(domain: Domain, { sort, operator }: Expr): boolean {
  return sort === domain.truthSort &&
    (!operator || (domain.spec.predicates?.includes(operator.name) ?? true));
}

/** The tests for one rule, in tiers, and how plain each is. */
export class TestSource {
  /** The rule's subterms that a test may mention. */
  readonly #parts: Expr[];
  /** The facts about the rule's own operations, in the domain's order. */
  readonly #aboutOperations: Expr[];
  readonly #leftParts: Expr[];
  readonly #symbols: ReadonlySet<string>;
  #cases: [Expr, Expr][] = [];
  #usual: readonly Expr[] = [];
  #weights: ReadonlyMap<string, number> = new Map();

  /** The tests have only the given `variables` of the rule. */
  constructor(
    private domain: Domain,
    private rule: Instance,
    private variables: readonly Variable[],
  ) {
    const { lhs, rhs, condition } = rule;
    const inner = [
      ...lhs.args,
      ...rhs.args,
      ...computedWithin(rhs),
      ...conjunctsOf(domain, condition),
    ];
    this.#parts = distinctBy([...variables, ...subtermsOf(inner), ...leavesOf(rhs)], showExpr)
      .filter((part) => this.#mayMention(part));
    this.#aboutOperations = factsAbout(domain, [], subtermsOf([lhs, rhs]));
    this.#leftParts = subtermsOf(lhs.args).filter((part) => !isLeaf(part));
    this.#symbols = symbolsIn([lhs, rhs]);
  }

  #mayMention(term: Expr): boolean {
    return variablesIn(term).every((variable) => this.variables.includes(variable));
  }

  *tiers(): Generator<Tier> {
    const { domain, variables, rule } = this;
    // Small terms over query plans are costly to build, and nobody tests them. Such a domain lists what to test.
    if (domain.spec.facts && domain.sorts.some(({ spec }) => spec.draw)) {
      const parts = subtermsOf(rule.lhs.args).filter((part) => !isConstant(part));
      yield {
        tests: [...this.#aboutOperations, ...factsAbout(domain, parts, [])],
        comparisons: [],
      };
      return;
    }
    const { constants: usual, weights } = usualAlphabet(domain);
    [this.#usual, this.#weights] = [usual, weights];
    const own = this.#parts.filter(isConstant);
    const corners = domain.sorts.flatMap((sort) =>
      sort.corners.flatMap((value) => domain.literalOf(value, sort) ?? [])
    );
    const constants = [...new Set([...usual, ...own, ...corners])];
    const leaves = [...variables, ...constants];
    const small = [...this.#parts, ...smallTerms(domain, variables, 3)].filter((term) =>
      !isLeaf(term)
    );
    const operators = distinctOperators(domain).filter((operator) => isTest(domain, operator));

    const operations = subtermsOf([rule.lhs, rule.rhs]);
    const topic = { variables, constants, parts: this.#parts, operations };
    yield plainTests(domain, usualAlphabet(domain), topic, 3);

    // Such as `(eq (and c 31) 0)` and `(eq (and c (add c 1)) 0)`.
    const masked = this.#applied(constants.filter((constant) => !usual.includes(constant)));
    if (variables.every(isLiteralVariable)) this.#cases = casesOf(domain, rule.lhs, rule.rhs);
    yield {
      tests: [],
      comparisons: [
        { operators, lefts: [...small, ...masked], rights: leaves },
        ...this.#cases.map(([left, right]) => ({ operators, lefts: [left], rights: [right] })),
        {
          operators: operators.filter((operator) => commutes(domain, operator)),
          lefts: variables.flatMap((variable) => formsOf(domain, variable)),
          rights: usual,
        },
      ],
    };

    // Of up to seven atoms, such as `(ult (add c d) (sub c 1))`.
    const large = smallTerms(domain, variables, 5).filter(({ atoms }) => atoms > 3);
    yield {
      tests: [],
      comparisons: [
        { operators, lefts: small, rights: small },
        { operators, lefts: large, rights: [...usual, ...variables] },
      ],
    };
  }

  /** Each variable with each of some constants, such as `(and c 31)`. */
  #applied(constants: readonly Expr[]): Expr[] {
    const { domain } = this;
    const isExpected = ({ name }: NamedOperator) =>
      this.#weights.get(name) === WEIGHT.common || this.#symbols.has(name);
    const pairs = [...product<Expr>([this.variables, constants])];
    return distinctOperators(domain)
      .filter((operator) => !isTest(domain, operator) && isExpected(operator))
      .flatMap((operator) =>
        pairs.filter((args) => fits(operator, args)).map((args) => applied(operator, args))
      );
  }

  /** How plain a test is, from 0 to 1. */
  discount(test: Expr): number {
    const { args, operator } = test;
    const needsAnalysis = !hasOnlyConsts(test);
    const inner = subtermsOf(args.filter((arg) => !isLeaf(arg)));
    const isForeign = (part: Expr) =>
      isConstant(part) && !this.#usual.includes(part) && !this.#parts.includes(part);

    let discount = DISCOUNT.atom ** test.atoms;
    if (operator && isFact(this.domain, operator)) discount *= DISCOUNT.fact;
    if (this.#cases.some((pair) => areSame(pair, args))) discount *= DISCOUNT.case;
    if (args.some((arg) => this.#usual.indexOf(arg) > 0)) discount *= DISCOUNT.usualConstant;
    if (needsAnalysis && args.some(isForeign)) discount *= DISCOUNT.outerCorner;
    for (const part of inner) {
      if (isForeign(part)) discount *= DISCOUNT.innerCorner;
      if (part.kind === "variable" && !part.onlyLiterals) {
        discount *= this.isAboutOperation(test) ? DISCOUNT.operandVariable : DISCOUNT.innerVariable;
      }
      if (!part.operator || this.#symbols.has(part.operator.name)) continue;
      const isRare = needsAnalysis || this.#weights.get(part.operator.name) === WEIGHT.rare;
      discount *= isRare ? DISCOUNT.rareOperator : DISCOUNT.commonOperator;
    }
    return discount;
  }

  /** Whether a test is a fact about one of the rule's own operations, as `(nsw-add x y)` is about `(add x y)`. */
  isAboutOperation(test: Expr): boolean {
    return this.placeAmongFacts(test) >= 0;
  }

  /** The place of such a fact in the domain's order, or −1 for any other test. */
  placeAmongFacts(test: Expr): number {
    return this.#aboutOperations.findIndex((fact) => sameExpr(fact, test));
  }

  /** Whether a test compares the operands of a part of the left side, as `(<= x y)` does those of `(min x y)`. */
  decides(test: Expr): boolean {
    return this.#leftParts.some(({ args }) => areSame(args, test.args));
  }

  /** Whether a comparison is just the left side again: `(uge (add x y) x)` for `(ult (add x y) x)`. */
  restates({ args, operator }: Expr): boolean {
    const { domain, rule: { lhs } } = this;
    return lhs.operator !== undefined && isTest(domain, lhs.operator) && !lhs.args.every(isLeaf) &&
      operator !== undefined && !isFact(domain, operator) && areSame(lhs.args, args);
  }
}

/** Whether two lists have the same terms, in any order. */
function areSame(some: readonly Expr[], others: readonly Expr[]): boolean {
  const within = (part: readonly Expr[], all: readonly Expr[]) =>
    part.every((term) => all.some((other) => sameExpr(term, other)));
  return some.length === others.length && within(some, others) && within(others, some);
}
