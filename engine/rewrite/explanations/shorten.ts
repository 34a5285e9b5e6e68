/** Takes the detours out of a chain. */

import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  match,
  type Position,
  sameExpr,
  type Substitution,
  subtermAt,
} from "../../language/expr.ts";
import { instancesOf } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import type { Chain, Link, Reason } from "./chain.ts";

/** The search is quadratic in the chain's length. */
const LONGEST = 400;

/** Where two different terms differ: the path to the smallest subterm that holds every difference. */
function difference(a: Expr, b: Expr): Position {
  if (a.operator !== b.operator) return [];
  const places = a.args.flatMap((arg, i) => sameExpr(arg, b.args[i]) ? [] : [i]);
  return places.length === 1
    ? [places[0], ...difference(a.args[places[0]], b.args[places[0]])]
    : [];
}

/** Skips from each term to the last one that is the same, or that one of its rules gives at once. */
export function shortened(domain: Domain, chain: Chain): Chain {
  const { start, links } = chain;
  if (links.length > LONGEST) return chain;
  const isPlain = (reason: Reason): reason is Rule =>
    typeof reason !== "string" && reason.condition === undefined && reason.consts.length === 0;
  const rules = [...new Set(links.map(({ reason }) => reason))].filter(isPlain);
  const direct = (from: Expr, term: Expr): Link | undefined => {
    const deepest = difference(from, term);
    for (let depth = deepest.length; depth >= 0; depth--) {
      const path = deepest.slice(0, depth);
      const pair = [subtermAt(from, path), subtermAt(term, path)];
      for (const reason of rules) {
        for (const { lhs, rhs, variables } of instancesOf(domain, reason)) {
          for (const backward of [false, true]) {
            const bound: Substitution = new Map();
            const sides = backward ? [rhs, lhs] : [lhs, rhs];
            if (!sides.every((side, i) => match(side, pair[i], bound))) continue;
            const bindings = variables.map((variable) => bound.get(variable)!);
            return { term, reason, backward, path, bindings, conditions: [] };
          }
        }
      }
    }
  };
  const terms = [start, ...links.map(({ term }) => term)];
  /** For each term, the fewest links that reach it. */
  const best: Link[][] = [[]];
  for (const [i, link] of links.entries()) {
    checkpoint();
    best[i + 1] = [...best[i], {
      ...link,
      conditions: link.conditions.map((inner) => shortened(domain, inner)),
    }];
    for (let from = 0; from <= i; from++) {
      if (sameExpr(terms[from], link.term)) best[i + 1] = best[from];
      else if (best[from].length + 1 < best[i + 1].length) {
        const shortcut = direct(terms[from], link.term);
        if (shortcut) best[i + 1] = [...best[from], shortcut];
      }
    }
  }
  return { start, links: best.at(-1)! };
}
