/**
 * Normal forms for exp and log, within one case of an analysis of signs.
 *
 * Values are quotients of polynomials. Some atoms are positive and have a logarithm, and only they
 * take fractional exponents: magnitudes of variables, primes, exponentials and magnitudes of sums.
 * Each step replaces a value by an equal one, so equal forms mean equal values.
 */

import { type Choose, Vacuous } from "./cases.ts";
import { Fraction } from "./fraction.ts";
import {
  AtomNames,
  factorize,
  GiveUp,
  keyOf,
  Polynomial,
  Quotient,
  reciprocal,
} from "./polynomial.ts";

export type Sign = -1 | 0 | 1;

const ZERO = Quotient.constant(Fraction.ZERO);
const ONE = Quotient.constant(Fraction.ONE);
const LARGEST_EXPONENT = 64n;

const atom = (name: string, exponent?: Fraction) => new Quotient(Polynomial.atom(name, exponent));

export class ExpAlgebra {
  readonly #names = new AtomNames();
  /** The logarithm of each positive atom. */
  readonly #logs = new Map<string, Quotient>();
  /** The positive atom that a monomial is the logarithm of. */
  readonly #antilogs = new Map<string, string>();
  /** For positive atoms that name a prime or the magnitude of a sum: that value. */
  readonly #expansions = new Map<string, Polynomial>();
  /** Atoms that are positive although they have no logarithm of their own. */
  readonly #positiveLogs = new Set<string>();
  readonly #signs = new Map<string, Sign>();

  constructor(private choose: Choose) {}

  variable(name: string): Quotient {
    const sign = this.#assumeSign(`variable ${name}`);
    return atom(this.#positive(`variable ${name}`)).mul(Quotient.constant(Fraction.of(sign)));
  }

  #assumeSign(description: string): Sign {
    if (!this.#signs.has(description)) this.#signs.set(description, this.choose([1, -1, 0]));
    return this.#signs.get(description)!;
  }

  #positive(description: string, expansion?: Polynomial): string {
    const name = this.#names.of(description);
    if (!this.#logs.has(name)) {
      const log = this.#names.of(`log ${name}`);
      this.#logs.set(name, atom(log));
      this.#antilogs.set(keyOf(new Map([[log, Fraction.ONE]])), name);
      if (expansion) this.#expansions.set(name, expansion);
      if (expansion?.constant) this.#positiveLogs.add(log);
    }
    return name;
  }

  /** Multiplies out the whole powers of primes and of sums. */
  reduce({ top, bottom }: Quotient): Quotient {
    const expand = (polynomial: Polynomial) =>
      polynomial.monomials.reduce((sum, { coefficient, powers }) => {
        const rest = new Map(powers);
        let product = ONE;
        for (const [name, exponent] of powers) {
          const [expansion, whole] = [this.#expansions.get(name), exponent.floor()];
          if (!expansion || whole === 0n) continue;
          rest.set(name, exponent.sub(Fraction.of(whole)));
          product = product.mul(wholePower(new Quotient(expansion), whole));
        }
        return sum.add(product.mul(new Quotient(new Polynomial([{ coefficient, powers: rest }]))));
      }, ZERO);
    const [above, below] = [expand(top), expand(bottom)];
    if (below.top.length === 0) throw new Vacuous();
    return above.div(below);
  }

  sign(value: Quotient): Sign {
    const { top, bottom } = this.reduce(value);
    const below = this.#signOf(bottom);
    if (below === 0) throw new Vacuous();
    return (this.#signOf(top) * below || 0) as Sign;
  }

  #signOf(polynomial: Polynomial): Sign {
    if (polynomial.length === 0) return 0;
    const isPositive = (name: string) => this.#logs.has(name) || this.#positiveLogs.has(name);
    const { monomials } = polynomial;
    const lead = monomials[0].coefficient.sign as Sign;
    if (monomials.every((m) => m.coefficient.sign === lead && m.powers.keys().every(isPositive))) {
      return lead;
    }
    if (monomials.length > 1) {
      return lead * this.#assumeSign(`${this.#primitive(polynomial)}`) as Sign;
    }
    let sign: number = lead;
    for (const [name, exponent] of monomials[0].powers) {
      if (isPositive(name)) continue;
      const own = this.#assumeSign(`${Polynomial.atom(name)}`);
      if (own === 0 && exponent.sign < 0) throw new Vacuous();
      sign *= exponent.n % 2n === 0n ? own * own : own;
    }
    return sign as Sign;
  }

  /** The sum, scaled so that its first coefficient is 1. */
  #primitive(sum: Polynomial): Polynomial {
    return sum.scale(Fraction.ONE.div(sum.monomials[0].coefficient));
  }

