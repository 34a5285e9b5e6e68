/**
 * Makes a pattern of a shrunk term, by changing its operators and literals one at a time. If
 * `(slt (add x 3) 5)` goes wrong in the same way with `sgt` and with other literals, its pattern is
 * `(slt|sgt (add ?x ?c1:const) ?c2:const)`.
 */

import {
  applicationsOf,
  applied,
  type Expr,
  fits,
  isLeaf,
  isLiteral,
  type Leaf,
  type Position,
  replacedAt,
  substitute,
  subtermAt,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { isTest } from "../../language/properties.ts";
import { fitsPattern, type Pattern, patternOfTerm } from "./pattern.ts";
import { alike, kindOf, type Subject, type Trial } from "./subject.ts";
import { siblingsOf } from "./terms/neighbours.ts";
import { isAtEndOfRange } from "./terms/ranges.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

/** So many other comparisons have to go wrong alike before one piece of code is taken to handle them all. */
const FEWEST_COMPARISONS = 2;

/**
 * Gives the pattern, and the `variants`: the trials with other operators that belong to it.
 * `hasOtherCause` says whether a changed term goes wrong because of another fault.
 */
export async function findPattern(
  subject: Subject,
  vocabulary: Vocabulary,
  trial: Trial,
  hasOtherCause: (variant: Trial) => boolean = () => false,
): Promise<{ pattern: Pattern; variants: Trial[] }> {
  const { term } = trial;
  const variants: Trial[] = [];
  // Each try of a term that hangs takes seconds, so none is changed.
  const hangs = kindOf(trial) === "hangs";
  return { pattern: await patternAt([]), variants };

  async function patternAt(path: Position): Promise<Pattern> {
    const part = subtermAt(term, path);
    if (isLeaf(part)) return { leaf: part, varies: isLiteral(part) && await mayVary(part, path) };
    const operatorOf = (other: Trial) => subtermAt(other.term, path).operator!;
    const siblings = await stillWrongWith(siblingsOf(vocabulary, part), path);
    const comparisons = siblings.filter((other) => isTest(subject.domain, operatorOf(other)));
    const sameCode = siblings.filter((other) =>
      trial.failure || passesOn(trial, other, part.operator, operatorOf(other)) ||
      (comparisons.includes(other) && comparisons.length >= FEWEST_COMPARISONS)
    );
    const operators = [part.operator, ...sameCode.map(operatorOf)];
    const turned = part.args.toReversed();
    const isRenaming = fitsPattern(
      patternOfTerm(term),
      replacedAt(term, path, { ...part, args: turned }),
    );
    const swapped = await stillWrongWith(
      operators.filter((one) => turned.length === 2 && !isRenaming && fits(one, turned))
        .map((one) => applied(one, turned)),
      path,
    );
    variants.push(...sameCode, ...swapped);
    const args = await Array.fromAsync(part.args.keys(), (i) => patternAt([...path, i]));
    return { operators, args, swaps: swapped.length > 0 };
  }

  async function mayVary(literal: Leaf, path: Position): Promise<boolean> {
    // A rule that is off by one at the end of a range goes wrong at other literals only with other ranges.
    if (hangs || isAtEndOfRange(term, literal)) return true;
    const others = vocabulary.literalsOf(literal.sort).filter((other) => other !== literal);
    // Equal literals may have to change together.
    const changed = others.flatMap((other) => [
      replacedAt(term, path, other),
      substitute(term, new Map([[literal, other]])),
    ]);
    return (await wrongAlike(changed)).length > 0;
  }

  /** The term with each of the `parts` at a path, where that keeps it wrong though the part is right by itself. */
  async function stillWrongWith(parts: Expr[], path: Position): Promise<Trial[]> {
    if (hangs) return [];
    const bad = path.length > 0 ? await alike(subject, trial, parts) : [];
    const innocent = parts.filter((part) => bad.every((other) => other.term !== part));
    return await wrongAlike(innocent.map((part) => replacedAt(term, path, part)));
  }

  async function wrongAlike(terms: Expr[]): Promise<Trial[]> {
    const trials = await alike(subject, trial, terms);
    return trials.filter((other) => isSameRewrite(trial, other) && !hasOtherCause(other));
  }
}

/** Whether two terms have as many operators and variables. */
export function isAsLarge(one: Expr, other: Expr): boolean {
  return applicationsOf(one) === applicationsOf(other) &&
    variablesIn(one).length === variablesIn(other).length;
}

/** Whether one rule could have given both results. `(ashr x 1)` and `x` come of different rules. */
export function isSameRewrite({ result: one }: Trial, { result: other }: Trial): boolean {
  return one && other ? isAsLarge(one, other) : one === other;
}

/**
 * Whether a rewrite only passes an operator on: with `to` for `from` in the term, so it is in the
 * result. That always holds in an engine, whose result is the term.
 */
function passesOn(trial: Trial, variant: Trial, from: NamedOperator, to: NamedOperator): boolean {
  const [ours, theirs] = [subtermsOf(trial.result!), subtermsOf(variant.result!)];
  const differing = [...ours.keys()].filter((i) => ours[i].operator !== theirs[i]?.operator);
  return differing.length > 0 &&
    differing.every((i) => ours[i].operator === from && theirs[i]?.operator === to);
}
