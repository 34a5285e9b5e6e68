/**
 * Says an SMT-LIB term about bit-vectors in JavaScript: `(bvadd a b)` becomes `((a + b) | 0)`.
 *
 * A value is a word: a number that fits an `Int32Array`. A vector of 32 bits is signed, a narrower
 * one is unsigned, and a truth value is 0 or 1. The code has only names and numbers that are made
 * here, so no text of a domain's author gets in.
 */

import { orderOf, Unsupported, VectorReader } from "../../smt/vector_reader.ts";

export const WORD_BITS = 32;

/** An expression, and how many bits its value has. A truth value has one. */
export interface Code {
  text: string;
  width: number;
}

/** Definitions are written out at each use, which can multiply them. */
const LONGEST_CODE = 20_000;

const wrapped = (text: string, width: number) =>
  width === WORD_BITS ? `((${text}) | 0)` : `((${text}) & ${2 ** width - 1})`;
const unsigned = (word: string, width: number) => width === WORD_BITS ? `(${word} >>> 0)` : word;
const signed = (word: string, width: number) =>
  width === WORD_BITS ? word : `(${word} << ${WORD_BITS - width} >> ${WORD_BITS - width})`;

/** The result before it is cut to the width. The arguments are names, so they may be repeated. */
type Arithmetic = (a: string, b: string, width: number) => string;

/** As the logic QF_BV defines each. More than two arguments are taken from the left. */
const ARITHMETIC = new Map<string, Arithmetic>(Object.entries(
  {
    and: (a, b) => `${a} & ${b}`,
    or: (a, b) => `${a} | ${b}`,
    xor: (a, b) => `${a} ^ ${b}`,
    bvand: (a, b) => `${a} & ${b}`,
    bvor: (a, b) => `${a} | ${b}`,
    bvxor: (a, b) => `${a} ^ ${b}`,
    bvnand: (a, b) => `~(${a} & ${b})`,
    bvnor: (a, b) => `~(${a} | ${b})`,
    bvxnor: (a, b) => `~(${a} ^ ${b})`,
    bvadd: (a, b) => `${a} + ${b}`,
    bvsub: (a, b) => `${a} - ${b}`,
    bvmul: (a, b) => `Math.imul(${a}, ${b})`,
    bvudiv: (a, b, w) => `${b} === 0 ? -1 : ${unsigned(a, w)} / ${unsigned(b, w)}`,
    bvurem: (a, b, w) => `${b} === 0 ? ${a} : ${unsigned(a, w)} % ${unsigned(b, w)}`,
    bvsdiv: (a, b, w) =>
      `${b} === 0 ? (${signed(a, w)} < 0 ? 1 : -1) : ${signed(a, w)} / ${signed(b, w)}`,
    bvsrem: (a, b, w) => `${b} === 0 ? ${a} : ${signed(a, w)} % ${signed(b, w)}`,
    bvshl: (a, b, w) => `${unsigned(b, w)} < ${w} ? ${a} << ${b} : 0`,
    bvlshr: (a, b, w) => `${unsigned(b, w)} < ${w} ? ${a} >>> ${b} : 0`,
    bvashr: (a, b, w) => `${signed(a, w)} >> (${unsigned(b, w)} < ${w} ? ${b} : 31)`,
  } satisfies Record<string, Arithmetic>,
));

const UNARY = new Map([["not", "~"], ["bvnot", "~"], ["bvneg", "0 - "]]);
const EQUALITIES = new Map([["=", "==="], ["distinct", "!=="]]);

export function wordOf(value: bigint, width: number): number {
  return Number(width === WORD_BITS ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
}

function code(text: string, width: number): Code {
  if (width > WORD_BITS || text.length > LONGEST_CODE) throw new Unsupported();
  return { text, width };
}

const cut = (text: string, width: number) => code(wrapped(text, width), width);

export class Translator extends VectorReader<Code> {
  /** The names that the code assigns to. */
  readonly locals: string[] = [];

  protected truth(value: boolean): Code {
    return code(value ? "1" : "0", 1);
  }

  protected vector(value: bigint, width: number): Code {
    return code(`(${wordOf(value, width)})`, width);
  }

  protected override shared(values: Code[], use: (locals: Code[]) => Code): Code {
    const assignments: string[] = [];
    const locals = values.map(({ text, width }) => {
      const name = `t${this.locals.length}`;
      this.locals.push(name);
      assignments.push(`${name} = ${text}`);
      return code(name, width);
    });
    const { text, width } = use(locals);
    return code(`(${[...assignments, text].join(", ")})`, width);
  }

  protected applied(name: string, args: Code[], [first, second]: number[]): Code {
    const [{ text, width }, b, c] = args;
    const arithmetic = ARITHMETIC.get(name);
    if (arithmetic) {
      const step = ([x, y]: Code[]) => cut(arithmetic(x.text, y.text, width), width);
      return args.reduce((left, right) => this.shared([left, right], step));
    }
    if (UNARY.has(name)) return cut(UNARY.get(name) + text, width);
    if (name === "ite") return code(`(${text} ? ${b.text} : ${c.text})`, b.width);
    if (name === "extract") return cut(`${text} >>> ${second}`, first - second + 1);
    if (name === "zero_extend") return cut(text, width + first);
    if (name === "sign_extend") return cut(signed(text, width), width + first);
    if (args.length !== 2) throw new Unsupported();
    if (name === "concat") return cut(`${text} << ${b.width} | ${b.text}`, width + b.width);
    if (EQUALITIES.has(name)) return code(`(+(${text} ${EQUALITIES.get(name)} ${b.text}))`, 1);
    const order = orderOf(name);
    if (!order) throw new Unsupported();
    const [x, y] = args.map((arg) => (order.isSigned ? signed : unsigned)(arg.text, width));
    return code(`(+(${x} ${order.relation} ${y}))`, 1);
  }
}
