/**
 * Relaxes a query in nonlinear integer arithmetic, on which Z3 is slow and fickle, to a linear one.
 *
 * Quotients, remainders and choices become fresh variables, and so does each monomial. What is lost
 * by that is partly put back: each comparison is multiplied by each factor or divisor, with the
 * rules of signs. Every solution of the query gives one of the result, so "unsat" carries over.
 *
 * The variables of the result are reals, and all that is said of integers is that no compared sum
 * lies between 0 and 1 or −1. Z3 counts its work on integers so poorly that a query with large
 * coefficients can take a minute within a small `rlimit`.
 */

import { parseSmt } from "../language/smt.ts";
import { InputError } from "../support/errors.ts";
import { compareText, sameTerm, type Term } from "../terms/term.ts";

/** Coefficients by monomial. A monomial is its variables, sorted and joined by `*`; 1 is "". */
type Sum = ReadonlyMap<string, bigint>;

interface Division {
  dividend: Sum;
  divisor: Sum;
  quotient: Sum;
  remainder: Sum;
}

class Unsupported extends Error {}

const MOST_MONOMIALS = 400;
const MOST_LEMMAS = 400;
const COMPARISONS = ["=", "distinct", "<", "<=", ">", ">="];

const constant = (n: bigint): Sum => new Map(n === 0n ? [] : [["", n]]);
const isConstant = (sum: Sum) => sum.keys().every((monomial) => monomial === "");

function collect(terms: Iterable<readonly [string, bigint]>): Sum {
  const sum = new Map<string, bigint>();
  for (const [monomial, n] of terms) sum.set(monomial, (sum.get(monomial) ?? 0n) + n);
  if (sum.size > MOST_MONOMIALS) throw new Unsupported();
  return new Map([...sum].filter(([, n]) => n !== 0n).sort(([a], [b]) => compareText(a, b)));
}

const plus = (a: Sum, b: Sum) => collect([...a, ...b]);
const minus = (a: Sum, b: Sum) => plus(a, times(b, constant(-1n)));

function times(a: Sum, b: Sum): Sum {
  const joined = (m: string, n: string) => `${m}*${n}`.split("*").filter(Boolean).sort().join("*");
  return collect(
    [...a].flatMap(([m, x]) => Array.from(b, ([n, y]) => [joined(m, n), x * y] as const)),
  );
}

function show(sum: Sum): string {
  const number = (n: bigint) => n < 0n ? `(- ${-n})` : `${n}`;
  const parts = Array.from(
    sum,
    ([m, n]) => m === "" ? number(n) : n === 1n ? m : `(* ${number(n)} ${m})`,
  );
  return parts.length > 1 ? `(+ ${parts.join(" ")})` : parts[0] ?? "0";
}

/** What a monomial is multiplied by in a sum: for `x` in `x*y + 2x + z`, that is `y + 2`. */
function cofactor(sum: Sum, monomial: string): Sum {
  return collect([...sum].flatMap(([own, n]) => {
    const variables = own.split("*");
    for (const variable of monomial.split("*")) {
      if (!variables.includes(variable)) return [];
      variables.splice(variables.indexOf(variable), 1);
    }
    return [[variables.join("*"), n] as const];
  }));
}

/** Adds a sum to a set of them, unless it is constant or its negation is there. */
function note(sums: Map<string, Sum>, sum: Sum): void {
  if (!isConstant(sum) && !sums.has(show(times(sum, constant(-1n))))) sums.set(show(sum), sum);
}

class Relaxation {
  readonly factors = new Map<string, Sum>();
  readonly compared = new Map<string, Sum>();
  readonly facts: string[] = [];
  readonly truths: string[] = [];
  readonly #divisions = new Map<string, Division>();
  readonly #fresh = new Map<string, Sum>();

