/** The paper's recipe for Booleans: all terms to 5 atoms, and then those without constants to 7. */

import { Filter, grammarTerms, Metric, type Recipe } from "../engine/mod.ts";

const grammar = { variables: "a b c", constants: "true false", operators: ["~", "& | ^"] };

export const paper: Recipe = async (run) => {
  await run.recursiveRules("all terms", grammar, Metric.Atoms, 5);
  const canonical = grammarTerms({ ...grammar, constants: "" }, Metric.Atoms, 7)
    .filter(Filter.Canon("a", "b", "c"));
  await run.infer("canonical terms, atoms 7", canonical);
};
