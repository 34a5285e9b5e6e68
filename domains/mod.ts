export { bool } from "./bool.ts";
export { bv } from "./bv.ts";
export { cad } from "./cad.ts";
export { exponential } from "./exponential.ts";
export { halide } from "./halide.ts";
export { rational } from "./rational.ts";
export { trig } from "./trig.ts";
