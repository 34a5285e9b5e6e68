/**
 * Normal forms for exp and for cis x = cos x + i sin x, within one case of the analysis of signs.
 *
 * A value is a quotient of two polynomials, each of which is real. Their unknowns are called atoms
 * here. exp(x + 2y) becomes X · Y², where the atoms X and Y stand for exp x and exp y.
 *
 * Only two kinds of atom take fractional exponents. Positive atoms have a logarithm: they are
 * primes, π, exponentials, and magnitudes of variables and of sums. Circular atoms are values of
 * cis. Each step replaces a value by an equal one, so equal normal forms mean equal values.
 */

import { Fraction, type Monomial, Polynomial } from "../../engine/mod.ts";
import { GiveUp, Vacuous } from "./cases.ts";
import { monic, Quotient } from "./quotient.ts";
import { reduceRoots, root, SQUARE_ROOTS, TURN } from "./roots.ts";

export const constant = (n: number, d = 1): Quotient => Quotient.constant(Fraction.of(n, d));
export const atom = (name: string, exponent?: Fraction): Quotient =>
  new Quotient(Polynomial.variable(name, exponent));
export const I: Quotient = new Quotient(root(1, 4));

const LARGEST_EXPONENT = 64n;

/**
 * Names atoms `t0`, `t1`, … by their descriptions. Keys are built of these names, so a variable
 * that a user calls `x^2` cannot be confused with a power.
 */
class AtomNames {
  readonly #names = new Map<string, string>();

  of(description: string): string {
    if (!this.#names.has(description)) this.#names.set(description, `t${this.#names.size}`);
    return this.#names.get(description)!;
  }
}

export class Algebra {
  readonly names = new AtomNames();
  /** The logarithm of each positive atom. */
  readonly logs = new Map<string, Quotient>();
  /** What a positive atom is equal to, if it stands for a prime or for the magnitude of a sum. */
  readonly expansions = new Map<string, Polynomial>();
  /**
   * The inverse of `logs` for atoms made by `positive`: from an atom's logarithm to that atom.
   */
  readonly antilogs = new Map<string, string>();
  /**
   * Positive atoms that this case shows to be products of others, each with its logarithm in terms
   * of those.
   */
  readonly #replaced = new Map<string, Quotient>();
  readonly #circular = new Set([TURN]);
  /** The cosine and sine of each atom that is an angle. */
  readonly #angles = new Map<string, [Quotient, Quotient]>();
  readonly #pi = this.positive("π");

  get pi(): Quotient {
    return atom(this.#pi);
  }

  /**
   * The name of the positive atom with this description. A new one also gets an atom for its
   * logarithm.
   */
  positive(description: string, expansion?: Polynomial): string {
    const name = this.names.of(description);
    if (!this.logs.has(name)) {
      const log = this.names.of(`log ${name}`);
      this.logs.set(name, atom(log));
      this.antilogs.set(log, name);
      if (expansion) this.expansions.set(name, expansion);
    }
    return name;
  }

  /** From now on a positive atom is written as the exponential of `log`, which must not mention it. */
  replace(name: string, log: Quotient): void {
    this.#replaced.set(name, log);
  }

  isCircular = (name: string): boolean => this.#circular.has(name);

  conjugate(polynomial: Polynomial): Polynomial {
    return reduceRoots(
      polynomial.flatMap(({ coefficient, powers }) =>
        Polynomial.monomial(
          coefficient,
          new Map(
            Array.from(powers, ([name, e]) => [name, this.isCircular(name) ? e.neg() : e]),
          ),
        )
      ),
    );
  }

  /**
   * Brings a value to normal form. Whole powers of primes and of sums are multiplied out, so
   * √2 · √2 becomes 2, and replaced atoms are substituted.
   */
  reduce(value: Quotient): Quotient {
    const [above, below] = [this.#expand(value.top), this.#expand(value.bottom)];
    const [top, bottom] = above.bottom === Polynomial.ONE && below.bottom === Polynomial.ONE
      ? [above.top, below.top]
      : [above.top.mul(below.bottom), above.bottom.mul(below.top)];
    if (reduceRoots(bottom).length === 0) throw new Vacuous();
    const reduced = new Quotient(
      reduceRoots(top),
      bottom === Polynomial.ONE ? bottom : reduceRoots(bottom),
    );
    return new Quotient(reduceRoots(reduced.top), reduced.bottom);
  }

  #expand(polynomial: Polynomial): Quotient {
    const rewritten = (name: string, exponent: Fraction): Quotient | undefined => {
      const [log, antilog] = [
        this.#replaced.get(name),
        this.#replaced.size > 0 && this.#replaced.get(this.antilogs.get(name)!),
      ];
      if (log) return this.exp(log.mul(Quotient.constant(exponent)));
      if (antilog) return wholePower(this.reduce(antilog), exponent.n);
      const [expansion, whole] = [this.expansions.get(name), exponent.floor()];
      if (expansion && whole !== 0n) {
        return wholePower(new Quotient(expansion), whole).mul(
          atom(name, exponent.sub(Fraction.of(whole))),
        );
      }
    };
    if (!polynomial.has((name, exponent) => rewritten(name, exponent) !== undefined)) {
      return new Quotient(polynomial);
    }
    const sum = polynomial.monomials.map(({ coefficient, powers }) =>
      powers.entries().reduce(
        (product, [name, exponent]) =>
          product.mul(rewritten(name, exponent) ?? atom(name, exponent)),
        Quotient.constant(coefficient),
      )
    ).reduce((a, b) => a.add(b));
    // Multiplying out may have made new whole powers, so reduce again.
    return this.reduce(sum);
  }

  /**
   * Whether a value is certain to be zero. √2, √3 and √5 are also tried as sums of roots of unity.
   */
  isZero(value: Quotient): boolean {
    const { top } = this.reduce(value);
    if (top.length === 0 || !top.has((name) => name === TURN)) return top.length === 0;
    const asRoots = top.flatMap(({ coefficient, powers }) =>
      powers.entries().reduce((product, [name, exponent]) => {
        const prime = this.expansions.get(name)?.constant;
        const squareRoot = exponent.d === 2n && prime?.isInteger && SQUARE_ROOTS.get(prime.n);
        if (!squareRoot) return product.mul(Polynomial.variable(name, exponent));
        // The exponent is a half more than a whole number, which may be negative.
        return product.mul(squareRoot).mul(
          wholePower(Quotient.constant(prime), exponent.floor()).top,
        );
      }, Polynomial.constant(coefficient))
    );
    return reduceRoots(asRoots).length === 0;
  }

  /**
   * Splits a value into a sum of real parts with rational coefficients, so that exp and cis can
   * turn the sum into a product. x + 2y has the parts x and y. A part is one monomial where that is
   * real.
   */
  #parts(value: Quotient): [Fraction, Quotient][] {
    const reduced = this.reduce(value);
    const whole = reduced.polynomial;
    // exp((m + n) / d) is exp(m / d) · exp(n / d), with d scaled to start with 1.
    const scale = whole ? Fraction.ONE : Fraction.ONE.div(reduced.bottom.monomials[0].coefficient);
    const over = whole ? Polynomial.ONE : reduced.bottom.scale(scale);
    // cis x is not real, but cis x + cis −x is. So a monomial stays in one part with its conjugate.
    const conjugateKey = ({ powers }: Monomial) => {
      const others = [...powers].filter(([name]) => name !== TURN);
      return [
        others,
        others.map(([name, e]) => [name, this.isCircular(name) ? e.neg() : e] as const),
      ].map((list) => String(Polynomial.monomial(Fraction.ONE, new Map(list)))).sort()[0];
    };
    return Array.from(
      Map.groupBy((whole ?? reduced.top.scale(scale)).monomials, conjugateKey).values(),
      (group) => {
        const part = Polynomial.of(group);
        return [part.monomials[0].coefficient, new Quotient(monic(part), over)];
      },
    );
  }

