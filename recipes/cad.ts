/** Fast-forwarding over solids that are scaled and moved, as in the paper. */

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

/**
 * Whether each vector in a rule is alike on its three axes, as `(Vec3 ?a ?b ?c)` and
 * `(Vec3 (+ ?a ?d) (+ ?b ?e) (+ ?c ?f))` are. A vector of constants does not pass.
 */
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
  // Fast-forwarding dropped the rules that follow by scalar arithmetic. A user's optimizer may have
  // no such arithmetic, so choose among the candidates again without it.
  const candidates = run.stages.flatMap(({ outcomes }) => outcomes.map(({ rule }) => rule));
  await run.minimize("without arithmetic", candidates.filter(treatsAxesAlike));
};

/**
 * The paper's recipe, and then rules that write each solid as a stretched unit solid. Szalinski
 * needs those to see that two solids are alike.
 */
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