  /** A formula, or an integer. */
  translate(term: Term, scope: ReadonlyMap<string, string | Sum>): string | Sum {
    if (typeof term === "string") {
      if (/^\d+$/.test(term)) return constant(BigInt(term));
      if (scope.has(term) || term === "true" || term === "false") return scope.get(term) ?? term;
      throw new Unsupported();
    }
    const [op, ...rest] = term;
    if (op === "let") {
      const bound = (rest[0] as [string, Term][]).map(([name, value]) =>
        [name, this.#named(this.translate(value, scope))] as const
      );
      return this.translate(rest[1], new Map([...scope, ...bound]));
    }
    // Dividing with a value for a zero divisor needs no choice, which would raise the degree.
    const [test, atZero, [divides, dividend, divisor] = []] = rest as (Term[] | undefined)[];
    if (
      op === "ite" && /^(div|mod)$/.test(String(divides)) && sameTerm(test!, ["=", divisor, "0"])
    ) {
      const [a, b, value] = [dividend, divisor, atZero!].map((arg) =>
        this.translate(arg, scope) as Sum
      );
      return this.#divide(a, b, value)[divides === "div" ? 0 : 1];
    }
    const args = rest.map((arg) => this.translate(arg, scope));
    if (
      typeof args.at(-1) === "string" && typeof op === "string" &&
      /^(and|or|not|xor|=>|=|distinct|ite)$/.test(op)
    ) {
      return `(${op} ${args.join(" ")})`;
    }
    if (op === "ite") return this.#choice(args[0] as string, args[1] as Sum, args[2] as Sum);
    const [a, b] = args as Sum[];
    if (COMPARISONS.includes(op as string) && args.length === 2) {
      return this.#compare(op as string, a, b);
    }
    if (op === "+") return (args as Sum[]).reduce(plus);
    if (op === "-") {
      return args.length === 1 ? minus(constant(0n), a) : (args as Sum[]).reduce(minus);
    }
    if (op === "*") return (args as Sum[]).reduce((x, y) => this.#product(x, y));
    if (op === "abs") {
      return this.#choice(this.#compare("<", a, constant(0n)), minus(constant(0n), a), a);
    }
    if ((op === "div" || op === "mod") && args.length === 2) {
      return this.#divide(a, b)[op === "div" ? 0 : 1];
    }
    throw new Unsupported();
  }

  /** A formula gets a name, so that its uses do not multiply its text. */
  #named(value: string | Sum): string | Sum {
    if (typeof value !== "string") return value;
    const name = `p${this.truths.length}`;
    this.truths.push(name);
    this.facts.push(`(= ${name} ${value})`);
    return name;
  }

  /** The variable for what `key` describes. `define` is called when it is new. */
  #variable(key: string, define: (variable: Sum) => string): Sum {
    if (!this.#fresh.has(key)) {
      this.#fresh.set(key, new Map([[`k${this.#fresh.size}`, 1n]]));
      this.facts.push(define(this.#fresh.get(key)!));
    }
    return this.#fresh.get(key)!;
  }

  #compare(op: string, a: Sum, b: Sum): string {
    note(this.compared, minus(a, b));
    return `(${op} ${show(minus(a, b))} 0)`;
  }

  #choice(test: string, a: Sum, b: Sum): Sum {
    return this.#variable(
      `${test} ${show(a)} ${show(b)}`,
      (v) => `(ite ${test} ${this.#compare("=", v, a)} ${this.#compare("=", v, b)})`,
    );
  }

  #product(a: Sum, b: Sum): Sum {
    if (!isConstant(a) && !isConstant(b)) {
      for (const factor of [a, b]) {
        note(this.factors, factor);
      }
    }
    return times(a, b);
  }

  #divide(a: Sum, b: Sum, atZero?: Sum): [quotient: Sum, remainder: Sum] {
    const [key, zero] = [`${show(a)} ${show(b)} ${atZero && show(atZero)}`, constant(0n)];
    const q = this.#variable(`div ${key}`, () => "true");
    if (isConstant(b)) note(this.compared, q);
    const r = this.#variable(`mod ${key}`, (r) => {
      const below = `(or (<= (+ ${show(r)} 1) ${show(b)}) (<= ${show(plus(r, b))} (- 1)))`;
      const open = atZero ? `(= ${show(q)} ${show(r)} ${show(atZero)})` : "true";
      const whole = this.#compare("=", a, plus(this.#product(b, q), r));
      return `(ite (= ${show(b)} 0) ${open} (and ${whole} ${
        this.#compare(">=", r, zero)
      } ${below}))`;
    });
    this.#divisions.set(key, { dividend: a, divisor: b, quotient: q, remainder: r });
    return [q, r];
  }

  /**
   * Remainders are compared only through their quotients. So this notes the sum and the difference
   * of each two quotients by one divisor, and each of those less the multiple of a third that
   * cancels the dividends.
   */
  compareQuotients(): void {
    for (const { dividend, divisor, quotient } of this.#divisions.values()) {
      // A comparison may make the dividend a multiple of the divisor.
      for (
        const sum of [...this.compared.values()].flatMap((
          s,
        ) => [plus(dividend, s), minus(dividend, s)])
      ) {
        const multiple = cofactor(sum, show(divisor));
        const isMultiple = multiple.size > 0 && minus(sum, times(multiple, divisor)).size === 0;
        if (isMultiple) note(this.compared, minus(quotient, multiple));
      }
    }
    for (
      const siblings of Map.groupBy(this.#divisions.values(), ({ divisor }) => show(divisor))
        .values()
    ) {
      const pairs = siblings.flatMap((a, i) =>
        siblings.slice(0, i).flatMap((b) =>
          [plus, minus].map((combine) => ({
            dividend: combine(a.dividend, b.dividend),
            quotient: combine(a.quotient, b.quotient),
            others: siblings.filter((other) => other !== a && other !== b),
          }))
        )
      );
      for (const { dividend, quotient, others } of pairs) {
        note(this.compared, quotient);
        for (const third of others) {
          for (const [monomial, n] of third.dividend) {
            const multiple = times(cofactor(dividend, monomial), constant(n));
            const left = minus(dividend, times(multiple, third.dividend));
            if (left.size > 1 || multiple.size === 0) continue;
            note(this.compared, minus(quotient, times(multiple, third.quotient)));
          }
        }
      }
    }
  }

  query(lemmas: string[]): string {
    const facts = [...this.facts, ...lemmas, ...this.#congruences(), ...this.#gaps()]
      .map((fact) => `(assert ${fact.replace(/\b\d+\b/g, "$&.0")})`).join("\n");
    const names = new Set(facts.match(/(?<![\w*])[kv]\d+(?:\*[kv]\d+)*|\bp\d+/g));
    const sortOf = (name: string) => this.truths.includes(name) ? "Bool" : "Real";
    return Array.from(names, (name) => `(declare-const ${name} ${sortOf(name)})`).join(" ") + facts;
  }

  /** That equal dividends and equal divisors, other than zero, give equal results. */
  #congruences(): string[] {
    const all = [...this.#divisions.values()];
    return all.flatMap((a, i) =>
      all.slice(0, i).map((b) => {
        const same = (part: keyof Division) => `(= ${show(minus(a[part], b[part]))} 0)`;
        return `(=> (and ${same("dividend")} ${same("divisor")} (distinct ${show(a.divisor)} 0))
          (and ${same("quotient")} ${same("remainder")}))`;
      })
    );
  }

  /** That each compared sum and each factor is 0, or at least 1 away from it. */
  #gaps(): string[] {
    return Array.from(
      new Set([...this.compared.keys(), ...this.factors.keys()]),
      (sum) => `(let ((s ${sum})) (or (<= s (- 1)) (= s 0) (>= s 1)))`,
    );
  }

  /** What signs say of each product whose monomials are all in the query, or with `chained` in another product. */
  lemmas(chained: boolean): string[] {
    const nonlinear = (sum: Sum) => [...sum.keys()].filter((monomial) => monomial.includes("*"));
    const factors = [...this.factors.values()];
    let products = factors.flatMap((a, i) =>
      [
        ...factors.slice(i),
        ...this.compared.entries().filter(([key]) => !this.factors.has(key)).map(([, b]) => b),
      ].map((b) => [a, b, times(a, b)])
    );
    const given = new Set([...this.compared.values()].flatMap(nonlinear));
    for (let before = Infinity; products.length < before;) {
      before = products.length;
      const uses = Map.groupBy(
        products.flatMap(([, , product]) => nonlinear(product)),
        (monomial) => monomial,
      );
      products = products.filter(([, , product]) =>
        nonlinear(product).every((m) => given.has(m) || (chained && uses.get(m)!.length > 1))
      );
    }
    return products.slice(0, MOST_LEMMAS).map((sums) => {
      const [a, b, m] = sums.map(show);
      return `(let ((a ${a}) (b ${b}) (m ${m})) (and (=> (or (= a 0) (= b 0)) (= m 0))
        (=> (and (> a 0) (> b 0)) (>= m (+ a b (- 1)))) (=> (and (> a 0) (< b 0)) (<= m (+ (- a) b 1)))
        (=> (and (< a 0) (> b 0)) (<= m (+ a (- b) 1))) (=> (and (< a 0) (< b 0)) (>= m (- (- a) b 1)))))`;
    });
  }
}

/**
 * Relaxations to try in turn: Z3 takes about a millisecond for each lemma, so the first has few.
 * There are none if the query is linear already, or is about more than integers and truth values.
 */
export function* linearize(commands: string): Generator<string> {
  if (!/ Int\)/.test(commands) || !/\((\*|div|mod) /.test(commands)) return;
  const relaxation = new Relaxation();
  const scope = new Map<string, string | Sum>();
  try {
    for (const [command, name, sort] of parseSmt(`(${commands})`) as string[][]) {
      if (command === "assert") relaxation.facts.push(relaxation.translate(name, scope) as string);
      else if (sort === "Int") scope.set(name, new Map([[name, 1n]]));
      else if (sort === "Bool") {
        relaxation.truths.push(name);
        scope.set(name, name);
      } else return;
    }
    if (relaxation.factors.size === 0) return;
    const few = relaxation.query(relaxation.lemmas(false));
    yield few;
    relaxation.compareQuotients();
    const many = relaxation.query(relaxation.lemmas(true));
    if (many !== few) yield many;
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof InputError)) throw error;
  }
}
