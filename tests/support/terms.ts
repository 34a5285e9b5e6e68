import * as fc from "fast-check";
import { renamed } from "../../engine/language/terms/rule.ts";
import { parseTerm, Rule, Ruleset } from "../../mod.ts";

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

/** The rule `lhs ==> rhs` over `?a`, `?b`, …, if the left side has every variable. */
export function generalized(lhs, rhs) {
  const goal = renamed({ lhs, rhs }, (atom) => atom.startsWith("?"));
  return goal && Rule.from(goal);
}

export const rulesOver = (patterns) =>
  fc.tuple(patterns, patterns).map(([lhs, rhs]) => generalized(lhs, rhs)).filter(Boolean);

export const signature = (domain) =>
  domain.operators.filter(({ arity, evaluate }) => arity > 0 && evaluate).map((
    { name, arity },
  ) => [name, arity]);

export const rule = (domain, text) => [...Ruleset.of(domain, text)][0];

export const lines = (rules) => String(rules).split("\n").filter(Boolean);

/** Well-sorted terms of a domain's first sort, which the variables have too. */
export function sortedTerms(
  domain,
  variables,
  depth,
  { sort = domain.sorts[0], constants = domain.spec.constants } = {},
) {
  const made = new Map();
  const of = (sort, depth) =>
    made.getOrInsertComputed(`${sort.name} ${depth}`, () => {
      const own = constants.filter((atom) => domain.reading(atom).sorts.includes(sort));
      const leaves = fc.constantFrom(...sort.index === 0 ? variables : [], ...own);
      const operators = domain.operators.filter(({ arity, gives, evaluate }) =>
        arity > 0 && gives === sort && evaluate
      );
      if (depth === 0) return leaves;
      const applications = operators.map(({ name, takes }) =>
        fc.tuple(fc.constant(name), ...takes.map((arg) => of(arg, depth - 1)))
      );
      return fc.oneof({ weight: 1, arbitrary: leaves }, {
        weight: 4,
        arbitrary: fc.oneof(...applications),
      });
    });
  return of(sort, depth);
}

/** The typed term for some text. */
export const expr = (domain, text) => domain.resolve([parseTerm(text)])[0];

export const EVERY_ENTRY = { most: Infinity, isNeedless: () => false };
