// Lists of numbers. "append" takes any number of them.
//
//     echo '(sum (reverse ?x)) ==> (sum ?x)' | enumo verify --domain examples/lists.ts -
import { defineDomain, Scalar } from "enumo";

type List = Scalar[];

export default defineDomain({
  name: "lists",
  description: "lists of real numbers",
  agreement: "refines",
  sorts: {
    List: { draw: (from): List => Array.from({ length: from.length(0) }, () => from.cell()) },
    Real: { draw: (from) => from.cell(), literal: Scalar.parse },
  },
  operators: {
    append: {
      signature: "List List -> List",
      variadic: true,
      evaluate: (...lists: List[]) => lists.flat(),
    },
    reverse: { signature: "List -> List", evaluate: (a: List) => a.toReversed() },
    sort: {
      signature: "List -> List",
      evaluate: (a: List) => a.toSorted((x, y) => x.isLess(y) ? -1 : Number(y.isLess(x))),
    },
    scale: {
      signature: "Real List -> List",
      evaluate: (s: Scalar, a: List) => a.map((x) => x.mul(s)),
    },
    zip: {
      signature: "List List -> List",
      evaluate: (a: List, b: List) =>
        a.length === b.length ? a.map((x, i) => x.add(b[i])) : undefined,
    },
    first: { signature: "List -> Real", evaluate: (a: List) => a[0] },
    sum: {
      signature: "List -> Real",
      evaluate: (a: List) => a.reduce((x, y) => x.add(y), Scalar.of(0)),
    },
    "+": { signature: "Real Real -> Real", evaluate: (x: Scalar, y: Scalar) => x.add(y) },
  },
});
