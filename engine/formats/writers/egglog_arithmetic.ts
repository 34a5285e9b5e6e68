/**
 * Translates SMT-LIB terms to egglog's primitives on `i64`, so that any domain with an SMT encoding
 * can fold its constants there. A truth value is 0 or 1, a bit-vector is its signed number, and an
 * enumeration is its place. egglog's arithmetic fails on overflow, and then the rule does not fire.
 */

import type { Query, SmtTerm } from "../../smt/smt_term.ts";
import { orderOf, type Scope, Unsupported, VectorReader } from "../../smt/vector_reader.ts";

/** A name or a literal of egglog. `width` is a bit-vector's. */
interface Word {
  text: string;
  width?: number;
}

const LEAST = String(-(2n ** 63n));
const MOST_FACTS = 2000;

/** The place of each constructor in the prelude's enumerations: 0 for `red` in `((red) (green))`. */
export function codesIn(prelude: Query): Map<string, number> {
  const enumerations = prelude.filter(([command]) => command === "declare-datatypes")
    .flatMap(([, , datatypes]) => datatypes as string[][][])
    .filter((constructors) => constructors.every(({ length }) => length === 1));
  return new Map(enumerations.flatMap((names) => names.map(([name], i) => [name, i] as const)));
}

/** Collects the facts of one rule. Each names the result of one primitive, so nothing is written twice. */
export class Arithmetic extends VectorReader<Word> {
  readonly facts: string[] = [];
  readonly #names = new Map<string, string>();

  constructor(prelude: Query, private codes: ReadonlyMap<SmtTerm, number>) {
    super(prelude);
  }

