/** Truth values as a sort, and the operators on them that `int` and `real` share. */

import type { SortedOperator, SortSpec } from "../../engine/mod.ts";
import { call } from "./integers.ts";

export const TRUTH_VALUES = {
  values: [false, true],
  literal: (text) => text === "true" ? true : text === "false" ? false : undefined,
  smt: { sort: "Bool", literal: String },
} satisfies SortSpec<boolean>;

export const CONNECTIVES: Record<string, SortedOperator> = {
  "!": { signature: "Bool -> Bool", evaluate: (a) => !a, smt: call("not"), meaning: "not" },
  "&&": {
    signature: "Bool Bool -> Bool",
    evaluate: (a, b) => a && b,
    smt: call("and"),
    meaning: "and",
  },
  "||": {
    signature: "Bool Bool -> Bool",
    evaluate: (a, b) => a || b,
    smt: call("or"),
    meaning: "or",
  },
};

export const SELECT: SortedOperator = {
  signature: "Bool ?s ?s -> ?s",
  evaluate: (c, a, b) => c ? a : b,
  smt: call("ite"),
  meaning: "the second argument if the first is true, else the third",
};

/** A comparison of two values of one sort. The sort `?s` stands for any. */
export function test<V>(
  sort: string,
  smt: string,
  meaning: string,
  evaluate: (a: V, b: V) => boolean,
): SortedOperator {
  return { signature: `${sort} ${sort} -> Bool`, evaluate, smt: call(smt), meaning };
}
