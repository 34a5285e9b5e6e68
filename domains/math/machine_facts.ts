/**
 * What a compiler's analyses can know of machine integers: that a sum does not overflow, say. LLVM's
 * `add nsw x, c` is `(add ?x ?c)` under the condition `(nsw-add ?x ?c)`. Values are signed.
 */

import type { SortedOperator } from "../../engine/mod.ts";
import { divides } from "./integers.ts";

/** What searches try as conditions. Overflow is asked only of an operation that the rule has. */
export const MACHINE_FACTS: string[] = [
  ...["add", "sub", "mul", "shl"].flatMap((name) =>
    ["nuw", "nsw"].map((flag) => `(${flag}-${name} ?a ?b) for (${name} ?a ?b)`)
  ),
  "(nsw-sub 0 ?a) for (neg ?a)",
  "(disjoint ?a ?b)",
  "(pow2 ?a)",
  "(mask ?a)",
  "(divides ?b ?a) for (sdiv ?a ?b)",
  "(divides ?b ?a) for (srem ?a ?b)",
  "(divides ?a ?b)",
];

/** The SMT terms use no wider vector than `width`, so kernels and egglog can compute them. */
export function machineFacts(width: number): Record<string, SortedOperator> {
  const u = (value: bigint) => BigInt.asUintN(width, value);
  const fitsSigned = (exact: bigint) => BigInt.asIntN(width, exact) === exact;
  const fitsUnsigned = (exact: bigint) => u(exact) === exact;
  const isAmount = (b: bigint) => u(b) < width;
  const literal = (value: number | bigint) => `(_ bv${u(BigInt(value))} ${width})`;
  const [zero, one, signBit] = [0, 1, 1n << BigInt(width - 1)].map(literal);
  const smtDisjoint = (a: string, b: string) => `(= (bvand ${a} ${b}) ${zero})`;
  /** A product has not wrapped if dividing it by one factor gives the other. */
  const dividesBack = (quotient: string, a: string, b: string) =>
    [[a, b], [b, a]].map(([factor, other]) =>
      `(or (= ${factor} ${zero}) (= (${quotient} (bvmul ${a} ${b}) ${factor}) ${other}))`
    ).join(" ");
  const fact = (
    meaning: string,
    evaluate: (...args: bigint[]) => boolean,
    smt: (...args: string[]) => string,
  ): SortedOperator => ({
    signature: `${"Int ".repeat(evaluate.length)}-> Bool`,
    evaluate,
    smt,
    meaning,
  });

  return {
    "nsw-add": fact(
      "the signed sum does not overflow",
      (a, b) => fitsSigned(a + b),
      (a, b) => `(= (bvslt (bvadd ${a} ${b}) ${a}) (bvslt ${b} ${zero}))`,
    ),
    "nuw-add": fact(
      "the unsigned sum does not overflow",
      (a, b) => fitsUnsigned(u(a) + u(b)),
      (a, b) => `(bvule ${a} (bvnot ${b}))`,
    ),
    "nsw-sub": fact(
      "the signed difference does not overflow",
      (a, b) => fitsSigned(a - b),
      (a, b) => `(= (bvsgt (bvsub ${a} ${b}) ${a}) (bvslt ${b} ${zero}))`,
    ),
    "nuw-sub": fact(
      "the unsigned difference is not negative",
      (a, b) => fitsUnsigned(u(a) - u(b)),
      (a, b) => `(bvuge ${a} ${b})`,
    ),
    "nsw-mul": fact(
      "the signed product does not overflow",
      (a, b) => fitsSigned(a * b),
      (a, b) => `(and ${dividesBack("bvsdiv", a, b)})`,
    ),
    "nuw-mul": fact(
      "the unsigned product does not overflow",
      (a, b) => fitsUnsigned(u(a) * u(b)),
      (a, b) => `(and ${dividesBack("bvudiv", a, b)})`,
    ),
    "nsw-shl": fact(
      "the shift is by less than the width, and its signed result does not overflow",
      (a, b) => isAmount(b) && fitsSigned(a << b),
      (a, b) => `(and (bvult ${b} ${literal(width)}) (= (bvashr (bvshl ${a} ${b}) ${b}) ${a}))`,
    ),
    "nuw-shl": fact(
      "the shift is by less than the width, and loses no set bit",
      (a, b) => isAmount(b) && fitsUnsigned(u(a) << b),
      (a, b) => {
        const lostBits = `(bvshl ${literal(-2)} (bvsub ${literal(width - 1)} ${b}))`;
        return `(and (bvult ${b} ${literal(width)}) ${smtDisjoint(a, lostBits)})`;
      },
    ),
    "disjoint": fact("no bit is set in both", (a, b) => (a & b) === 0n, smtDisjoint),
    "pow2": fact(
      "exactly one bit is set",
      (a) => a !== 0n && (u(a) & u(a) - 1n) === 0n,
      (a) => {
        // The sign is cleared first, since egglog stops at a difference that overflows 64 bits.
        const below = `(bvsub (bvand ${a} (bvnot ${signBit})) ${one})`;
        return `(or (= ${a} ${signBit}) (and (bvsgt ${a} ${zero}) ${smtDisjoint(a, below)}))`;
      },
    ),
    "mask": fact(
      "the bits that are set, if any, are the lowest",
      (a) => (u(a) & u(a) + 1n) === 0n,
      (a) => smtDisjoint(`(bvashr ${a} ${one})`, `(bvnot ${a})`),
    ),
    "divides": fact(
      "the first is not 0, and the second is a multiple of it, as signed numbers",
      divides,
      // The last two tests are equivalent. Both are given, since Z3 cannot get from one to the other.
      (a, b) =>
        `(and (distinct ${a} ${zero}) (= (bvsrem ${b} ${a}) ${zero})
          (= (bvmul (bvsdiv ${b} ${a}) ${a}) ${b}))`,
    ),
  };
}
