/**
 * Shows that some inequalities over the integers cannot all hold, by Fourier-Motzkin elimination:
 * `x - y >= 0` and `y - x - 1 >= 0` add up to `-1 >= 0`. Each monomial counts as an unknown of its own.
 * Every row follows from earlier ones, so a contradiction is real. Finding none proves nothing.
 */

import { Unsupported } from "../../smt/vector_reader.ts";
import type { Budget } from "../../support/budget.ts";
import { lowest } from "../../support/collections.ts";
import { Fraction, gcd } from "../../support/fraction.ts";
import { Polynomial, productsIn } from "../../support/polynomial.ts";

/** The labels that the caller gave to some inequalities. */
type Reasons = ReadonlySet<number>;

/** Says that `sum >= 0`, which follows from the `reasons`. */
interface Inequality {
  sum: Polynomial;
  reasons: Reasons;
}

type Rows = readonly Inequality[];

/** The sum with the smallest coefficients that is negative at the same integers: `2x - 1` gives `x - 1`. */
export function tightened(sum: Polynomial): Polynomial {
  let divisor = 0n;
  for (const { key, coefficient } of sum.monomials) {
    if (key !== "") divisor = gcd(divisor, coefficient.n);
  }
  if (divisor <= 1n) return sum;
  const scaled = sum.scale(Fraction.of(1, divisor));
  const offset = scaled.coefficientOf("");
  return scaled.add(Polynomial.constant(Fraction.of(offset.floor()).sub(offset)));
}

/** Over the integers, `sum >= 0` fails exactly if `-1 - sum >= 0`. */
export const opposite = (sum: Polynomial): Polynomial => Polynomial.constant(-1).sub(sum);

/** Takes one step from the budget, or gives up. */
export function pay(budget: Budget): void {
  if (budget.isSpent) throw new Unsupported();
  budget.spend();
}

/** The labels of some inequalities that contradict each other, if any are found. */
export function contradiction(rows: Rows, budget: Budget): Reasons | undefined {
  const products = rows.flatMap(({ sum }) => productsIn(sum));
  const wanted = new Set(products.map(({ key }) => key));
  const factors = new Set(products.flatMap(({ powers }) => [...powers.keys()]));

  /** Tries with products of the rows, and then in four cases: the next factor is over 1, 1, 0 or negative. */
  function byCases(known: Rows, [factor, ...others]: string[]): Reasons | undefined {
    const found = byElimination([...known, ...productsOf(known, wanted, budget)], budget);
    if (found || factor === undefined) return found;
    const [from0, from1, from2] = [0n, 1n, 2n].map((n) =>
      Polynomial.variable(factor).sub(Polynomial.constant(n))
    );
    const cases = [[from2], [from1, opposite(from2)], [from0, opposite(from1)], [opposite(from0)]];
    let all: Reasons = new Set();
    for (const bounds of cases) {
      const assumed = bounds.map((sum) => ({ sum, reasons: new Set<number>() }));
      const reasons = byCases([...known, ...assumed], others);
      if (!reasons) return undefined;
      all = all.union(reasons);
    }
    return all;
  }
  return byElimination(rows, budget) ??
    (factors.size > 0 ? byCases(rows, [...factors]) : undefined);
}

/** From `c - 1 >= 0` and `q >= 0` follows `cq - q >= 0`. That can only help if `cq` is `wanted`. */
function productsOf(rows: Rows, wanted: ReadonlySet<string>, budget: Budget): Rows {
  const linear = rows.filter(({ sum }) => productsIn(sum).length === 0);
  return linear.flatMap((a, i) => {
    pay(budget);
    return linear.slice(0, i)
      .map((b) => ({ sum: a.sum.mul(b.sum), reasons: a.reasons.union(b.reasons) }))
      .filter(({ sum }) => productsIn(sum).every(({ key }) => wanted.has(key)));
  });
}

function byElimination(given: Rows, budget: Budget): Reasons | undefined {
  for (let rows = given; rows.length > 0;) {
    const absurd = rows.find(({ sum }) => sum.constant?.sign === -1);
    if (absurd) return absurd.reasons;
    const monomial = easiestMonomial(rows);
    if (monomial === undefined) return undefined;
    const coefficient = ({ sum }: Inequality) => sum.coefficientOf(monomial);
    const next = rows.filter((row) => coefficient(row).sign === 0);
    const upperBounds = rows.filter((row) => coefficient(row).sign < 0);
    for (const lower of rows.filter((row) => coefficient(row).sign > 0)) {
      for (const upper of upperBounds) {
        pay(budget);
        // Both factors are positive, and they make the monomial cancel.
        const sum = lower.sum.scale(coefficient(upper).neg()).add(
          upper.sum.scale(coefficient(lower)),
        );
        next.push({ sum: tightened(sum), reasons: lower.reasons.union(upper.reasons) });
      }
    }
    rows = next;
  }
}

/**
 * The monomial whose elimination makes the fewest new rows. Those with a coefficient other than 1 or -1
 * come last, since eliminating `q` from `x <= 2q <= x` forgets that `x` is even.
 */
function easiestMonomial(rows: Rows): string | undefined {
  const counts = new Map<string, { lower: number; upper: number; isUnit: boolean }>();
  for (const { sum } of rows) {
    for (const { key, coefficient: { n } } of sum.monomials) {
      if (key === "") continue;
      const count = counts.getOrInsert(key, { lower: 0, upper: 0, isUnit: true });
      count[n > 0n ? "lower" : "upper"]++;
      count.isUnit &&= n === 1n || n === -1n;
    }
  }
  return lowest(
    [...counts],
    ([, { lower, upper, isUnit }]) => lower * upper * (isUnit ? 1 : rows.length ** 2),
  )?.[0];
}
