/**
 * The shapes of terms in which `explore` looks for rules about literals. A shape has a blank, `_`,
 * wherever a literal will be drawn.
 *
 * A step is an operator on one term and otherwise on blanks, as `(shl x _)` is. Shapes come in a few
 * families, all made of steps. The families are written here by hand; the operators that fill them
 * come from the domain's signature.
 */

import type { Domain } from "../../language/domain.ts";
import {
  type Application,
  applied,
  type Expr,
  fits,
  isLiteralVariable,
  leavesOf,
  mapArguments,
  showExpr,
  subtermsOf,
  symbolOf,
  type Variable,
} from "../../language/expr.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { commutes, isMask, isTest, selects, unmirrored } from "../../language/properties.ts";
import { sampleInputs } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { isOrdered, shapeWeigher } from "./shape_weights.ts";

/** A blank is a variable for literals. A small one is for a shift amount or a divisor, which must leave something of a term. */
export function blankOf(domain: Domain, sort: Sort, isSmall: boolean): Variable {
  return domain.fresh(isSmall ? "small" : "literal", sort, true);
}

export interface ShapeOptions {
  /** Commonest first. */
  operators: readonly NamedOperator[];
  /** The sorts that get blanks. */
  sorts: readonly Sort[];
  /** Whether a step is worth building on. `(sub x _)` is not, as it is a sum. */
  isBasic(step: Expr): boolean;
}

/** Lightest first. */
export function literalShapes(domain: Domain, options: ShapeOptions): Expr[] {
  const operators = unmirrored(domain, options.operators);
  const families = new Families(domain, { ...options, operators });
  const shapes = distinctBy(options.sorts.flatMap((sort) => families.over(sort)), showExpr)
    .filter(({ args }) => !subtermsOf(args).some(repeatsStep));
  return sortedBy(shapes, shapeWeigher(domain, operators));
}

const hasBlank = (shape: Expr) => leavesOf(shape).some(isLiteralVariable);

/** As in `(add (add x _) _)`, which has a rule of its own, so that no shape around it needs one. */
const repeatsStep = ({ operator, args }: Expr) =>
  args.some(isLiteralVariable) &&
  args.some((arg) => arg.operator === operator && arg.args.some(isLiteralVariable));

class Families {
  /** By a step on a variable, whether it is basic. */
  readonly #basic = new Map<string, boolean>();

  constructor(private domain: Domain, private options: ShapeOptions) {}

