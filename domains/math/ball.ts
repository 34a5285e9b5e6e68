/**
 * Real numbers as floating-point values with error bounds, so that rounding never refutes a true
 * rule. Rationals and rational multiples of π stay exact, so singular points are met exactly.
 *
 * A function gives `undefined` only where it certainly has no value, and `VAGUE` where the bounds
 * cannot tell.
 */

import { Fraction } from "../../engine/mod.ts";

export interface Real {
  /** The true value is within `radius` of `mid`. */
  mid: number;
  radius: number;
  exact?: Fraction;
  /** The value divided by π, if that is known to be rational: 1/2 for π/2. */
  pis?: Fraction;
}

/**
 * The result when error bounds have grown too wide to tell anything, even whether there is a value.
 */
export const VAGUE: Real = { mid: 0, radius: Infinity };

/** A generous bound on the relative error of one floating-point operation or library function. */
const ROUNDING = 8 * Number.EPSILON;
const LARGEST_POWER = 64n;
const LARGEST_EXACT = 2n ** 256n;

/**
 * The numbers within `error` of `mid`, widened for rounding. It is `VAGUE` if under 7 digits are
 * left.
 */
function ball(mid: number, error: number): Real {
  const radius = error * (1 + ROUNDING) + Math.abs(mid) * ROUNDING + 1e-300;
  return Number.isFinite(mid) && radius < 1e-7 * (1 + Math.abs(mid)) ? { mid, radius } : VAGUE;
}

export function exactly(exact: Fraction): Real {
  const mid = exact.toNumber();
  const fits = Number.isFinite(mid) && (mid !== 0 || exact.sign === 0);
  return fits ? { mid, radius: Math.abs(mid) * ROUNDING, exact } : { ...VAGUE, exact };
}

export function timesPi(pis: Fraction): Real {
  const near = ball(pis.toNumber() * Math.PI, 0);
  return pis.sign === 0 ? ZERO : near === VAGUE ? near : { ...near, pis };
}

export const ratio = (n: number, d = 1): Real => exactly(Fraction.of(n, d));
export const ZERO = ratio(0);
export const ONE = ratio(1);

const pisOf = (a: Real) => a.exact?.sign === 0 ? Fraction.ZERO : a.pis;

/** The sign as −1, 0 or 1; undefined if the error bounds straddle 0. */
export function sign(a: Real): number | undefined {
  return a.exact?.sign ?? (Math.abs(a.mid) > a.radius ? Math.sign(a.mid) : undefined);
}

export function neg(a: Real): Real {
  return a === VAGUE
    ? a
    : { mid: -a.mid, radius: a.radius, exact: a.exact?.neg(), pis: a.pis?.neg() };
}

export function abs(a: Real): Real {
  return (a.exact?.sign ?? a.mid) < 0 ? neg(a) : a;
}

export function add(a: Real, b: Real): Real {
  if (a.exact && b.exact) return exactly(a.exact.add(b.exact));
  if (pisOf(a) && pisOf(b)) return timesPi(pisOf(a)!.add(pisOf(b)!));
  return ball(a.mid + b.mid, a.radius + b.radius);
}

export function sub(a: Real, b: Real): Real {
  return a === b && a !== VAGUE ? ZERO : add(a, neg(b));
}

export function mul(a: Real, b: Real): Real {
  if (a === VAGUE || b === VAGUE) return VAGUE;
  if (a.exact && b.exact) return exactly(a.exact.mul(b.exact));
  if (a.exact?.sign === 0 || b.exact?.sign === 0) return ZERO;
  if ((a.exact ?? b.exact) && (a.pis ?? b.pis)) {
    return timesPi((a.exact ?? b.exact)!.mul((a.pis ?? b.pis)!));
  }
  return ball(
    a.mid * b.mid,
    Math.abs(a.mid) * b.radius + Math.abs(b.mid) * a.radius + a.radius * b.radius,
  );
}

export function div(a: Real, b: Real): Real | undefined {
  if (!sign(b)) return sign(b) === 0 ? undefined : VAGUE;
  if (b.exact) return mul(a, exactly(Fraction.ONE.div(b.exact)));
  if (pisOf(a) && b.pis) return exactly(pisOf(a)!.div(b.pis));
  if (a.exact?.sign === 0) return a;
  const mid = a.mid / b.mid;
  return ball(mid, (a.radius + Math.abs(mid) * b.radius) / Math.abs(Math.abs(b.mid) - b.radius));
}

/** The sines of 0, π/6, … 5π/6, where they are rational. */
const SINES = [ZERO, ratio(1, 2), undefined, ONE, undefined, ratio(1, 2)];

