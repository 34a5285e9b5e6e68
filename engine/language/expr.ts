/**
 * The typed term, which the engine works on. `Domain.resolve` makes one from a `Term`, which is
 * only text, and `writtenTerm` gives text again. Between those two, every node knows what it is:
 * in `(add ?x ?c:const)`, the root holds the operator `add` of its sort, and `?c` is a variable
 * that matches only literals.
 *
 * A domain makes each leaf once, so leaves can be compared with `===`, and be keys of a `Map`.
 */

import { compareText } from "../support/collections.ts";
import type { NamedOperator } from "./operator.ts";
import type { Sort } from "./sort.ts";
import { showTerm, type Term } from "./terms/term.ts";

export type Expr = Leaf | Application;
export type Leaf = Variable | Literal | NamedConstant;

interface Node {
  readonly sort: Sort;
  readonly args: readonly Expr[];
  /** The size of the term: its leaves and its operators. */
  readonly atoms: number;
}

interface LeafNode extends Node {
  readonly operator: undefined;
  /** As people write it, with no marks. */
  readonly name: string;
  /**
   * The name with its marks, such as `?c:const:Int`. No other leaf has the same, and run files
   * store it.
   */
  readonly label: string;
  /** A constant's value; undefined for a variable. */
  readonly value: unknown;
}

export interface Variable extends LeafNode {
  readonly kind: "variable";
  readonly onlyLiterals: boolean;
  /** Whether it is a rule's `?x`, which matches terms, and not the `x` of a term. */
  readonly isPattern: boolean;
  /** Whether the engine made it up, so that it needs a readable name on the way out. */
  readonly isFresh: boolean;
}

/** Equal values have the same literal: `2/4` and `1/2` resolve to one object. */
export interface Literal extends LeafNode {
  readonly kind: "literal";
}

/** An operator of no arguments, such as `PI`. */
export interface NamedConstant extends LeafNode {
  readonly kind: "named";
  readonly definition: NamedOperator;
}

export interface Application extends Node {
  readonly kind: "application";
  readonly operator: NamedOperator;
}

/** Whether an operator takes arguments of these sorts. */
export function fits({ takes }: NamedOperator, args: readonly { sort: Sort }[]): boolean {
  return takes.length === args.length && takes.every((sort, i) => sort === args[i].sort);
}

export function applied(operator: NamedOperator, args: readonly Expr[]): Application {
  let atoms = 1;
  for (const arg of args) atoms += arg.atoms;
  return { kind: "application", operator, args, sort: operator.gives, atoms };
}

/** What a term has at its root. */
export type Head = NamedOperator | Leaf;

export function headOfExpr(term: Expr): Head {
  return isLeaf(term) ? term : term.operator;
}

export function withHead(head: Head, args: readonly Expr[]): Expr {
  return "kind" in head ? head : applied(head, args);
}

export function isLeaf(term: Expr): term is Leaf {
  return term.operator === undefined;
}

export function isLiteral(term: Expr): term is Literal {
  return term.kind === "literal";
}

export function isConstant(term: Expr): term is Literal | NamedConstant {
  return term.kind === "literal" || term.kind === "named";
}

/** Whether a term is a variable that matches only literals. */
export function isLiteralVariable(term: Expr): boolean {
  return term.kind === "variable" && term.onlyLiterals;
}

export function sortsOf(terms: readonly Expr[]): Sort[] {
  return terms.map(({ sort }) => sort);
}

type OneOrMore = Expr | readonly Expr[];

/** Every subterm, parents first: `(+ a 1)`, `a` and `1`. */
export function subtermsOf(terms: OneOrMore): Expr[] {
  const found: Expr[] = [];
  visitAll(terms, (term) => found.push(term));
  return found;
}

function visitAll(terms: OneOrMore, visit: (term: Expr) => void): void {
  if ("kind" in terms) visit(terms);
  for (const inner of "kind" in terms ? terms.args : terms) visitAll(inner, visit);
}

/** The leaves from left to right, repeats included. */
export function leavesOf(terms: OneOrMore): Leaf[] {
  return subtermsOf(terms).filter(isLeaf);
}