  /** The logarithm of the magnitude of a value whose sign is not zero. */
  logAbs(value: Quotient): Quotient {
    const { top, bottom } = this.reduce(value);
    return this.#logAbsOf(top).sub(this.#logAbsOf(bottom));
  }

  #logAbsOf(polynomial: Polynomial): Quotient {
    const { coefficient, powers } = polynomial.monomials[0];
    const times = (factor: Fraction, log: Quotient) => Quotient.constant(factor).mul(log);
    let log = this.#logOfInteger(coefficient.abs().n).sub(this.#logOfInteger(coefficient.d));
    if (polynomial.length > 1) {
      // Positive atoms that every monomial has are factors, whose logarithms add.
      const common = new Map<string, Fraction>();
      for (const name of this.#logs.keys()) {
        const exponents = polynomial.monomials.map((m) => m.powers.get(name) ?? Fraction.ZERO);
        const least = exponents.reduce((a, b) => b.sub(a).sign < 0 ? b : a);
        if (least.sign !== 0) common.set(name, least);
      }
      if (common.size === 0) return log.add(this.#logOfOpaque(this.#primitive(polynomial)));
      const factor = { coefficient: Fraction.ONE, powers: common };
      const rest = polynomial.mul(reciprocal(factor));
      return this.#logAbsOf(new Polynomial([factor])).add(this.#logAbsOf(rest));
    }
    for (const [name, exponent] of powers) {
      log = log.add(
        times(exponent, this.#logs.get(name) ?? this.#logOfOpaque(Polynomial.atom(name))),
      );
    }
    return log;
  }

  #logOfOpaque(polynomial: Polynomial): Quotient {
    const sign = this.#signOf(polynomial);
    // The caller's value is a multiple of this one, and is not zero.
    if (sign === 0) throw new Vacuous();
    const magnitude = polynomial.scale(Fraction.of(sign));
    return this.#logs.get(this.#positive(`|${polynomial}|`, magnitude))!;
  }

  #logOfInteger(n: bigint): Quotient {
    let log = ZERO;
    for (const [p, k] of factorize(n)) {
      const name = this.#positive(`prime ${p}`, Polynomial.constant(Fraction.of(p)));
      log = log.add(Quotient.constant(Fraction.of(k)).mul(this.#logs.get(name)!));
    }
    return log;
  }

  exp(value: Quotient): Quotient {
    const { top, bottom } = this.reduce(value);
    const whole = new Quotient(top, bottom).polynomial;
    // exp((m + n) / d) is exp(m / d) · exp(n / d), with d scaled to start with 1.
    const scale = whole ? Fraction.ONE : Fraction.ONE.div(bottom.monomials[0].coefficient);
    const over = whole ? Polynomial.ONE : bottom.scale(scale);
    let product = ONE;
    for (const { coefficient, powers } of (whole ?? top.scale(scale)).monomials) {
      let name = whole && this.#antilogs.get(keyOf(powers));
      if (!name) {
        const log = new Quotient(new Polynomial([{ coefficient: Fraction.ONE, powers }]), over);
        this.#logs.set(name = this.#names.of(`exp ${log}`), log);
      }
      product = product.mul(atom(name, coefficient));
    }
    return this.reduce(product);
  }
}

function wholePower(base: Quotient, exponent: bigint): Quotient {
  if (exponent < 0n) return ONE.div(wholePower(base, -exponent));
  if (exponent > LARGEST_EXPONENT) throw new GiveUp("an exponent is too large");
  return exponent === 0n ? ONE : base.mul(wholePower(base, exponent - 1n));
}
