/**
 * Translates a term over the reals to its normal form, within one case of the analysis of signs.
 * Truth values are 0 and 1.
 */

import { Fraction, parseTerm, type Term } from "../../engine/mod.ts";
import { Algebra, atom, constant, I, wholePower } from "./algebra.ts";
import { type Choose, GiveUp } from "./cases.ts";
import { Parities } from "./parity.ts";
import { Quotient } from "./quotient.ts";
import { type Sign, Signs } from "./signs.ts";

/** Thrown if a term has no value in the current case, or cannot be shown to have one. */
export class NoValue extends Error {}

/**
 * A number as its sign and the logarithm of its magnitude. In this form, powers and roots are
 * products.
 */
type Polar = { sign: 0 } | { sign: 1 | -1; log: Quotient };

/** Functions that are defined through others. `a`, `b` and `c` are the arguments. */
const DEFINITIONS = new Map(
  Object.entries({
    "sqr": "(* a a)",
    "tan": "(/ (sin a) (cos a))",
    "sinh": "(/ (- (exp a) (exp (neg a))) 2)",
    "cosh": "(/ (+ (exp a) (exp (neg a))) 2)",
    "tanh": "(/ (sinh a) (cosh a))",
    "asinh": "(* (copysign 1 a) (log (+ (fabs a) (hypot a 1))))",
    "acosh": "(log (+ a (* (sqrt (- a 1)) (sqrt (+ a 1)))))",
    "atanh": "(/ (- (log (+ 1 a)) (log (- 1 a))) 2)",
    "asin": "(angle a (sqrt (- 1 (* a a))))",
    "acos": "(angle (sqrt (- 1 (* a a))) a)",
    "atan": "(atan2 a 1)",
    "atan2": "(angle (/ a (hypot a b)) (/ b (hypot a b)))",
    "hypot": "(sqrt (+ (* a a) (* b b)))",
    "copysign": "(if (< b 0) (neg (fabs a)) (fabs a))",
    "fmin": "(if (< a b) a b)",
    "fmax": "(if (< a b) b a)",
    "fma": "(+ (* a b) c)",
    "log1p": "(log (+ 1 a))",
    "expm1": "(- (exp a) 1)",
  }).map(([name, text]) => [name, parseTerm(text)]),
);

/** For each comparison of a with b, the signs of a − b at which it holds. */
export const COMPARISONS: Record<string, number[]> = {
  "<": [-1],
  "<=": [-1, 0],
  ">": [1],
  ">=": [0, 1],
  "==": [0],
  "!=": [-1, 1],
};

const bit = (truth: boolean) => constant(truth ? 1 : 0);

export class Meaning {
  readonly algebra = new Algebra();
  readonly signs: Signs;
  readonly #parities: Parities;
  readonly #values = new Map<Term, Quotient>();
  /**
   * Whether the term that is being translated is assumed to have a value, as a left side is. For a
   * right side under refinement this is false, and the value has to be proved to exist.
   */
  isGiven = true;

  /**
   * With `splits`, each variable is split into three cases by its sign. Without, it is one atom of
   * any sign, which is enough for most identities and far quicker. With `notesDivisors`, each
   * divisor is split by its sign, so the b of `(/ a b)` on the left is known to be nonzero on the
   * right.
   */
  constructor(choose: Choose, private splits: boolean, private notesDivisors: boolean) {
    this.signs = new Signs(this.algebra, choose);
    this.#parities = new Parities(choose);
  }

  isTrue(term: Term): boolean {
    return this.polar(term).sign !== 0;
  }

  value(term: Term): Quotient {
    if (!this.#values.has(term)) this.#values.set(term, this.#value(term));
    return this.#values.get(term)!;
  }

  #leaf(name: string): Quotient {
    const literal = Fraction.parse(name);
    if (literal) return Quotient.constant(literal);
    if (name === "true" || name === "false") return bit(name === "true");
    if (name === "PI" || name === "E" || name === "I") {
      return name === "PI" ? this.algebra.pi : name === "I" ? I : this.algebra.exp(constant(1));
    }
    return this.splits
      ? this.signs.variable(name)
      : atom(this.algebra.names.of(`variable ${name}`));
  }

