/**
 * Joins and splits the conditions of rules. Domains differ in this: `int` has truth values and
 * `&&`, while in `wasm` any nonzero `i32` is true, and conditions are joined by the bitwise
 * `i32.and`.
 */

import { distinctBy } from "../support/collections.ts";
import { InputError } from "../support/errors.ts";
import type { Domain } from "./domain.ts";
import {
  applied,
  type Expr,
  isConstant,
  isLeaf,
  type Leaf,
  match,
  showExpr,
  substitute,
  substitutionOf,
  symbolOf,
  variablesIn,
} from "./expr.ts";
import { apply, type NamedOperator } from "./operator.ts";
import { product } from "./signature.ts";
import { UNSURE } from "./spec.ts";
import { parseTerms } from "./terms/syntax.ts";
import type { Term } from "./terms/term.ts";

/** The operator that is true exactly if both its arguments are. */
export function conjunctionOf(domain: Domain): string | undefined {
  return domain.once(findConjunction);
}

function findConjunction(domain: Domain): string | undefined {
  const truth = domain.truthSort;
  const values = truth?.spec.values ?? [];
  const joins = (operator: NamedOperator) =>
    operator.arity === 2 && [...operator.takes, operator.gives].every((sort) => sort === truth) &&
    product([values, values]).every((pair) =>
      pair.every((value) => truth!.truthOf(value) !== UNSURE) &&
      truth!.truthOf(apply(operator, pair)) === pair.every((value) => truth!.isTrue(value))
    );
  const found = values.length > 0 && values.length <= 16 ? domain.operators.find(joins) : undefined;
  return (domain.operator(domain.spec.conjunction ?? "", 2) ?? found)?.name;
}

/** The parts of a condition that must all hold. */
export function conjunctsOf(domain: Domain, condition: Expr | undefined): Expr[] {
  if (condition === undefined) return [];
  if (condition.args.length !== 2 || symbolOf(condition) !== conjunctionOf(domain)) {
    return [condition];
  }
  const parts = condition.args.flatMap((part) => conjunctsOf(domain, part));
  return parts.every((part) => isPredicate(domain, part)) || !isBitwise(domain)
    ? parts
    : [condition];
}

function isPredicate(domain: Domain, term: Expr): boolean {
  return !isLeaf(term) && domain.spec.predicates?.includes(term.operator.name) === true;
}

/** Whether the conjunction can be false of two true values, as a bitwise one is of 1 and 2. */
function isBitwise(domain: Domain): boolean {
  const truth = domain.truthSort!;
  const and = domain.overloads(conjunctionOf(domain)!, 2).find(({ gives }) => gives === truth)!;
  const values = truth.corners.filter((value) => truth.isTrue(value));
  return and.evaluate !== undefined &&
    product([values, values]).some((pair) => !truth.isTrue(apply(and, pair)));
}

/** One condition that holds where all of these do. */
export function conjunction(domain: Domain, conditions: readonly Expr[]): Expr | undefined {
  if (conditions.length < 2) return conditions[0];
  const and = joinerOf(domain);
  const exact = isBitwise(domain)
    ? conditions.map((part) => asPredicate(domain, part))
    : conditions;
  return exact.reduce((all, next) => domain.call(and, [all, next]));
}

function joinerOf(domain: Domain): string {
  const and = conjunctionOf(domain);
  if (and === undefined) {
    throw new InputError(`${domain.name} has no operator that joins two conditions`);
  }
  return and;
}

/** As `conjunction`, for conditions that are not typed yet. */
export function conjoin(domain: Domain, conditions: readonly Term[]): Term | undefined {
  if (conditions.length < 2) return conditions[0];
  const and = joinerOf(domain);
  const exact = conditions.map((part): Term => {
    const [resolved] = domain.resolve([], [part]);
    const predicate = isBitwise(domain) ? asPredicate(domain, resolved) : resolved;
    return predicate === resolved ? part : [symbolOf(predicate), [symbolOf(predicate), part]];
  });
  return exact.reduce((all, next) => [and, all, next]);
}

/**
 * Makes a condition safe to join bitwise, by giving it only one true value. In `wasm`, `x` becomes
 * `(i32.eqz (i32.eqz x))`, which is 0 or 1.
 */
