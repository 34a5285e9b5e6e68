/** Finds terms among the e-nodes of a saved e-graph. */

import type { Domain } from "../../language/domain.ts";
import type { ENode } from "../../rewrite/saturation/encoding.ts";
import type { Term } from "../../language/terms/term.ts";

export type Lookup = (term: Term) => number | undefined;

export function lookupIn(domain: Domain, nodes: readonly ENode[]): Lookup {
  const classes = new Map(nodes.map(({ op, children, eclass }) => [`${children} ${op}`, eclass]));
  const lookup: Lookup = (term) => {
    if (typeof term === "string") return classes.get(` ${domain.spelling(term)}`);
    const children = term.slice(1).map(lookup);
    return children.includes(undefined) ? undefined : classes.get(`${children} ${term[0]}`);
  };
  return lookup;
}
