/**
 * Proves a query about integers unsatisfiable with no solver. In goes the query, and out comes true, or
 * false if the question is still open.
 *
 * An integer is read as a polynomial in pieces: `(ite (< x y) x y)` is `x` where `x - y >= 0` fails, and
 * `y` where it holds. A formula is read as a decision diagram whose bits are such inequalities. The query
 * is unsatisfiable if the inequalities on each path to "true" contradict each other.
 */

import type { Query } from "../../smt/smt_term.ts";
import { ifSupported, Unsupported, VectorReader } from "../../smt/vector_reader.ts";
import { Budget } from "../../support/budget.ts";
import { MOST_MONOMIALS, Polynomial } from "../../support/polynomial.ts";
import { type Diagram, Diagrams, FALSE, TRUE } from "../diagrams/diagrams.ts";
import { contradiction, opposite, pay, tightened } from "./inequalities.ts";

/** An integer is `value` wherever `where` is true. At each input, that is so for exactly one of its pieces. */
type Pieces = readonly { where: Diagram; value: Polynomial }[];
type Value = Diagram | Pieces;

const { ZERO, ONE } = Polynomial;
const RING = new Map<string, "add" | "sub" | "mul">([["+", "add"], ["-", "sub"], ["*", "mul"]]);

const whole = (value: Polynomial): Pieces => [{ where: TRUE, value }];

class PiecewiseReader extends VectorReader<Value> {
  readonly #diagrams: Diagrams;
  /** By level, the sum that a bit says is at least 0. A Boolean variable's bit has none. */
  readonly #sums: (Polynomial | undefined)[] = [];
  /** The bit of each sum, by the sum's text. */
  readonly #bits = new Map<string, Diagram>();
  /** The variables that the query declares, and those for quotients, by what they stand for. */
  readonly #unknowns = new Map<string, Polynomial>();
  /** What is true of all quotients so far. */
  #facts = TRUE;

  /** Assertions in the `prelude` are not used, which can only lose proofs. */
  constructor(prelude: Query, private budget: Budget) {
    super(prelude);
    this.#diagrams = new Diagrams(budget);
  }

