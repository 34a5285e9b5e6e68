/** Bit-vectors of a fixed width. */

import { defineDomain, type Domain, InputError, type Operator } from "../engine/mod.ts";
import { wordLiterals } from "./math/integers.ts";

const MAX_WIDTH = 128;
const made = new Map<number, Domain>();

/** The domain `bv<width>`. Arithmetic wraps, and a shift by the width or more gives 0. */
export function bv(width: number): Domain {
  if (!Number.isInteger(width) || width < 1 || width > MAX_WIDTH) {
    throw new InputError(`a bit-vector's width is from 1 to ${MAX_WIDTH}, not ${width}`);
  }
  return made.getOrInsertComputed(width, define);
}

function define(width: number): Domain {
  const bits = BigInt(width);
  const wrap = (value: bigint) => BigInt.asUintN(width, value);
  const op = (
    smt: string,
    meaning: string,
    f: (...args: bigint[]) => bigint,
  ): Operator<bigint> => ({
    arity: f.length,
    evaluate: (a, b) => wrap(f(a, b)),
    smt: (...args) => `(${smt} ${args.join(" ")})`,
    meaning,
  });
  const one = `(_ bv1 ${width})`;
  const min = 1n << (bits - 1n);
  return defineDomain<bigint>({
    name: `bv${width}`,
    description: `${width}-bit vectors`,
    values: width <= 12 ? Array.from({ length: 2 ** width }, (_, i) => BigInt(i)) : undefined,
    corners: [...new Set([0n, 1n, -1n, 2n, min, min - 1n, bits - 1n].map(wrap))],
    random(random) {
      // Half the values are small: as the amount of a shift, a random word nearly always gives 0.
      if (random() < 0.5) return wrap(BigInt(Math.floor(random() * random() * (width + 1))));
      let value = 0n;
      for (let i = 0; i < width; i += 32) value = (value << 32n) | BigInt(random() * 2 ** 32);
      return wrap(value);
    },
    constants: ["0", "1"],
    ...wordLiterals(width, wrap),
    truth: (value) => value !== 0n,
    smt: {
      truth: (a) => `(distinct ${a} (_ bv0 ${width}))`,
      sort: `(_ BitVec ${width})`,
      literal: (value) => `(_ bv${value} ${width})`,
      tactic: "qfbv",
      rlimit: width <= 32 ? 4_000_000 : 24_000_000,
    },
    // "~" and "<<" are encoded as arithmetic, which solvers can normalize instead of bit-blasting.
    operators: {
      "~": { ...op("bvnot", "bitwise not", (a) => ~a), smt: (a) => `(bvsub (bvneg ${a}) ${one})` },
      "-": op("bvneg", "negation", (a) => -a),
      "+": op("bvadd", "wrapping sum", (a, b) => a + b),
      "--": op("bvsub", "wrapping difference", (a, b) => a - b),
      "*": op("bvmul", "wrapping product", (a, b) => a * b),
      "&": op("bvand", "bitwise and", (a, b) => a & b),
      "|": op("bvor", "bitwise or", (a, b) => a | b),
      "^": op("bvxor", "bitwise exclusive or", (a, b) => a ^ b),
      "<<": {
        ...op("bvshl", "shift left; 0 from the width on", (a, b) => b < bits ? a << b : 0n),
        smt: (a, b) => `(bvmul ${a} (bvshl ${one} ${b}))`,
      },
      ">>": op(
        "bvlshr",
        "logical shift right; 0 from the width on",
        (a, b) => b < bits ? a >> b : 0n,
      ),
    },
  }, `bv${width}`);
}