function asPredicate(domain: Domain, condition: Expr): Expr {
  if (conjunctsOf(domain, condition).every((part) => isPredicate(domain, part))) return condition;
  const truth = domain.truthSort!;
  const not = domain.operators.find((operator) =>
    operator.arity === 1 && operator.takes[0] === truth &&
    domain.spec.predicates?.includes(operator.name) &&
    truth.corners.every((value) => truth.isTrue(apply(operator, [value])) !== truth.isTrue(value))
  );
  if (!not) throw new InputError(`${domain.name} can join only conditions that are predicates`);
  return applied(not, [applied(not, [condition])]);
}

/**
 * The constant that a condition equals wherever it holds, such as `true` for `(< a b)`. There is
 * none for a bare `x` in a domain where any nonzero number is true.
 */
export function trueConstant(domain: Domain, condition: Expr): Leaf | undefined {
  const truth = domain.truthSort!;
  const [only, ...others] = truth.spec.values?.filter((value) => truth.truthOf(value)) ?? [];
  if (only === undefined || others.length > 0) {
    if (isLeaf(condition) || !isPredicate(domain, condition)) return undefined;
    const usual = ["true", "1"].find((text) => truth.literal(text) !== undefined);
    if (usual) return domain.leaf(domain.label(usual, truth));
    const { operator } = condition;
    const results = product(operator.takes.map(({ corners }) => corners)).map((args) =>
      apply(operator, args)
    );
    return domain.literalOf(results.find((result) => truth.isTrue(result)), truth);
  }
  const named = domain.operators.find((op) =>
    op.arity === 0 && op.gives === truth && truth.isTrue(apply(op, []))
  );
  return domain.literalOf(only, truth) ?? (named && domain.leaf(domain.label(named.name, truth)));
}

/** Whether a term is a constant that counts as true. */
export function isTrueConstant(domain: Domain, term: Expr): boolean {
  return isConstant(term) && term.sort === domain.truthSort && term.sort.isTrue(term.value);
}

/**
 * Whether an operator is there only for conditions, as `nsw-add` is. The `<=` of `sql` is not, though
 * one of that domain's `facts` has it.
 */
export function isFact({ spec }: Domain, { name }: NamedOperator): boolean {
  return spec.inputOnly?.includes(name) === true &&
    spec.facts?.some((pattern) => pattern.startsWith(`(${name} `)) === true;
}

/** One of a domain's `facts`. `(nsw-add ?a ?b) for (add ?a ?b)` has a subject, and is tried only on sums. */
interface FactPattern {
  fact: Expr;
  subject?: Expr;
}

function factPatterns(domain: Domain): FactPattern[] {
  return domain.once(readFactPatterns);
}

function readFactPatterns(domain: Domain): FactPattern[] {
  return (domain.spec.facts ?? []).flatMap((text): FactPattern[] => {
    const [fact, ...rest] = parseTerms(text);
    if (rest.length === 0) return domain.resolveAll([], [fact]).map(([fact]) => ({ fact }));
    if (rest.length !== 2 || rest[0] !== "for") {
      throw new InputError(`domain ${domain.name}: "${text}" is neither FACT nor FACT for TERM`);
    }
    return domain.resolveAll([rest[1]], [fact]).map(([subject, fact]) => ({ fact, subject }));
  });
}

/** The operations that a fact is about, if any: `(add x y)` for `(nsw-add x y)`. */
export function subjectsOf(domain: Domain, term: Expr): Expr[] {
  return factPatterns(domain).flatMap(({ fact, subject }) => {
    const bound = new Map();
    return subject && match(fact, term, bound) ? [substitute(subject, bound)] : [];
  });
}

const MOST_FACTS_OF_A_KIND = 400;

/**
 * The domain's facts about some terms. A fact with a subject is matched against the `subjects`. Any
 * other has its variables filled by distinct `parts` in every well-sorted way: `(within ?e ?r)` may give
 * `(within p l)` and `(within p r)`.
 */
export function factsAbout(domain: Domain, parts: readonly Expr[], subjects = parts): Expr[] {
  const bySort = Map.groupBy(distinctBy(parts, showExpr), ({ sort }) => sort);
  return factPatterns(domain).flatMap(({ fact, subject }) => {
    if (subject) {
      return subjects.flatMap((term) => {
        const bound = new Map();
        return match(subject, term, bound) ? [substitute(fact, bound)] : [];
      });
    }
    const variables = variablesIn(fact);
    return product(variables.map(({ sort }) => bySort.get(sort) ?? [])).take(MOST_FACTS_OF_A_KIND)
      .filter((some) => new Set(some).size === some.length)
      .map((some) => substitute(fact, substitutionOf(variables, some))).toArray();
  });
}
