/** The paper's recipes for bit-vectors, which start from all terms to 5 atoms. */

import { Filter, grammarTerms, Metric, type Recipe } from "../engine/mod.ts";

const grammar = { variables: "a b c", constants: "0 1", operators: ["~ -", "& | * -- + << >>"] };

export const a5: Recipe = async (run) => {
  await run.recursiveRules("all terms", grammar, Metric.Atoms, 5);
};

/** The paper's recipe for 4 bits. */
export const narrow: Recipe = async (run) => {
  await a5(run);
  const canonical = grammarTerms({ ...grammar, constants: "" }, Metric.Atoms, 6)
    .filter(Filter.Canon("a", "b", "c"));
  await run.infer("canonical terms, atoms 6", canonical.union("0 1"));
};

/** The paper's recipe for 32 bits. */
export const wide: Recipe = async (run) => {
  await run.recursiveRules("all terms", { ...grammar, constants: "0" }, Metric.Atoms, 5);
};
