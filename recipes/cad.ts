import { iterMetric, Metric, type Recipe, Workload } from "../engine/mod.ts";

const solids = Workload.of(
  "s (AFFINE VEC SOLID) (Cube VEC false) (Cylinder VEC p true) (Sphere SCALAR p)",
);
const vectors = Workload.of(
  "(Vec3 0 0 0) (Vec3 1 1 1) (Vec3 a a a) (Vec3 a b c) (Vec3 d e f)",
  "(Vec3 (BOP a d) (BOP b e) (BOP c f))",
).plug("BOP", "+ * /");

export const paper: Recipe = async (run) => {
  for (const depth of [2, 3]) {
    const workload = iterMetric(solids, "SOLID", Metric.Depth, depth)
      .plug("VEC", vectors).plug("AFFINE", "Scale Trans").plug("SCALAR", "a 1");
    await run.fastForward(`solids, depth ${depth}`, workload);
  }
};
