/** How a domain's literals are written in egglog, and how its operators are computed on them. */

import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  isLeaf,
  type Leaf,
  subtermsOf,
  symbolOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { SmtScope } from "../../smt/encode.ts";
import { parseQuery, type Query, type SmtTerm } from "../../smt/smt_term.ts";
import { Unsupported } from "../../smt/vector_reader.ts";
import type { Sort } from "../../language/sort.ts";
import { attempt } from "../../support/errors.ts";
import { Fraction } from "../../support/fraction.ts";
import { translatePrimitive } from "../readers/egglog_primitives.ts";
import { Arithmetic, codesIn } from "./egglog_arithmetic.ts";

/**
 * How a sort's literals are written. A `word` is `(Num 3)`, for integers and bit-vectors. A `code`
 * is `(Lit "true")`, which is merged with `(Num 1)` to compute with, and a `fraction` is merged
 * with a `(Rat …)`. A `text` is `(Lit "0.5")`, which cannot be computed with.
 */
type Kind = "word" | "code" | "fraction" | "text";

const MOST_CODES = 256;
/** Each comparison of egglog, with its negation. */
const ORDERS: Record<string, string> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "=": "!=",
  "!=": "=",
};
const FRACTION_PRIMITIVES = [..."+ - * / neg abs min max".split(" "), ...Object.keys(ORDERS)];

/** Each sort but the first has its name after its constructors and relations, as in `NumBool`. */
export const suffixOf = (sort: Sort): string => sort.index > 0 ? sort.word : "";

export function bigrat({ n, d }: Fraction): string {
  const bigint = (value: bigint) =>
    BigInt.asIntN(64, value) === value ? `(bigint ${value})` : `(from-string "${value}")`;
  return `(bigrat ${bigint(n)} ${bigint(d)})`;
}

export class Literals {
  readonly #prelude: Query;
  readonly #codes: ReadonlyMap<string, number>;
  readonly #kinds: Kind[];
  /** The primitive on fractions that an operator is, by its name and arity. */
  readonly #onFractions = new Map<string, string>();

  /** The fractions that have been written, by their terms. */
  readonly #fractions = new Map<string, string>();

