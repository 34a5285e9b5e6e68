/**
 * Tells faults apart. One fault shows in many terms, so a term that goes wrong is first shrunk. Then
 * its operators and literals are changed one at a time. The changes that keep it wrong in the same
 * way make its pattern, and other terms that have that pattern are the same fault.
 */

import {
  applicationsOf,
  applied,
  type Expr,
  fits,
  isLeaf,
  isLiteral,
  type Position,
  replacedAt,
  sameExpr,
  substitute,
  subtermAt,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { isTest } from "../../language/properties.ts";
import { fitsPattern, isExact, type Pattern, patternOfTerm } from "./pattern.ts";
import { differsInOneOperator, hasSameOutput, hasSpellingsOf } from "./relatives.ts";
import { alike, shrunk } from "./shrink.ts";
import { isAlike, kindOf, type Subject, type Trial } from "./subject.ts";
import { siblingsOf } from "./terms/neighbours.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

export interface Fault {
  /** Its smallest example. */
  trial: Trial;
  patterns: Pattern[];
  /** How many terms have shown it. */
  count: number;
  /** In an engine: the smallest example of each pattern after the first. */
  relatives: Trial[];
}

/** So many other comparisons have to go wrong alike before one piece of code is taken to handle them all. */
const FEWEST_COMPARISONS = 2;

export class Faults {
  readonly all: Fault[] = [];
  readonly #byRoot = new Map<string, { fault: Fault; pattern: Pattern }[]>();

  /** `isAccepted` says whether the user knows of the fault that a shrunk trial shows. */
  constructor(
    private subject: Subject,
    private vocabulary: Vocabulary,
    private isAccepted: (trial: Trial) => boolean,
  ) {}

  /** Whether a term is sure to show a fault again, or may well crash or hang. Such a term is not worth sending. */
  rulesOut(term: Expr): boolean {
    return this.#matches(term).some(({ fault: { trial }, pattern }) => {
      // In an engine, the term may have other data and spellings the next time.
      if (trial.run) return kindOf(trial) === "crashes" || kindOf(trial) === "hangs";
      return trial.failure || isExact(pattern);
    });
  }

  /** Each pattern that is somewhere in a term, with the part that has it. */
  #matches(term: Expr): { fault: Fault; pattern: Pattern; part: Expr }[] {
    if (isLeaf(term)) return [];
    const here = this.#byRoot.get(term.operator.name)?.filter(({ pattern }) =>
      fitsPattern(pattern, term)
    );
    return [
      ...term.args.flatMap((arg) => this.#matches(arg)),
      ...here?.map((match) => ({ ...match, part: term })) ?? [],
    ];
  }

  /** The fault that a bad trial shows at its root, if that is one of those found so far. */
  #faultOf(trial: Trial): Fault | undefined {
    if (trial.run) return this.#faultOfRun(trial);
    return this.#matches(trial.term).find(({ fault: { trial: example }, part }) =>
      part === trial.term && kindOf(example) === kindOf(trial) &&
      // The result says nothing if a variable of the example stands for more here, which may be rewritten too.
      (!isAsLarge(trial.term, example.term) || isSameRewrite(example, trial))
    )?.fault;
  }

  /**
   * An engine gives no rewrite to go by. An error is told by its words. Otherwise a fault is to blame if its
   * pattern is anywhere in the term, and the program has the spellings that the fault needs.
   */
  #faultOfRun(trial: Trial): Fault | undefined {
    if (kindOf(trial) === "refuses") return this.all.find((fault) => isAlike(fault.trial, trial));
    return this.#matchesOfRun(trial).find(({ fault }) => isAlike(fault.trial, trial))?.fault;
  }

  #matchesOfRun(trial: Trial): { fault: Fault; part: Expr }[] {
    const { term, run } = trial;
    return [term, run!.frame ?? []].flat().flatMap((one) => this.#matches(one)).filter((
      { fault, part },
    ) => fault.trial.term.sort === part.sort && hasSpellingsOf(fault.trial, trial));
  }

  /** An engine's fault that shows in an operand. It may cause another kind: a wrong 0 gives an error as a divisor. */
  #faultWithin(trial: Trial): Fault | undefined {
    return trial.run && this.#matchesOfRun(trial).find(({ part }) => part !== trial.term)?.fault;
  }

  /** The fault of an engine that a shrunk trial is counted with, if there is one. */
  #relativeOf(trial: Trial): Fault | undefined {
    return this.#faultWithin(trial) ??
      this.all.find(({ trial: example, patterns }) =>
        differsInOneOperator(example, patterns[0], trial) || hasSameOutput(example, trial)
      );
  }

  /** The fault that each bad trial shows, which may be a new one. */
  async *explain(trials: readonly Trial[]): AsyncGenerator<{ fault: Fault; isNew: boolean }> {
    // Most trials have a known pattern in some part. Asking about those parts at once saves shrinking each.
    const suspects = trials.map(({ term, failure, run }) =>
      failure || run ? undefined : this.#matches(term).find(({ part }) => part !== term)?.part
    );
    const answers = (await this.subject.try(suspects.filter((part) => part !== undefined)))
      .values();
    for (const [i, given] of trials.entries()) {
      const part = suspects[i] && answers.next().value;
      const before = this.all.length;
      const fault = await this.#explain(part?.counterexample ? part : given);
      fault.count++;
      yield { fault, isNew: this.all.length > before };
    }
  }

  async #explain(given: Trial): Promise<Fault> {
    const sameFailure = (term: Expr) =>
      this.#matches(term).find(({ fault }) =>
        given.failure && kindOf(fault.trial) === kindOf(given)
      )
        ?.fault;
    const known = this.#faultOf(given) ?? (given.run ? undefined : sameFailure(given.term));
    if (known) return known;
    const hasPattern = (term: Expr) => this.#matches(term).length > 0;
    const isKnown = (term: Expr) => hasPattern(term) && !hasPattern(given.term);
    const small = await shrunk(this.subject, this.vocabulary, given, isKnown);
    // If `(not p)` goes wrong in the ON of a left join, the join may be to blame.
    const [frame] = small.run?.frame ? await alike(this.subject, small, [small.run.frame]) : [];
    const trial = frame ? await shrunk(this.subject, this.vocabulary, frame, isKnown) : small;
    const reached = this.#faultOf(trial);
    if (reached) return reached;

    const variants: Trial[] = await alike(this.subject, trial, this.#crossed(trial));
    const pattern = await this.#patternAt(trial, [], variants);
    const least = await this.subject.withLeastData?.(trial) ?? trial;
    const guess = variants.values().map((variant) => this.#faultOf(variant)).find(Boolean) ??
      (least.run && this.#relativeOf(least));
    // No guess may let an engine's new fault pass as a known one.
    const isHiding = guess && least.run && this.isAccepted(guess.trial) !== this.isAccepted(least);
    const related = isHiding ? undefined : guess;
    const fault = related ?? { trial: least, patterns: [], count: 0, relatives: [] };
    if (!related) this.all.push(fault);
    else if (least.run) fault.relatives.push(least);
    fault.patterns.push(pattern);
    for (const root of "operators" in pattern ? pattern.operators : []) {
      this.#byRoot.getOrInsert(root.name, []).push({ fault, pattern });
    }
    return fault;
  }

  /** The term with an operand from another fault's example. Where both rewrites keep theirs, a rule may ask only that it be compound. */
  #crossed(trial: Trial): Expr[] {
    if (trial.run) return [];
    const keeps = ({ term, result }: Trial, i: number) =>
      !isLeaf(term.args[i]) && result !== undefined &&
      subtermsOf(result).some((part) => sameExpr(part, term.args[i]));
    const { term } = trial;
    return this.all.map((fault) => fault.trial).filter((other) =>
      other.term.operator === term.operator
    )
      .flatMap((other) =>
        other.term.args.flatMap((arg, i) =>
          keeps(trial, i) && keeps(other, i) ? [replacedAt(term, [i], arg)] : []
        )
      );
  }

  /** The pattern of a part of a shrunk term. `variants` gains the changed terms that belong to it. */
  async #patternAt(trial: Trial, path: Position, variants: Trial[]): Promise<Pattern> {
    const { term } = trial;
    const part = subtermAt(term, path);
    if (isLeaf(part)) {
      const others = isLiteral(part) ? this.vocabulary.literalsOf(part.sort) : [];
      // Equal literals may have to change together.
      const changed = others.filter((other) => other !== part).flatMap((other) => [
        replacedAt(term, path, other),
        substitute(term, new Map([[part, other]])),
      ]);
      const varies = isLiteral(part) &&
        (kindOf(trial) === "hangs" || (await this.#wrongAlike(trial, changed)).length > 0);
      return { leaf: part, varies };
    }
    const siblings = await this.#changedAt(trial, path, siblingsOf(this.vocabulary, part));
    const operatorOf = (other: Trial) => subtermAt(other.term, path).operator!;
    const comparisons = siblings.filter((other) => isTest(this.subject.domain, operatorOf(other)));
    const sameCode = siblings.filter((other) =>
      trial.failure || trial.run || carries(trial, other, part.operator, operatorOf(other)) ||
      (comparisons.includes(other) && comparisons.length >= FEWEST_COMPARISONS)
    );
    const operators = [part.operator, ...sameCode.map(operatorOf)];
    const turned = part.args.toReversed();
    const isRenaming = fitsPattern(
      patternOfTerm(term),
      replacedAt(term, path, { ...part, args: turned }),
    );
    const swapped = await this.#changedAt(
      trial,
      path,
      operators.filter((one) => turned.length === 2 && !isRenaming && fits(one, turned))
        .map((one) => applied(one, turned)),
    );
    variants.push(...sameCode, ...swapped);
    const args = await Array.fromAsync(
      part.args.keys(),
      (i) => this.#patternAt(trial, [...path, i], variants),
    );
    return { operators, args, swaps: swapped.length > 0 };
  }

  /** The term with each of the `parts` at a path, where that keeps it wrong though the part is right by itself. */
  async #changedAt(trial: Trial, path: Position, parts: Expr[]): Promise<Trial[]> {
    if (kindOf(trial) === "hangs") return [];
    const bad = path.length > 0 ? await alike(this.subject, trial, parts) : [];
    const innocent = parts.filter((part) => bad.every(({ term }) => term !== part));
    return await this.#wrongAlike(
      trial,
      innocent.map((part) => replacedAt(trial.term, path, part)),
    );
  }

  async #wrongAlike(trial: Trial, terms: Expr[]): Promise<Trial[]> {
    return (await alike(this.subject, trial, terms)).filter((other) =>
      isSameRewrite(trial, other) && !this.#faultWithin(other)
    );
  }
}

function isAsLarge(one: Expr, other: Expr): boolean {
  return applicationsOf(one) === applicationsOf(other) &&
    variablesIn(one).length === variablesIn(other).length;
}

/** Whether two results have as many operators and variables. `(ashr x 1)` and `x` come of different rules. */
function isSameRewrite({ result: one }: Trial, { result: other }: Trial): boolean {
  return one && other ? isAsLarge(one, other) : one === other;
}

/** Whether a rewrite only passes an operator on: with `to` for `from` in the term, so it is in the result. */
function carries(trial: Trial, variant: Trial, from: NamedOperator, to: NamedOperator): boolean {
  const [ours, theirs] = [subtermsOf(trial.result!), subtermsOf(variant.result!)];
  const differing = [...ours.keys()].filter((i) => ours[i].operator !== theirs[i]?.operator);
  return differing.length > 0 &&
    differing.every((i) => ours[i].operator === from && theirs[i]?.operator === to);
}
