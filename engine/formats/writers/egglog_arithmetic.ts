/**
 * Translates SMT-LIB terms to egglog's primitives on `i64`, so that any domain with an SMT encoding
 * can fold its constants there. A truth value is 0 or 1, a bit-vector is its signed number, and an
 * enumeration is its place. egglog's arithmetic fails on overflow, and then the rule does not fire.
 */

import { parseSmt } from "../../smt/smt_term.ts";
import type { Term } from "../../language/terms/term.ts";

/** A name or a literal of egglog. `width` is a bit-vector's. */
export interface Word {
  text: string;
  width?: number;
}

type Scope = ReadonlyMap<string, Word>;

/** The term has a part that `i64` cannot hold, such as a float. */
export class Untranslatable extends Error {}

const LEAST = String(-(2n ** 63n));
const MOST_FACTS = 2000;

/** What a solver's prelude defines. */
export class Prelude {
  readonly functions = new Map<string, { parameters: string[]; body: Term }>();
  /** The constructors of the datatypes that have no fields, each with its place. */
  readonly codes = new Map<string, number>();

  constructor(text = "") {
    for (const [command, name, ...rest] of parseSmt(`(${text}\n)`) as Term[][]) {
      if (command === "define-fun") {
        this.functions.set(name as string, {
          parameters: (rest[0] as string[][]).map(([own]) => own),
          body: rest[2],
        });
      }
      for (const constructors of command === "declare-datatypes" ? rest[0] as string[][][] : []) {
        if (constructors.some(({ length }) => length !== 1)) continue;
        for (const [i, [constructor]] of constructors.entries()) this.codes.set(constructor, i);
      }
    }
  }
}

/** Collects the facts of one rule. Each names the result of one primitive, so nothing is written twice. */
export class Arithmetic {
  readonly facts: string[] = [];
  readonly #names = new Map<string, string>();

  constructor(private prelude: Prelude) {}

  call(primitive: string, ...args: (string | number | bigint)[]): string {
    return this.#names.getOrInsertComputed(`(${primitive} ${args.join(" ")})`, (expression) => {
      if (this.#names.size > MOST_FACTS) throw new Untranslatable();
      const name = `t${this.#names.size}`;
      this.facts.push(`(= ${name} ${expression})`);
      return name;
    });
  }

  /** The signed number with the same low bits. */
  wrap(text: string, width: number): Word {
    if (width > 64) throw new Untranslatable();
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

  translate(term: Term, scope: Scope): Word {
    if (typeof term === "string") return scope.get(term) ?? this.#atom(term);
    const [head, ...rest] = term;
    if (head === "let") {
      const bound = (rest[0] as [string, Term][]).map(([name, value]) =>
        [name, this.translate(value, scope)] as const
      );
      return this.translate(rest[1], new Map([...scope, ...bound]));
    }
    if (head === "_" && /^bv\d+$/.test(String(rest[0]))) {
      return bits(BigInt(String(rest[0]).slice(2)), Number(rest[1]));
    }
    const args = rest.map((arg) => this.translate(arg, scope));
    if (typeof head !== "string") {
      return this.#indexed(head[1] as string, head.slice(2) as string[], args[0]);
    }
    return this.#defined(head, args) ??
      (head.startsWith("bv") ? this.#onBits(head, args) : this.#onNumbers(head, args));
  }

  #defined(name: string, args: Word[]): Word | undefined {
    const { parameters, body } = this.prelude.functions.get(name) ?? {};
    return parameters &&
      this.translate(body!, new Map(parameters.map((parameter, i) => [parameter, args[i]])));
  }

  #atom(atom: string): Word {
    if (atom === "true" || atom === "false") return { text: atom === "true" ? "1" : "0" };
    if (/^\d{1,18}$/.test(atom)) return { text: atom };
    if (/^#[xb]/.test(atom)) {
      return bits(BigInt(`0${atom.slice(1)}`), (atom.length - 2) * (atom[1] === "x" ? 4 : 1));
    }
    if (this.prelude.codes.has(atom)) return { text: String(this.prelude.codes.get(atom)) };
    const constant = this.#defined(atom, []);
    if (!constant) throw new Untranslatable();
    return constant;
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
    if (args.length > 2) throw new Untranslatable();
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
    throw new Untranslatable();
  }

  #onBits(name: string, args: Word[]): Word {
    const [a, b] = args;
    const width = a.width!;
    const word = (text: string) => this.wrap(text, width);
    const primitive =
      { bvadd: "+", bvsub: "-", bvmul: "*", bvand: "&", bvor: "|", bvxor: "^" }[name];
    if (primitive) return args.reduce((x, y) => word(this.call(primitive, x.text, y.text)));
    const [, signedness, order] = /^bv([su])([lg][te])$/.exec(name) ?? [];
    if (order) {
      // Flipping the sign bit turns the unsigned order into the signed one.
      const [x, y] = args.map(({ text }) =>
        signedness === "s" ? text : this.call("^", text, LEAST)
      );
      return { text: this.#onTwo({ lt: "<", le: "<=", gt: ">", ge: ">=" }[order]!, x, y) };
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
    throw new Untranslatable();
  }

  #indexed(name: string, indices: string[], arg: Word): Word {
    const [first, second] = indices.map(Number);
    switch (name) {
      case "extract":
        return this.wrap(this.call(">>", arg.text, second), first - second + 1);
      case "zero_extend":
        return first === 0 ? arg : this.wrap(this.unsigned(arg), arg.width! + first);
      case "sign_extend":
        return this.wrap(arg.text, arg.width! + first);
      case "int2bv":
        return this.wrap(arg.text, first);
      case "is":
        return { text: this.#onTwo("=", arg.text, this.#atom(indices[0]).text) };
    }
    throw new Untranslatable();
  }
}

function bits(value: bigint, width: number): Word {
  if (width > 64) throw new Untranslatable();
  return { text: String(BigInt.asIntN(width, value)), width };
}
