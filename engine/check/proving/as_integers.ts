/**
 * Says a query about bit-vectors in integers, where a vector is its unsigned value. Z3 turns
 * bit-vectors into circuits, which is slow for ranges and hopeless for a 32-bit divider.
 */

import { Bindings, printSmt, type Query, smt, type SmtTerm } from "../../language/smt_term.ts";
import type { Term } from "../../language/terms/term.ts";

/** A formula, or an integer below `modulus`. The text is a name or a number, so it may be repeated. */
interface Value {
  text: string;
  modulus?: bigint;
}

type Scope = ReadonlyMap<string, Value>;

class Unsupported extends Error {}

const CONNECTIVE = /^(and|or|not|xor|=>|=|distinct)$/;
const COMPARISON = /^bv([us])(lt|le|gt|ge)$/;
const RELATIONS: Record<string, string> = { lt: "<", le: "<=", gt: ">", ge: ">=" };

class Translation {
  readonly declarations: SmtTerm[] = [];
  readonly bindings = new Bindings();
  #variables = 0;
  /** By its text, the name of each expression. */
  readonly #names = new Map<string, string>();

  variable(modulus?: bigint): Value {
    const text = `v${this.#variables}`;
    this.#variables++;
    this.declarations.push(["declare-const", text, modulus ? "Int" : "Bool"]);
    if (modulus) this.declarations.push(smt`(assert (and (<= 0 ${text}) (< ${text} ${modulus})))`);
    return { text, modulus };
  }

  translate(term: Term, scope: Scope): Value {
    if (typeof term === "string") {
      if (term === "true" || term === "false") return { text: term };
      if (!scope.has(term)) throw new Unsupported();
      return scope.get(term)!;
    }
    const [op, ...rest] = term;
    if (op === "_" && /^bv\d+$/.test(String(rest[0]))) {
      const modulus = 2n ** BigInt(String(rest[1]));
      return { text: String(BigInt(String(rest[0]).slice(2)) % modulus), modulus };
    }
    if (op === "let") {
      const bound = (rest[0] as [string, Term][])
        .map(([name, value]) => [name, this.translate(value, scope)] as const);
      return this.translate(rest[1], new Map([...scope, ...bound]));
    }
    if (typeof op !== "string") throw new Unsupported();
    const args = rest.map((arg) => this.translate(arg, scope));
    const texts = args.map(({ text }) => text);
    if (CONNECTIVE.test(op)) return { text: this.#name([op, ...texts]) };
    const modulus = args.at(-1)?.modulus;
    if (op === "ite") return { text: this.#name([op, ...texts]), modulus };
    if (!modulus || args.length > 2) throw new Unsupported();

    const [, signedness, relation] = COMPARISON.exec(op) ?? [];
    if (!relation) return { text: this.#arithmetic(op, texts, modulus), modulus };
    const [a, b] = signedness === "u"
      ? texts
      : texts.map((x) => this.#name(smt`(ite (< ${x} ${modulus / 2n}) ${x} (- ${x} ${modulus}))`));
    return { text: this.#name(smt`(${RELATIONS[relation]} ${a} ${b})`) };
  }

  #name(term: SmtTerm): string {
    return this.#names.getOrInsertComputed(printSmt(term), () => this.bindings.bind(term));
  }

  /** As SMT-LIB's logic QF_BV defines each operation. */
  #arithmetic(op: string, [a, b]: string[], modulus: bigint): string {
    const of = (other: string, ...args: string[]) => this.#arithmetic(other, args, modulus);
    const isNegative = (x: string) => this.#name(smt`(>= ${x} ${modulus / 2n})`);
    const negatedIf = (test: SmtTerm, x: string) =>
      this.#name(smt`(ite ${test} ${of("bvneg", x)} ${x})`);
    const magnitude = (x: string) =>
      this.#name(smt`(ite ${isNegative(x)} (- ${modulus} ${x}) ${x})`);
    switch (op) {
      case "bvadd":
        return this.#name(
          smt`(ite (< (+ ${a} ${b}) ${modulus}) (+ ${a} ${b}) (- (+ ${a} ${b}) ${modulus}))`,
        );
      case "bvsub":
        return this.#name(smt`(ite (< ${a} ${b}) (+ (- ${a} ${b}) ${modulus}) (- ${a} ${b}))`);
      case "bvneg":
        return of("bvsub", "0", a);
      case "bvnot":
        return this.#name(smt`(- ${modulus - 1n} ${a})`);
      case "bvmul":
        return this.#name(smt`(mod (* ${a} ${b}) ${modulus})`);
      case "bvudiv":
        return this.#name(
          smt`(ite (= ${b} 0) ${modulus - 1n} ${this.#name(smt`(div ${a} ${b})`)})`,
        );
      case "bvurem":
        return this.#name(smt`(ite (= ${b} 0) ${a} ${this.#name(smt`(mod ${a} ${b})`)})`);
      case "bvsdiv":
        return negatedIf(
          smt`(xor ${isNegative(a)} ${isNegative(b)})`,
          of("bvudiv", magnitude(a), magnitude(b)),
        );
      case "bvsrem":
        return negatedIf(isNegative(a), of("bvurem", magnitude(a), magnitude(b)));
      default:
        throw new Unsupported();
    }
  }
}

/** Undefined if the query is about more than the arithmetic of bit-vectors, and truth values. */
export function asIntegers(query: Query): Query | undefined {
  const translation = new Translation();
  const scope = new Map<string, Value>();
  const formulas: string[] = [];
  if (!query.some(([command, , sort]) => command === "declare-const" && sort[1] === "BitVec")) {
    return undefined;
  }
  try {
    for (const [command, name, sort] of query as [string, string, Term][]) {
      if (command === "assert") formulas.push(translation.translate(name, scope).text);
      else if (sort === "Bool") scope.set(name, translation.variable());
      else if (sort[1] === "BitVec") {
        scope.set(name, translation.variable(2n ** BigInt(String(sort[2]))));
      } else return undefined;
    }
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
  return [...translation.declarations, [
    "assert",
    translation.bindings.around(["and", "true", ...formulas]),
  ]];
}