/** The distinct variables, in order of first use. */
export function variablesIn(terms: OneOrMore): Variable[] {
  const found = new Set<Variable>();
  visitAll(terms, (term) => term.kind === "variable" && found.add(term));
  return [...found];
}

/** Sorts leaves by label, so that their order does not depend on the term that they came from. */
export function byLabel<L extends Leaf>(leaves: readonly L[]): L[] {
  return leaves.toSorted((a, b) => compareText(a.label, b.label));
}

export function literalsIn(terms: OneOrMore): Literal[] {
  return [...new Set(subtermsOf(terms).filter(isLiteral))];
}

/** The name of the root's operator, or a leaf's label. Overloads of an operator are one symbol. */
export function symbolOf(term: Expr): string {
  return isLeaf(term) ? term.label : term.operator.name;
}

export function symbolsIn(terms: OneOrMore): Set<string> {
  return new Set(subtermsOf(terms).map(symbolOf));
}

/** How many operators a term applies. */
export function applicationsOf(term: Expr): number {
  return isLeaf(term) ? 0 : term.args.reduce((count, arg) => count + applicationsOf(arg), 1);
}

/** A path to a subterm: `[1, 0]` is the first argument of the second argument. */
export type Position = readonly number[];

/** The path to each subterm, in the order of `subtermsOf`. */
export function positionsOf(term: Expr): Position[] {
  return [[], ...term.args.flatMap((arg, i) => positionsOf(arg).map((path) => [i, ...path]))];
}

export function subtermAt(term: Expr, path: Position): Expr {
  return path.reduce((inner, i) => inner.args[i], term);
}

export function replacedAt(term: Expr, [first, ...rest]: Position, part: Expr): Expr {
  if (first === undefined || isLeaf(term)) return part;
  return applied(term.operator, term.args.with(first, replacedAt(term.args[first], rest, part)));
}

/** The term with each argument changed to another of its sort. */
export function mapArguments(term: Expr, change: (arg: Expr, place: number) => Expr): Expr {
  return isLeaf(term) ? term : applied(term.operator, term.args.map(change));
}

export function mapLeaves(term: Expr, change: (leaf: Leaf) => Expr): Expr {
  return isLeaf(term) ? change(term) : mapArguments(term, (arg) => mapLeaves(arg, change));
}

export type Substitution = Map<Expr, Expr>;

export function substitutionOf(variables: readonly Expr[], terms: readonly Expr[]): Substitution {
  return new Map(variables.map((variable, i) => [variable, terms[i]]));
}

export function substitute(term: Expr, substitution: Substitution): Expr {
  return mapLeaves(term, (leaf) => substitution.get(leaf) ?? leaf);
}

export function sameExpr(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  return !isLeaf(a) && a.operator === b.operator && a.atoms === b.atoms &&
    a.args.every((arg, i) => sameExpr(arg, b.args[i]));
}

/**
 * Whether `term` is an instance of `pattern`; `bound` gains the substitution. The mark `:const` is
 * ignored, so the caller has to check that such a variable got a literal.
 */
export function match(pattern: Expr, term: Expr, bound: Substitution): boolean {
  if (pattern.kind === "variable" && pattern.isPattern) {
    return pattern.sort === term.sort && sameExpr(bound.getOrInsert(pattern, term), term);
  }
  if (isLeaf(pattern)) return pattern === term;
  return pattern.operator === term.operator &&
    pattern.args.every((arg, i) => match(arg, term.args[i], bound));
}

/** The term as plain data, with its leaves' labels. `Domain.exprOf` is the way back. */
export function labelledTerm(term: Expr): Term {
  return isLeaf(term) ? term.label : [term.operator.name, ...term.args.map(labelledTerm)];
}

/** Text that is the same exactly for the same terms. It is for keys, and not for people. */
export function showExpr(terms: OneOrMore): string {
  if (!("kind" in terms)) return `(${terms.map(showExpr).join(" ")})`;
  const head = showTerm(symbolOf(terms));
  return isLeaf(terms) ? head : `(${head} ${terms.args.map(showExpr).join(" ")})`;
}
