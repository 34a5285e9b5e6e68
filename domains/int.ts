/** Halide's expressions with their sorts: unbounded integers, and truth values. */

import {
  defineDomain,
  type Domain,
  type Operator,
  type SortedDomainSpec,
  type SortedOperator,
} from "../engine/mod.ts";
import { call, divides, INTEGER_ARITHMETIC, INTEGERS, NEGATION } from "./math/integers.ts";
import { CONNECTIVES, SELECT, test, TRUTH_VALUES } from "./math/logic.ts";
import { foldIntegers } from "./math/rust.ts";

const sorted = ({ arity, ...meanings }: Operator<bigint>): SortedOperator => ({
  ...meanings,
  signature: `${"Int ".repeat(arity)}-> Int`,
});

const operators: SortedDomainSpec["operators"] = {
  ...Object.fromEntries(Object.entries(INTEGER_ARITHMETIC).map(([name, op]) => [name, sorted(op)])),
  "-": [sorted(NEGATION), sorted(INTEGER_ARITHMETIC["-"])],
  "abs": {
    signature: "Int -> Int",
    evaluate: (a) => a < 0n ? -a : a,
    smt: call("abs"),
    meaning: "absolute value",
  },
  "<": test<bigint>("Int", "<", "less", (a, b) => a < b),
  "<=": test<bigint>("Int", "<=", "less or equal", (a, b) => a <= b),
  ">": test<bigint>("Int", ">", "greater", (a, b) => a > b),
  ">=": test<bigint>("Int", ">=", "greater or equal", (a, b) => a >= b),
  "==": test("?s", "=", "equal", (a, b) => a === b),
  "!=": test("?s", "distinct", "different", (a, b) => a !== b),
  ...CONNECTIVES,
  "select": SELECT,
  "divides": {
    signature: "Int Int -> Bool",
    evaluate: divides,
    smt: (a, b) => `(and (distinct ${a} 0) (= ${INTEGER_ARITHMETIC["%"].smt!(b, a)} 0))`,
    meaning: "the first is not 0, and the second is a multiple of it",
  },
};

export const int: Domain = defineDomain({
  name: "int",
  description: "unbounded integers and truth values, as in Halide's simplifier",
  sorts: { Int: INTEGERS, Bool: TRUTH_VALUES },
  constants: ["0", "1", "-1", "true", "false"],
  operators,
  inputOnly: ["divides"],
  facts: ["(divides ?a ?b)"],
  fold: [...new Set(["+", ...Object.keys(operators)])],
  rust: foldIntegers(),
  solver: { rlimit: 500_000 },
}, "int");