  constructor(readonly domain: Domain) {
    const prelude = attempt(() => parseQuery(domain.solver?.prelude ?? ""));
    this.#prelude = prelude instanceof Error ? [] : prelude;
    this.#codes = codesIn(this.#prelude);
    this.#kinds = domain.sorts.map((sort) => this.#kindOf(sort));
    for (const name of this.#kinds.includes("fraction") ? FRACTION_PRIMITIVES : []) {
      const arity = name === "neg" || name === "abs" ? 1 : 2;
      const own = translatePrimitive(domain, name, "BigRat", arity)?.value[0] as string | undefined;
      // `translatePrimitive` has no `/` for a domain without conditions, but an export can still
      // use it: a primitive that fails only keeps its rule from firing.
      this.#onFractions.set(
        `${domain.unalias(own ?? (name === "/" ? name : ""), arity)} ${arity}`,
        name,
      );
    }
  }

  kind(sort: Sort): Kind {
    return this.#kinds[sort.index];
  }

  #kindOf(sort: Sort): Kind {
    const { smt, values = [] } = sort.spec;
    const isShown = (text: string) => sort.holdsExactly(text);
    if (
      smt && (smt.sort === "Int" || (widthOf(sort) ?? Infinity) <= 64) &&
      ["1", `${sort.name}.const 1`].some(isShown)
    ) {
      return "word";
    }
    if (isShown("1/2") && (!smt || smt.sort === "Real") && this.domain.spec.fold) return "fraction";
    const hasCode = (value: unknown) =>
      sort.spelling(value) !== undefined && this.#code(sort, value) !== undefined;
    return values.length > 0 && values.length <= MOST_CODES && values.every(hasCode)
      ? "code"
      : "text";
  }

  #code(sort: Sort, value: unknown): string | undefined {
    if (typeof value === "boolean") return String(Number(value));
    return this.#codes.get(sort.spec.smt?.literal(value) ?? "")?.toString();
  }

  /** The term for a literal. */
  term({ sort, name: text, value }: Leaf): string {
    const number = this.kind(sort) === "code" ? undefined : this.#number(sort, value);
    const term = number === undefined
      ? `(Lit${suffixOf(sort)} ${JSON.stringify(text)})`
      : `(Num${suffixOf(sort)} ${number})`;
    if (this.kind(sort) === "fraction") {
      this.#fractions.set(term, this.holding(sort, bigrat(Fraction.parse(text)!)));
    }
    return term;
  }

  #number(sort: Sort, value: unknown): string | undefined {
    const text = sort.show(value).replace(/^i\d+\.const /, "");
    if (!/^-?\d+$/.test(text)) return undefined;
    const signed = BigInt.asIntN(64, BigInt(text));
    return signed === BigInt(text) || widthOf(sort) === 64 ? String(signed) : undefined;
  }

  /** The term for a literal whose primitive is `name`. */
  holding(sort: Sort, name: string): string {
    if (this.kind(sort) === "text") throw new Unsupported();
    return `(${this.kind(sort) === "fraction" ? "Rat" : "Num"}${suffixOf(sort)} ${name})`;
  }

  /** The commands that make each way to write a literal equal to the one that is computed with. */
  bridges(): string[] {
    const written = Array.from(
      this.#fractions,
      ([term, fraction]) => `(birewrite ${term} ${fraction})`,
    );
    return written.concat(this.domain.sorts.flatMap((sort) => {
      const end = suffixOf(sort);
      if (this.kind(sort) === "fraction") {
        return [`(rewrite (Num${end} n) (Rat${end} (bigrat (bigint n) (bigint 1))))`];
      }
      return this.kind(sort) !== "code"
        ? []
        : sort.spec.values!.map((value) =>
          `(union ${this.term(this.domain.literalOf(value, sort)!)} (Num${end} ${
            this.#code(sort, value)
          }))`
        );
    }));
  }

  /** For computing within one rule, whose literal variables have these names. */
  computer(nameOf: (variable: Variable) => string): Computer {
    const arithmetic = new Arithmetic(this.#prelude, this.#codes);
    const value = (term: Expr) =>
      this.#kinds.includes("fraction") && !this.#isOnWords(term)
        ? this.#fraction(term, nameOf, arithmetic)
        : this.#word(term, nameOf, arithmetic);
    return {
      facts: arithmetic.facts,
      literal: (term) => this.holding(term.sort, value(term)),
      require: (term, holds = true) => {
        const order = this.#onFractions.get(`${symbolOf(term)} 2`) ?? "";
        const args = term.args;
        if (Object.hasOwn(ORDERS, order) && this.kind(args[0].sort) === "fraction") {
          arithmetic.facts.push(`(${holds ? order : ORDERS[order]} ${args.map(value).join(" ")})`);
        } else {
          const truth = this.#word(term, nameOf, arithmetic, true);
          arithmetic.facts.push(`(= ${truth} ${Number(holds)})`);
        }
      },
    };
  }

  #isOnWords(term: Expr): boolean {
    return subtermsOf(term).every((part) => this.kind(part.sort) !== "fraction");
  }

  #fraction(term: Expr, nameOf: (variable: Variable) => string, arithmetic: Arithmetic): string {
    if (term.kind === "variable") return nameOf(term);
    const constant = isLeaf(term) && Fraction.parse(term.name);
    if (constant) return bigrat(constant);
    const primitive = this.#onFractions.get(`${symbolOf(term)} ${term.args.length}`);
    if (isLeaf(term) || !primitive || Object.hasOwn(ORDERS, primitive)) {
      throw new Unsupported();
    }
    return arithmetic.call(
      primitive,
      ...term.args.map((arg) => this.#fraction(arg, nameOf, arithmetic)),
    );
  }

  /** The number of a term's literal; or with `asTest`, whether the term is true. */
  #word(
    term: Expr,
    nameOf: (variable: Variable) => string,
    arithmetic: Arithmetic,
    asTest = false,
  ): string {
    const { domain } = this;
    const variables = variablesIn(term);
    if (
      !domain.solver ||
      variables.some((variable) => /^(text|fraction)$/.test(this.kind(variable.sort)))
    ) throw new Unsupported();
    const inputs = new Map(variables.map((variable, i) => {
      const [sort, text] = [variable.sort, nameOf(variable)];
      return [`v${i}`, widthOf(sort) ? arithmetic.wrap(text, widthOf(sort)!) : { text }];
    }));
    const scope = new SmtScope(domain, variables);
    const translate = (formula: SmtTerm) => arithmetic.read(scope.at([], formula), inputs);
    if (asTest) return translate(scope.holds(term)).text;
    const { value, defined } = scope.encode(term);
    if (defined !== "true") arithmetic.facts.push(`(= ${translate(defined).text} 1)`);
    const [result, sort] = [translate(value), term.sort];
    const isUnsigned = (widthOf(sort) ?? 64) < 64 &&
      !sort.corners.some((corner) => sort.show(corner).includes("-"));
    return isUnsigned ? arithmetic.unsigned(result) : result.text;
  }
}

/** Its methods throw `Unsupported` for what egglog cannot compute. */
export interface Computer {
  /** What goes into the rule's `:when`. */
  facts: string[];
  /** The literal for the value of a computed subterm. */
  literal(term: Expr): string;
  /** Adds the fact that a computed condition holds, or that it does not. */
  require(term: Expr, holds?: boolean): void;
}

function widthOf(sort: Sort): number | undefined {
  const [, digits] = /^\(_ BitVec (\d+)\)$/.exec(sort.spec.smt?.sort ?? "") ?? [];
  return digits === undefined ? undefined : Number(digits);
}
