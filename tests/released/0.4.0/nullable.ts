// SQL's three-valued logic over nullable numbers: two sorts, and rules with conditions.
//
//     enumo synth --domain examples/nullable.ts
//     echo '(= ?x ?x) ==> TRUE if (not (is-null ?x))' | enumo verify --domain examples/nullable.ts -

import { defineDomain, type SortedOperator } from "enumo";

type Num = bigint | null;
type Truth = boolean | null;

const int = (n: bigint) => n < 0n ? `(- ${-n})` : `${n}`;

/** An operator on two numbers whose result is null if one of them is. */
function strict(
  sort: "Num" | "Truth",
  smt: string,
  f: (a: bigint, b: bigint) => Num | Truth,
): SortedOperator {
  const [missing, wrap] = sort === "Num" ? ["null", "num"] : ["unknown", "truth"];
  return {
    signature: `Num Num -> ${sort}`,
    evaluate: (a: Num, b: Num) => a === null || b === null ? null : f(a, b),
    smt: (a, b) =>
      `(ite (or (= ${a} null) (= ${b} null)) ${missing} (${wrap} (${smt} (value ${a}) (value ${b}))))`,
  };
}

/** `and` and `or`: one value decides the result, even beside a null. */
function connective(decisive: boolean): SortedOperator {
  const [wins, loses] = decisive ? ["yes", "no"] : ["no", "yes"];
  return {
    signature: "Truth Truth -> Truth",
    evaluate: (a: Truth, b: Truth) =>
      a === decisive || b === decisive ? decisive : a === null ? a : b,
    smt: (a, b) =>
      `(ite (or (= ${a} ${wins}) (= ${b} ${wins})) ${wins} (ite (= ${a} ${loses}) ${b} ${a}))`,
  };
}

export default defineDomain({
  name: "nullable",
  description: "SQL's nullable integers and three-valued logic",
  sorts: {
    Num: {
      corners: [null, 0n, 1n, -1n, 2n],
      random: (random) => BigInt(Math.floor(random() * 21) - 10),
      literal: (text) => text === "NULL" ? null : /^-?\d+$/.test(text) ? BigInt(text) : undefined,
      show: (n: Num) => n === null ? "NULL" : String(n),
      smt: {
        sort: "Num",
        literal: (n: Num) => n === null ? "null" : `(num ${int(n)})`,
        // Z3 writes null, (num 3) or (num (- 3)).
        read: (term) => term === "null" ? null : BigInt([term[1]].flat().join("")),
      },
    },
    Truth: {
      values: [null, false, true],
      literal: (text) => new Map([["NULL", null], ["FALSE", false], ["TRUE", true]]).get(text),
      show: (t: Truth) => String(t).toUpperCase(),
      // As in a WHERE clause, a null condition does not hold.
      truth: (t: Truth) => t === true,
      smt: { sort: "Truth", literal: (t: Truth) => t === null ? "unknown" : t ? "yes" : "no" },
    },
  },
  solver: {
    prelude: `
      (declare-datatypes ((Num 0) (Truth 0)) (((null) (num (value Int))) ((unknown) (no) (yes))))
      (define-fun truth ((b Bool)) Truth (ite b yes no))`,
  },
  constants: ["NULL", "0", "TRUE", "FALSE"],
  fold: ["+", "=", "<", "and", "or", "not", "is-null", "coalesce"],
  operators: {
    "+": strict("Num", "+", (a, b) => a + b),
    "=": strict("Truth", "=", (a, b) => a === b),
    "<": strict("Truth", "<", (a, b) => a < b),
    "and": connective(false),
    "or": connective(true),
    "not": {
      signature: "Truth -> Truth",
      evaluate: (t: Truth) => t === null ? null : !t,
      smt: (t) => `(ite (= ${t} unknown) unknown (truth (= ${t} no)))`,
    },
    "is-null": [["Num", "null"], ["Truth", "unknown"]].map(([sort, missing]) => ({
      signature: `${sort} -> Truth`,
      evaluate: (a) => a === null,
      smt: (a) => `(truth (= ${a} ${missing}))`,
    })),
    "coalesce": {
      signature: "Num Num -> Num",
      evaluate: (a: Num, b: Num) => a ?? b,
      smt: (a, b) => `(ite (= ${a} null) ${b} ${a})`,
    },
  },
});
