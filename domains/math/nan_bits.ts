/**
 * WebAssembly's floats with the bits of their NaNs, as its specification has them under "NaN Propagation".
 * Arithmetic gives a quiet NaN of either sign, with the canonical payload unless an operand has another.
 * So a value here is the set of results that are allowed, and a right side may allow fewer.
 */

import {
  FloatFormat,
  type SortedDomainSpec,
  type SortedOperator,
  type SortSpec,
} from "../../engine/mod.ts";

interface Nan {
  sign: "+" | "-" | "±";
  /** A NaN is quiet if the top bit of its payload is set. */
  payload: bigint | "any quiet";
}

type Float = number | Nan;

const isNan = (value: unknown): value is Nan => typeof value === "object";
const FORMATS: Record<string, FloatFormat> = { f32: FloatFormat.SINGLE, f64: FloatFormat.DOUBLE };
const canonical = ({ precision }: FloatFormat): bigint => 1n << BigInt(precision - 2);

function sortWithBits(name: string, sort: SortSpec<number>): SortSpec<Float> {
  const quiet = canonical(FORMATS[name]);
  const nans = [1n, 2n, quiet + 1n, quiet].map((payload, i): Nan => ({
    sign: i === 1 ? "-" : "+",
    payload,
  }));
  const allows = (a: Nan, b: Nan) =>
    (a.sign === "±" || a.sign === b.sign) &&
    (a.payload === b.payload || (a.payload === "any quiet" && b.payload as bigint >= quiet));
  const show = (value: Float) =>
    !isNan(value)
      ? sort.show!(value)
      : `${name}.const ${value.sign.replace("+", "")}nan:${
        value.payload === "any quiet" ? "arithmetic" : `0x${value.payload.toString(16)}`
      }`;
  return {
    corners: [...nans, ...sort.corners!.filter((value) => !Number.isNaN(value))],
    random(random) {
      const value = sort.random!(random);
      return Number.isNaN(value) || random() < 0.3
        ? nans[Math.floor(random() * nans.length)]
        : value;
    },
    literal(text) {
      const value = sort.literal!(text);
      if (!Number.isNaN(value)) return value;
      const payload = /:(0x\w+)$/.exec(text)?.[1].replaceAll("_", "");
      return { sign: text.includes("-") ? "-" : "+", payload: payload ? BigInt(payload) : quiet };
    },
    show,
    fingerprint: show,
    differ: (a, b) => isNan(a) && isNan(b) ? !allows(a, b) : !Object.is(a, b),
  };
}

function operatorWithBits(name: string, { signature, evaluate }: SortedOperator): SortedOperator {
  const [gives, operation] = name.split(".");
  const from = FORMATS[/_(f\d\d)/.exec(name)?.[1] ?? gives];
  const withBits = (...args: (Float | bigint)[]) => {
    const result = evaluate!(...args.map((arg) => isNan(arg) ? NaN : arg));
    if (!Number.isNaN(result)) return result;
    const [first] = args as Nan[];
    if (operation === "abs") return { ...first, sign: "+" };
    if (operation === "neg") {
      return { ...first, sign: { "+": "-", "-": "+", "±": "±" }[first.sign] };
    }
    if (operation.startsWith("reinterpret")) {
      const bits = args[0] as bigint;
      return { sign: bits < 0n ? "-" : "+", payload: bits & (2n * canonical(from) - 1n) };
    }
    const isCanonical = args.filter(isNan).every(({ payload }) => payload === canonical(from));
    return { sign: "±", payload: isCanonical ? canonical(FORMATS[gives]) : "any quiet" };
  };
  return { signature, evaluate: name === "select" ? evaluate : withBits };
}

export function withNanBits(
  sorts: SortedDomainSpec["sorts"],
  operators: Record<string, SortedOperator>,
): SortedDomainSpec {
  return {
    name: "wasm",
    sorts: Object.fromEntries(
      Object.entries(sorts).map((
        [name, sort],
      ) => [name, name in FORMATS ? sortWithBits(name, sort) : { ...sort, smt: undefined }]),
    ),
    operators: Object.fromEntries(
      Object.entries(operators).map(([name, operator]) => [name, operatorWithBits(name, operator)]),
    ),
  };
}
