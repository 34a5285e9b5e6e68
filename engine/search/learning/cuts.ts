/**
 * Cheaper terms that are the given one with a piece cut out. From `(add (add x 3) 4)`, putting `x`
 * in the place of `(add x 3)` gives `(add x 4)`. That is wrong, but changing its literal mends it.
 */

import { valueAt } from "../../language/evaluate.ts";
import {
  applicationsOf,
  type Expr,
  isLeaf,
  isLiteral,
  positionsOf,
  replacedAt,
  showExpr,
  subtermAt,
  subtermsOf,
} from "../../language/expr.ts";
import { distinctBy } from "../../support/collections.ts";
import type { Likely } from "./likely_literals.ts";
import { FIRST_INPUTS, type Target } from "./target.ts";

/** How many of the likeliest literals are tried in place of one. */
const MOST_CHANGES = 200;

/** Replaces each subterm by each of its parts and by constants. About so much `work` goes into mending the wrong results. */
export function tryCuts(target: Target, likely: Likely[][], work: number): void {
  const { domain, term, budget } = target;
  const mendsUntil = budget.left - work;
  const constants = likely[0].map(({ label }) => domain.leaf(label));
  const literals = likely.flat().slice(0, MOST_CHANGES);
  for (const path of positionsOf(term)) {
    const old = subtermAt(term, path);
    const parts = isLeaf(old) ? [] : distinctBy([...subtermsOf(old.args), ...constants], showExpr);
    for (const part of parts.filter(({ sort }) => sort === old.sort)) {
      const shorter = replacedAt(term, path, part);
      target.consider(shorter);
      const isWorthMending = !isLiteral(part) && target.costs.weight(shorter) < target.bound;
      if (isWorthMending && budget.left >= mendsUntil) changeLiteral(target, shorter, literals);
    }
  }
}

function changeLiteral(target: Target, term: Expr, literals: Likely[]): void {
  const { domain, budget } = target;
  const size = applicationsOf(term);
  for (const path of positionsOf(term).filter((path) => isLiteral(subtermAt(term, path)))) {
    const hole = domain.fresh("hole", subtermAt(term, path).sort);
    const [open, variables] = [replacedAt(term, path, hole), [hole, ...target.variables]];
    const inputs = target.inputs.slice(0, FIRST_INPUTS).map((
      input,
    ): unknown[] => [undefined, ...input]);
    for (const { label, value } of literals.filter(({ sort }) => sort === hole.sort)) {
      const agrees = inputs.every((input, row) => {
        input[0] = value;
        budget.spend(size);
        return !target.rejects(row, valueAt(open, variables, input));
      });
      if (agrees) target.consider(replacedAt(term, path, domain.leaf(label)));
    }
  }
}
