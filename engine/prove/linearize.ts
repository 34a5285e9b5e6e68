/**
 * Relaxes a query in nonlinear integer arithmetic, on which Z3 is slow and fickle, to a linear one.
 *
 * Quotients, remainders and choices become fresh variables, and so does each monomial. What is lost
 * by that is partly put back by `lemmas.ts`. Every solution of the query gives one of the result, so
 * "unsat" carries over.
 *
 * The variables of the result are reals, and all that is said of integers is that no compared sum
 * lies between 0 and 1 or −1. Z3 counts its work on integers so poorly that a query with large
 * coefficients can take a minute within a small `rlimit`.
 */

import { applies, type Query, type SmtTerm } from "../smt/smt_term.ts";
import { sameTerm } from "../language/terms/term.ts";
import { ifSupported, type Scope, Unsupported, VectorReader } from "../smt/vector_reader.ts";
import { MOST_MONOMIALS, Polynomial } from "../support/polynomial.ts";
import {
  combinedQuotients,
  commonFactors,
  congruences,
  type Division,
  gap,
  multiples,
  quotientsLessMultiples,
  signs,
} from "./lemmas.ts";

const COMPARISONS = ["=", "distinct", "<", "<=", ">", ">="];

/** Adds a sum to a set that is keyed by text. A constant is skipped, and so is `-p` if `p` is there. */
function note(set: Map<string, Polynomial>, sum: Polynomial): void {
  if (!sum.constant && !set.has(String(sum.neg()))) set.set(String(sum), sum);
}

/** A formula as text, or an integer. */
type Value = string | Polynomial;

class Relaxation extends VectorReader<Value> {
  /** The factors of products, and the sums whose signs matter, each by its text. */
  readonly #factors = new Map<string, Polynomial>();
  readonly #compared = new Map<string, Polynomial>();
  readonly #facts: string[] = [];
  /** The names of Boolean variables. */
  readonly #truths: string[] = [];
  readonly #divisions = new Map<string, Division>();
  readonly #fresh = new Map<string, Polynomial>();

  /** The first relaxation, which has few lemmas. Undefined if the query is linear already. */
  small(query: Query): string | undefined {
    const assertions = this.readAssertions(query, (name, sort) => {
      if (sort === "Int") return Polynomial.variable(name);
      if (sort !== "Bool") throw new Unsupported();
      this.#truths.push(name);
      return name;
    });
    this.#facts.push(...assertions as string[]);
    return this.#factors.size > 0 ? this.#query({ chained: false }) : undefined;
  }

  /** `(ite (= b 0) 0 (div a b))` is read as one division, since a choice would raise the degree. */
  override read(term: SmtTerm, scope: Scope<Value>): Value {
    const [op, test, atZero, [divides, dividend, divisor] = []] = term as SmtTerm[];
    const isDivision = op === "ite" && (divides === "div" || divides === "mod") &&
      sameTerm(test, ["=", divisor, "0"]);
    if (!isDivision) return super.read(term, scope);
    const [a, b, value] = [dividend, divisor, atZero].map((arg) =>
      this.read(arg, scope) as Polynomial
    );
    return this.#divide(a, b, value)[divides === "div" ? 0 : 1];
  }

  protected truth(value: boolean): Value {
    return String(value);
  }

  protected override numeral(value: bigint): Value {
    return Polynomial.constant(value);
  }

  protected vector(): Value {
    throw new Unsupported();
  }

  protected applied(op: string, args: Value[], indices: number[]): Value {
    if (indices.length > 0) throw new Unsupported();
    if (
      typeof args.at(-1) === "string" &&
      /^(and|or|not|xor|=>|=|distinct|ite)$/.test(op)
    ) {
      return `(${op} ${args.join(" ")})`;
    }
    if (op === "ite") {
      return this.#choice(args[0] as string, args[1] as Polynomial, args[2] as Polynomial);
    }
    const [a, b] = args as Polynomial[];
    if (COMPARISONS.includes(op) && args.length === 2) {
      return this.#compare(op, a, b);
    }
    if (op === "+") return (args as Polynomial[]).reduce((x, y) => x.add(y));
    if (op === "-") {
      return args.length === 1 ? a.neg() : (args as Polynomial[]).reduce((x, y) => x.sub(y));
    }
    if (op === "*") return (args as Polynomial[]).reduce((x, y) => this.#product(x, y));
    if (op === "abs") {
      return this.#choice(this.#compare("<", a, Polynomial.ZERO), a.neg(), a);
    }
    if ((op === "div" || op === "mod") && args.length === 2) {
      return this.#divide(a, b)[op === "div" ? 0 : 1];
    }
    throw new Unsupported();
  }

  /** A formula gets a name, so that its uses do not multiply its text. */
  protected override shared(values: Value[], use: (values: Value[]) => Value): Value {
    return use(values.map((value) => {
      if (typeof value !== "string") return value;
      const name = `p${this.#truths.length}`;
      this.#truths.push(name);
      this.#facts.push(`(= ${name} ${value})`);
      return name;
    }));
  }

  /** The variable for what `key` describes. `define` is called when it is new. */
  #variable(key: string, define: (fresh: Polynomial) => string): Polynomial {
    if (!this.#fresh.has(key)) {
      this.#fresh.set(key, Polynomial.variable(`k${this.#fresh.size}`));
      this.#facts.push(define(this.#fresh.get(key)!));
    }
    return this.#fresh.get(key)!;
  }

