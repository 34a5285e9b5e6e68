/**
 * Shapes of terms with literals, from a signature alone. A step is an operator on one term and
 * otherwise on literals, as `(shl x _)` is. The shapes are steps on steps, and pairs of steps.
 */

import { isTest, usualAlphabet } from "../enumeration/stock.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { commutes, mirrors } from "../../language/properties.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctBy, sortedBy, sum } from "../../support/collections.ts";
import { atomsOf, isVariable, showTerm, type Term } from "../../language/terms/term.ts";

/** Stands where a literal will be drawn. */
const OPEN = "#literal";
/** The same for one that has to be small to leave anything of a term, as a shift amount or a divisor has. */
export const SMALL = `${OPEN}-small`;

/** The lightest shapes come first. */
const WEIGHT = {
  /** Each application past two. One that joins two tests is free, as conditions are mostly such pairs. */
  size: 1.1,
  /** A second variable. */
  variable: 0.5,
  /** A variable that is used twice outside a pair of tests, which programs seldom do. */
  repeat: 1.1,
  /** Each different operator, and up to `late` more by its place in the domain's `fold`: authors list the common ones first. */
  operator: 0.3,
  late: 2.6,
  /** Any test. There are many, and each shape comes once for each. */
  test: 1,
  /** A bonus for an equality on two steps, which is how programs look at a field of bits. */
  field: -0.8,
  /** A bonus for a shape with no literal, which takes one search and not several. */
  plain: -1.2,
  /** Two tests that are joined by an operator which can be undone. Programs say "and" and "or". */
  parity: 1,
  /** An operator that may lack a value, past the first step. Z3 proves little about quotients. */
  partial: 1,
  /** Each later argument that is no literal, where the order matters: `(shl _ x)`. */
  turned: 1.3,
};

interface Shape {
  term: Term;
  sort: Sort;
  operators: NamedOperator[];
  turned: number;
}

/**
 * Lightest first. Only sorts that `isWide` get literals. Shapes of several applications are made of the
 * steps that `isBasic`, and not of `(sub x _)`, which is a sum.
 */
