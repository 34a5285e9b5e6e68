/**
 * Random terms that look like the left sides of real rules. Those have a few operators that belong
 * together, over two or three variables that repeat, and often two parts that are nearly the same:
 *
 *     (or (and x (not y)) (xor x y))        (and (sgt x 4) (ne x 5))
 *
 * Other rules cancel a variable that is deep in a sum. Those need larger terms with only two or three
 * kinds of operator, which need not be close. We call such terms long:
 *
 *     (< (+ w (+ x y)) (+ z x))             (- x (max (+ z x) y))
 *
 * The odds below were tuned on faults planted in the rules of Cranelift, InstCombine and Halide.
 */

import {
  applied,
  type Expr,
  fits,
  isLiteral,
  type Leaf,
  mapLeaves,
  sameExpr,
} from "../../../language/expr.ts";
import type { NamedOperator } from "../../../language/operator.ts";
import { Sampler } from "../../../language/sampler.ts";
import type { Sort } from "../../../language/sort.ts";
import { sum } from "../../../support/collections.ts";
import type { Affinity } from "./affinity.ts";
import type { Operand, Vocabulary } from "./vocabulary.ts";

/** Each term picks one number from each list. */
const COUNTS = {
  operators: [2, 3, 3, 3, 3, 4, 4, 4, 5, 6],
  variables: [2, 2, 2, 2, 3, 3, 4],
  variablesBesideLiterals: [1, 1, 1, 2, 2, 3],
};
const LONG = { operators: [4, 5, 6, 7, 8], variables: [3, 4], kinds: [2, 2, 3] };

const ODDS = {
  long: 0.2,
  /** That a term has literals, or else that its truth values are variables and not comparisons. */
  withLiterals: 0.45,
  propositional: 0.35,
  /** That a term wraps some of its parts in one unary operator such as `not`, and then each part. */
  withWrapper: 0.3,
  wrapped: 0.27,
  /** That the next operator is one that the term has already, for each that would fit. */
  sameOperator: 0.3,
  /** That a part is a near copy of the one before it, and that a comparison is; then, that it has another operator, and that its operands are swapped. */
  twin: 0.3,
  twinTest: 0.65,
  twinDiffers: 0.7,
  twinSwaps: 0.3,
  /** That a leaf gives way to an earlier part. */
  shared: 0.06,
  /** That a leaf is a literal. Optimizers move those to the right. */
  literalOnLeft: 0.15,
  literalOnRight: 0.75,
  /** That a literal is an earlier one; or else a round one, or a corner. */
  sameLiteral: 0.2,
  round: 0.1,
  corner: 0.35,
  /** That a place for a truth value has a comparison. */
  comparison: 0.85,
};

/** How often an operand is drawn again, to avoid `(and x x)` and `(add 1 2)`, which simpler terms have tried. */
const REDRAWS = 3;
/** A place for a truth value mostly gets an operator. With `and` and no comparison, only this would end that. */
const MOST_OPERATORS = 14;

/** Without end, and with repeats. */
export function* randomTerms(vocabulary: Vocabulary, closeness: () => Affinity): Generator<Expr> {
  const [sampler, affinity] = [new Sampler(1), closeness()];
  const { domain, operators } = vocabulary;
  const giving = domain.sorts.map((sort) => operators.filter(({ gives }) => gives === sort));
  while (true) yield new TermBuilder(vocabulary, giving, affinity, sampler).term(operators);
}

/** Builds one term from the root down, and remembers what it has used. */
class TermBuilder {
  readonly #operators: NamedOperator[] = [];
  readonly #parts: Expr[] = [];
  readonly #literals: Leaf[] = [];
  readonly #isLong: boolean;
  /** How many different operators the term may have, unless a place fits none of them. */
  readonly #kinds: number;
  readonly #hasLiterals: boolean;
  readonly #isPropositional: boolean;
  readonly #hasWrapper: boolean;
  readonly #variables: number;
  #size = 0;

