/** Linear facts about products and quotients of integers, for `linearize.ts`. Each is always true. */

import { Fraction } from "../support/fraction.ts";
import { type Monomial, Polynomial, productsIn } from "../support/polynomial.ts";

/**
 * A division by SMT-LIB's `div` and `mod`. The quotient and the remainder are new variables, and
 * mean nothing if the divisor is 0.
 */
export interface Division {
  dividend: Polynomial;
  divisor: Polynomial;
  quotient: Polynomial;
  remainder: Polynomial;
}

const MOST_SIGN_LEMMAS = 400;
/**
 * Lemmas are made for every triple of divisions by one divisor, so only so many divisions take
 * part.
 */
const MOST_SIBLINGS = 12;
const { ZERO, ONE } = Polynomial;

/** What some variables are multiplied by: for `x` in `x*y + 2x + z`, that is `y + 2`. */
function cofactor(sum: Polynomial, { powers }: Monomial): Polynomial {
  const inverse = new Map(Array.from(powers, ([name, exponent]) => [name, exponent.neg()]));
  const { monomials } = sum.mul(Polynomial.monomial(Fraction.ONE, inverse));
  return Polynomial.of(
    monomials.filter((own) => own.powers.values().every(({ sign }) => sign > 0)),
  );
}

/**
 * The polynomial `m`, with whole coefficients, for which `a` is `m` times `b`. It tries the cofactor of each
 * monomial of `b`, so it may miss an answer, but gives no wrong one.
 */
function exactQuotient(a: Polynomial, b: Polynomial): Polynomial | undefined {
  return b.monomials.values()
    .map((monomial) => cofactor(a, monomial).scale(Fraction.ONE.div(monomial.coefficient)))
    .filter((guess) => guess.monomials.every(({ coefficient }) => coefficient.isInteger))
    .find((guess) => guess.mul(b).sub(a).length === 0);
}

const equal = (a: Polynomial, b: Polynomial) => `(= ${a.sub(b)} 0)`;

function byDivisor(divisions: readonly Division[]): Division[][] {
  return [...Map.groupBy(divisions, ({ divisor }) => String(divisor)).values()];
}

function pairsOf<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((a, i) => items.slice(0, i).map((b): [T, T] => [a, b]));
}

/**
 * The lemma that an integer is at most -1, or 0, or at least 1. That is all that the relaxation
 * knows of integers.
 */
export function gap(sum: string): string {
  return `(let ((s ${sum})) (or (<= s (- 1)) (= s 0) (>= s 1)))`;
}

/**
 * Lemmas that two divisions give equal results if their dividends are equal, and their divisors are
 * equal and not 0.
 */
export function congruences(divisions: readonly Division[]): string[] {
  return pairsOf(divisions).map(([a, b]) => {
    const same = (part: keyof Division) => equal(a[part], b[part]);
    return `(=> (and ${same("dividend")} ${same("divisor")} (distinct ${a.divisor} 0))
      (and ${same("quotient")} ${same("remainder")}))`;
  });
}

/**
 * Lemmas for a common factor `k > 0`: `(k*x) div (k*d)` is `x div d`, and
 * `(k*x) mod (k*d)` is `k * (x mod d)`.
 */
export function commonFactors(divisions: readonly Division[]): string[] {
  return pairsOf(divisions).flatMap(([a, b]) => [[a, b], [b, a]]).flatMap(([a, b]) => {
    const factor = exactQuotient(a.dividend, b.dividend);
    if (!factor || factor.constant || String(a.divisor) === String(b.divisor)) return [];
    const scaled = (part: keyof Division) => equal(a[part], factor.mul(b[part]));
    return `(=> (and (> ${factor} 0) ${scaled("divisor")} (distinct ${a.divisor} 0))
      (and ${equal(a.quotient, b.quotient)} ${scaled("remainder")}))`;
  });
}

/**
 * That adding a multiple of the divisor adds to the quotient, and leaves the remainder. So `x*d + y`
 * by `d` is `x` more than `y` by `d`, and `x*c + y` by `d` is `x * (c/d)` more if `d` divides `c`.
 */
export function multiples(divisions: readonly Division[]): string[] {
  return byDivisor(divisions).flatMap((all) => {
    const siblings = withoutRemainders(all.slice(0, MOST_SIBLINGS));
    const { divisor } = all[0];
    const ofZero = { dividend: ZERO, divisor, quotient: ZERO, remainder: ZERO };
    const ofItself = { dividend: divisor, divisor, quotient: ONE, remainder: ZERO };
    return pairsOf([ofZero, ...siblings]).flatMap(([a, b]) =>
      [ofItself, ...siblings].filter((c) => c !== a && c !== b).flatMap((c) => {
        const multiple = exactQuotient(a.dividend.sub(b.dividend), c.dividend);
        if (!multiple) return [];
        const quotient = b.quotient.add(multiple.mul(c.quotient));
        return `(=> (and (distinct ${divisor} 0) ${equal(c.remainder, ZERO)})
          (and ${equal(a.quotient, quotient)} ${equal(a.remainder, b.remainder)}))`;
      })
    );
  });
}

