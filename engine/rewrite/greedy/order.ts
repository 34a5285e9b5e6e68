/**
 * Well-founded orders on terms. If every rule makes every term that it matches smaller in one such
 * order, rewriting has to end.
 *
 * In both orders here all literals are one and the same, and below every other term. A variable for
 * literals is such a literal, and so is a computed subterm. Folding then goes down too.
 */

import { hasOnlyConsts } from "../../language/computed.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  type Variable,
} from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { commonestFirst } from "../../language/properties.ts";
import { showTerm } from "../../language/terms/term.ts";
import { Shadows } from "./shadows.ts";

/** A term as the orders see it. Overloads of an operator are one symbol. */
export type Skeleton = { variable: Variable } | { symbol: string; name: string; args: Skeleton[] };

const LITERAL: Skeleton = { symbol: "literals", name: "", args: [] };

export interface Order {
  domain: Domain;
  /** Whether each instance of `a` is above that of `b`, given that the variables in `compound` are no literals. */
  isAbove(a: Skeleton, b: Skeleton, compound: ReadonlySet<Variable>): boolean;
  /** In words. */
  toString(): string;
}

function skeletonOf(term: Expr, computes: boolean): Skeleton {
  if (isLiteral(term) || isLiteralVariable(term) || (computes && hasOnlyConsts(term))) {
    return LITERAL;
  }
  if (term.kind === "variable") return { variable: term };
  const { name } = isLeaf(term) ? term : term.operator;
  return {
    symbol: `${name}/${term.args.length}`,
    name,
    args: term.args.map((arg) => skeletonOf(arg, computes)),
  };
}

/** Whether a rule goes down: to its right side, and to its condition, which is rewritten too. */
export function goesDown(
  order: Order,
  { lhs, parts }: Instance,
  compound: ReadonlySet<Variable> = new Shadows(order.domain).neverLiterals(lhs),
): boolean {
  const from = skeletonOf(lhs, false);
  return parts.slice(1).every((part) => order.isAbove(from, skeletonOf(part, true), compound));
}

function sameSkeleton(a: Skeleton, b: Skeleton): boolean {
  if ("variable" in a || "variable" in b) {
    return "variable" in a && "variable" in b && a.variable === b.variable;
  }
  return a.symbol === b.symbol && a.args.every((arg, i) => sameSkeleton(arg, b.args[i]));
}

function variablesOfSkeleton(skeleton: Skeleton): Variable[] {
  return "variable" in skeleton ? [skeleton.variable] : skeleton.args.flatMap(variablesOfSkeleton);
}

/** What an order may choose: which symbols are above which, and from which end arguments are compared. */
export interface Precedence {
  /** Symbols such as `add/2`, lowest first. Those that are absent are below these, the commonest lowest. */
  symbols?: readonly string[];
  /** The default is from the right, which moves literals to the right. */
  fromLeft?: boolean;
}

/** All the domain's symbols, the commonest lowest. */
export function usualPrecedence(domain: Domain): string[] {
  const operators = commonestFirst(domain, domain.operators);
  return [...new Set(operators.map(({ name, arity }) => `${name}/${arity}`))];
}

/** A longer list of operators tells a reader nothing. */
const MOST_NAMED = 40;

abstract class PathComparison implements Order {
  readonly #ranks: Map<string, number>;

  constructor(readonly domain: Domain, protected precedence: Precedence = {}) {
    const given = precedence.symbols ?? [];
    const others = usualPrecedence(domain).filter((symbol) => !given.includes(symbol));
    this.#ranks = new Map([...new Set([...others, ...given])].map((symbol, i) => [symbol, i]));
  }

  abstract isAbove(a: Skeleton, b: Skeleton, compound: ReadonlySet<Variable>): boolean;

  protected rank(symbol: string): number {
    return this.#ranks.get(symbol) ?? -1;
  }

  /** Compares the arguments of one symbol. */
  protected isAboveByArguments(
    a: Skeleton[],
    b: Skeleton[],
    compound: ReadonlySet<Variable>,
  ): boolean {
    for (const i of this.precedence.fromLeft ? a.keys() : [...a.keys()].reverse()) {
      if (this.isAbove(a[i], b[i], compound)) return true;
      // A variable may be a literal, and then the next argument decides.
      if (!sameSkeleton(a[i], b[i]) && b[i] !== LITERAL) return false;
    }
    return false;
  }

