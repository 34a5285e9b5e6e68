/**
 * Says a query about bit-vectors in integers, where a vector is its unsigned value. Z3 turns
 * bit-vectors into circuits, which is slow for ranges and hopeless for a 32-bit divider.
 */

import { Bindings, printSmt, type Query, smt, type SmtTerm } from "../smt/smt_term.ts";
import { ifSupported, orderOf, Unsupported, VectorReader, widthOf } from "../smt/vector_reader.ts";

/** A formula, or an integer below `modulus`. The text is a name or a number, so it may be repeated. */
interface Value {
  text: string;
  modulus?: bigint;
}

const CONNECTIVE = /^(and|or|not|xor|=>|=|distinct)$/;

class Translation extends VectorReader<Value> {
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

  protected truth(value: boolean): Value {
    return { text: String(value) };
  }

  protected vector(value: bigint, width: number): Value {
    return { text: String(value), modulus: 2n ** BigInt(width) };
  }

  protected applied(op: string, args: Value[]): Value {
    const texts = args.map(({ text }) => text);
    if (CONNECTIVE.test(op)) return { text: this.#name([op, ...texts]) };
    const modulus = args.at(-1)?.modulus;
    if (op === "ite") return { text: this.#name([op, ...texts]), modulus };
    if (!modulus || args.length > 2) throw new Unsupported();

    const order = orderOf(op);
    if (!order) return { text: this.#arithmetic(op, texts, modulus), modulus };
    const [a, b] = !order.isSigned
      ? texts
      : texts.map((x) => this.#name(smt`(ite (< ${x} ${modulus / 2n}) ${x} (- ${x} ${modulus}))`));
    return { text: this.#name(smt`(${order.relation} ${a} ${b})`) };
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
  if (!query.some(([command, , sort]) => command === "declare-const" && widthOf(sort))) {
    return undefined;
  }
  const translation = new Translation();
  return ifSupported(() => {
    const formulas = translation.readQuery(
      query,
      (_, width) => translation.variable(width ? 2n ** BigInt(width) : undefined),
    ).map(({ text }) => text);
    const all = translation.bindings.around(["and", "true", ...formulas]);
    return [...translation.declarations, ["assert", all]];
  });
}
