import {
  iterMetric,
  Metric,
  type Recipe,
  type Rule,
  Ruleset,
  subterms,
  Workload,
} from "../engine/mod.ts";

const solids = Workload.of(
  "s (AFFINE VEC SOLID) (Cube VEC false) (Cylinder VEC p true) (Sphere SCALAR p)",
);
const vectors = Workload.of(
  "(Vec3 0 0 0) (Vec3 1 1 1) (Vec3 a a a) (Vec3 a b c) (Vec3 d e f)",
  "(Vec3 (BOP a d) (BOP b e) (BOP c f))",
).plug("BOP", "+ * /");

/** Whether each vector has one operator, or none, on all three axes, and some variable in it. */
function treatsAxesAlike({ lhs, rhs }: Rule): boolean {
  const vectors = subterms([lhs, rhs]).filter((term) =>
    typeof term !== "string" && term[0] === "Vec3"
  );
  return vectors.every(([, ...axes]) =>
    axes.every((axis) => axis[0] === axes[0][0] && /[?+*/]/.test(axis[0] as string))
  );
}

export const paper: Recipe = async (run) => {
  for (const depth of [2, 3]) {
    const workload = iterMetric(solids, "SOLID", Metric.Depth, depth)
      .plug("VEC", vectors).plug("AFFINE", "Scale Trans").plug("SCALAR", "a 1");
    await run.fastForward(`solids, depth ${depth}`, workload);
  }
  // So far scalar arithmetic counted as known. A user's optimizer may have none of it.
  const candidates = run.stages.flatMap(({ outcomes }) => outcomes.map(({ rule }) => rule));
  await run.minimize("without arithmetic", candidates.filter(treatsAxesAlike));
};

/** The paper's, and how each solid is a stretched unit solid. Szalinski needs those rules to see that two are alike. */
export const full: Recipe = async (run) => {
  await paper(run);
  const units = Workload.of("(Cube ONES false) (Cylinder ONES p true) (Sphere 1 p)")
    .plug("ONES", "(Vec3 1 1 1)");
  const stretched = Workload.of("(Scale (Vec3 X X X) UNIT)").plug("X", "a b c").plug("UNIT", units);
  const solids = "(Cube (Vec3 a b c) false) (Cylinder (Vec3 a b b) p true) (Sphere a p)";
  await run.fastForward("unit solids", stretched.union(solids), {
    prior: new Ruleset(run.domain, []),
  });
};
