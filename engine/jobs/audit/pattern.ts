/** The terms that show one fault, written as `(slt|sgt (add ?x ?c1:const) 0)`. */

import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  type Leaf,
  sameExpr,
  type Substitution,
  subtermsOf,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { product } from "../../language/signature.ts";
import type { Term } from "../../language/terms/term.ts";
import { hasRange, splitName } from "./terms/ranges.ts";

export type Pattern =
  /** Any of the operators. If it `swaps`, its two operands may come in either order. */
  | { operators: NamedOperator[]; args: Pattern[]; swaps: boolean }
  /** A variable matches any term. A literal matches itself, or if it `varies` any literal. */
  | { leaf: Leaf; varies: boolean };

/** The pattern of a term as a user writes it, in which `?c:const` is any literal. */
export function patternOfTerm(term: Expr): Pattern {
  if (isLeaf(term)) return { leaf: term, varies: isLiteralVariable(term) };
  return { operators: [term.operator], args: term.args.map(patternOfTerm), swaps: false };
}

/** Sorts do not count, since one piece of code often rewrites `or` of integers and of truth values. */
export function fitsPattern(
  pattern: Pattern,
  term: Expr,
  bound: Substitution = new Map(),
): boolean {
  if ("leaf" in pattern) {
    const { leaf, varies } = pattern;
    if (varies) return isLiteral(term);
    // A fault that needs a range is not one that shows on any value.
    if (hasRange(leaf) && !isLiteral(term) && !hasRange(term)) return false;
    return leaf.kind === "variable" ? sameExpr(bound.getOrInsert(leaf, term), term) : term === leaf;
  }
  const isSame = ({ name, arity }: NamedOperator) =>
    name === term.operator?.name && arity === term.args.length;
  if (!pattern.operators.some(isSame)) return false;
  return [term.args, ...pattern.swaps ? [term.args.toReversed()] : []].some((args) => {
    const own = new Map(bound);
    if (!pattern.args.every((arg, i) => fitsPattern(arg, args[i], own))) return false;
    for (const [variable, value] of own) bound.set(variable, value);
    return true;
  });
}

/** Whether a pattern has no choice in it, so that every term that fits it shows the fault. */
export function isExact(pattern: Pattern): boolean {
  if ("leaf" in pattern) return !pattern.varies && !hasRange(pattern.leaf);
  return !pattern.swaps && pattern.args.every(isExact);
}

/** How many of a term's operators the pattern has too, wherever they stand. */
export function sharedOperators(pattern: Pattern, term: Expr): number {
  const choicesIn = (one: Pattern): NamedOperator[][] =>
    "leaf" in one ? [] : [one.operators, ...one.args.flatMap(choicesIn)];
  const left = choicesIn(pattern);
  let shared = 0;
  for (const { operator } of subtermsOf(term)) {
    const place = left.findIndex((choice) => choice.includes(operator!));
    if (place < 0) continue;
    left.splice(place, 1);
    shared++;
  }
  return shared;
}

export function writtenPattern(whole: Pattern): Term {
  let literals = 0;
  const written = (pattern: Pattern): Term => {
    if (!("leaf" in pattern)) {
      return [pattern.operators.map(({ name }) => name).join("|"), ...pattern.args.map(written)];
    }
    const { leaf, varies } = pattern;
    if (leaf.kind === "variable") return `?${splitName(leaf).join(":")}`;
    return varies ? `?c${++literals}:const` : leaf.name;
  };
  return written(whole);
}

/** A written pattern at each choice among its operators: `(<|<= ?x 0)` gives `(< ?x 0)` and `(<= ?x 0)`. */
export function alternativesOf(domain: Domain, pattern: Term): Term[] {
  if (typeof pattern === "string" || typeof pattern[0] !== "string") return [pattern];
  const heads = namesIn(domain, pattern[0]) ?? [pattern[0]];
  const args = pattern.slice(1).map((arg) => alternativesOf(domain, arg));
  return [...product<Term>([heads, ...args])];
}

/** The operators between the bars. A name may have bars of its own, as in `&&|||`, which is `&&` and `||`. */
function namesIn(domain: Domain, text: string): string[] | undefined {
  if (domain.hasOperator(text)) return [text];
  for (const { index } of text.matchAll(/\|/g)) {
    const rest = domain.hasOperator(text.slice(0, index)) && namesIn(domain, text.slice(index + 1));
    if (rest) return [text.slice(0, index), ...rest];
  }
}
