/**
 * Proves identities over exp, log, powers and roots, wherever both sides are defined.
 *
 * It splits on the sign of each variable and of each value whose sign is not evident, and on the
 * parity of each exponent of a negative base. In each case the sides must have one normal form.
 * Some cases may be impossible, which loses proofs but never makes a false one.
 */

import type { Proof, Term } from "../../engine/mod.ts";
import { type Choose, inEveryCase, Vacuous } from "./cases.ts";
import { ExpAlgebra, type Sign } from "./exp_algebra.ts";
import { Fraction } from "./fraction.ts";
import { GiveUp, Quotient, tryProof } from "./polynomial.ts";

/** A sign, and the logarithm of the magnitude unless that is zero. */
type Polar = { sign: 0 } | { sign: 1 | -1; log: Quotient };

const constant = (n: number, d = 1) => Quotient.constant(Fraction.of(n, d));
const MOST_INTEGERS = 4;

export function proveExponential(lhs: Term, rhs: Term): Proof {
  return tryProof(() =>
    inEveryCase((choose) => new Case(choose).equal(lhs, rhs)) ||
    "the normal forms of the sides differ for some signs of their parts"
  );
}

class Case {
  readonly #algebra: ExpAlgebra;
  /** The values that must be integers, and whether each is taken to be odd. */
  readonly #integers: { value: Quotient; odd: boolean }[] = [];

  constructor(private choose: Choose) {
    this.#algebra = new ExpAlgebra(choose);
  }

  equal(lhs: Term, rhs: Term): boolean {
    const difference = this.#value(lhs).sub(this.#value(rhs));
    if (this.#algebra.reduce(difference).top.length === 0) return true;
    // This case may take a sum to be zero, which the normal forms do not show.
    return this.#polar(lhs).sign === 0 && this.#polar(rhs).sign === 0 ||
      this.#algebra.sign(difference) === 0;
  }

  #value(term: Term): Quotient {
    if (typeof term === "string") {
      const literal = Fraction.parse(term);
      return literal ? Quotient.constant(literal) : this.#algebra.variable(term);
    }
    const [op, a, b] = term;
    switch (op) {
      case "~":
        return this.#value(a).neg();
      case "+":
        return this.#value(a).add(this.#value(b));
      case "-":
        return this.#value(a).sub(this.#value(b));
      case "*":
        return this.#value(a).mul(this.#value(b));
      case "/": {
        const divisor = this.#algebra.reduce(this.#value(b));
        if (divisor.top.length === 0) throw new Vacuous();
        return this.#value(a).div(divisor);
      }
      case "pow":
        // Multiplying out needs no sign, and so no cases.
        if (typeof b !== "string" || !/^[1-9]$/.test(b)) break;
        return Array(Number(b)).fill(this.#value(a)).reduce((product, base) => product.mul(base));
      case "if":
        return this.#value(this.#polar(a).sign === 0 ? term[3] : b);
      case "log": {
        const argument = this.#polar(a);
        if (argument.sign !== 1) throw new Vacuous();
        return argument.log;
      }
    }
    const polar = this.#polar(term);
    return polar.sign === 0 ? constant(0) : this.#algebra.exp(polar.log).mul(constant(polar.sign));
  }

  /** Follows the term's own products and powers, which multiplying out would hide. */
  #polar(term: Term): Polar {
    const [op, a, b] = typeof term === "string" ? [] : term;
    switch (op) {
      case "exp":
        return { sign: 1, log: this.#value(a) };
      case "*":
        return times(this.#polar(a), this.#polar(b));
      case "/": {
        const divisor = this.#polar(b);
        if (divisor.sign === 0) throw new Vacuous();
        return times(this.#polar(a), raise(divisor, constant(-1), divisor.sign));
      }
      case "~":
      case "fabs":
      case "sqrt":
      case "cbrt": {
        const base = this.#polar(a);
        if (op === "sqrt" && base.sign < 0) throw new Vacuous();
        const sign = op === "~" ? -base.sign : op === "cbrt" ? base.sign : 1;
        return raise(base, constant(1, op === "sqrt" ? 2 : op === "cbrt" ? 3 : 1), sign as Sign);
      }
      case "pow": {
        const [base, exponent] = [this.#polar(a), this.#value(b)];
        if (base.sign === 0 && this.#polar(b).sign !== 1) throw new Vacuous();
        return raise(base, exponent, base.sign < 0 && this.#isOdd(exponent) ? -1 : 1);
      }
      case undefined:
      case "+":
      case "-":
      case "if":
      case "log": {
        const value = this.#value(term);
        const sign = this.#algebra.sign(value);
        return sign === 0 ? { sign } : { sign, log: this.#algebra.logAbs(value) };
      }
    }
    throw new GiveUp(`the prover does not know ${op}`);
  }

  /** The parity of a value that has to be an integer. */
  #isOdd(exponent: Quotient): boolean {
    const value = this.#algebra.reduce(exponent);
    const known = this.#integers.find((other) => other.value.sub(value).top.length === 0);
    if (known) return known.odd;
    const odd = this.choose([false, true]);
    // A whole combination of integers that comes to a constant fixes that constant's parity.
    for (const factor of [1, 2, 3]) {
      let sums = [{ value: value.mul(constant(factor)), odd: odd && factor % 2 === 1 }];
      for (const other of this.#integers.slice(-MOST_INTEGERS)) {
        sums = sums.flatMap((sum) =>
          [-3, -2, -1, 0, 1, 2, 3].map((k) => ({
            value: sum.value.add(other.value.mul(constant(k))),
            odd: sum.odd !== (other.odd && k % 2 !== 0),
          }))
        );
      }
      for (const sum of sums) {
        const total = sum.value.polynomial?.constant;
        if (total && (!total.isInteger || (total.n % 2n !== 0n) !== sum.odd)) throw new Vacuous();
      }
    }
    if (!value.polynomial?.constant) this.#integers.push({ value, odd });
    return odd;
  }
}

function times(a: Polar, b: Polar): Polar {
  if (a.sign === 0 || b.sign === 0) return { sign: 0 };
  return { sign: a.sign === b.sign ? 1 : -1, log: a.log.add(b.log) };
}

/** The magnitude of `base` to a power, with the given sign; zero stays zero. */
function raise(base: Polar, exponent: Quotient, sign: Sign): Polar {
  return base.sign === 0 || sign === 0 ? { sign: 0 } : { sign, log: base.log.mul(exponent) };
}