  call(primitive: string, ...args: (string | number | bigint)[]): string {
    return this.#names.getOrInsertComputed(`(${primitive} ${args.join(" ")})`, (expression) => {
      if (this.#names.size > MOST_FACTS) throw new Unsupported();
      const name = `t${this.#names.size}`;
      this.facts.push(`(= ${name} ${expression})`);
      return name;
    });
  }

  /** The signed number with the same low bits. */
  wrap(text: string, width: number): Word {
    if (width > 64) throw new Unsupported();
    const shift = 64 - width;
    return {
      text: shift === 0 ? text : this.call(">>", this.call("<<", text, shift), shift),
      width,
    };
  }

  /** A word of 64 bits has an unsigned number only if its top bit is clear. */
  unsigned({ text, width }: Word): string {
    if (width! < 64) return this.call("&", text, (1n << BigInt(width!)) - 1n);
    this.facts.push(`(>= ${text} 0)`);
    return text;
  }

  #differ(a: string, b: string): string {
    return this.call("&", this.call("max", -1, this.call("min", 1, this.call("^", a, b))), 1);
  }

  #not(a: string): string {
    return this.call("^", a, 1);
  }

  #less(a: string, b: string): string {
    return this.#differ(this.call("min", a, b), b);
  }

  #choose(test: string, a: string, b: string): string {
    return this.call("^", b, this.call("&", this.call("^", a, b), this.call("-", 0, test)));
  }

  /** 1 in place of 0, since egglog computes a branch that is not taken too. */
  #divisor(b: string): string {
    return this.call("+", b, this.#not(this.#differ(b, "0")));
  }

  override read(term: SmtTerm, scope: Scope<Word>): Word {
    if (scope.has(term)) return scope.get(term)!;
    if (this.codes.has(term)) return { text: String(this.codes.get(term)) };
    if (typeof term === "string" && /^\d{1,18}$/.test(term)) return { text: term };
    // `((_ is red) x)` is `(= x red)`, since the constructors have no fields.
    const [head, tested] = term;
    const isTest = typeof head !== "string" && head[1] === "is";
    return super.read(isTest ? ["=", tested, head[2]] : term, scope);
  }

  protected truth(value: boolean): Word {
    return { text: value ? "1" : "0" };
  }

  protected vector(value: bigint, width: number): Word {
    if (width > 64) throw new Unsupported();
    return { text: String(BigInt.asIntN(width, value)), width };
  }

  protected applied(name: string, args: Word[], indices: number[]): Word {
    if (indices.length > 0) return this.#indexed(name, indices, args[0]);
    return name.startsWith("bv") ? this.#onBits(name, args) : this.#onNumbers(name, args);
  }

  #onNumbers(name: string, args: Word[]): Word {
    const texts = args.map(({ text }) => text);
    const [a, b] = texts;
    const fold = (primitive: string) => ({
      text: texts.reduce((x, y) => this.call(primitive, x, y)),
    });
    if (name === "ite") return { text: this.#choose(a, b, texts[2]), width: args[1].width };
    if (name === "and" || name === "or" || name === "xor") {
      return fold({ and: "&", or: "|", xor: "^" }[name]);
    }
    if (name === "-" && args.length === 1) return { text: this.call("-", 0, a) };
    if (name === "+" || name === "-" || name === "*") return fold(name);
    if (name === "concat") {
      return args.reduce((high, low) =>
        this.wrap(
          this.call("|", this.call("<<", high.text, low.width!), this.unsigned(low)),
          high.width! + low.width!,
        )
      );
    }
    if (args.length > 2) throw new Unsupported();
    return { text: this.#onTwo(name, a, b) };
  }

  #onTwo(name: string, a: string, b: string): string {
    switch (name) {
      case "not":
        return this.#not(a);
      case "=>":
        return this.call("|", this.#not(a), b);
      case "=":
        return this.#not(this.#differ(a, b));
      case "distinct":
        return this.#differ(a, b);
      case "<":
        return this.#less(a, b);
      case ">":
        return this.#less(b, a);
      case "<=":
        return this.#not(this.#less(b, a));
      case ">=":
        return this.#not(this.#less(a, b));
      case "abs":
        return this.call("max", a, this.call("-", 0, a));
      case "mod": {
        const size = this.#onTwo("abs", this.#divisor(b), "");
        return this.call("%", this.call("+", this.call("%", a, size), size), size);
      }
      case "div":
        return this.call("/", this.call("-", a, this.#onTwo("mod", a, b)), this.#divisor(b));
    }
    throw new Unsupported();
  }

  #onBits(name: string, args: Word[]): Word {
    const [a, b] = args;
    const width = a.width!;
    const word = (text: string) => this.wrap(text, width);
    const primitive =
      { bvadd: "+", bvsub: "-", bvmul: "*", bvand: "&", bvor: "|", bvxor: "^" }[name];
    if (primitive) return args.reduce((x, y) => word(this.call(primitive, x.text, y.text)));
    const order = orderOf(name);
    if (order) {
      // Flipping the sign bit turns the unsigned order into the signed one.
      const [x, y] = args.map(({ text }) => order.isSigned ? text : this.call("^", text, LEAST));
      return { text: this.#onTwo(order.relation, x, y) };
    }
    const unlessZero = (result: string, atZero: string) =>
      word(this.#choose(this.#differ(b.text, "0"), result, atZero));
    const places = () => this.call("min", this.unsigned(b), 63);
    const withinWidth = (result: string) =>
      word(this.#choose(this.#less(this.unsigned(b), String(width)), result, "0"));
    switch (name) {
      case "bvnot":
        return { text: this.call("^", a.text, -1), width };
      case "bvneg":
        return word(this.call("-", 0, a.text));
      case "bv2nat":
        return { text: this.unsigned(a) };
      case "bvshl":
        return withinWidth(this.call("<<", a.text, places()));
      case "bvlshr":
        return withinWidth(this.call(">>", this.unsigned(a), places()));
      case "bvashr":
        return { text: this.call(">>", a.text, places()), width };
      case "bvudiv":
        return unlessZero(this.call("/", this.unsigned(a), this.#divisor(this.unsigned(b))), "-1");
      case "bvurem":
        return unlessZero(
          this.call("%", this.unsigned(a), this.#divisor(this.unsigned(b))),
          a.text,
        );
      case "bvsdiv":
        return unlessZero(
          this.call("/", a.text, this.#divisor(b.text)),
          this.#choose(this.#less(a.text, "0"), "1", "-1"),
        );
      case "bvsrem":
        return unlessZero(this.call("%", a.text, this.#divisor(b.text)), a.text);
    }
    throw new Unsupported();
  }

  #indexed(name: string, [first, second]: number[], arg: Word): Word {
    switch (name) {
      case "extract":
        return this.wrap(this.call(">>", arg.text, second), first - second + 1);
      case "zero_extend":
        return first === 0 ? arg : this.wrap(this.unsigned(arg), arg.width! + first);
      case "sign_extend":
        return this.wrap(arg.text, arg.width! + first);
      case "int2bv":
        return this.wrap(arg.text, first);
    }
    throw new Unsupported();
  }
}
