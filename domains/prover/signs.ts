/**
 * Finds the signs of values, and the logarithms of their magnitudes. The sign of exp x + 1 is
 * evident. That of x − y is not, so the proof splits into three cases, and each assumes one sign.
 */

import { Fraction, type Monomial, Polynomial } from "../../engine/mod.ts";
import { type Algebra, atom, constant, I } from "./algebra.ts";
import { type Choose, GiveUp, Vacuous } from "./cases.ts";
import { exactQuotient, squareRootOf } from "./factors.ts";
import { monic, Quotient, reciprocal } from "./quotient.ts";
import { factorize } from "./roots.ts";

export type Sign = -1 | 0 | 1;

const DEEPEST = 40;

export class Signs {
  /**
   * The signs that the current case assumes, for sums and atoms that are scaled to a first
   * coefficient of 1.
   */
  readonly #assumed = new Map<string, [Polynomial, Sign]>();
  readonly #variables = new Set<string>();
  /** For each atom that stands for the magnitude of a sum, as |x − y| does: that sum. */
  readonly #magnitudes = new Map<string, Polynomial>();
  #depth = 0;

  constructor(private algebra: Algebra, private choose: Choose) {}

  /** A variable as its sign times its magnitude. */
  variable(name: string): Quotient {
    const description = `variable ${name}`;
    if (!this.#assumed.has(description)) {
      this.#assumed.set(description, [Polynomial.ONE, this.choose([1, -1, 0])]);
    }
    const magnitude = this.algebra.positive(description);
    this.#variables.add(magnitude);
    return atom(magnitude).mul(constant(this.#assumed.get(description)![1]));
  }

  of(value: Quotient): Sign {
    if (this.algebra.isZero(value)) return 0;
    const { top, bottom } = this.algebra.reduce(value);
    const below = this.#deeper(() => this.#ofSum(bottom));
    if (below === 0) throw new Vacuous();
    return (this.#deeper(() => this.#ofSum(top)) * below || 0) as Sign;
  }

  #deeper<T>(work: () => T): T {
    this.#depth++;
    if (this.#depth > DEEPEST) throw new GiveUp("the analysis of signs goes round in circles");
    const result = work();
    this.#depth--;
    return result;
  }

  /**
   * Whether an atom is known to be positive. That includes the logarithm of a prime, such as log 2.
   */
  #isPositive = (name: string): boolean => {
    const { logs, antilogs, expansions } = this.algebra;
    return logs.has(name) || expansions.get(antilogs.get(name)!)?.constant !== undefined;
  };

  /** The sign of a sum whose atoms are all positive, and whose coefficients all have one sign. */
  #evident(sum: Polynomial): Sign | undefined {
    const lead = sum.monomials[0].coefficient.sign as Sign;
    return sum.monomials.every((m) =>
        m.coefficient.sign === lead && m.powers.keys().every(this.#isPositive)
      )
      ? lead
      : undefined;
  }

  /**
   * Whether a polynomial is sure to have a value. x⁻¹ and √x may have none, so negative and
   * fractional exponents are allowed only on positive and circular atoms.
   */
  #isSafe(sum: Polynomial | undefined): sum is Polynomial {
    const { logs, isCircular } = this.algebra;
    return sum !== undefined &&
      !sum.has((name, e) => !logs.has(name) && !isCircular(name) && (e.sign < 0 || !e.isInteger));
  }

  #quotient(a: Polynomial, b: Polynomial): Polynomial | undefined {
    const quotient = b.length > 1 ? exactQuotient(a, b) : undefined;
    return this.#isSafe(quotient) ? quotient : undefined;
  }

  /** A sum as a constant times the square of a real value. */
  #asSquare(sum: Polynomial): { factor: Fraction; root: Quotient } | undefined {
    const found = squareRootOf(sum);
    if (!found || !this.#isSafe(found.root)) return undefined;
    const [root, mirrored] = [new Quotient(found.root), this.algebra.conjugate(found.root)];
    if (mirrored.sub(found.root).length === 0) return { factor: found.factor, root };
    return mirrored.add(found.root).length === 0
      ? { factor: found.factor.neg(), root: root.mul(I) }
      : undefined;
  }

