/**
 * Exact division and square roots of polynomials. Both may miss an answer, but never give a wrong
 * one.
 */

import { Fraction, type Monomial, Polynomial } from "../../engine/mod.ts";
import { reciprocal } from "./quotient.ts";
import { reduceRoots, TURN } from "./roots.ts";

/** Orders monomials by their exponents, with roots of unity as part of the coefficient. */
function compare(a: Monomial, b: Monomial): number {
  for (const atom of [...new Set([...a.powers.keys(), ...b.powers.keys()])].sort()) {
    const order =
      (a.powers.get(atom) ?? Fraction.ZERO).sub(b.powers.get(atom) ?? Fraction.ZERO).sign;
    if (order !== 0 && atom !== TURN) return order;
  }
  return 0;
}

const leading = ({ monomials }: Polynomial) =>
  monomials.reduce((a, b) => compare(b, a) > 0 ? b : a);
const trailing = ({ monomials }: Polynomial) =>
  monomials.reduce((a, b) => compare(b, a) < 0 ? b : a);
const over = (a: Monomial, b: Monomial) => Polynomial.of([a]).mul(reciprocal(b));

export function exactQuotient(dividend: Polynomial, divisor: Polynomial): Polynomial | undefined {
  const lead = leading(divisor);
  const [last] = over(trailing(dividend), trailing(divisor)).monomials;
  let [rest, quotient] = [dividend, Polynomial.ZERO];
  for (let steps = dividend.length + 4; rest.length > 0; steps--) {
    const next = over(leading(rest), lead);
    if (steps === 0 || compare(next.monomials[0], last) < 0) return undefined;
    [rest, quotient] = [reduceRoots(rest.sub(next.mul(divisor))), quotient.add(next)];
  }
  return reduceRoots(quotient);
}

/** A polynomial whose square, times `factor`, is the given one. */
export function squareRootOf(
  square: Polynomial,
): { factor: Fraction; root: Polynomial } | undefined {
  if (square.length < 3) return undefined;
  const { coefficient: factor, powers } = leading(square);
  const half = Fraction.of(1, 2);
  const halved = new Map(Array.from(powers, ([atom, e]) => [atom, e.mul(half)]));
  let root = Polynomial.monomial(Fraction.ONE, halved);
  const [first] = root.monomials;
  for (let steps = Math.min(square.length, 6); steps > 0; steps--) {
    const rest = reduceRoots(square.sub(root.mul(root).scale(factor)));
    if (rest.length === 0) return { factor, root: reduceRoots(root) };
    root = root.add(over(leading(rest), first).scale(half.div(factor)));
  }
}