  #value(term: Term): Quotient {
    if (typeof term === "string") return this.#leaf(term);
    const { algebra } = this;
    const [op, a, b] = term as [string, Term, Term];
    if (DEFINITIONS.has(op)) return this.value(this.#unfolded(term));
    if (Object.hasOwn(COMPARISONS, op)) {
      return bit(COMPARISONS[op].includes(this.signs.of(this.value(a).sub(this.value(b)))));
    }
    switch (op) {
      case "~":
      case "neg":
        return this.value(a).neg();
      case "+":
        return this.value(a).add(this.value(b));
      case "-":
        return this.value(a).sub(this.value(b));
      case "*":
        return this.value(a).mul(this.value(b));
      case "/": {
        const [dividend, divisor] = [this.value(a), algebra.reduce(this.value(b))];
        if (algebra.isZero(divisor) || (this.notesDivisors && this.#sign(b) === 0)) {
          throw new NoValue();
        }
        return dividend.div(divisor);
      }
      case "cis":
        return algebra.cis(this.value(a));
      case "sin":
        return algebra.cis(this.value(a)).sub(algebra.cis(this.value(a).neg())).mul(I).mul(
          constant(-1, 2),
        );
      case "cos":
        return algebra.cis(this.value(a)).add(algebra.cis(this.value(a).neg())).mul(constant(1, 2));
      case "angle":
        return this.#angle(a, b);
      case "exp":
        return algebra.exp(this.value(a));
      case "!":
        return bit(!this.isTrue(a));
      case "&&":
      case "||":
        return bit([this.isTrue(a), this.isTrue(b)][op === "&&" ? "every" : "some"](Boolean));
      case "if":
        return this.value(this.isTrue(a) ? b : term[3]);
      case "log": {
        const argument = this.polar(a);
        if (argument.sign !== 1) throw new NoValue();
        return argument.log;
      }
      case "pow":
        // A small whole power is multiplied out. That needs no sign, and so makes no cases.
        if (typeof b === "string" && /^[1-9]$/.test(b)) return wholePower(this.value(a), BigInt(b));
    }
    const polar = this.polar(term);
    return polar.sign === 0 ? constant(0) : algebra.exp(polar.log).mul(constant(polar.sign));
  }

  /**
   * Replaces a function by its definition. All arguments are translated first: the definition may
   * skip one, but the function has no value if that argument has none.
   */
  #unfolded([op, ...args]: readonly Term[]): Term {
    for (const arg of args) this.value(arg);
    const fill = (part: Term): Term =>
      typeof part === "string" ? args[["a", "b", "c"].indexOf(part)] ?? part : part.map(fill);
    return fill(DEFINITIONS.get(op as string)!);
  }

  /** The angle from −π to π with this sine and cosine. */
  #angle(sine: Term, cosine: Term): Quotient {
    const [[sin, up], [cos, right]] = [sine, cosine].map((term) =>
      [this.value(term), this.#sign(term)] as const
    );
    const { pi } = this.algebra;
    const acute = up === 0
      ? constant(0)
      : right === 0
      ? pi.mul(constant(1, 2))
      : this.algebra.angle(cos.mul(constant(right)), sin.mul(constant(up)));
    return (right < 0 ? pi.sub(acute) : acute).mul(constant(up < 0 ? -1 : 1));
  }

  /**
   * The sign of a term. For a product or a power it comes from the factors, which are simpler than
   * the multiplied-out polynomial.
   */
  #sign(term: Term): number {
    const [op, a, b] = typeof term === "string" ? [] : term;
    const value = this.value(term);
    if (op === "*" || op === "/") return this.#sign(a) * this.#sign(b);
    return op === "pow" || op === "sqrt" || op === "cbrt"
      ? this.polar(term).sign
      : this.signs.of(value);
  }

  polar(term: Term): Polar {
    const [op, a, b] = typeof term === "string" ? [] : term;
    if (DEFINITIONS.has(op as string)) return this.polar(this.#unfolded(term as Term[]));
    switch (op) {
      case "exp":
        return { sign: 1, log: this.value(a) };
      case "*":
        return times(this.polar(a), this.polar(b));
      case "/": {
        const divisor = this.polar(b);
        if (divisor.sign === 0) throw new NoValue();
        return times(this.polar(a), raise(divisor, constant(-1), divisor.sign));
      }
      case "~":
      case "neg":
      case "fabs":
      case "sqrt":
      case "cbrt": {
        const base = this.polar(a);
        if (op === "sqrt" && base.sign < 0) throw new NoValue();
        const sign = op === "cbrt" ? base.sign : op === "fabs" || op === "sqrt" ? 1 : -base.sign;
        return raise(base, constant(1, op === "sqrt" ? 2 : op === "cbrt" ? 3 : 1), sign as Sign);
      }
      case "pow": {
        const [base, exponent] = [this.polar(a), this.algebra.reduce(this.value(b))];
        if (base.sign === 0 && this.#sign(b) !== 1) throw new NoValue();
        if (base.sign < 0 && !this.isGiven && !this.#parities.isInteger(exponent)) {
          throw new NoValue();
        }
        return raise(base, exponent, base.sign < 0 && this.#parities.isOdd(exponent) ? -1 : 1);
      }
    }
    if (op !== undefined && !KNOWN.has(op as string) && !Object.hasOwn(COMPARISONS, op as string)) {
      throw new GiveUp(`the prover does not know ${op}`);
    }
    const value = this.value(term);
    const sign = this.signs.of(value);
    return sign === 0 ? { sign } : { sign, log: this.signs.logAbs(value) };
  }
}

/** The operators for which `polar` has no case of its own, and goes through `value`. */
const KNOWN = new Set("+ - sin cos angle ! && || if log".split(" "));

function times(a: Polar, b: Polar): Polar {
  if (a.sign === 0 || b.sign === 0) return { sign: 0 };
  return { sign: a.sign === b.sign ? 1 : -1, log: a.log.add(b.log) };
}

/** The magnitude of `base` to a power, with the given sign; zero stays zero. */
function raise(base: Polar, exponent: Quotient, sign: Sign): Polar {
  return base.sign === 0 || sign === 0 ? { sign: 0 } : { sign, log: base.log.mul(exponent) };
}
