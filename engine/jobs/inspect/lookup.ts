/** Finds terms among the e-nodes of a saved e-graph. */

import { type Expr, symbolOf } from "../../language/expr.ts";
import type { ENode } from "../../rewrite/saturation/encoding.ts";

export type Lookup = (term: Expr) => number | undefined;

export function lookupIn(nodes: readonly ENode[]): Lookup {
  const classes = new Map(nodes.map(({ op, children, eclass }) => [`${children} ${op}`, eclass]));
  const lookup: Lookup = (term) => {
    const children = term.args.map(lookup);
    return children.includes(undefined) ? undefined : classes.get(`${children} ${symbolOf(term)}`);
  };
  return lookup;
}
