// Unsigned 8-bit arithmetic that clamps instead of wrapping, as in SIMD instruction sets.
//
//     enumo synth --domain examples/saturating.ts

import { defineDomain } from "enumo";

export default defineDomain<number>({
  name: "saturating",
  description: "bytes with saturating arithmetic",
  values: Array.from({ length: 256 }, (_, i) => i),
  corners: [0, 1, 127, 128, 255],
  literal: (text) => /^\d+$/.test(text) && Number(text) <= 255 ? Number(text) : undefined,
  constants: ["0", "255"],
  fold: ["not", "adds", "subs", "min", "max"],
  // Three variables have 16 million inputs; Z3 is faster than trying them all.
  smt: { sort: "(_ BitVec 8)", literal: (n) => `(_ bv${n} 8)`, tactic: "qfbv", rlimit: 4_000_000 },
  operators: {
    not: { arity: 1, evaluate: (a) => 255 - a, smt: (a) => `(bvnot ${a})` },
    adds: {
      arity: 2,
      evaluate: (a, b) => Math.min(a + b, 255),
      smt: (a, b) => `(ite (bvult (bvadd ${a} ${b}) ${a}) #xff (bvadd ${a} ${b}))`,
    },
    subs: {
      arity: 2,
      evaluate: (a, b) => Math.max(a - b, 0),
      smt: (a, b) => `(ite (bvult ${a} ${b}) #x00 (bvsub ${a} ${b}))`,
    },
    min: { arity: 2, evaluate: Math.min, smt: (a, b) => `(ite (bvult ${a} ${b}) ${a} ${b})` },
    max: { arity: 2, evaluate: Math.max, smt: (a, b) => `(ite (bvult ${a} ${b}) ${b} ${a})` },
  },
});