export function literalShapes(
  domain: Domain,
  given: readonly NamedOperator[],
  isWide: (sort: Sort) => boolean,
  isBasic: (step: Term) => boolean,
): Term[] {
  const { reversible } = usualAlphabet(domain);
  const operators = given.filter((one, i) =>
    !given.slice(0, i).some((other) => mirrors(domain, one, other))
  );
  const leaf = (name: string, sort: Sort): Shape => ({
    term: domain.atom(name, sort),
    sort,
    operators: [],
    turned: 0,
  });
  const isOrdered = (operator: NamedOperator) =>
    operator.arity === 2 && !commutes(domain, operator) && !isTest(domain, operator) &&
    !reversible.includes(operator);
  const applied = (operator: NamedOperator, args: Shape[]): Shape => ({
    term: [operator.name, ...args.map(({ term }) => term)],
    sort: operator.gives,
    operators: [operator, ...args.flatMap(({ operators }) => operators)],
    turned: sum(args.map(({ turned }) => turned)) +
      Number(isOrdered(operator) && !isOpen(args[1].term)),
  });
  /** Each operator with the shape as one argument, and `other` of its sorts as the rest. */
  const around = (
    inner: Shape,
    other: (sort: Sort, operator: NamedOperator) => Shape | undefined,
  ) =>
    operators.flatMap((operator) =>
      operator.takes.flatMap((sort, place) => {
        if (sort !== inner.sort || (place === 1 && commutes(domain, operator))) return [];
        const args = operator.takes.map((wanted, i) =>
          i === place ? inner : other(wanted, operator)
        );
        return args.includes(undefined) ? [] : [applied(operator, args as Shape[])];
      })
    );
  const steps = (inner: Shape) =>
    around(
      inner,
      (sort, operator) => isWide(sort) ? leaf(isOrdered(operator) ? SMALL : OPEN, sort) : undefined,
    );
  const hasLiteral = ({ term }: Shape) => atomsOf(term).some(isOpen);
  const basic = new Map<string, boolean>();
  const basicSteps = (inner: Shape) =>
    steps(inner).filter(({ term }) => {
      const step = (term as Term[]).map((part, i) =>
        i > 0 && part === inner.term ? domain.atom("?#x", inner.sort) : part
      );
      return basic.getOrInsertComputed(showTerm(step), () => isBasic(step));
    });
  // A test has its lower form only at most literals, so rules about the others are still needed.
  const stepsOrTests = (inner: Shape) => [
    ...basicSteps(inner),
    ...steps(inner).filter(({ operators }) => isTest(domain, operators[0])),
  ];
  const joined = (firsts: Shape[], seconds: Shape[]) =>
    firsts.flatMap((a) =>
      seconds.flatMap((b) => around(a, (sort) => sort === b.sort ? b : undefined))
    ).filter(({ operators }) => operators[0].arity === 2);

  const shapes = domain.sorts.filter(isWide).flatMap((sort) => {
    const [x, y] = ["?#x", "?#y"].map((name) => leaf(name, sort));
    const [ofX, ofY] = [x, y].map((variable) => basicSteps(variable).filter(hasLiteral));
    // A choice between the variable and a literal, by a test of that variable.
    const choices = ofX.filter((test) => test.sort !== sort).flatMap((test) =>
      operators.filter(({ arity, takes }) =>
        arity === 3 && takes.includes(test.sort) && takes.filter((own) => own === sort).length === 2
      ).flatMap((chooser) =>
        [[x, leaf(OPEN, sort)], [leaf(OPEN, sort), x]].map((branches) =>
          applied(chooser, chooser.takes.map((own) => own === sort ? branches.shift()! : test))
        )
      )
    );
    // Two ways of mixing the same two variables. The best laws of the bank seldom use each twice.
    const mixes = joined([x], [y]).filter(({ operators: [only], term }) =>
      only.gives === sort && !isOrdered(only) && term[1] === x.term
    );
    const mixedPairs = mixes.flatMap((first, i) => joined([first], mixes.slice(i + 1)));
    return [
      ...steps(x),
      ...stepsOrTests(x).flatMap(stepsOrTests),
      ...choices,
      ...joined(ofX, [x, ...ofX, ...ofY.filter((step) => step.sort === sort)]),
      // Two bounds of one kind make a range, whose rule is plainest if neither is strict.
      ...[
        ...Map.groupBy(
          steps(x).filter((step) => isTest(domain, step.operators[0])),
          ({ term }) => term[0],
        ).values(),
      ].flatMap((tests) => joined(tests, tests)),
      ...joined(ofX, [x, y]).flatMap(basicSteps),
      ...ofX.flatMap(basicSteps).flatMap(basicSteps),
    ].filter(hasLiteral).concat(mixedPairs.filter(({ operators }) => !isOrdered(operators[0])));
  });
  return sortedBy(
    distinctBy(shapes, ({ term }) => showTerm(term)),
    (shape) => weightOf(domain, operators, shape),
  ).map(({ term }) => term);
}

export function isOpen(term: Term): boolean {
  return typeof term === "string" && term.startsWith(OPEN);
}

function weightOf(
  domain: Domain,
  all: readonly NamedOperator[],
  { operators, term, turned }: Shape,
): number {
  const { tests = [], others = [] } = Object.groupBy(
    operators,
    (operator) => isTest(domain, operator) ? "tests" : "others",
  );
  const names = [...new Set(all.filter(({ arity }) => arity < 3).map(({ name }) => name))];
  // An operator of three arguments chooses, and programs are full of those.
  const rarity = (name: string) =>
    WEIGHT.operator + WEIGHT.late * Math.max(0, names.indexOf(name)) / names.length;
  const uses = atomsOf(term).filter(isVariable);
  const isPairOfTests = tests.length === 2 && others.length === 1;
  const isOnce = uses.length === 1 || isPairOfTests;
  const counts: Record<Exclude<keyof typeof WEIGHT, "operator" | "late">, number | boolean> = {
    size: Math.max(0, operators.length - (isPairOfTests ? 3 : 2)),
    variable: !isOnce && new Set(uses).size > 1,
    repeat: !isOnce && new Set(uses).size === 1,
    test: tests.length > 0,
    field: tests[0] === operators[0] && commutes(domain, tests[0]) && others.length === 2,
    plain: !atomsOf(term).some(isOpen),
    parity: isPairOfTests && usualAlphabet(domain).reversible.includes(others[0]),
    partial: operators.length > 1 && operators.some(({ smtDefined }) => smtDefined),
    turned,
  };
  return sum([...new Set(others.map(({ name }) => name))].map(rarity)) +
    sum(
      Object.entries(counts).map(([part, count]) =>
        WEIGHT[part as keyof typeof counts] * Number(count)
      ),
    );
}
