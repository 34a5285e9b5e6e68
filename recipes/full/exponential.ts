/** Identities of exp, log and powers. Sample values propose them, and normal forms prove them. */

import { RING } from "../../domains/math/ring.ts";
import { type Recipe, type Rule, Ruleset, type Workload } from "../../engine/mod.ts";
import { keepsDefined, QUOTIENTS, startsFromOperator, template, tidy } from "./shared.ts";

const [F, OP, ROOT] = ["exp log sqrt cbrt", "+ - * /", "sqrt cbrt"];
const POINTS = "0 1 -1 2 -2 3 1/2 -1/2";

const oneStep = template("X (F X) (/ 1 X)", { F });
const roots = template("a (ROOT a) (* a a)", { ROOT });

export const EXPONENTIAL_STAGES: Record<string, Workload> = {
  "at 0 and 1": template("K a (F K) (pow a K) (pow K a)", { F, K: "0 1" }),
  "small powers": template("(pow a K) (F a) (/ 1 a) (* a a) (* a (* a a)) (F (* a a)) (fabs a)", {
    F,
    K: "-1 2 3 1/2 1/3",
  }),
  "one function of another": oneStep.plug("X", oneStep.plug("X", "a"))
    .union(template("(SIGN (F a)) (TOTAL (SIGN a))", { F, TOTAL: "exp cbrt", SIGN: "~ fabs" })),
  "functions of sums and products": template("(F (OP a b)) (OP (F a) (F b))", { F, OP }),
  "powers and functions": template(
    "(F (pow a b)) (pow (F a) b) (pow a (F b)) (pow b (F a)) (pow a b) (* b (F a)) (F (* a b)) (F (* b (F a)))",
    { F },
  ).union("(pow a (~ b)) (/ 1 (pow a b)) (pow (/ 1 a) b)"),
  "powers of sums and products": template(
    "(pow (OP a b) c) (pow a (OP b c)) (OP (pow a c) (pow b c)) (OP (pow a b) (pow a c))",
    { OP },
  ),
  "functions and small numbers": template(
    "a (fabs a) (pow a N) (pow (F a) N) (F (pow a N)) (* (F a) (F a)) (F (* a a)) (* a (F a)) (/ a (F a))",
    { F, N: "2 3" },
  ).union(
    template("(* N (F a)) (/ (F a) N) (F (* N a)) (F (/ a N)) (F (F a)) (F a)", { F, N: "2 3" }),
    template("(pow (SIGN a) N) (SIGN (pow a N))", { SIGN: "~ fabs", N: "2 3" }),
  ),
  "shifted and scaled exponents": template(
    "P (pow a (OP b K)) (OP P P) (OP P a) (pow (ROOT a) b) (ROOT P)",
    {
      K: "1 2 3",
      OP,
      ROOT,
      P: "(pow a b) (pow a (/ b 2))",
    },
  ),
  "further powers": template("(pow a K) (/ 1 R) (* R R) (ROOT R)", {
    K: "-2 4 -1/2 3/2 2/3 1/4 1/6",
    R: roots,
    ROOT,
  }),
  "logarithms of mixed terms": template(
    "(log (OP (exp a) b)) (log (OP b (exp a))) (OP a (log b)) (OP (log b) a)",
    { OP },
  ),
};

export const isExponential = (rule: Rule): boolean =>
  rule.atoms.some((atom) => [...F.split(" "), "pow"].includes(atom));

export const full: Recipe = async (run) => {
  run.assume(Ruleset.of(run.domain, ...RING));
  const isSafe = keepsDefined(run.domain, POINTS);
  const stage = (name: string, workload: Workload, wanted: (rule: Rule) => boolean) =>
    run.infer(name, workload, {
      prefer: "small",
      keep: (rule) => startsFromOperator(rule) && wanted(rule) && isSafe(rule),
      minimizeLimits: { iterations: 1 },
    });

  await stage("quotients", QUOTIENTS.union("(/ 1 2) 1/2 (/ 1 3) 1/3"), () => true);
  for (const [name, workload] of Object.entries(EXPONENTIAL_STAGES)) {
    await stage(name, workload, isExponential);
  }
  return tidy(run);
};
