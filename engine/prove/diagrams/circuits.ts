/** The operations of SMT-LIB's logic QF_BV, as a decision diagram for each bit of the result. */

import type { SmtTerm } from "../../smt/smt_term.ts";
import { orderOf, Unsupported, VectorReader } from "../../smt/vector_reader.ts";
import { type Diagram, type Diagrams, FALSE, TRUE } from "./diagrams.ts";

/** A diagram for each bit, the least significant first. A truth value has one bit. */
export type Bits = readonly Diagram[];

export const SHIFTS = ["bvshl", "bvlshr", "bvashr"];

const filled = (width: number, bit: Diagram): Bits => Array(width).fill(bit);

export class Circuits extends VectorReader<Bits> {
  constructor(private diagrams: Diagrams, prelude: readonly SmtTerm[]) {
    super(prelude);
  }

  protected truth(value: boolean): Bits {
    return [value ? TRUE : FALSE];
  }

  protected vector(value: bigint, width: number): Bits {
    return Array.from({ length: width }, (_, i) => value >> BigInt(i) & 1n ? TRUE : FALSE);
  }

  protected applied(name: string, args: Bits[], [first, second]: number[]): Bits {
    const { diagrams } = this;
    const [a, b, c] = args;
    const bitwise = (gate: "and" | "or" | "xor") =>
      args.reduce((x, y) => x.map((bit, i) => diagrams[gate](bit, y[i])));
    switch (name) {
      case "not":
      case "bvnot":
        return this.#not(a);
      case "and":
      case "bvand":
        return bitwise("and");
      case "or":
      case "bvor":
        return bitwise("or");
      case "xor":
      case "bvxor":
        return bitwise("xor");
      case "ite":
        return this.#choose(a[0], b, c);
      case "bvneg":
        return this.#negated(a);
      case "bvadd":
        return args.reduce((x, y) => this.#sum(x, y, FALSE));
      case "bvmul":
        return args.reduce((x, y) => this.#product(x, y));
      case "extract":
        return a.slice(second, first + 1);
      case "zero_extend":
        return [...a, ...filled(first, FALSE)];
      case "sign_extend":
        return [...a, ...filled(first, a.at(-1)!)];
    }
    if (args.length !== 2) throw new Unsupported();
    if (name === "bvsub") return this.#sum(a, this.#not(b), TRUE);
    if (name === "concat") return [...b, ...a];
    if (name === "distinct") return [this.#differ(a, b)];
    if (name === "=") return [diagrams.not(this.#differ(a, b))];
    return SHIFTS.includes(name) ? this.#shifted(name, a, b) : [this.#compared(name, a, b)];
  }

  #not(a: Bits): Bits {
    return a.map((bit) => this.diagrams.not(bit));
  }

  #choose(test: Diagram, yes: Bits, no: Bits): Bits {
    return yes.map((bit, i) => this.diagrams.choose(test, bit, no[i]));
  }

  #differ(a: Bits, b: Bits): Diagram {
    const { diagrams } = this;
    return a.reduce((some, bit, i) => diagrams.or(diagrams.xor(bit, b[i]), some), FALSE);
  }

  #sum(a: Bits, b: Bits, carry: Diagram): Bits {
    const { diagrams } = this;
    return a.map((bit, i) => {
      const differ = diagrams.xor(bit, b[i]);
      const sum = diagrams.xor(differ, carry);
      carry = diagrams.choose(differ, carry, bit);
      return sum;
    });
  }

  #negated(a: Bits): Bits {
    return this.#sum(filled(a.length, FALSE), this.#not(a), TRUE);
  }

  /** Only by a constant, since the diagrams of any other product are too large. */
  #product(a: Bits, b: Bits): Bits {
    const isConstant = (bits: Bits) => bits.every((bit) => bit === FALSE || bit === TRUE);
    if (!isConstant(a) && !isConstant(b)) throw new Unsupported();
    if (!isConstant(b)) return this.#product(b, a);
    // Each 1 in the constant costs an addition, so `x * -2` is built as `-(x * 2)`.
    if (b.at(-1) === TRUE && b.at(-2) === TRUE && this.#negated(b).at(-2) === FALSE) {
      return this.#negated(this.#product(a, this.#negated(b)));
    }
    const shifted = (by: number) => [...filled(by, FALSE), ...a].slice(0, a.length);
    return b.reduce(
      (sum, bit, i) => bit === TRUE ? this.#sum(sum, shifted(i), FALSE) : sum,
      filled(a.length, FALSE),
    );
  }

  /** One stage for each bit of the amount. */
  #shifted(name: string, a: Bits, amount: Bits): Bits {
    const fill = name === "bvashr" ? a.at(-1)! : FALSE;
    const direction = name === "bvshl" ? -1 : 1;
    return amount.reduce(
      (bits, isSet, place) =>
        this.#choose(isSet, bits.map((_, i) => bits[i + direction * 2 ** place] ?? fill), bits),
      a,
    );
  }

  #compared(name: string, a: Bits, b: Bits): Diagram {
    const { diagrams } = this;
    const order = orderOf(name);
    if (!order) throw new Unsupported();
    const [less, more] = order.relation.startsWith("<") ? [a, b] : [b, a];
    // The highest bit in which they differ decides, and a sign counts the other way.
    return less.reduce((holds, bit, i) => {
      const isSign = order.isSigned && i === less.length - 1;
      return diagrams.choose(diagrams.xor(bit, more[i]), isSign ? bit : more[i], holds);
    }, order.relation.endsWith("=") ? TRUE : FALSE);
  }
}