/** Divisions by one divisor, with each one's remainder written out in the dividends of the later ones. */
function withoutRemainders(siblings: readonly Division[]): Division[] {
  const done: Division[] = [];
  for (const division of siblings) {
    let { dividend } = division;
    for (const earlier of done) {
      const written = earlier.dividend.sub(earlier.divisor.mul(earlier.quotient));
      const uses = cofactor(dividend, earlier.remainder.monomials[0]);
      dividend = dividend.add(uses.mul(written.sub(earlier.remainder)));
    }
    done.push({ ...division, dividend });
  }
  return done;
}

/** For each dividend that one of the `compared` sums may make a multiple of its divisor: the quotient less that multiple. */
export function quotientsLessMultiples(
  { dividend, divisor, quotient }: Division,
  compared: readonly Polynomial[],
): Polynomial[] {
  if (divisor.length !== 1 || divisor.constant) return [];
  return compared.flatMap((sum) => [dividend.add(sum), dividend.sub(sum)]).flatMap((sum) => {
    const multiple = cofactor(sum, divisor.monomials[0]);
    const isMultiple = multiple.length > 0 && sum.sub(multiple.mul(divisor)).length === 0;
    return isMultiple ? [quotient.sub(multiple)] : [];
  });
}

/**
 * Remainders are compared only through their quotients. So these are the sum and the difference of
 * each two quotients by one divisor, and each of those less the multiple of a third that cancels
 * the dividends.
 */
export function combinedQuotients(divisions: readonly Division[]): Polynomial[] {
  return byDivisor(divisions).flatMap((siblings) =>
    pairsOf(siblings).flatMap(([a, b]) =>
      (["add", "sub"] as const).flatMap((combine) => {
        const [dividend, quotient] = [
          a.dividend[combine](b.dividend),
          a.quotient[combine](b.quotient),
        ];
        const thirds = siblings.filter((third) => third !== a && third !== b);
        return [quotient, ...thirds.flatMap((third) => cancelled(dividend, quotient, third))];
      })
    )
  );
}

function cancelled(dividend: Polynomial, quotient: Polynomial, third: Division): Polynomial[] {
  return third.dividend.monomials.flatMap((monomial) => {
    const multiple = cofactor(dividend, monomial).scale(monomial.coefficient);
    const left = dividend.sub(multiple.mul(third.dividend));
    if (left.length > 1 || multiple.length === 0) return [];
    return [quotient.sub(multiple.mul(third.quotient))];
  });
}

/**
 * What signs say of each factor times each factor or compared sum. A product counts if its monomials
 * are all in the compared sums, or with `chained` in another product.
 */
export function signs(
  factors: ReadonlyMap<string, Polynomial>,
  compared: ReadonlyMap<string, Polynomial>,
  chained: boolean,
): string[] {
  const nonlinear = (sum: Polynomial) => productsIn(sum).map(({ key }) => key);
  const others = [...compared].filter(([text]) => !factors.has(text)).map(([, sum]) => sum);
  let products = [...factors.values()].flatMap((a, i, all) =>
    [...all.slice(i), ...others].map((b) => [a, b, a.mul(b)])
  );
  const given = new Set([...compared.values()].flatMap(nonlinear));
  for (let before = Infinity; products.length < before;) {
    before = products.length;
    const uses = Map.groupBy(
      products.flatMap(([, , product]) => nonlinear(product)),
      (monomial) => monomial,
    );
    products = products.filter(([, , product]) =>
      nonlinear(product).every((m) => given.has(m) || (chained && uses.get(m)!.length > 1))
    );
  }
  return products.slice(0, MOST_SIGN_LEMMAS).map((sums) => {
    const [a, b, m] = sums;
    return `(let ((a ${a}) (b ${b}) (m ${m})) (and (=> (or (= a 0) (= b 0)) (= m 0))
      (=> (and (> a 0) (> b 0)) (>= m (+ a b (- 1)))) (=> (and (> a 0) (< b 0)) (<= m (+ (- a) b 1)))
      (=> (and (< a 0) (> b 0)) (<= m (+ a (- b) 1))) (=> (and (< a 0) (< b 0)) (>= m (- (- a) b 1)))))`;
  });
}