  protected describe(): string {
    const arities = Map.groupBy(this.#ranks.keys(), (symbol) => symbol.replace(/\/\d+$/, ""));
    const nameOf = (symbol: string) => {
      const name = symbol.replace(/\/\d+$/, "");
      return showTerm(arities.get(name)!.length > 1 ? symbol : name);
    };
    const [symbols, usual] = [[...this.#ranks.keys()], usualPrecedence(this.domain)];
    const firstMoved = symbols.findIndex((symbol, i) => symbol !== usual[i]);
    const moved = firstMoved < 0 ? [] : symbols.slice(firstMoved);
    const names = symbols.length <= MOST_NAMED ? symbols.map(nameOf) : [
      `${moved.length > 0 ? "other " : ""}operators, the commonest lowest`,
      ...moved.map(nameOf),
    ];
    return `precedence literals < ${names.join(" < ")}; arguments compared from the ${
      this.precedence.fromLeft ? "left" : "right"
    }`;
  }
}

/** Cheaper terms are below; among those of one cost, smaller ones; and then the precedence decides. */
export class KnuthBendixOrder extends PathComparison {
  /** What a term costs at least, and what a literal counts as. */
  readonly #least: number;

  readonly costs: Costs;

  constructor(domain: Domain, costs: Costs = Costs.ATOMS, precedence?: Precedence) {
    super(domain, precedence);
    // A rule has to go down at every literal.
    this.costs = costs.uniform;
    this.#least = costs.literal;
  }

  /** A cost and a size. A leaf never counts for less than a literal, so that literals stay lowest. */
  #weight(skeleton: Skeleton): [number, number] {
    if ("variable" in skeleton || skeleton === LITERAL) return [this.#least, 1];
    const own = this.costs.ofOperator(skeleton.name);
    return skeleton.args.map((arg) => this.#weight(arg))
      .reduce(([a, b], [cost, size]) => [a + cost, b + size], [
        skeleton.args.length > 0 ? own : Math.max(own, this.#least),
        1,
      ]);
  }

  isAbove(a: Skeleton, b: Skeleton, compound: ReadonlySet<Variable>): boolean {
    if ("variable" in a) return b === LITERAL && compound.has(a.variable);
    const spare = variablesOfSkeleton(a);
    for (const variable of variablesOfSkeleton(b)) {
      if (!spare.includes(variable)) return false;
      spare.splice(spare.indexOf(variable), 1);
    }
    const [[cost, size], [otherCost, otherSize]] = [this.#weight(a), this.#weight(b)];
    // A variable that only `a` has was weighed as the least term, so no instance of `a` weighs
    // less.
    if (cost !== otherCost || size !== otherSize) {
      return cost > otherCost || (cost === otherCost && size > otherSize);
    }
    if ("variable" in b) return false;
    if (a.symbol !== b.symbol) return this.rank(a.symbol) > this.rank(b.symbol);
    return this.isAboveByArguments(a.args, b.args, compound);
  }

  override toString(): string {
    return `a Knuth-Bendix order: by ${
      this.costs.toString() === "atoms" ? "atoms" : `cost (${this.costs})`
    }, then by the ${this.describe()}`;
  }
}

/** The lexicographic path order, in which a rule may copy a variable, as distributing does. */
export class PathOrder extends PathComparison {
  /**
   * Earlier answers, without which two terms of depth n take 2^n comparisons. The key omits
   * `compound`, since each skeleton is compared under only one.
   */
  readonly #known = new WeakMap<Skeleton, WeakMap<Skeleton, boolean>>();

  isAbove(a: Skeleton, b: Skeleton, compound: ReadonlySet<Variable>): boolean {
    return this.#known.getOrInsertComputed(a, () => new WeakMap())
      .getOrInsertComputed(b, () => this.#compare(a, b, compound));
  }

  #compare(a: Skeleton, b: Skeleton, compound: ReadonlySet<Variable>): boolean {
    if ("variable" in a) return b === LITERAL && compound.has(a.variable);
    if (a.args.some((arg) => sameSkeleton(arg, b) || this.isAbove(arg, b, compound))) return true;
    if ("variable" in b || !b.args.every((arg) => this.isAbove(a, arg, compound))) return false;
    return a.symbol === b.symbol
      ? this.isAboveByArguments(a.args, b.args, compound)
      : this.rank(a.symbol) > this.rank(b.symbol);
  }

  override toString(): string {
    return `a lexicographic path order, with the ${this.describe()}`;
  }
}