  isUnsatisfiable(query: Query): boolean {
    const diagrams = this.#diagrams;
    const assertions = this.readAssertions(query, (name, sort) => {
      if (sort !== "Int" && sort !== "Bool") throw new Unsupported();
      return sort === "Int" ? whole(this.#unknown(`declared ${name}`)) : this.#newBit();
    });
    let open = [...formulas(assertions), this.#facts].reduce((a, b) => diagrams.and(a, b));
    while (open !== FALSE) {
      const inequalities = [...diagrams.path(open)].flatMap(([level, isSet]) => {
        const [sum, bit] = [this.#sums[level], diagrams.bit(level)];
        const reasons = new Set([isSet ? bit : diagrams.not(bit)]);
        return sum ? [{ sum: isSet ? sum : opposite(sum), reasons }] : [];
      });
      const reasons = contradiction(inequalities, this.budget);
      if (!reasons) return false;
      const impossible = [...reasons].reduce((a, b) => diagrams.and(a, b), TRUE);
      open = diagrams.choose(impossible, FALSE, open);
    }
    return true;
  }

  protected override numeral(value: bigint): Value {
    return whole(Polynomial.constant(value));
  }

  protected truth(value: boolean): Value {
    return value ? TRUE : FALSE;
  }

  protected vector(): Value {
    throw new Unsupported();
  }

  protected applied(name: string, args: Value[], indices: number[]): Value {
    if (indices.length > 0) throw new Unsupported();
    if (typeof args.at(-1) === "number") return this.#logic(name, formulas(args));
    if (name !== "ite") return this.#arithmetic(name, integers(args));
    if (args.length !== 3) throw new Unsupported();
    const [[test], [yes, no]] = [formulas(args.slice(0, 1)), integers(args.slice(1))];
    return this.#choice(test, yes, no);
  }

  #logic(name: string, args: Diagram[]): Diagram {
    const [diagrams, [a, b, c]] = [this.#diagrams, args];
    if (name === "and" || name === "or") return args.reduce((x, y) => diagrams[name](x, y));
    switch (`${name}/${args.length}`) {
      case "not/1":
        return diagrams.not(a);
      case "=>/2":
        return diagrams.choose(a, b, TRUE);
      case "=/2":
        return diagrams.not(diagrams.xor(a, b));
      case "xor/2":
      case "distinct/2":
        return diagrams.xor(a, b);
      case "ite/3":
        return diagrams.choose(a, b, c);
    }
    throw new Unsupported();
  }

  #arithmetic(name: string, args: Pieces[]): Value {
    const [diagrams, [a, b]] = [this.#diagrams, args];
    const operation = args.length > 1 && RING.get(name);
    if (operation) {
      return args.reduce((p, q) =>
        this.#combined(p, q, (x, y) => whole(x[operation](y).atMost(MOST_MONOMIALS)))
      );
    }
    const negative = () => a.map(({ where, value }) => ({ where, value: value.neg() }));
    switch (`${name}/${args.length}`) {
      case "-/1":
        return negative();
      case "abs/1":
        return this.#choice(this.#atLeast(a, whole(ZERO)), a, negative());
      case "div/2":
        return this.#combined(a, b, (x, y) => whole(this.#quotient(x, y)));
      case "mod/2":
        return this.#combined(a, b, (x, y) => this.#remainder(x, y));
      case ">=/2":
        return this.#atLeast(a, b);
      case "<=/2":
        return this.#atLeast(b, a);
      case "</2":
        return diagrams.not(this.#atLeast(a, b));
      case ">/2":
        return diagrams.not(this.#atLeast(b, a));
      case "=/2":
        return this.#equal(a, b);
      case "distinct/2":
        return diagrams.not(this.#equal(a, b));
    }
    throw new Unsupported();
  }

  #choice(test: Diagram, yes: Pieces, no: Pieces): Pieces {
    return [...this.#within(test, yes), ...this.#within(this.#diagrams.not(test), no)];
  }

  #within(test: Diagram, pieces: Pieces): Pieces {
    pay(this.budget);
    return pieces
      .map(({ where, value }) => ({ where: this.#diagrams.and(test, where), value }))
      .filter(({ where }) => where !== FALSE);
  }

  /** The result of `operation` on each piece of `a` with each piece of `b` that it overlaps. */
  #combined(a: Pieces, b: Pieces, operation: (x: Polynomial, y: Polynomial) => Pieces): Pieces {
    return a.flatMap((x) =>
      this.#within(x.where, b).flatMap((y) => this.#within(y.where, operation(x.value, y.value)))
    );
  }

  /** Where the difference of `a` and `b` passes a test. */
  #compared(a: Pieces, b: Pieces, test: (difference: Polynomial) => Diagram): Diagram {
    return this.#combined(a, b, (x, y) => whole(x.sub(y)))
      .reduce(
        (others, { where, value }) => this.#diagrams.choose(where, test(value), others),
        FALSE,
      );
  }

  #atLeast(a: Pieces, b: Pieces): Diagram {
    return this.#compared(a, b, (difference) => this.#isNatural(difference));
  }

  #equal(a: Pieces, b: Pieces): Diagram {
    return this.#compared(
      a,
      b,
      (difference) =>
        this.#diagrams.and(this.#isNatural(difference), this.#isNatural(difference.neg())),
    );
  }

  /** Where `given >= 0`. An inequality shares one bit with its multiples and its opposite. */
  #isNatural(given: Polynomial): Diagram {
    if (given.constant) return given.constant.sign >= 0 ? TRUE : FALSE;
    if (given.monomials.at(-1)!.coefficient.sign < 0) {
      return this.#diagrams.not(this.#isNatural(opposite(given)));
    }
    const sum = tightened(given);
    return this.#bits.getOrInsertComputed(String(sum), () => this.#newBit(sum));
  }

  #newBit(sum?: Polynomial): Diagram {
    this.#sums.push(sum);
    return this.#diagrams.bit(this.#sums.length - 1);
  }

  #unknown(meaning: string): Polynomial {
    return this.#unknowns.getOrInsert(meaning, Polynomial.variable(`x${this.#unknowns.size}`));
  }

  /** In SMT-LIB, `a div b` is the `q` with `0 <= a - bq < |b|`. If `b` is 0, it may be any integer. */
  #quotient(a: Polynomial, b: Polynomial): Polynomial {
    const diagrams = this.#diagrams;
    const quotient = this.#unknown(`div ${a} ${b}`);
    const rest = a.sub(b.mul(quotient));
    for (const size of [b, b.neg()]) {
      const isPositive = this.#isNatural(size.sub(ONE));
      if (isPositive === FALSE) continue;
      const isInRange = diagrams.choose(
        this.#isNatural(rest.sub(size)),
        FALSE,
        this.#isNatural(rest),
      );
      this.#facts = diagrams.and(this.#facts, diagrams.choose(isPositive, isInRange, TRUE));
    }
    return quotient;
  }

  /** `a mod 0` may be any integer too. */
  #remainder(a: Polynomial, b: Polynomial): Pieces {
    return this.#choice(
      this.#equal(whole(b), whole(ZERO)),
      whole(this.#unknown(`mod ${a} 0`)),
      whole(a.sub(b.mul(this.#quotient(a, b)))),
    );
  }
}

function formulas(values: Value[]): Diagram[] {
  if (values.every((value) => typeof value === "number")) return values;
  throw new Unsupported();
}

function integers(values: Value[]): Pieces[] {
  if (values.every((value) => typeof value !== "number")) return values;
  throw new Unsupported();
}

/** False if the query is about other things, takes more than so many `steps`, or may be satisfiable. */
export function isUnsatisfiableByPieces(query: Query, prelude: Query, steps: number): boolean {
  const reader = new PiecewiseReader(prelude, new Budget(steps));
  return ifSupported(() => reader.isUnsatisfiable(query)) ?? false;
}
