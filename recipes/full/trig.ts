/** Identities of trigonometry. Sample values propose them, and normal forms prove them. */

import { RING } from "../../domains/math/ring.ts";
import {
  measure,
  type Recipe,
  type Rule,
  Ruleset,
  subterms,
  type Term,
  Workload,
} from "../../engine/mod.ts";
import { isTrigonometric } from "../trig.ts";
import {
  keepsDefined,
  QUOTIENTS,
  sideAmong,
  startsFromOperator,
  template,
  tidy,
} from "./shared.ts";

const [ALL, SIN_COS] = ["sin cos tan", "sin cos"];
/** Angles at which sines, cosines or their sums are 0, so that a quotient may lack a value. */
const ANGLES = "0 1 PI (/ PI 2) (/ PI -2) (/ PI 3) (/ PI 4) (/ PI -4) (/ PI 6)";

const of = (functions: string, angles: Workload | string) =>
  template("(F X)", { F: functions, X: angles });
const products = (T: Workload) => template("(* T T)", { T });
const sums = (T: Workload) => template("(+ T T) (- T T)", { T });
const quotients = (T: Workload) => template("(/ T T)", { T });
const withOne = (T: Workload) => template("T (+ 1 T) (- 1 T)", { T });

const [single, sinCos, tangent] = [of(ALL, "a"), of(SIN_COS, "a"), of("tan", "a")];
const [sinCosOfTwo, tangents] = [of(SIN_COS, "a b"), of("tan", "a b")];
const mixed = template("(* A B)", { A: sinCos, B: of(SIN_COS, "b") });
const compound = of(ALL, "(+ a b) (- a b)");
const means = of(ALL, "(/ (+ a b) 2) (/ (- a b) 2)");
const double = of(ALL, "(* 2 a)");
const squares = Workload.of("(* (sin a) (sin a)) (* (cos a) (cos a)) (* (tan a) (tan a))");
const cubes = Workload.of(
  "(* (sin a) (* (sin a) (sin a))) (* (cos a) (* (cos a) (cos a))) (* (tan a) (* (tan a) (tan a)))",
);
const doubled = template("P (* 2 P)", { P: products(sinCos) });
const thirdDegree = sums(template("T (* K T)", { K: "3 4", T: single.union(cubes) }));

/** Each stage has simple terms, such as `(sin (+ a b))`, and larger ones that may equal them. */
export const TRIG_STAGES: [name: string, simple: Workload, larger: Workload][] = [
  [
    "special angles",
    Workload.of("-1 0 1 1/2 (cos (/ PI 4)) (cos (/ PI 6))"),
    of(ALL, "PI (/ PI 2) (/ PI 3) (/ PI 4) (/ PI 6)"),
  ],
  ["their squares", Workload.of("1/2 3/4"), products(of("cos", "(/ PI 4) (/ PI 6)"))],
  [
    "reflections and shifts",
    template("T (~ T) (/ 1 T) (/ -1 T)", { T: single }),
    of(ALL, template("(~ a) (+ a TURN) (- TURN a)", { TURN: "(/ PI 2) PI" })),
  ],
  ["periods", single, of(ALL, "(+ a (* 2 PI))")],
  ["two terms of one angle", single, products(single).union(quotients(single))],
  [
    "squares",
    withOne(squares).union("1"),
    sums(products(sinCos)).union(template("(/ 1 P)", { P: squares })),
  ],
  ["sums of angles", compound, sums(mixed)],
  [
    "tangents of sums",
    compound,
    template("(/ S D)", { S: sums(tangents), D: withOne(products(tangents)) }),
  ],
  [
    "double angles",
    double,
    withOne(doubled).union(template("(- D 1)", { D: doubled }), sums(products(sinCos))),
  ],
  [
    "double angles by tangents",
    double.union(squares),
    quotients(withOne(products(tangent)).union("1 (* 2 (tan a))")),
  ],
  [
    "power reduction",
    squares.union(products(sinCos)),
    template("(/ S 2) (/ S S)", { S: withOne(double) }),
  ],
  [
    "half angles",
    of("tan", "(/ a 2) a"),
    quotients(withOne(sinCos)).union(quotients(withOne(double))),
  ],
  ["eighths of a turn", of("tan", "(+ a (/ PI 4)) (- (/ PI 4) a)"), quotients(withOne(tangent))],
  ["products to sums", mixed, template("(/ S 2)", { S: sums(compound) })],
  ["sums to products", sums(sinCosOfTwo), template("(* 2 P)", { P: products(means) })],
  ["quotients of sums", means, quotients(sums(sinCosOfTwo))],
  ["sums of tangents", sums(tangents), template("(/ C M)", { C: compound, M: mixed })],
  ["products of sums of angles", products(compound), sums(products(sinCosOfTwo))],
  [
    "triple angles",
    of(ALL, "(* 3 a)"),
    thirdDegree.union(
      template("(/ N D)", { N: thirdDegree, D: withOne(template("(* 3 S)", { S: squares })) }),
    ),
  ],
  [
    "cubes",
    cubes,
    template("(/ S 4)", {
      S: sums(template("(* 3 T)", { T: sinCos }).union(of(SIN_COS, "(* 3 a)"))),
    }),
  ],
];

/** A rule such as (sin ?a) ==> (sin (- PI ?a)) matches its own result, and so fills any e-graph. */
function shiftsAngle({ lhs, rhs }: Rule): boolean {
  const functionCount = (side: Term) =>
    subterms(side).filter((part) => ALL.split(" ").includes(part as string)).length;
  const [from, to] = [lhs, rhs].map((side) => measure("atoms", side));
  return from <= 3 && from < to && functionCount(rhs) === 1;
}

export const full: Recipe = async (run) => {
  run.assume(Ruleset.of(run.domain, ...RING));
  const isSafe = keepsDefined(run.domain, ANGLES);
  const stage = (name: string, workload: Workload, wanted: (rule: Rule) => boolean) =>
    run.infer(name, workload, {
      prefer: "small",
      keep: (rule) => wanted(rule) && isSafe(rule) && !shiftsAngle(rule),
      minimizeLimits: { iterations: 1 },
    });

  await stage("quotients", QUOTIENTS.union("1 (/ a a) (/ (* a b) a) b"), startsFromOperator);
  await stage("the angle zero", of(ALL, "0").union("0 1"), isTrigonometric);
  for (const [name, simple, larger] of TRIG_STAGES) {
    const hasSimpleSide = sideAmong(simple);
    await stage(
      name,
      simple.union(larger),
      (r) => startsFromOperator(r) && isTrigonometric(r) && hasSimpleSide(r),
    );
  }
  return tidy(run);
};
