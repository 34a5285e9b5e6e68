/**
 * The functions that SMT-LIB 2.7 adds to bit-vectors: tests for overflow, and conversions to and from
 * integers. Each is evaluated as the standard defines it, on whole numbers. Solvers, decision diagrams and
 * exports get it in the words of 2.6, which they all know: `(bvusubo s t)` becomes `(bvult s t)`.
 */

import { bitVec, BOOL, INT, type Resolver, type Run, type SmtType, WIDEST } from "./types.ts";

/** `body` is a term over the arguments `s` and `t`, which are bit-vectors of one width. */
function onVectors(
  arity: 1 | 2,
  gives: SmtType,
  run: (width: number) => Run,
  body: (width: number) => string,
): Resolver {
  return (types, indices) => {
    const [type] = types;
    if (indices.length > 0 || types.length !== arity || type.kind !== "BitVec") return undefined;
    if (types.some(({ text }) => text !== type.text)) return undefined;
    const spell = (args: string[]) =>
      `(let (${args.map((arg, i) => `(${"st"[i]} ${arg})`).join(" ")}) ${body(type.width)})`;
    return { gives, run: run(type.width), spell };
  };
}

/** Whether the `exact` result, with the arguments read by `read`, does not fit in their width. */
function overflow(
  read: (width: number, n: bigint) => bigint,
  exact: (s: bigint, t: bigint) => bigint,
  body: (width: number) => string,
  arity: 1 | 2 = 2,
): Resolver {
  const run = (width: number) => (s: bigint, t = 0n) => {
    const result = exact(read(width, s), read(width, t));
    return result !== read(width, result);
  };
  return onVectors(arity, BOOL, run, body);
}

const [SIGNED, UNSIGNED] = [BigInt.asIntN, BigInt.asUintN];

const isNegative = (term: string, width: number) => `(bvslt ${term} (_ bv0 ${width}))`;
const isLeast = (term: string, width: number) =>
  `(= ${term} (_ bv${1n << BigInt(width - 1)} ${width}))`;

/** The product at twice the width is not the extension of the wrapped product. */
function productDiffers(extension: string, width: number): string {
  const wide = (term: string) => `((_ ${extension} ${width}) ${term})`;
  return `(let ((p (bvmul ${wide("s")} ${wide("t")}))) (not (= p ${
    wide(`((_ extract ${width - 1} 0) p)`)
  })))`;
}

export const ABBREVIATIONS: Record<string, Resolver> = {
  "bvnego": overflow(SIGNED, (s) => -s, (width) => isLeast("s", width), 1),
  "bvuaddo": overflow(UNSIGNED, (s, t) => s + t, () => "(bvult (bvadd s t) s)"),
  "bvsaddo": overflow(
    SIGNED,
    (s, t) => s + t,
    (width) => `(xor ${isNegative("t", width)} (bvslt (bvadd s t) s))`,
  ),
  "bvusubo": overflow(UNSIGNED, (s, t) => s - t, () => "(bvult s t)"),
  "bvssubo": overflow(
    SIGNED,
    (s, t) => s - t,
    (width) => `(xor (bvslt s t) ${isNegative("(bvsub s t)", width)})`,
  ),
  "bvumulo": overflow(UNSIGNED, (s, t) => s * t, (width) => productDiffers("zero_extend", width)),
  "bvsmulo": overflow(SIGNED, (s, t) => s * t, (width) => productDiffers("sign_extend", width)),
  // Dividing by 0 is no overflow.
  "bvsdivo": overflow(
    SIGNED,
    (s, t) => t === 0n ? 0n : s / t,
    (width) => `(and ${isLeast("s", width)} (= t (bvnot (_ bv0 ${width}))))`,
  ),

  "ubv_to_int": onVectors(1, INT, () => (s) => s, () => "(bv2nat s)"),
  "sbv_to_int": onVectors(
    1,
    INT,
    (width) => (s) => SIGNED(width, s),
    (width) => `(- (bv2nat s) (ite ${isNegative("s", width)} ${1n << BigInt(width)} 0))`,
  ),
  "int_to_bv": ([type, ...others], [width, ...more]) =>
    type === INT && others.length + more.length === 0 && width > 0 && width <= WIDEST
      ? {
        gives: bitVec(width),
        run: (n) => UNSIGNED(width, n),
        spell: ([n]) => `((_ int2bv ${width}) ${n})`,
      }
      : undefined,
};
