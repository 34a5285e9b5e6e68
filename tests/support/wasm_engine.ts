/** Runs one numeric instruction in Deno's own WebAssembly engine. */

const TYPES = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };
const each = (sorts, names) =>
  sorts.split(" ").flatMap((sort) => names.split(" ").map((name) => `${sort}.${name}`));
const signs = (names) => names.replace(/\S+/g, "$&_s $&_u");
const TRUNCATIONS = signs("trunc_f32 trunc_f64");

/** The specification numbers these one after the other, from 0x45 on. */
const NUMBERED = [
  each("i32 i64", `eqz eq ne ${signs("lt gt le ge")}`),
  each("f32 f64", "eq ne lt gt le ge"),
  each(
    "i32 i64",
    `clz ctz popcnt add sub mul ${signs("div rem")} and or xor shl ${signs("shr")} rotl rotr`,
  ),
  each("f32 f64", "abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign"),
  each("i32", `wrap_i64 ${TRUNCATIONS}`),
  each("i64", `${signs("extend_i32")} ${TRUNCATIONS}`),
  each("f32", `${signs("convert_i32 convert_i64")} demote_f64`),
  each("f64", `${signs("convert_i32 convert_i64")} promote_f32`),
  ["i32.reinterpret_f32", "i64.reinterpret_f64", "f32.reinterpret_i32", "f64.reinterpret_i64"],
  each("i32", "extend8_s extend16_s"),
  each("i64", "extend8_s extend16_s extend32_s"),
].flat();

export const OPCODES = new Map([
  ["select", [0x1b]],
  ...NUMBERED.map((name, i) => [name, [0x45 + i]]),
  ...each("i32 i64", signs("trunc_sat_f32 trunc_sat_f64")).map((name, i) => [name, [0xfc, i]]),
]);

/** A function of our values. A trap gives `undefined`. */
export function instruction({ name, takes, gives }) {
  const sized = (bytes) => [bytes.length, ...bytes];
  const section = (id, item) => [id, ...sized([1, ...item])];
  const bytes = [
    ...new TextEncoder().encode("\0asm\x01\0\0\0"),
    ...section(1, [0x60, ...sized(takes.map((sort) => TYPES[sort.name])), 1, TYPES[gives.name]]),
    ...section(3, [0]),
    ...section(7, [1, "f".charCodeAt(0), 0, 0]),
    ...section(10, sized([0, ...takes.flatMap((_, i) => [0x20, i]), ...OPCODES.get(name), 0x0b])),
  ];
  const { f } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes))).exports;
  return (args) => {
    try {
      const result = f(...args.map((arg, i) => takes[i].name === "i32" ? Number(arg) : arg));
      return gives.name === "i32" ? BigInt(result) : result;
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    }
  };
}