  over(sort: Sort): Expr[] {
    const [x, y] = ["x", "y"].map((name) => this.domain.fresh(name, sort));
    const [ofX, ofY] = [x, y].map((variable) => this.#basicSteps(variable).filter(hasBlank));
    const testsOfX = this.#steps(x).filter((step) => this.#isTest(step));
    const blank = blankOf(this.domain, sort, false);
    const b = this.domain.fresh("b", this.domain.truthSort ?? sort);
    const withBlanks = [
      // One step: (udiv x _)
      this.#steps(x),
      // Two steps: (ult (add x _) _)
      this.#stepsOrTests(x).flatMap((step) => this.#stepsOrTests(step)),
      // A choice by a test: (select (ult x _) x _), (select (slt x _) _ (smin x _))
      testsOfX.flatMap((test) =>
        [[x, blank], [blank, blank], ...this.#limits(test.operator, x, blank)]
          .flatMap((arms) => this.#choices(test, arms))
      ),
      // A choice of literals by a field: (select (eq (and x _) _) _ _)
      ofX.filter((step) => isMask(this.domain, step.operator))
        .flatMap((field) => this.#steps(field))
        .filter((test) => this.#isTest(test) && commutes(this.domain, test.operator))
        .flatMap((test) => this.#choices(test, [blank, blank])),
      // A step on a choice: (add (select b _ _) _)
      this.#choices(b, [blank, blank]).flatMap((choice) => this.#stepsOrTests(choice)),
      // Two steps side by side: (or (and x _) (and y _))
      this.#joined(ofX, [x, ...ofX, ...ofY.filter((step) => step.sort === sort)]),
      // A range, whose rule is plainest if both bounds are of one kind: (and (ule _ x) (ule x _))
      [...Map.groupBy(testsOfX, symbolOf).values()].flatMap((tests) => this.#joined(tests, tests)),
      // A step on a step that is joined with a variable: (add (add (add x _) y) _)
      this.#joined(ofX, [x, y]).flatMap((inner) => this.#basicSteps(inner)),
      // Three steps: (and (lshr (and x _) _) _)
      ofX.flatMap((inner) => this.#basicSteps(inner)).flatMap((inner) => this.#basicSteps(inner)),
    ];
    // Two mixes of two variables, which the bank's best laws seldom have: (xor (and x y) (or x y))
    const mixes = this.#mixes(x, y);
    return [...withBlanks.flat().filter(hasBlank), ...mixes, ...this.#sharedArms(b, x, y)];
  }

  #isTest({ operator }: Expr): boolean {
    return isTest(this.domain, operator!);
  }

  /** Each operator with `inner` as one argument, and `other` of its sorts as the rest. */
  #around(
    inner: Expr,
    other: (sort: Sort, operator: NamedOperator) => Expr | undefined,
  ): Application[] {
    return this.options.operators.flatMap((operator) =>
      operator.takes.flatMap((sort, place) => {
        if (sort !== inner.sort || (place === 1 && commutes(this.domain, operator))) return [];
        const args = operator.takes.map((wanted, i) =>
          i === place ? inner : other(wanted, operator)
        );
        return args.includes(undefined) ? [] : [applied(operator, args as Expr[])];
      })
    );
  }

  #steps(inner: Expr): Application[] {
    const { domain, options: { sorts } } = this;
    return this.#around(
      inner,
      (sort, operator) =>
        // Choices have families of their own.
        operator.arity < 3 && sorts.includes(sort)
          ? blankOf(domain, sort, isOrdered(domain, operator))
          : undefined,
    );
  }

  #basicSteps(inner: Expr): Application[] {
    return this.#steps(inner).filter((shape) => {
      const step = mapArguments(
        shape,
        (arg) => arg === inner ? this.domain.fresh("x", inner.sort) : arg,
      );
      return this.#basic.getOrInsertComputed(showExpr(step), () => this.options.isBasic(step));
    });
  }

  /** A test has a lower form only at most literals, so rules about the others are still needed. */
  #stepsOrTests(inner: Expr): Application[] {
    return [...this.#basicSteps(inner), ...this.#steps(inner).filter((step) => this.#isTest(step))];
  }

  #joined(firsts: Expr[], seconds: Expr[]): Application[] {
    return firsts.flatMap((a) =>
      seconds.flatMap((b) => this.#around(a, (sort) => sort === b.sort ? b : undefined))
    )
      .filter(({ args }) => args.length === 2);
  }

  /** The arms of a clamp, and of an absolute value, if the test is an order. */
  #limits(test: NamedOperator, x: Variable, blank: Variable): Expr[][] {
    if (test.arity !== 2 || commutes(this.domain, test)) return [];
    const pairs = sampleInputs(test.takes, 16, 16).filter(([a, b]) => x.sort.differ(a, b));
    const isOfThisOrder = (operator: NamedOperator) =>
      new Set(
        pairs.map((pair) =>
          test.gives.isTrue(apply(test, pair)) === x.sort.differ(apply(operator, pair), pair[0])
        ),
      ).size === 1;
    const { reversible } = usualAlphabet(this.domain);
    return this.#basicSteps(x).flatMap((step) => {
      if (selects(step.operator)) return isOfThisOrder(step.operator) ? [[step, blank]] : [];
      return step.args.length === 1 && reversible.includes(step.operator) ? [[x, step]] : [];
    });
  }

  /** With the `arms` both ways round. */
  #choices(test: Expr, arms: Expr[]): Application[] {
    return this.options.operators.filter(({ arity }) => arity === 3).flatMap((chooser) => {
      const place = chooser.takes[0] === arms[0].sort ? 2 : 0;
      return [arms, arms.toReversed()].map((some) => some.toSpliced(place, 0, test))
        .filter((args) => fits(chooser, args)).map((args) => applied(chooser, args));
    });
  }

  /** A choice whose arms share an operator and an operand: (select b (add x y) (add x z)) */
  #sharedArms(b: Variable, x: Variable, y: Variable): Application[] {
    const z = this.domain.fresh("z", x.sort);
    return this.#joined([x], [y]).filter(({ sort }) => sort === x.sort).flatMap((arm) =>
      this.#choices(b, [arm, mapArguments(arm, (arg) => arg === y ? z : arg)]).slice(0, 1)
    );
  }

  #mixes(x: Variable, y: Variable): Application[] {
    const isSymmetric = ({ operator }: Application) => !isOrdered(this.domain, operator);
    const mixes = this.#joined([x], [y]).filter((mix) =>
      mix.sort === x.sort && isSymmetric(mix) && mix.args[0] === x
    );
    return mixes.flatMap((first, i) => this.#joined([first], mixes.slice(i + 1))).filter(
      isSymmetric,
    );
  }
}
