/**
 * The shapes of terms in which `explore` looks for rules about literals. A shape has a blank, `_`,
 * wherever a literal will be drawn.
 *
 * A step is an operator on one term and otherwise on blanks, as `(shl x _)` is. Shapes come in eight
 * families, all made of steps. The families are written here by hand; the operators that fill them
 * come from the domain's signature.
 */

import type { Domain } from "../../language/domain.ts";
import {
  type Application,
  applied,
  type Expr,
  isConst,
  leavesOf,
  mapArguments,
  showExpr,
  symbolOf,
  type Variable,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { commutes } from "../../language/properties.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { isTest, unmirrored } from "../enumeration/stock.ts";
import { isOrdered, weightOfShape } from "./shape_weights.ts";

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
  const shapes = distinctBy(options.sorts.flatMap((sort) => families.over(sort)), showExpr);
  return sortedBy(shapes, (shape) => weightOfShape(domain, operators, shape));
}

const hasBlank = (shape: Expr) => leavesOf(shape).some(isConst);

class Families {
  /** By a step on a variable, whether it is basic. */
  readonly #basic = new Map<string, boolean>();

  constructor(private domain: Domain, private options: ShapeOptions) {}

  over(sort: Sort): Expr[] {
    const [x, y] = ["x", "y"].map((name) => this.domain.fresh(name, sort));
    const [ofX, ofY] = [x, y].map((variable) => this.#basicSteps(variable).filter(hasBlank));
    const testsOfX = this.#steps(x).filter((step) => this.#isTest(step));
    const withBlanks = [
      // One step: (udiv x _)
      this.#steps(x),
      // Two steps: (ult (add x _) _)
      this.#stepsOrTests(x).flatMap((step) => this.#stepsOrTests(step)),
      // A choice by a test: (select (ult x _) x _)
      ofX.filter((test) => test.sort !== sort).flatMap((test) => this.#choices(test, x)),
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
    return [...withBlanks.flat().filter(hasBlank), ...this.#mixes(x, y)];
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
        sorts.includes(sort) ? blankOf(domain, sort, isOrdered(domain, operator)) : undefined,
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

  #choices(test: Expr, x: Variable): Application[] {
    const blank = blankOf(this.domain, x.sort, false);
    const choosers = this.options.operators.filter(({ arity, takes }) =>
      arity === 3 && takes.includes(test.sort) &&
      takes.filter((sort) => sort === x.sort).length === 2
    );
    return choosers.flatMap((chooser) =>
      [[x, blank], [blank, x]].map((arms: Expr[]) =>
        applied(chooser, arms.toSpliced(chooser.takes.indexOf(test.sort), 0, test))
      )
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