  /**
   * The key of a part that is one monomial. Any other part gets "?", which is the key of nothing.
   */
  #keyOf({ top, bottom }: Quotient): string {
    return bottom === Polynomial.ONE && top.length === 1 ? top.monomials[0].key : "?";
  }

  exp(value: Quotient): Quotient {
    return this.reduce(
      this.#parts(value).reduce((product, [coefficient, part]) => {
        let name = this.antilogs.get(this.#keyOf(part));
        if (!name) {
          name = this.names.of(`exp ${part}`);
          this.logs.set(name, part);
        }
        return product.mul(atom(name, coefficient));
      }, constant(1)),
    );
  }

  cis(value: Quotient): Quotient {
    return this.#parts(value).reduce((product, [coefficient, part]) => {
      const key = this.#keyOf(part);
      if (key === this.#pi) return product.mul(atom(TURN, coefficient.div(Fraction.of(2))));
      const [cos, sin] = (coefficient.isInteger && this.#angles.get(key)) || [];
      if (cos && sin) {
        return product.mul(
          wholePower(cos.add(I.mul(sin).mul(constant(coefficient.sign))), coefficient.abs().n),
        );
      }
      const name = this.names.of(`cis ${part}`);
      this.#circular.add(name);
      return product.mul(atom(name, coefficient));
    }, constant(1));
  }

  /**
   * The angle between 0 and π/2, exclusive, with this cosine and sine. It is π/6, π/4 or π/3 if it
   * can be; else an earlier angle or its complement; and else a new atom.
   */
  angle(cos: Quotient, sin: Quotient): Quotient {
    const square = sin.mul(sin);
    for (const [quarters, part] of [[1, 6], [2, 4], [3, 3]]) {
      if (this.isZero(square.sub(constant(quarters, 4)))) return this.pi.mul(constant(1, part));
    }
    for (let i = 0;; i++) {
      const name = this.positive(`angle ${i}`);
      if (!this.#angles.has(name)) this.#angles.set(name, [cos, sin]);
      const [, other] = this.#angles.get(name)!;
      if (this.isZero(square.sub(other.mul(other)))) return atom(name);
      if (this.isZero(square.add(other.mul(other)).sub(constant(1)))) {
        return this.pi.mul(constant(1, 2)).sub(atom(name));
      }
    }
  }
}

export function wholePower(base: Quotient, exponent: bigint): Quotient {
  if (exponent < 0n && base.top.length === 0) throw new Vacuous();
  if (exponent < 0n) return constant(1).div(wholePower(base, -exponent));
  if (exponent > LARGEST_EXPONENT) throw new GiveUp("an exponent is too large");
  return exponent === 0n ? constant(1) : base.mul(wholePower(base, exponent - 1n));
}