  #ofSum(sum: Polynomial): number {
    if (sum.length === 0) return 0;
    const { monomials } = sum;
    const lead = monomials[0].coefficient.sign;
    const known = this.#evident(sum) ?? this.#assumed.get(String(monic(sum)))?.[1];
    if (known !== undefined) return this.#evident(sum) ?? lead * known;
    if (monomials.length === 1) return this.#ofMonomial(monomials[0]);

    const chained = this.#byTransitivity(sum);
    if (chained !== undefined) return chained;
    const square = this.#asSquare(sum);
    if (square) return square.factor.sign * this.of(square.root) ** 2;
    for (const [other, sign] of [...this.#assumed.values()]) {
      const quotient = this.#quotient(sum, other);
      if (quotient) return sign && sign * this.of(new Quotient(quotient));
    }
    if (!sum.has((name) => !this.algebra.logs.has(name))) {
      const [positives, negatives] = [1, -1].map((sign) =>
        new Quotient(Polynomial.of(monomials.filter((m) => m.coefficient.sign === sign)))
      );
      const hasRoot = ({ top }: Quotient) =>
        top.has((name, e) => this.algebra.expansions.has(name) && e.d === 2n);
      // For positive a and b, a − b has the sign of a² − b², which may be free of square roots.
      const squares = hasRoot(new Quotient(sum)) &&
        this.algebra.reduce(positives.mul(positives).sub(negatives.mul(negatives)));
      if (squares && !hasRoot(squares)) return this.of(squares);
      // For positive a and b, a − b has the sign of log a − log b, in which exponents become
      // factors.
      if (monomials.length === 2) {
        return this.of(this.logAbs(positives).sub(this.logAbs(negatives)));
      }
    }
    return lead * this.#assume(monic(sum));
  }

  /**
   * Derives a sign from two assumed ones: if x − y and y − z are positive, then so is their
   * sum x − z.
   */
  #byTransitivity(sum: Polynomial): number | undefined {
    const [wanted, known] = [
      String(monic(sum)),
      [...this.#assumed.values()].filter(([other]) => other.length > 1),
    ];
    for (const [i, [a, first]] of known.entries()) {
      for (const [b, second] of known.slice(0, i)) {
        for (const [both, other] of [[a.add(b), second], [a.sub(b), -second]] as const) {
          if (
            first * other < 0 || both.length !== sum.length || String(monic(both)) !== wanted
          ) continue;
          return (first || other) * both.monomials[0].coefficient.sign *
              sum.monomials[0].coefficient.sign || 0;
        }
      }
    }
  }

  #ofMonomial({ coefficient, powers }: Monomial): number {
    let { sign } = coefficient;
    for (const [name, exponent] of powers) {
      if (this.#isPositive(name)) continue;
      if (this.algebra.isCircular(name)) throw new GiveUp("a value is not real");
      const own = this.#assumed.get(String(Polynomial.variable(name)))?.[1] ??
        this.#assume(Polynomial.variable(name));
      if (own === 0 && exponent.sign < 0) throw new Vacuous();
      sign *= exponent.n % 2n === 0n ? own * own : own;
    }
    return sign;
  }

