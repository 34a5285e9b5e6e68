/** Terms near one that the optimizer has rewritten. A rule is likeliest to be wrong at the edge of where it fires. */

import {
  applied,
  type Expr,
  fits,
  isLeaf,
  isLiteral,
  mapLeaves,
  positionsOf,
  replacedAt,
  subtermAt,
} from "../../../language/expr.ts";
import type { Sampler } from "../../../language/sampler.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** From `(ult (add x 3) 5)`: `(ult (add x 7) -1)` and so on for each corner, and `(ule (add x 3) 5)` and so on for each operator. */
export function neighboursOf(vocabulary: Vocabulary, sampler: Sampler, term: Expr): Expr[] {
  const paths = positionsOf(term);
  const last = paths.findLast((path) => isLiteral(subtermAt(term, path)));
  const redrawn = () =>
    mapLeaves(
      term,
      (leaf) => isLiteral(leaf) ? sampler.pick(vocabulary.literalsOf(leaf.sort)) ?? leaf : leaf,
    );
  const corners = last ? vocabulary.cornersOf(subtermAt(term, last).sort) : [];
  const path = sampler.pick(paths.filter((path) => !isLeaf(subtermAt(term, path))));
  return [
    ...corners.map((corner) => replacedAt(redrawn(), last!, corner)),
    ...siblingsOf(vocabulary, subtermAt(term, path)).map((other) => replacedAt(term, path, other)),
  ];
}

/** The other operators on the same operands. */
export function siblingsOf({ operators }: Vocabulary, { operator, args, sort }: Expr): Expr[] {
  return operators.filter((other) =>
    other !== operator && other.gives === sort && fits(other, args)
  )
    .map((other) => applied(other, args));
}