  #compare(op: string, a: Polynomial, b: Polynomial): string {
    note(this.#compared, a.sub(b));
    return `(${op} ${a.sub(b)} 0)`;
  }

  #choice(test: string, a: Polynomial, b: Polynomial): Polynomial {
    return this.#variable(
      `${test} ${a} ${b}`,
      (v) => `(ite ${test} ${this.#compare("=", v, a)} ${this.#compare("=", v, b)})`,
    );
  }

  #product(a: Polynomial, b: Polynomial): Polynomial {
    if (!a.constant && !b.constant) {
      for (const factor of [a, b]) {
        note(this.#factors, factor);
      }
    }
    return a.mul(b).atMost(MOST_MONOMIALS);
  }

  #divide(
    a: Polynomial,
    b: Polynomial,
    atZero?: Polynomial,
  ): [quotient: Polynomial, remainder: Polynomial] {
    const [key, zero] = [`${a} ${b} ${atZero}`, Polynomial.ZERO];
    const q = this.#variable(`div ${key}`, () => "true");
    if (b.constant) note(this.#compared, q);
    const r = this.#variable(`mod ${key}`, (r) => {
      const below = `(or (<= (+ ${r} 1) ${b}) (<= ${r.add(b)} (- 1)))`;
      const open = atZero ? `(= ${q} ${r} ${atZero})` : "true";
      const whole = this.#compare("=", a, this.#product(b, q).add(r));
      return `(ite (= ${b} 0) ${open} (and ${whole} ${this.#compare(">=", r, zero)} ${below}))`;
    });
    this.#divisions.set(key, { dividend: a, divisor: b, quotient: q, remainder: r });
    return [q, r];
  }

  /** The second relaxation. Lemmas are made only for compared sums, so this also compares sums of quotients. */
  large(): string {
    const compared = this.#compared;
    const divisions = [...this.#divisions.values()];
    for (const division of divisions) {
      for (const sum of quotientsLessMultiples(division, [...compared.values()])) {
        note(compared, sum);
      }
    }
    for (const sum of combinedQuotients(divisions)) note(compared, sum);
    return this.#query({ chained: true });
  }

  /**
   * With `chained`, the sign lemmas also cover products whose monomials occur only in other
   * products.
   */
  #query({ chained }: { chained: boolean }): string {
    const [factors, compared] = [this.#factors, this.#compared];
    const divisions = [...this.#divisions.values()];
    const facts = [
      ...this.#facts,
      ...multiples(divisions),
      ...commonFactors(divisions),
      ...signs(factors, compared, chained),
      ...congruences(divisions),
      ...Array.from(new Set([...compared.keys(), ...factors.keys()]), gap),
    ].map((fact) => `(assert ${fact.replace(/(?<![\w^])\d+/g, "$&.0")})`).join("\n");
    const names = new Set(facts.match(/(?<![\w*])[kv]\d[\w*^]*|\bp\d+/g));
    const sortOf = (name: string) => this.#truths.includes(name) ? "Bool" : "Real";
    return Array.from(names, (name) => `(declare-const ${name} ${sortOf(name)})`).join(" ") + facts;
  }
}

/**
 * Relaxations, printed, to try in turn: Z3 takes about a millisecond for each lemma, so the first has few.
 * There are none if the query is linear already, or is about more than integers and truth values.
 */
export function* linearize(query: Query): Generator<string> {
  if (!query.some((command) => command[2] === "Int") || !applies(query, "*", "div", "mod")) return;
  const relaxation = new Relaxation();
  const small = ifSupported(() => relaxation.small(query));
  if (small === undefined) return;
  yield small;
  const large = ifSupported(() => relaxation.large());
  if (large !== undefined && large !== small) yield large;
}