  /** `giving` has the operators by the sort of their result. */
  constructor(
    private vocabulary: Vocabulary,
    private giving: readonly NamedOperator[][],
    private affinity: Affinity,
    private sampler: Sampler,
  ) {
    this.#isLong = sampler.chance(ODDS.long);
    this.#kinds = this.#isLong ? sampler.pick(LONG.kinds) : Infinity;
    this.#hasLiterals = sampler.chance(ODDS.withLiterals);
    this.#isPropositional = !this.#hasLiterals && sampler.chance(ODDS.propositional);
    this.#hasWrapper = !this.#isLong && !this.#hasLiterals &&
      sampler.chance(ODDS.withWrapper / (1 - ODDS.withLiterals));
    const variables = this.#hasLiterals ? COUNTS.variablesBesideLiterals : COUNTS.variables;
    this.#variables = sampler.pick(this.#isLong ? LONG.variables : variables);
  }

  term(roots: readonly NamedOperator[]): Expr {
    return this.#application(roots, this.sampler.pick((this.#isLong ? LONG : COUNTS).operators));
  }

  /** A term of about `size` operators, with one of the `roots` on top. */
  #application(roots: readonly NamedOperator[], size: number): Expr {
    this.#size++;
    const operator = this.#operator(roots);
    const operands = this.vocabulary.operands.get(operator)!;
    const sizes = this.#sizesOfOperands(operator, size - 1);
    const args: Expr[] = [];
    for (const place of this.sampler.shuffled(operands.keys())) {
      const sort = operator.takes[place];
      const others = args.filter(Boolean);
      const isDull = (arg: Expr) =>
        others.some((other) => sameExpr(other, arg)) ||
        (others.length === operator.arity - 1 && [arg, ...others].every(isLiteral));
      for (let draws = 0; draws === 0 || (draws <= REDRAWS && isDull(args[place])); draws++) {
        const arg = sizes[place] > 0 && this.#size < MOST_OPERATORS
          ? this.#compound(sort, sizes[place])
          : this.#leaf(sort, operands[place], place === 0 && operator.arity === 2);
        args[place] = isLiteral(arg) ? arg : this.#maybeWrapped(arg);
      }
    }
    const term = applied(operator, args);
    this.#parts.push(term);
    return term;
  }

  #operator(fitting: readonly NamedOperator[]): NamedOperator {
    const used = this.#operators.filter((operator) => fitting.includes(operator));
    const hasRoom = used.length === 0 || this.#operators.length < this.#kinds;
    const isNew = hasRoom && this.sampler.chance((1 - ODDS.sameOperator) ** used.length);
    return isNew ? this.#newOperator(fitting) : this.sampler.pick(used);
  }

  #newOperator(fitting: readonly NamedOperator[]): NamedOperator {
    const weights = fitting.map((operator) =>
      this.#isLong ? Number(operator.arity > 1) : this.affinity.weight(operator, this.#operators)
    );
    let left = this.sampler.random() * sum(weights);
    const chosen = fitting[weights.findIndex((weight) => (left -= weight) <= 0)] ?? fitting[0];
    if (!this.#operators.includes(chosen)) this.#operators.push(chosen);
    return chosen;
  }

  /** Places for truth values come first, since `(select (slt x y) …)` is far commoner than `(select p …)`. */
  #sizesOfOperands(operator: NamedOperator, total: number): number[] {
    const { sampler, vocabulary: { domain, operands } } = this;
    const sizes = operator.takes.map(() => 0);
    const places = [...sizes.keys()].filter((i) =>
      operands.get(operator)![i] !== "literal" && this.giving[operator.takes[i].index].length > 0
    );
    for (const i of sampler.shuffled(places)) {
      const isTest = operator.takes[i] === domain.truthSort && domain.sorts.length > 1 &&
        !this.#isPropositional && sampler.chance(ODDS.comparison);
      if (isTest || operands.get(operator)![i] === "no variable") {
        sizes[i]++;
        total--;
      }
    }
    const values = places.filter((i) => operator.takes[i] !== domain.truthSort);
    const growing = this.#isPropositional && values.length > 0 ? values : places;
    for (; total > 0 && growing.length > 0; total--) sizes[sampler.pick(growing)]++;
    return sizes;
  }

  #compound(sort: Sort, size: number): Expr {
    const { sampler } = this;
    const earlier = this.#parts.findLast((part) => part.sort === sort);
    const isTest = sort === this.vocabulary.domain.truthSort && !this.#isPropositional;
    const isTwin = earlier && !this.#isLong && sampler.chance(isTest ? ODDS.twinTest : ODDS.twin);
    if (isTwin) return this.#twinOf(earlier);
    const all = this.giving[sort.index];
    if (sort !== this.vocabulary.domain.truthSort) return this.#application(all, size);
    const wanted = all.filter(({ takes }) => takes.includes(sort) === this.#isPropositional);
    const isUsual = wanted.length > 0 && sampler.chance(ODDS.comparison);
    return this.#application(isUsual ? wanted : all, size);
  }

  /** From `(sgt x 4)`, such as `(ne x 5)`; from `(and x y)`, such as `(xor y x)`. */
  #twinOf(model: Expr): Expr {
    const { sampler, vocabulary } = this;
    const args = model.args.map((arg) =>
      mapLeaves(arg, (leaf) => isLiteral(leaf) ? this.#literal(leaf.sort) ?? leaf : leaf)
    );
    if (!isLiteral(args.at(-1)!) && sampler.chance(ODDS.twinSwaps)) args.reverse();
    const fitting = this.giving[model.sort.index]
      .filter((operator) => fits(operator, args) && vocabulary.allows(applied(operator, args)));
    if (fitting.length === 0) return model;
    const isSame = fitting.includes(model.operator!) && !sampler.chance(ODDS.twinDiffers);
    return applied(isSame ? model.operator! : this.#newOperator(fitting), args);
  }

  #maybeWrapped(term: Expr): Expr {
    if (!this.#hasWrapper || !this.sampler.chance(ODDS.wrapped)) return term;
    const wrappers = this.giving[term.sort.index].filter((operator) =>
      fits(operator, [term]) && operator !== term.operator &&
      this.vocabulary.allows(applied(operator, [term]))
    );
    if (wrappers.length === 0) return term;
    const used = this.#operators.find((operator) => wrappers.includes(operator));
    return applied(used ?? this.#newOperator(wrappers), [term]);
  }

  #leaf(sort: Sort, operand: Operand, isLeft: boolean): Expr {
    const { sampler, vocabulary } = this;
    const parts = operand === "literal" ? [] : this.#parts.filter((part) => part.sort === sort);
    if (parts.length > 0 && sampler.chance(ODDS.shared)) return sampler.pick(parts);
    // A truth value that is no comparison and no variable is as in `(select (ult x y) true …)`.
    const isSpareTruth = sort === vocabulary.domain.truthSort && !this.#isPropositional &&
      vocabulary.domain.sorts.length > 1;
    const odds = isLeft ? ODDS.literalOnLeft : ODDS.literalOnRight;
    const wantsLiteral = operand !== "any term" ||
      ((this.#hasLiterals || isSpareTruth) && sampler.chance(odds));
    return (wantsLiteral ? this.#literal(sort) : undefined) ??
      sampler.pick(vocabulary.variablesOf(sort).slice(0, this.#variables));
  }

  /** Undefined if the sort has no literals. */
  #literal(sort: Sort): Leaf | undefined {
    const { sampler, vocabulary } = this;
    const earlier = this.#literals.filter((literal) => literal.sort === sort);
    if (earlier.length > 0 && sampler.chance(ODDS.sameLiteral)) return sampler.pick(earlier);
    const round = vocabulary.roundOf(sort);
    const some = round.length > 0 && sampler.chance(ODDS.round)
      ? round
      : sampler.chance(ODDS.corner)
      ? vocabulary.cornersOf(sort)
      : vocabulary.ordinaryOf(sort);
    const literal: Leaf | undefined = sampler.pick(some);
    if (literal) this.#literals.push(literal);
    return literal;
  }
}
