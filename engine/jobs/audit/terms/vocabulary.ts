/** What an audit's terms are made of: the operators that the optimizer takes, variables and literals. */

import type { Domain } from "../../../language/domain.ts";
import {
  type Expr,
  isLeaf,
  isLiteral,
  type Leaf,
  type Variable,
  variablesIn,
} from "../../../language/expr.ts";
import { freeNames } from "../../../language/instances.ts";
import type { NamedOperator } from "../../../language/operator.ts";
import { Sampler } from "../../../language/sampler.ts";
import type { Sort } from "../../../language/sort.ts";
import { sortedBy } from "../../../support/collections.ts";
import { unranged } from "./ranges.ts";

/** What an optimizer takes in one place of an operator. SQL has `LIMIT 5`, and no `LIMIT x`. */
export type Operand = "any term" | "no variable" | "literal";

const NAMES = "x y z w p q r s".split(" ");
const VARIABLES_PER_SORT = 4;
const SHORT_LITERALS = 12;
/** Numbers that optimizers have rules of their own for: small factors, widths, masks and powers of ten. */
const ROUND =
  "9 10 11 12 13 14 15 16 17 24 30 33 100 127 128 255 256 1000 65535 65536 -8 -16 -128 -256";

export class Vocabulary {
  /** For each operator in use, what each of its places takes. */
  readonly operands = new Map<NamedOperator, readonly Operand[]>();
  readonly #variables: Variable[][];
  readonly #corners: Leaf[][];
  readonly #short: Leaf[][];
  readonly #round: Leaf[][];

  /** The `ordinary` literals are drawn unless they are given. */
  constructor(readonly domain: Domain, ordinary?: readonly string[]) {
    const sampler = new Sampler(1);
    const literals = (sort: Sort, values: readonly unknown[]): Leaf[] => [
      ...new Set(values.flatMap((value) => domain.literalOf(value, sort) ?? [])),
    ];
    this.#corners = domain.sorts.map((sort) => literals(sort, sort.corners));
    this.#short = domain.sorts.map((sort) => {
      if (ordinary) {
        return ordinary.map((text) => domain.leaf(text)).filter((leaf) => leaf.sort === sort);
      }
      const drawn = literals(sort, Array.from({ length: 400 }, () => sampler.value(sort)))
        .filter((leaf) => !this.cornersOf(sort).includes(leaf));
      return sortedBy(drawn, ({ name }) => name.length).slice(0, SHORT_LITERALS);
    });
    this.#round = domain.sorts.map((sort) => {
      const values = ordinary ? [] : ROUND.split(" ").map((text) => sort.literal(text));
      return literals(sort, values.filter((value) => value !== undefined))
        .filter((leaf) => !this.literalsOf(sort).includes(leaf));
    });
    const spare = freeNames(domain, VARIABLES_PER_SORT * domain.sorts.length + NAMES.length);
    const names = [...new Set([...NAMES, ...spare])].filter((name) => domain.isFree(name));
    this.#variables = domain.sorts.map((sort) =>
      names.splice(0, VARIABLES_PER_SORT).map((name) => domain.variable(name, sort))
    );
  }

  get operators(): NamedOperator[] {
    return [...this.operands.keys()];
  }

  variablesOf(sort: Sort): readonly Variable[] {
    return this.#variables[sort.index];
  }

  /** The variables of a sort that a term does not have, with a range or without. */
  unusedIn(term: Expr, sort: Sort): Variable[] {
    const used = variablesIn(term).map((variable) => unranged(this.domain, variable));
    return this.variablesOf(sort).filter((variable) => !used.includes(variable));
  }

  /** The literals at which rules tend to fail, such as 0 and the least integer. */
  cornersOf(sort: Sort): readonly Leaf[] {
    return this.#corners[sort.index];
  }

  /** Literals with nothing special about them, such as 5; or the corners, if the sort has no others. */
  ordinaryOf(sort: Sort): readonly Leaf[] {
    return this.#short[sort.index].length > 0 ? this.#short[sort.index] : this.cornersOf(sort);
  }

  /** Further literals, such as 10 and 255, which are too many to try in every term. */
  roundOf(sort: Sort): readonly Leaf[] {
    return this.#round[sort.index];
  }

  literalsOf(sort: Sort): Leaf[] {
    return [...new Set([...this.cornersOf(sort), ...this.#short[sort.index]])];
  }

  /** Whether the optimizer takes each operator of a term, with the operands that it has there. */
  allows(term: Expr): boolean {
    if (isLeaf(term)) return true;
    return this.operands.get(term.operator)?.every((operand, i) =>
      mayStand(term.args[i], operand) && this.allows(term.args[i])
    ) ?? false;
  }
}

function mayStand(term: Expr, operand: Operand): boolean {
  if (operand === "literal") return isLiteral(term);
  return operand === "any term" || term.kind !== "variable";
}
