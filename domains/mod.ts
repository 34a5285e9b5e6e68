export { bool } from "./bool.ts";
export { bv } from "./bv.ts";
export { cad } from "./cad.ts";
export { exponential } from "./exponential.ts";
export { halide } from "./halide.ts";
export { rational } from "./rational.ts";
export { real } from "./real.ts";
export { trig } from "./trig.ts";
export { int } from "./int.ts";
export { machine } from "./machine.ts";
export { wasm } from "./wasm.ts";

export { sql } from "./sql.ts";
