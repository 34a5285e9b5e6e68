/**
 * The templates of the terms in which `explore` looks for rules about literals. Each has a hole, `_`,
 * wherever a literal will be drawn.
 *
 * A step is an operator on one term and otherwise on holes, as `(shl x _)` is. `Templates.over` lists
 * the ways in which steps are put together. That list is written by hand, and the operators that are
 * plugged into it come from the domain's signature.
 */

import type { Domain } from "../../language/domain.ts";
import {
  type Application,
  type Expr,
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
import { type Fillers, plug, plugOnce } from "../enumeration/templates.ts";
import { usualAlphabet } from "../enumeration/weights.ts";
import { isOrdered, templateWeigher } from "./template_weights.ts";

/** A hole for a literal. A small one is for a shift amount or a divisor, since `(shl x 1000)` is just 0. */
export function literalHole(domain: Domain, sort: Sort, isSmall: boolean): Variable {
  return domain.fresh(isSmall ? "small" : "literal", sort, true);
}

export interface TemplateOptions {
  /** Commonest first. */
  operators: readonly NamedOperator[];
  /** The sorts that get holes. */
  sorts: readonly Sort[];
  /** Whether a step is worth building on. `(sub x _)` is not, as it is a sum. */
  isBasic(step: Expr): boolean;
}

/** Lightest first. */
export function literalTemplates(domain: Domain, options: TemplateOptions): Expr[] {
  const operators = unmirrored(domain, options.operators);
  const all = new Templates(domain, { ...options, operators });
  const templates = distinctBy(options.sorts.flatMap((sort) => all.over(sort)), showExpr)
    .filter(({ args }) => !subtermsOf(args).some(repeatsStep));
  return sortedBy(templates, templateWeigher(domain, operators));
}

const hasHole = (template: Expr) => leavesOf(template).some(isLiteralVariable);

/** True of `(add (add x _) _)`. That has a rule of its own, so no template around it needs one. */
const repeatsStep = ({ operator, args }: Expr) =>
  args.some(isLiteralVariable) &&
  args.some((arg) => arg.operator === operator && arg.args.some(isLiteralVariable));

class Templates {
  /** By sort, whether each step on a term of that sort is basic. */
  readonly #areBasic = new Map<Sort, boolean[]>();

  constructor(private domain: Domain, private options: TemplateOptions) {}

  over(sort: Sort): Expr[] {
    const [x, y] = ["x", "y"].map((name) => this.domain.fresh(name, sort));
    const [ofX, ofY] = [x, y].map((variable) => this.#basicSteps(variable).filter(hasHole));
    const testsOfX = this.#steps(x).filter((step) => this.#isTest(step));
    const hole = literalHole(this.domain, sort, false);
    const b = this.domain.fresh("b", this.domain.truthSort ?? sort);
    const withHoles = [
      // One step: (udiv x _)
      this.#steps(x),
      // Two steps: (ult (add x _) _)
      this.#stepsOrTests(x).flatMap((step) => this.#stepsOrTests(step)),
      // A choice by a test: (select (ult x _) x _), (select (slt x _) _ (smin x _))
      testsOfX.flatMap((test) =>
        [[x, hole], [hole, hole], ...this.#limits(test.operator, x, hole)]
          .flatMap((arms) => this.#choices(test, arms))
      ),
      // A choice of literals by a field: (select (eq (and x _) _) _ _)
      ofX.filter((step) => isMask(this.domain, step.operator))
        .flatMap((field) => this.#steps(field))
        .filter((test) => this.#isTest(test) && commutes(this.domain, test.operator))
        .flatMap((test) => this.#choices(test, [hole, hole])),
      // A step on a choice: (add (select b _ _) _)
      this.#choices(b, [hole, hole]).flatMap((choice) => this.#stepsOrTests(choice)),
      // Two steps side by side: (or (and x _) (and y _))
      this.#joined(ofX, [x, ...ofX, ...ofY.filter((step) => step.sort === sort)]),
      // A range, whose rule is plainest if both bounds are of one kind: (and (ule _ x) (ule x _))
      [...Map.groupBy(testsOfX, symbolOf).values()].flatMap((tests) => this.#joined(tests, tests)),
      // A step on a step that is joined with a variable: (add (add (add x _) y) _)
      this.#joined(ofX, [x, y]).flatMap((inner) => this.#basicSteps(inner)),
      // Three steps: (and (lshr (and x _) _) _)
      ofX.flatMap((inner) => this.#basicSteps(inner)).flatMap((inner) => this.#basicSteps(inner)),
    ];
    // Two operators on the same two variables, which the bank's best candidates seldom have: (xor (and x y) (or x y))
    const mixes = this.#mixes(x, y);
    return [...withHoles.flat().filter(hasHole), ...mixes, ...this.#sharedArms(b, x, y)];
  }

  #isTest({ operator }: Expr): boolean {
    return isTest(this.domain, operator!);
  }

  /** Each operator with `inner` as one argument. One that commutes has it on the left only. */
  #around(inner: Expr, others: Fillers): Application[] {
    return plugOnce(this.options.operators, [inner], others)
      .filter(({ operator, args }) => args[0] === inner || !commutes(this.domain, operator));
  }

  /** Operators of three arguments are left to `#choices`. */
  #steps(inner: Expr): Application[] {
    const { domain, options: { sorts } } = this;
    const holes: Fillers = (wanted, _, operator) =>
      operator.arity < 3 && sorts.includes(wanted)
        ? [literalHole(domain, wanted, isOrdered(domain, operator))]
        : [];
    return this.#around(inner, holes);
  }

  #basicSteps(inner: Expr): Application[] {
    const areBasic = this.#areBasic.getOrInsertComputed(
      inner.sort,
      (sort) => this.#steps(this.domain.fresh("x", sort)).map(this.options.isBasic),
    );
    return this.#steps(inner).filter((_, i) => areBasic[i]);
  }

  /** Tests count though they are not basic: `(ule x _)` can be said with `ult` at all literals but the largest. */
  #stepsOrTests(inner: Expr): Application[] {
    return [...this.#basicSteps(inner), ...this.#steps(inner).filter((step) => this.#isTest(step))];
  }

  #joined(firsts: Expr[], seconds: Expr[]): Application[] {
    return firsts.flatMap((a) => seconds.flatMap((b) => this.#around(a, () => [b])))
      .filter(({ args }) => args.length === 2);
  }

  /** For a test such as `slt`: the arms of a clamp, `(smin x _)` and `_`, and of an absolute value, `x` and `(neg x)`. */
  #limits(test: NamedOperator, x: Variable, hole: Variable): Expr[][] {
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
      if (selects(step.operator)) return isOfThisOrder(step.operator) ? [[step, hole]] : [];
      return step.args.length === 1 && reversible.includes(step.operator) ? [[x, step]] : [];
    });
  }

  /** With the `arms` both ways round. */
  #choices(test: Expr, arms: Expr[]): Application[] {
    return this.options.operators.filter(({ arity }) => arity === 3).flatMap((chooser) => {
      const place = chooser.takes[0] === arms[0].sort ? 2 : 0;
      return [arms, arms.toReversed()].map((some) => some.toSpliced(place, 0, test))
        .flatMap((args) => plug([chooser], (_, i) => [args[i]]));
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
