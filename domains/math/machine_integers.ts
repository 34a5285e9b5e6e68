/** Integers of a fixed width, as `i32` and `wasm` share them. Values are signed. */

import type { SortedDomainSpec, SortedOperator, SortSpec } from "../../engine/mod.ts";
import { call, wordLiterals } from "./integers.ts";
import { SELECT, test } from "./logic.ts";

/**
 * A Z3 tactic for queries that are too hard to bit-blast, such as those with 64-bit products. It
 * splits on each `ite`, and compares polynomials in normal form.
 */
export const BY_CASES_AND_POLYNOMIALS =
  "(then simplify cofactor-term-ite (using-params simplify :som true :bv_sort_ac true))";

type Smt = (...args: string[]) => string;

/** The sort `Int` of a width, and its operators, whose tests give `Bool`. */
export function machineIntegers(
  width: number,
): { Int: SortSpec<bigint>; operators: SortedDomainSpec["operators"] } {
  const bits = BigInt(width);
  const wrap = (value: bigint) => BigInt.asIntN(width, value);
  const u = (value: bigint) => value < 0n ? BigInt.asUintN(width, value) : value;
  const least = wrap(1n << (bits - 1n));
  const literal = (value: bigint | number) => `(_ bv${u(BigInt(value))} ${width})`;
  const op = (
    meaning: string,
    smt: string | Smt,
    f: (...args: bigint[]) => bigint,
  ): SortedOperator => ({
    signature: `${"Int ".repeat(f.length)}-> Int`,
    evaluate: (a, b) => wrap(f(a, b)),
    smt: typeof smt === "string" ? call(smt) : smt,
    meaning,
  });
  const amount = (b: bigint) => b & (bits - 1n);
  const shift = (name: string): Smt => (a, b) =>
    `(${name} ${a} (bvand ${b} ${literal(width - 1)}))`;
  const rotl = (a: bigint, b: bigint) => u(a) << amount(b) | u(a) >> amount(-b);
  const smtRotl: Smt = (a, b) =>
    `(bvor ${shift("bvshl")(a, b)} ${shift("bvlshr")(a, `(bvneg ${b})`)})`;
  const division = (
    meaning: string,
    smt: string,
    f: (a: bigint, b: bigint) => bigint,
  ): SortedOperator => ({
    ...op(`${meaning}; no value if the divisor is 0`, smt, f),
    evaluate: (a, b) => b === 0n ? undefined : wrap(f(a, b)),
    smtDefined: ([, b]) => `(distinct ${b} ${literal(0)})`,
  });
  const sdiv = division("signed quotient, towards zero", "bvsdiv", (a, b) => a / b);
  const choice = (test: string): Smt => (a, b) => `(ite (${test} ${a} ${b}) ${a} ${b})`;
  const places = Array.from({ length: width }, (_, i) => i);
  const bit = (a: string, i: number) => `((_ extract ${i} ${i}) ${a})`;
  const zerosBefore = (order: number[]): Smt => (a) =>
    order.reduceRight(
      (rest, i, count) => `(ite (= ${bit(a, i)} #b1) ${literal(count)} ${rest})`,
      literal(width),
    );
  const digits = (a: bigint) => a === 0n ? "" : u(a).toString(2);
  const logical = (
    name: string,
    smt: string,
    f: (a: boolean, b: boolean) => boolean,
  ): SortedOperator => (
    { signature: `${"Bool ".repeat(f.length)}-> Bool`, evaluate: f, smt: call(smt), meaning: name }
  );
  const ORDERS: [string, string, (a: bigint, b: bigint) => boolean][] = [
    ["lt", "less", (a, b) => a < b],
    ["le", "less or equal", (a, b) => a <= b],
    ["gt", "greater", (a, b) => a > b],
    ["ge", "greater or equal", (a, b) => a >= b],
  ];

  const operators: SortedDomainSpec["operators"] = {
    add: op("wrapping sum", "bvadd", (a, b) => a + b),
    sub: op("wrapping difference", "bvsub", (a, b) => a - b),
    mul: op("wrapping product", "bvmul", (a, b) => a * b),
    neg: op("negation", "bvneg", (a) => -a),
    abs: op(
      "absolute value",
      (a) => `(ite (bvslt ${a} ${literal(0)}) (bvneg ${a}) ${a})`,
      (a) => a < 0n ? -a : a,
    ),
    and: [op("bitwise and", "bvand", (a, b) => a & b), logical("and", "and", (a, b) => a && b)],
    or: [op("bitwise or", "bvor", (a, b) => a | b), logical("or", "or", (a, b) => a || b)],
    xor: [
      op("bitwise exclusive or", "bvxor", (a, b) => a ^ b),
      logical("exclusive or", "xor", (a, b) => a !== b),
    ],
    not: [op("bitwise not", "bvnot", (a) => ~a), logical("not", "not", (a) => !a)],
    shl: op("shift left, modulo the width", shift("bvshl"), (a, b) => a << amount(b)),
    lshr: op("logical shift right, modulo the width", shift("bvlshr"), (a, b) => u(a) >> amount(b)),
    ashr: op("arithmetic shift right, modulo the width", shift("bvashr"), (a, b) => a >> amount(b)),
    rotl: op("rotation left", smtRotl, rotl),
    rotr: op("rotation right", (a, b) => smtRotl(a, `(bvneg ${b})`), (a, b) => rotl(a, -b)),
    udiv: division("unsigned quotient", "bvudiv", (a, b) => u(a) / u(b)),
    sdiv: {
      ...sdiv,
      evaluate: (a, b) => a === least && b === -1n ? undefined : sdiv.evaluate!(a, b),
      smtDefined: ([a, b]) =>
        `(and (distinct ${b} ${literal(0)}) (not (and (= ${a} ${literal(least)}) (= ${b} ${
          literal(-1)
        }))))`,
    },
    urem: division("unsigned remainder", "bvurem", (a, b) => u(a) % u(b)),
    srem: division("remainder with the dividend's sign", "bvsrem", (a, b) => a % b),
    umin: op("unsigned minimum", choice("bvult"), (a, b) => u(a) < u(b) ? a : b),
    umax: op("unsigned maximum", choice("bvugt"), (a, b) => u(a) > u(b) ? a : b),
    smin: op("signed minimum", choice("bvslt"), (a, b) => a < b ? a : b),
    smax: op("signed maximum", choice("bvsgt"), (a, b) => a > b ? a : b),
    clz: op(
      "the number of leading zeros",
      zerosBefore(places.toReversed()),
      (a) => bits - BigInt(digits(a).length),
    ),
    ctz: op(
      "the number of trailing zeros",
      zerosBefore(places),
      (a) => a === 0n ? bits : BigInt(digits(a & -a).length - 1),
    ),
    popcnt: op(
      "the number of ones",
      (a) =>
        `((_ zero_extend ${width - 7}) ${
          places.map((i) => `((_ zero_extend 6) ${bit(a, i)})`).reduce((sum, one) =>
            `(bvadd ${sum} ${one})`
          )
        })`,
      (a) => BigInt(digits(a).replaceAll("0", "").length),
    ),
    eq: test("?s", "=", "equal", (a, b) => a === b),
    ne: test("?s", "distinct", "different", (a, b) => a !== b),
    ...Object.fromEntries(ORDERS.flatMap(([name, meaning, holds]) => [
      [
        `u${name}`,
        test<bigint>("Int", `bvu${name}`, `unsigned ${meaning}`, (a, b) => holds(u(a), u(b))),
      ],
      [`s${name}`, test("Int", `bvs${name}`, `signed ${meaning}`, holds)],
    ])),
    select: SELECT,
  };

  const Int: SortSpec<bigint> = {
    corners: [0n, 1n, -1n, 2n, least, -least - 1n, bits - 1n, bits],
    random(random) {
      const [kind, word] = [
        random(),
        BigInt(random() * 2 ** 32) << 32n | BigInt(random() * 2 ** 32),
      ];
      const place = word % bits;
      // Random words would hide many faults: the quotient of two is nearly always tiny. So over
      // half of the values are small numbers, single bits, masks of low bits, or words shifted
      // right.
      if (kind < 0.3) return word % 13n - 4n;
      return wrap(
        kind < 0.4 ? (1n << place) - (word >> 8n) % 2n : kind < 0.55 ? wrap(word) >> place : word,
      );
    },
    ...wordLiterals(width, wrap),
    values: width === 8 ? Array.from({ length: 256 }, (_, i) => wrap(BigInt(i))) : undefined,
    smt: { sort: `(_ BitVec ${width})`, literal },
  };
  return { Int, operators };
}
