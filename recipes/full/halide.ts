/**
 * Workloads for Halide that respect types. The domain is untyped, but real programs do not add
 * truth values. So the larger workloads only compare numbers, join comparisons, and select by them.
 */

import { Metric, type Recipe, type StageOptions, type Workload } from "../../engine/mod.ts";
import { startsFromOperator, template, tidy } from "./shared.ts";

const ARITHMETIC = "+ - * min max";
const LINEAR = "+ - min max";
const CMP = "< <= == !=";
const JOIN = "&& ||";
const V = "a b c";

const operation = (OP: string, V: string) => template("V (OP V V)", { OP, V });
const tests = (V: string) => template("(CMP V V)", { CMP, V });
const zeroTests = (V: string) => template("(== V 0) (!= V 0)", { V });
const nestedSelects = "(select C (select C V V) V) (select C V (select C V V))";

const STAGES: Record<string, Workload> = {
  "two levels of numbers": template("T (OP T T)", { OP: ARITHMETIC, T: operation(ARITHMETIC, V) }),
  "doubling": template("(OP V V) (* 2 (OP V V)) (OP (* 2 V) (* 2 V)) (* 2 V)", {
    OP: "+ min max",
    V: "a b",
  }),
  "quotients": template("V (- V) (/ V V) (/ (* V V) V) (/ (- V) V) (- (/ V V)) (/ V (- V))", {
    V: "a b 0 1",
  }),
  "logic": template("0 1 T (! T) (JOIN T T)", {
    JOIN,
    T: template("V (! V) (JOIN V V)", { JOIN, V }),
  }),
  "other connectives": template("(^ a b) (-> a b) (JOIN T T)", {
    JOIN,
    T: template("V (! V) (JOIN a b) (JOIN (! a) (! b))", { JOIN, V: "a b" }),
  }),
  "logic with constants": template("0 1 T (! T) (! (! T)) (OP T K)", {
    OP: `${JOIN} == !=`,
    K: "0 1",
    T: template("(! a) (OP a b)", { OP: `${JOIN} ${CMP}` }),
  }),
  "comparisons": template("0 1 (CMP T T)", {
    CMP,
    T: operation(LINEAR, V).union(template("0 (- V)", { V })),
  })
    .union(template("(JOIN T T)", { JOIN, T: tests(V) })),
  "comparisons with 0 and 1": template(
    "0 1 (CMP V V) (CMP (OP V V) V) (CMP V (OP V V)) (JOIN T T)",
    {
      CMP,
      JOIN,
      OP: ARITHMETIC,
      T: zeroTests("a b"),
      V: "a b 0 1",
    },
  ),
  "select": template("V (select C V V)", { C: zeroTests("a").union("a (! a) 0 1"), V: "b c" })
    .union(template("(select T V V) (min V V) (max V V)", { T: tests("a b"), V: "a b" })),
  "select by comparisons": template("(select (CMP a b) V V) (CMP a b)", { CMP, V: "c d 0 1" }),
  "select between truths": template("(select a T T) (JOIN C T)", {
    JOIN,
    C: "a (! a)",
    T: "0 1 (< b c) (== b c)",
  }),
  "select and operations": template(
    "V (select a T T) (OP V (select a V V)) (OP (select a V V) V)",
    {
      T: operation(ARITHMETIC, "b c d"),
      OP: ARITHMETIC,
      V: "b c d",
    },
  ),
  "select and constants": template(
    "(select a T T) (OP V (select a K K)) (OP (select a K K) V) (- (select a V V))",
    {
      T: "K (- V) (OP V V)",
      OP: "+ - *",
      K: "V 0 1",
      V: "b c",
    },
  ),
  "selects in selects": template(`(select C V V) ${nestedSelects} (select (JOIN L L) V V)`, {
    JOIN,
    L: "C (! C)",
    C: "a b",
    V: "c d e",
  }),
  "two selects": template("(OP (select a b c) (select a d e)) (select a (OP b d) (OP c e))", {
    OP: `${ARITHMETIC} / ${CMP}`,
  }).union(
    template(`(select C (select C V V) (select C V V)) ${nestedSelects}`, { C: "a b", V: "c d e" }),
  ),
  "select compared": template(
    "(OP (select a b c) d) (OP d (select a b c)) (select a (OP b d) (OP c d)) (select a (OP d b) (OP d c))",
    { OP: `/ ${CMP}` },
  ),
};

export const full: Recipe = async (run) => {
  const options: StageOptions = {
    keep: startsFromOperator,
    prefer: "small",
    minimizeLimits: { iterations: 1 },
  };
  const upTo = (name: string, atoms: number, constants: string, ...operators: string[]) =>
    run.recursiveRules(name, { variables: V, constants, operators }, Metric.Atoms, atoms, options);
  await upTo("numbers", 5, "0 1", "-", ARITHMETIC);
  await upTo("every operator", 3, "-1 0 1", "- !", `${ARITHMETIC} / ${CMP} ${JOIN} ^ ->`);
  for (const [name, workload] of Object.entries(STAGES)) await run.infer(name, workload, options);
  return tidy(run);
};