  #assume(sum: Polynomial): Sign {
    let options: Sign[] = [1, -1, 0];
    // If a multiple of `sum` is assumed to be nonzero, then `sum` is nonzero too. If the other
    // factor has an evident sign, that fixes the sign of `sum`.
    for (const [other, sign] of this.#assumed.values()) {
      const rest = sign === 0 || other.length < 2 ? undefined : this.#quotient(other, sum);
      const evident = rest && this.#evident(rest);
      if (rest) {
        options = options.filter((option) => evident ? option === sign * evident : option !== 0);
      }
    }
    if (options.length === 0) throw new Vacuous();
    const sign = this.choose(options);
    this.#assumed.set(String(sum), [sum, sign]);
    if (sign === 0) this.#solve(sum);
    return sign;
  }

  /**
   * Uses the assumption that a sum is zero to eliminate a variable: log |x| − log |y| = 0 gives
   * |y| = |x|. This works only for sums of logarithms of variables and primes.
   */
  #solve(sum: Polynomial): void {
    const { antilogs, expansions } = this.algebra;
    const bases = sum.monomials.map(({ key }) => antilogs.get(key)!);
    const at = bases.findLastIndex((base) => this.#variables.has(base));
    if (
      at < 0 || !bases.every((base) => this.#variables.has(base) || expansions.get(base)?.constant)
    ) return;
    const own = sum.monomials[at];
    this.algebra.replace(
      bases[at],
      new Quotient(Polynomial.of([own]).sub(sum).scale(Fraction.ONE.div(own.coefficient))),
    );
  }

  /** The logarithm of the magnitude of a value whose sign is not zero. */
  logAbs(value: Quotient): Quotient {
    const { top, bottom } = this.algebra.reduce(value);
    if (top.length === 0) throw new Vacuous();
    return this.#deeper(() => this.#logOfSum(top).sub(this.#logOfSum(bottom)));
  }

  #logOfSum(sum: Polynomial): Quotient {
    const { logs } = this.algebra;
    const { coefficient, powers } = sum.monomials[0];
    if (sum.length === 1) {
      return powers.entries().reduce(
        (log, [name, exponent]) =>
          log.add(
            Quotient.constant(exponent).mul(
              logs.get(name) ?? this.#logOfOpaque(Polynomial.variable(name)),
            ),
          ),
        this.#logOfFraction(coefficient),
      );
    }
    // A positive atom that every monomial has is factored out: log(ab + ac) is log a + log(b + c).
    const common = new Map<string, Fraction>();
    for (const name of logs.keys()) {
      const least = sum.monomials.map((m) => m.powers.get(name) ?? Fraction.ZERO).reduce((a, b) =>
        b.sub(a).sign < 0 ? b : a
      );
      if (least.sign !== 0) common.set(name, least);
    }
    if (common.size > 0) {
      const factor = Polynomial.monomial(Fraction.ONE, common);
      return this.#logOfSum(factor).add(
        this.#logOfSum(sum.mul(reciprocal(factor.monomials[0]))),
      );
    }
    const square = this.#asSquare(sum);
    if (square) {
      return this.#logOfFraction(square.factor).add(this.logAbs(square.root).mul(constant(2)));
    }
    for (const [name, other] of this.#magnitudes) {
      const quotient = this.#quotient(sum, other);
      if (quotient) return logs.get(name)!.add(this.logAbs(new Quotient(quotient)));
    }
    return this.#logOfFraction(coefficient).add(this.#logOfOpaque(monic(sum)));
  }

  /** log |sum| for a sum that does not factor. Its magnitude becomes a new positive atom. */
  #logOfOpaque(sum: Polynomial): Quotient {
    const sign = this.#ofSum(sum);
    // The caller has a nonzero multiple of this sum, so a case in which the sum is zero is
    // impossible.
    if (sign === 0) throw new Vacuous();
    const name = this.algebra.positive(`|${sum}|`, sum.scale(Fraction.of(sign)));
    const log = this.algebra.logs.get(name)!;
    const earlier = [...this.#magnitudes].filter(([other]) => other !== name);
    this.#magnitudes.set(name, sum);
    for (const [other, multiple] of earlier) {
      const rest = this.#magnitudes.has(other) && this.#quotient(multiple, sum);
      if (!rest) continue;
      this.#magnitudes.delete(other);
      this.algebra.replace(other, log.add(this.logAbs(new Quotient(rest))));
    }
    return log;
  }

  #logOfFraction(fraction: Fraction): Quotient {
    let log = constant(0);
    for (const [n, side] of [[fraction.abs().n, 1], [fraction.d, -1]] as const) {
      for (const [p, k] of factorize(n)) {
        const name = this.algebra.positive(`prime ${p}`, Polynomial.constant(Fraction.of(p)));
        log = log.add(constant(side * k).mul(this.algebra.logs.get(name)!));
      }
    }
    return log;
  }
}
