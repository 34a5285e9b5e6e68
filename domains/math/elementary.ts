/** The operators of the domains over the reals, and what those domains have in common. */

import {
  type DomainSpec,
  Fraction,
  type Operator,
  type Random,
  type SortSpec,
  UNSURE,
} from "../../engine/mod.ts";
import {
  abs,
  add,
  cbrt,
  cos,
  div,
  exactly,
  exp,
  log,
  monotonic,
  mul,
  neg,
  ONE,
  pow,
  ratio,
  type Real,
  sign,
  sin,
  sqrt,
  sub,
  tan,
  timesPi,
  VAGUE,
  where,
  ZERO,
} from "./ball.ts";

type RealFunction = (...args: Real[]) => Real | undefined;

const pi = (n: number, d: number) => timesPi(Fraction.of(n, d));
const arcsine = monotonic(Math.asin, {
  "0": ZERO,
  "1": pi(1, 2),
  "-1": pi(-1, 2),
  "1/2": pi(1, 6),
  "-1/2": pi(-1, 6),
});
const atan = monotonic(Math.atan, { "0": ZERO, "1": pi(1, 4), "-1": pi(-1, 4) });
const odd = (f: (x: number) => number) => monotonic(f, { 0: ZERO });
const [areaCosine, areaTangent, log1p] = [
  monotonic(Math.acosh, { 1: ZERO }),
  odd(Math.atanh),
  odd(Math.log1p),
];
const inside = (a: Real) => sub(ONE, abs(a));
const asin = (a: Real) => where(inside(a), [0, 1], () => arcsine(a));

/** `negative` if `test` is below 0, and else `otherwise`. */
const bySign = (test: Real, negative: Real, otherwise: Real) =>
  where(test, [-1, 0, 1], () => sign(test)! < 0 ? negative : otherwise);

function atan2(y: Real, x: Real): Real | undefined {
  if (sign(x) === 0) return where(y, [-1, 1], () => pi(sign(y)!, 2));
  const angle = atan(div(y, x)!);
  return sign(x) === 1 ? angle : add(angle, bySign(y, pi(-1, 1), pi(1, 1))!);
}

/**
 * The minimum. If the error bounds overlap, it is the lesser midpoint with both errors added up.
 */
function least(a: Real, b: Real): Real {
  const order = sign(sub(a, b));
  return order === undefined
    ? add({ mid: Math.min(a.mid, b.mid), radius: a.radius + b.radius }, ZERO)
    : order < 0
    ? a
    : b;
}

const FUNCTIONS: Record<string, [meaning: string, evaluate: RealFunction]> = {
  "neg": ["negation", neg],
  "fabs": ["absolute value", abs],
  "+": ["sum", add],
  "-": ["difference", sub],
  "*": ["product", mul],
  "/": ["quotient; undefined if the divisor is 0", div],
  "sqr": ["square", (a) => mul(a, a)],
  "sqrt": ["square root, of a number that is not negative", sqrt],
  "cbrt": ["cube root, of any number", cbrt],
  "exp": ["e to the power", exp],
  "log": ["natural logarithm, of a positive number", log],
  "pow": ["power; a negative base needs an integer exponent, and base 0 a positive one", pow],
  "sin": ["sine, in radians", sin],
  "cos": ["cosine", cos],
  "tan": ["tangent; undefined where the cosine is 0", tan],
  "asin": ["inverse sine, from -1 to 1", asin],
  "acos": ["inverse cosine, from -1 to 1", (a) => asin(a) && sub(pi(1, 2), asin(a)!)],
  "atan": ["inverse tangent", atan],
  "atan2": ["the angle of the point (second, first), which is not the origin", atan2],
  "sinh": ["hyperbolic sine", odd(Math.sinh)],
  "cosh": ["hyperbolic cosine", (a) => mul(add(exp(a), exp(neg(a))), ratio(1, 2))],
  "tanh": ["hyperbolic tangent", odd(Math.tanh)],
  "asinh": ["inverse hyperbolic sine", odd(Math.asinh)],
  "acosh": [
    "inverse hyperbolic cosine, from 1 on",
    (a) => where(sub(a, ONE), [0, 1], () => areaCosine(a)),
  ],
  "atanh": [
    "inverse hyperbolic tangent, between -1 and 1",
    (a) => where(inside(a), [1], () => areaTangent(a)),
  ],
  "copysign": [
    "the first's magnitude with the second's sign; 0 is positive",
    (a, b) => bySign(b, neg(abs(a)), abs(a)),
  ],
  "fmin": ["minimum", least],
  "fmax": ["maximum", (a, b) => neg(least(neg(a), neg(b)))],
  "hypot": ["the root of the sum of the squares", (a, b) => sqrt(add(mul(a, a), mul(b, b)))],
  "fma": ["the product of the first two, plus the third", (a, b, c) => add(mul(a, b), c)],
  "log1p": ["the logarithm of one more", (a) => where(add(a, ONE), [1], () => log1p(a))],
  "expm1": ["one less than exp", odd(Math.expm1)],
  "PI": ["π", () => pi(1, 1)],
  "E": ["e", () => exp(ONE)],
};