/** Takes whole turns off a known multiple of π. As a double, 1000π would have lost digits. */
function withinTurn(a: Real): Real {
  if (!a.pis) return a;
  const turns = a.pis.div(Fraction.of(2)).floor();
  return turns === 0n || turns === -1n ? a : timesPi(a.pis.sub(Fraction.of(2n * turns)));
}

/** The slope of the sine is at most 1, so the error of the angle bounds that of the result. */
export function sin(angle: Real): Real {
  const a = withinTurn(angle);
  const sixths = pisOf(a)?.mul(Fraction.of(6));
  const place = sixths?.isInteger ? Number((sixths.n % 12n + 12n) % 12n) : NaN;
  const known = SINES[place % 6];
  return known ? place < 6 ? known : neg(known) : ball(Math.sin(a.mid), a.radius);
}

export function cos(a: Real): Real {
  return pisOf(a)
    ? sin(timesPi(pisOf(a)!.add(Fraction.of(1, 2))))
    : ball(Math.cos(a.mid), a.radius);
}

export function tan(a: Real): Real | undefined {
  return a.pis?.d === 4n ? ratio((a.pis.n - 1n) % 4n === 0n ? 1 : -1) : div(sin(a), cos(a));
}

/**
 * Extends a function that only rises, or only falls, to numbers with error bounds. `known` has
 * exact values by their arguments, as `{ 0: ONE }` for exp.
 */
export function monotonic(
  f: (x: number) => number,
  known: Record<string, Real>,
): (a: Real) => Real {
  const points = new Map(
    Object.entries(known).map(([text, is]) => {
      const at = Fraction.parse(text)!;
      return [at.toNumber(), { at, is }];
    }),
  );
  return (a) => {
    const value = a.exact && points.get(a.mid);
    if (value && a.exact!.sub(value.at).sign === 0) return value.is;
    const [low, mid, high] = [f(a.mid - a.radius), f(a.mid), f(a.mid + a.radius)];
    return a.radius < Infinity
      ? ball(mid, Math.max(Math.abs(high - mid), Math.abs(mid - low)))
      : VAGUE;
  };
}

/**
 * `value()` if `test` has one of the `signs`, and else no value. `where(a, [1], …)` asks for a > 0.
 */
export function where(
  test: Real,
  signs: number[],
  value: () => Real | undefined,
): Real | undefined {
  return sign(test) === undefined ? VAGUE : signs.includes(sign(test)!) ? value() : undefined;
}

export const exp = monotonic(Math.exp, { 0: ONE });
const logarithm = monotonic(Math.log, { 1: ZERO });
export const log = (a: Real): Real | undefined => where(a, [1], () => logarithm(a));

/** The square or cube root, which stays exact where it is a small fraction, as for 4/9. */
function root(f: (x: number) => number, degree: bigint): (a: Real) => Real {
  const inexact = monotonic(f, {});
  return (a) => {
    const parts = a.exact ? [a.exact.n, a.exact.d] : [];
    const roots = parts.map((part) => Math.round(f(Number(part)))).filter(Number.isSafeInteger).map(
      BigInt,
    );
    return roots.length === 2 && roots.every((r, i) => r ** degree === parts[i])
      ? exactly(Fraction.of(roots[0], roots[1]))
      : inexact(a);
  };
}

export const cbrt = root(Math.cbrt, 3n);
const squareRoot = root(Math.sqrt, 2n);
export const sqrt = (a: Real): Real | undefined => where(a, [0, 1], () => squareRoot(a));

export function pow(base: Real, exponent: Real): Real | undefined {
  if (sign(base) === undefined || exponent === VAGUE) return VAGUE;
  if (sign(base) === 0) return where(exponent, [1], () => base);
  const n = exponent.exact?.isInteger ? exponent.exact.n : undefined;
  if (n === 0n || String(base.exact) === "1") return ONE;
  if (
    n !== undefined && base.exact && n * n <= LARGEST_POWER ** 2n &&
    base.exact.abs().n + base.exact.d < LARGEST_EXACT
  ) {
    const [top, bottom] = [base.exact.n, base.exact.d].map((part) => part ** (n < 0n ? -n : n));
    return exactly(n < 0n ? Fraction.of(bottom, top) : Fraction.of(top, bottom));
  }
  const magnitude = exp(mul(logarithm(abs(base)), exponent));
  if (sign(base) === 1) return magnitude;
  if (n !== undefined) return n % 2n === 0n ? magnitude : neg(magnitude);
  return exponent.exact || Math.abs(exponent.mid - Math.round(exponent.mid)) > exponent.radius
    ? undefined
    : VAGUE;
}
