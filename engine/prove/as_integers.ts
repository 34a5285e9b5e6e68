/**
 * Says a query about bit-vectors in integers, where a vector is its unsigned value. Z3 turns
 * bit-vectors into circuits, which is slow for ranges and hopeless for a 32-bit divider, or for a
 * vector that is converted to an integer. `(bvadd a b)` at 8 bits becomes `a + b`, less 256 if that is too large.
 */

import { Bindings, printSmt, type Query, smt, type SmtTerm } from "../smt/smt_term.ts";
import { ifSupported, orderOf, Unsupported, VectorReader, widthOf } from "../smt/vector_reader.ts";

/** A bit-vector, as an integer below `modulus`; or with no modulus, a formula or any integer. The text is a name or a number, so it may be repeated. */
interface Value {
  text: string;
  modulus?: bigint;
}

/** These mean the same after the translation. */
const UNCHANGED = /^(and|or|not|xor|=>|=|distinct|[-+*<>]|<=|>=|div|mod|abs)$/;

class Translation extends VectorReader<Value> {
  readonly #declarations: SmtTerm[] = [];
  readonly #bindings = new Bindings();
  /** By its text, the name of each expression. */
  readonly #names = new Map<string, string>();

  translate(query: Query): Query {
    const formulas = this.readAssertions(query, (name, sort) => this.#variable(name, sort));
    const all = this.#bindings.around(["and", "true", ...formulas.map(({ text }) => text)]);
    return [...this.#declarations, ["assert", all]];
  }

  #variable(text: string, sort: SmtTerm): Value {
    const width = widthOf(sort);
    if (!width && sort !== "Bool" && sort !== "Int") throw new Unsupported();
    this.#declarations.push(["declare-const", text, width ? "Int" : sort]);
    if (!width) return { text };
    const modulus = 2n ** BigInt(width);
    this.#declarations.push(smt`(assert (and (<= 0 ${text}) (< ${text} ${modulus})))`);
    return { text, modulus };
  }

  protected override numeral(value: bigint): Value {
    return { text: String(value) };
  }

  protected truth(value: boolean): Value {
    return { text: String(value) };
  }

  protected vector(value: bigint, width: number): Value {
    return { text: String(value), modulus: 2n ** BigInt(width) };
  }

  protected applied(op: string, args: Value[], indices: number[]): Value {
    const texts = args.map(({ text }) => text);
    if (UNCHANGED.test(op)) return { text: this.#name([op, ...texts]) };
    const modulus = args.at(-1)?.modulus;
    if (op === "ite") return { text: this.#name([op, ...texts]), modulus };
    if (op === "int2bv") return this.#wrapped(texts[0], indices[0]);
    if (!modulus || args.length > 2) throw new Unsupported();
    if (op === "bv2nat") return { text: texts[0] };
    if (indices.length > 0) return this.#resized(op, texts[0], modulus, indices);

    const order = orderOf(op);
    if (!order) return { text: this.#arithmetic(op, texts, modulus), modulus };
    const [a, b] = order.isSigned ? texts.map((x) => this.#signed(x, modulus)) : texts;
    return { text: this.#name(smt`(${order.relation} ${a} ${b})`) };
  }

  #signed(x: string, modulus: bigint): string {
    return this.#name(smt`(ite (< ${x} ${modulus / 2n}) ${x} (- ${x} ${modulus}))`);
  }

  /** The low bits of an integer. */
  #wrapped(x: string, width: number): Value {
    const modulus = 2n ** BigInt(width);
    return { text: this.#name(smt`(mod ${x} ${modulus})`), modulus };
  }

  #resized(op: string, x: string, modulus: bigint, [first, low]: number[]): Value {
    const wider = modulus << BigInt(first);
    switch (op) {
      case "zero_extend":
        return { text: x, modulus: wider };
      case "sign_extend": {
        const extended = smt`(ite (< ${x} ${modulus / 2n}) ${x} (+ ${x} ${wider - modulus}))`;
        return { text: this.#name(extended), modulus: wider };
      }
      case "extract":
        return this.#wrapped(this.#name(smt`(div ${x} ${1n << BigInt(low)})`), first - low + 1);
      default:
        throw new Unsupported();
    }
  }

  #name(term: SmtTerm): string {
    return this.#names.getOrInsertComputed(printSmt(term), () => this.#bindings.bind(term));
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

/** Whether a term converts between bit-vectors and integers. */
export function converts(term: SmtTerm): boolean {
  return typeof term === "string" ? term === "bv2nat" || term === "int2bv" : term.some(converts);
}

/**
 * Undefined if the query has no bit-vectors, or has more than their arithmetic, integers and truth values.
 * `prelude` has the definitions that it calls.
 */
export function asIntegers(query: Query, prelude: Query = []): Query | undefined {
  const hasVectors = query.some(([command, , sort]) =>
    command === "declare-const" && widthOf(sort)
  );
  if (!hasVectors && !converts([query, prelude])) return undefined;
  return ifSupported(() => new Translation(prelude).translate(query));
}
