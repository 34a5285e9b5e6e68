/**
 * Real numbers as floating-point values with error bounds, so that rounding never refutes a true
 * rule. A result is undefined where the bounds cannot show that it is defined.
 */

import type { DomainSpec, Operator } from "../../engine/mod.ts";
import { Fraction } from "./fraction.ts";

export interface Real {
  /** The true value is within `radius` of `mid`. */
  mid: number;
  radius: number;
  /** Rational arithmetic on literals and corner values stays exact. */
  exact?: Fraction;
}

/** A generous bound on the relative error of one floating-point operation or library function. */
const ROUNDING = 8 * Number.EPSILON;

function ball(mid: number, error: number): Real | undefined {
  const radius = error * (1 + ROUNDING) + Math.abs(mid) * ROUNDING + 1e-300;
  return Number.isFinite(mid) && radius < 1e-7 * (1 + Math.abs(mid)) ? { mid, radius } : undefined;
}

export function exactly(exact: Fraction): Real {
  const mid = exact.toNumber();
  const fits = Number.isFinite(mid) && (mid !== 0 || exact.sign === 0);
  return fits
    ? { mid, radius: Math.abs(mid) * ROUNDING, exact }
    : { mid: 0, radius: Infinity, exact };
}

export const PI: Real = ball(Math.PI, 0)!;

/** Undefined if the bounds do not tell. */
function sign(a: Real): number | undefined {
  return a.exact?.sign ?? (Math.abs(a.mid) > a.radius ? Math.sign(a.mid) : undefined);
}

export function neg(a: Real): Real {
  return { mid: -a.mid, radius: a.radius, exact: a.exact?.neg() };
}

function abs(a: Real): Real {
  return { mid: Math.abs(a.mid), radius: a.radius, exact: a.exact?.abs() };
}

function add(a: Real, b: Real): Real | undefined {
  if (a.exact && b.exact) return exactly(a.exact.add(b.exact));
  return ball(a.mid + b.mid, a.radius + b.radius);
}

export function mul(a: Real, b: Real): Real | undefined {
  if (a.exact && b.exact) return exactly(a.exact.mul(b.exact));
  const error = Math.abs(a.mid) * b.radius + Math.abs(b.mid) * a.radius + a.radius * b.radius;
  return ball(a.mid * b.mid, error);
}

export function div(a: Real, b: Real): Real | undefined {
  if (!sign(b)) return undefined;
  if (a.exact && b.exact) return exactly(a.exact.div(b.exact));
  const mid = a.mid / b.mid;
  return ball(mid, (a.radius + Math.abs(mid) * b.radius) / Math.abs(Math.abs(b.mid) - b.radius));
}

/** Sine and cosine change no faster than their argument. */
export const sin = (a: Real): Real | undefined => ball(Math.sin(a.mid), a.radius);
export const cos = (a: Real): Real | undefined => ball(Math.cos(a.mid), a.radius);

function increasing(f: (x: number) => number, a: Real): Real | undefined {
  const [low, mid, high] = [f(a.mid - a.radius), f(a.mid), f(a.mid + a.radius)];
  return ball(mid, Math.max(high - mid, mid - low));
}

export const exp = (a: Real): Real | undefined => increasing(Math.exp, a);
export const log = (a: Real): Real | undefined =>
  sign(a) === 1 ? increasing(Math.log, a) : undefined;
export const cbrt = (a: Real): Real | undefined => sign(a) === 0 ? a : increasing(Math.cbrt, a);

export function sqrt(a: Real): Real | undefined {
  return sign(a) === 0 ? a : sign(a) === 1 ? increasing(Math.sqrt, a) : undefined;
}

export function pow(base: Real, exponent: Real): Real | undefined {
  if (sign(base) === 0) return sign(exponent) === 1 ? base : undefined;
  const logarithm = log(abs(base));
  const product = logarithm && mul(logarithm, exponent);
  const magnitude = product && exp(product);
  if (!magnitude || sign(base) === 1) return magnitude;
  if (!exponent.exact?.isInteger) return undefined;
  return exponent.exact.n % 2n === 0n ? magnitude : neg(magnitude);
}

export const ARITHMETIC: Record<string, Operator<Real>> = {
  "~": { arity: 1, evaluate: neg, meaning: "negation" },
  "fabs": { arity: 1, evaluate: abs, meaning: "absolute value" },
  "+": { arity: 2, evaluate: add, meaning: "sum" },
  "-": { arity: 2, evaluate: (a, b) => add(a, neg(b)), meaning: "difference" },
  "*": { arity: 2, evaluate: mul, meaning: "product" },
  "/": { arity: 2, evaluate: div, meaning: "quotient; undefined if the divisor is 0" },
};

export const IF: Operator<Real> = {
  arity: 3,
  lazy: true,
  evaluate: (c, a, b) => c && sign(c) !== undefined ? (sign(c) ? a : b) : undefined,
  meaning: "the second argument if the first is nonzero, else the third",
};

/** What the domains over the reals have in common. */
export const REALS: Omit<DomainSpec<Real>, "name" | "operators"> = {
  agreement: "where-defined",
  corners: ["0", "1", "-1", "2", "1/2", "-2", "3"].map((text) => exactly(Fraction.parse(text)!)),
  // Multiples of 2^-20 are exact, and short enough to print.
  random: (random) => ({
    mid: Math.round((random() < 0.35 ? -3 : 3) * (0.03 + random()) * 2 ** 20) / 2 ** 20,
    radius: 0,
  }),
  literal(text) {
    const value = Fraction.parse(text);
    return value && exactly(value);
  },
  show: (a) => a.exact?.toString() ?? (sign(a) ? String(Number(a.mid.toPrecision(12))) : "0"),
  fingerprint: (a) => sign(a) ? Math.fround(a.mid) : 0,
  differ(a, b) {
    if (a.exact && b.exact) return a.exact.sub(b.exact).sign !== 0;
    return Math.abs(a.mid - b.mid) > 2 * (a.radius + b.radius);
  },
};
