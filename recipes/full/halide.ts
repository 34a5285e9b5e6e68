/**
 * Halide by sorts. The language is untyped, but programs compare numbers, join comparisons and
 * select by them, so the larger workloads do not add truth values or take the minimum of two.
 */

import { Metric, type Recipe, type StageOptions, type Workload } from "../../engine/mod.ts";
import { shape, startsFromOperator, tidy } from "./shared.ts";

const ARITHMETIC = "+ - * min max";
const LINEAR = "+ - min max";
const CMP = "< <= == !=";
const JOIN = "&& ||";
const V = "a b c";

const operation = (OP: string, V: string) => shape("V (OP V V)", { OP, V });
const tests = (V: string) => shape("(CMP V V)", { CMP, V });
const zeroTests = (V: string) => shape("(== V 0) (!= V 0)", { V });
const nestedSelects = "(select C (select C V V) V) (select C V (select C V V))";

const STAGES: Record<string, Workload> = {
  "two levels of numbers": shape("T (OP T T)", { OP: ARITHMETIC, T: operation(ARITHMETIC, V) }),
  "doubling": shape("(OP V V) (* 2 (OP V V)) (OP (* 2 V) (* 2 V)) (* 2 V)", {
    OP: "+ min max",
    V: "a b",
  }),
  "quotients": shape("V (- V) (/ V V) (/ (* V V) V) (/ (- V) V) (- (/ V V)) (/ V (- V))", {
    V: "a b 0 1",
  }),
  "logic": shape("0 1 T (! T) (JOIN T T)", { JOIN, T: shape("V (! V) (JOIN V V)", { JOIN, V }) }),
  "other connectives": shape("(^ a b) (-> a b) (JOIN T T)", {
    JOIN,
    T: shape("V (! V) (JOIN a b) (JOIN (! a) (! b))", { JOIN, V: "a b" }),
  }),
  "logic with constants": shape("0 1 T (! T) (! (! T)) (OP T K)", {
    OP: `${JOIN} == !=`,
    K: "0 1",
    T: shape("(! a) (OP a b)", { OP: `${JOIN} ${CMP}` }),
  }),
  "comparisons": shape("0 1 (CMP T T)", {
    CMP,
    T: operation(LINEAR, V).union(shape("0 (- V)", { V })),
  })
    .union(shape("(JOIN T T)", { JOIN, T: tests(V) })),
  "comparisons with 0 and 1": shape("0 1 (CMP V V) (CMP (OP V V) V) (CMP V (OP V V)) (JOIN T T)", {
    CMP,
    JOIN,
    OP: ARITHMETIC,
    T: zeroTests("a b"),
    V: "a b 0 1",
  }),
  "select": shape("V (select C V V)", { C: zeroTests("a").union("a (! a) 0 1"), V: "b c" })
    .union(shape("(select T V V) (min V V) (max V V)", { T: tests("a b"), V: "a b" })),
  "select by comparisons": shape("(select (CMP a b) V V) (CMP a b)", { CMP, V: "c d 0 1" }),
  "select between truths": shape("(select a T T) (JOIN C T)", {
    JOIN,
    C: "a (! a)",
    T: "0 1 (< b c) (== b c)",
  }),
  "select and operations": shape("V (select a T T) (OP V (select a V V)) (OP (select a V V) V)", {
    T: operation(ARITHMETIC, "b c d"),
    OP: ARITHMETIC,
    V: "b c d",
  }),
  "select and constants": shape(
    "(select a T T) (OP V (select a K K)) (OP (select a K K) V) (- (select a V V))",
    {
      T: "K (- V) (OP V V)",
      OP: "+ - *",
      K: "V 0 1",
      V: "b c",
    },
  ),
  "selects in selects": shape(`(select C V V) ${nestedSelects} (select (JOIN L L) V V)`, {
    JOIN,
    L: "C (! C)",
    C: "a b",
    V: "c d e",
  }),
  "two selects": shape("(OP (select a b c) (select a d e)) (select a (OP b d) (OP c e))", {
    OP: `${ARITHMETIC} / ${CMP}`,
  }).union(
    shape(`(select C (select C V V) (select C V V)) ${nestedSelects}`, { C: "a b", V: "c d e" }),
  ),
  "select compared": shape(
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