export function elementary(...names: string[]): Record<string, Operator<Real>> {
  return Object.fromEntries(names.map((name) => {
    const [meaning, f] = FUNCTIONS[name];
    const evaluate: RealFunction = (a, b, c) => {
      const value = f(a, b, c);
      return value === VAGUE ? UNSURE as never : value;
    };
    return [name, { arity: f.length, evaluate, meaning }];
  }));
}

/** Arithmetic, with `~` for negation as in the paper. */
export const ARITHMETIC: Record<string, Operator<Real>> = {
  "~": elementary("neg").neg,
  ...elementary("fabs", "+", "-", "*", "/"),
};

const picks = (c: Real) => sign(c) === undefined ? undefined : sign(c) ? 1 : 2;

export const IF: Operator<Real> = {
  arity: 3,
  lazy: true,
  picks,
  evaluate: (...args) => args[0] && (picks(args[0]) ? args[picks(args[0])!] : UNSURE as never),
  meaning: "the second argument if the first is nonzero, else the third",
};

/**
 * A random number up to about `scale` in size. It is a multiple of 2⁻²⁰, so it has no rounding
 * error.
 */
export const drawReal = (random: Random, scale = 3): Real => (
  {
    mid: Math.round((random() < 0.35 ? -scale : scale) * (0.03 + random()) * 2 ** 20) / 2 ** 20,
    radius: 0,
  }
);

export const REAL_NUMBERS = {
  corners: [ratio(0), ratio(1), ratio(-1), ratio(2), ratio(1, 2), ratio(-2), ratio(3)],
  random: (random) => drawReal(random),
  literal(text) {
    const value = Fraction.parse(text);
    return value && exactly(value);
  },
  show(a) {
    if (a.pis) return String(a.pis) === "1" ? "PI" : `(* ${a.pis} PI)`;
    return a.exact?.toString() ?? (sign(a) ? String(Number(a.mid.toPrecision(12))) : "0");
  },
  fingerprint: (a) => sign(a) ? Math.fround(a.mid) : 0,
  differ(a, b) {
    if (a.exact && b.exact) return a.exact.sub(b.exact).sign !== 0;
    return Math.abs(a.mid - b.mid) > 2 * (a.radius + b.radius);
  },
} satisfies SortSpec<Real>;

/**
 * The `caseOf` of the reals: the sign of each argument, and the order of the first two. The prover
 * splits on these, so each combination gets tested.
 */
export function signsOf(args: unknown[]): string {
  const reals = args.filter((arg) => typeof arg === "object") as Real[];
  const differences = reals.length > 1 ? [sub(reals[0], reals[1])] : [];
  return [...reals, ...differences].map(sign).join();
}

export const REALS: Omit<DomainSpec<Real>, "name" | "operators"> = {
  ...REAL_NUMBERS,
  agreement: "where-defined",
  caseOf: signsOf,
};
