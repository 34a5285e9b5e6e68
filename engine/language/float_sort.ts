/** The sort of a floating-point format: its literals, the values at which rules fail, and its SMT-LIB terms. */

import type { FloatFormat } from "../support/float_format.ts";
import { pick } from "./sampler.ts";
import type { Random, SortSpec } from "./spec.ts";
import type { Term } from "./terms/term.ts";

type Needed = "literal" | "show" | "corners" | "random" | "smt";

export function floatSort(format: FloatFormat): Required<Pick<SortSpec<number>, Needed>> {
  const { exponentBits, precision, largest, smallest, smallestNormal, round } = format;
  const indices = `${exponentBits} ${precision}`;
  // Rules tend to fail where floats stop holding every integer, as at 2²⁴ in 32 bits, and where a
  // conversion to an integer overflows, as at 2³¹.
  const powers = [7, 8, 15, 16, 31, 32, 63, 64, precision - 1, precision].map((power) =>
    round(2 ** power)
  );
  const edges = [0.5, 1, smallestNormal, largest, largest / 2, ...powers].filter(Number.isFinite);
  const draws: ((random: Random) => number)[] = [
    (random) => Math.floor(random() * 9),
    // Halves, such as 2.5, are the ties when rounding to a whole number.
    (random) => Math.floor(random() * 8) + 0.5,
    (random) => round(10 * random()),
    (random) => round(random() * 2 ** (70 * random())),
    (random) => format.fromBits(format.toBits(pick(edges, random)) + pick([-1n, 0n, 1n], random)),
    (random) => smallest * Math.floor(2 ** (precision * random())),
    (random) =>
      format.fromBits(
        BigInt(Math.floor(random() * 2 ** 32)) << 32n | BigInt(Math.floor(random() * 2 ** 32)),
      ),
  ];
  return {
    literal: (text) => format.parse(text),
    show: (value) => format.show(value),
    corners: [0, 1, -1, -0, Infinity, -Infinity, NaN, smallest, largest, -largest, 0.5, -2.5],
    random: (random) => pick(draws, random)(random) * pick([1, -1], random),
    smt: {
      sort: `(_ FloatingPoint ${indices})`,
      literal(value) {
        if (Number.isNaN(value)) return `(_ NaN ${indices})`;
        const bits = format.toBits(value).toString(2).padStart(format.width, "0");
        return `(fp #b${bits[0]} #b${bits.slice(1, 1 + exponentBits)} #b${
          bits.slice(1 + exponentBits)
        })`;
      },
      read([head, ...parts]: Term) {
        if (head === "_") return NAMED_FLOATS.get(parts[0] as string);
        const [sign, exponent, fraction] = parts.map((part) => BigInt(`0${part.slice(1)}`));
        return format.fromBits(
          (sign << BigInt(exponentBits) | exponent) << BigInt(precision - 1) | fraction,
        );
      },
    },
  };
}

/** SMT-LIB's names for the special values. */
export const NAMED_FLOATS: ReadonlyMap<string, number> = new Map([
  ["+zero", 0],
  ["-zero", -0],
  ["+oo", Infinity],
  ["-oo", -Infinity],
  ["NaN", NaN],
]);
