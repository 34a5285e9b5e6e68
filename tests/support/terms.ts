import * as fc from "fast-check";
import { Rule, Ruleset } from "../../mod.ts";

/** The same cases on every run. */
export const seeded = (numRuns) => ({ seed: 20231022, numRuns });

/** Terms over `leaves` and `operators`, which are pairs of a name and an arity. */
export function terms(leaves, operators, depth) {
  const leaf = fc.constantFrom(...leaves);
  if (depth === 0) return leaf;
  const below = terms(leaves, operators, depth - 1);
  const lists = operators.map(([name, arity]) =>
    fc.tuple(fc.constant(name), ...Array(arity).fill(below))
  );
  return fc.oneof({ arbitrary: leaf, weight: 1 }, { arbitrary: fc.oneof(...lists), weight: 3 });
}

export const rulesOver = (patterns) =>
  fc.tuple(patterns, patterns).map(([lhs, rhs]) => Rule.generalize(lhs, rhs)).filter(Boolean);

export const signature = (domain) =>
  domain.operators.filter(({ arity, evaluate }) => arity > 0 && evaluate).map((
    { name, arity },
  ) => [name, arity]);

export const rule = (domain, text) => [...Ruleset.of(domain, text)][0];

export const lines = (rules) => String(rules).split("\n").filter(Boolean);
