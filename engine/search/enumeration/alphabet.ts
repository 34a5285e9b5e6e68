/**
 * The symbols that terms are built of, each with a weight. A term weighs what its different symbols
 * do together, and of large terms only the light ones are built: the rules worth having may be
 * large, but have few different parts. `(add (add a b) (add a b))` weighs 1, and `(add (shl a 1) b)` 5.
 */

import type { Domain } from "../../language/domain.ts";
import { type Leaf, type Variable, variablesIn } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { parseTerms } from "../../language/terms/syntax.ts";
import { grammarOf, type GrammarOptions } from "../../paper/workloads/domain_grammar.ts";

export interface Alphabet {
  variables: readonly Variable[];
  constants: readonly Leaf[];
  operators: readonly NamedOperator[];
  /** By the name of an operator, or by a leaf's label. What is absent weighs nothing. */
  weights: ReadonlyMap<string, number>;
  /** What the size of a term is. */
  metric: "atoms" | "lists";
}

export const WEIGHT = {
  /**
   * An operator that commutes, that undoes itself or one that commutes, or that leads to or from
   * truth values. Rules among those are many and general.
   */
  common: 1,
  /** Any other operator, and a constant. Their rules are mostly about corner cases. */
  rare: 2,
  /** Each variable of a sort after its first two, since few rules need a third. */
  furtherVariable: 1,
} as const;

/** A domain's symbols, or those that the options name, each at each of its sorts and with no weight. */
export function alphabetOf(domain: Domain, options: GrammarOptions = {}): Alphabet {
  const grammar = grammarOf(domain, options);
  const atoms = (text = "") => parseTerms(text) as string[];
  return {
    variables: variablesIn(atoms(grammar.variables).map((atom) => domain.leaf(atom))),
    constants: atoms(grammar.constants).flatMap((atom) =>
      domain.resolveAll([atom]).flat() as Leaf[]
    ),
    operators: domain.operators.filter(({ name, arity, isLong }) =>
      !isLong && atoms(grammar.operators[arity - 1]).includes(name)
    ),
    weights: new Map(),
    metric: "atoms",
  };
}
