/**
 * Tells faults apart. One fault shows in many terms, so a term that goes wrong is first shrunk, by asking
 * the optimizer again. Then its operators and literals are changed one at a time. The changes that keep it
 * wrong make its pattern, and other terms that have that pattern are the same fault.
 */

import {
  applied,
  type Expr,
  fits,
  isLeaf,
  isLiteral,
  type Leaf,
  literalsIn,
  type Position,
  positionsOf,
  replacedAt,
  sameExpr,
  substitute,
  type Substitution,
  subtermAt,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import type { Sort } from "../../language/sort.ts";
import { showTerm } from "../../language/terms/term.ts";
import { lowest } from "../../support/collections.ts";
import type { Probes } from "./probes.ts";
import type { Subject, Trial } from "./subject.ts";

/** A term in which an operator may be one of several. */
type Pattern =
  | { operators: NamedOperator[]; args: Pattern[]; swaps: boolean }
  /** A variable matches any term. A literal matches itself, or if it `varies` any literal. */
  | { leaf: Leaf; varies: boolean };

export interface Fault {
  /** Its smallest example. */
  trial: Trial;
  patterns: Pattern[];
  /** How many terms have shown it. */
  count: number;
}

const isBad = ({ counterexample, failure }: Trial): boolean => Boolean(counterexample ?? failure);

/** Each try of a term that hangs takes seconds, so such a fault is only roughly outlined. */
const isSlow = ({ failure }: Trial): boolean => failure?.includes("within") === true;

/** A crash is never the same fault as a hang, or as an answer that cannot be read. */
const kindOf = (trial: Trial): string =>
  !trial.failure
    ? "wrong"
    : isSlow(trial)
    ? "hang"
    : trial.failure.startsWith("its answer")
    ? "answer"
    : "crash";

export class Faults {
  readonly all: Fault[] = [];

  constructor(private subject: Subject, private probes: Probes) {}

  /** The known fault of that kind whose pattern is somewhere in a term. */
  find(term: Expr, isFailure: boolean): Fault | undefined {
    const parts = subtermsOf(term);
    return this.all.find(({ trial, patterns }) =>
      Boolean(trial.failure) === isFailure &&
      patterns.some((pattern) => parts.some((part) => fitsPattern(pattern, part, new Map())))
    );
  }

  /** The fault that a bad trial shows, which may be a new one. Its count is for the caller to raise. */
  async explain(given: Trial): Promise<Fault> {
    const isFailure = Boolean(given.failure);
    const trial = this.find(given.term, isFailure) ? given : await this.#shrunk(given);
    const known = this.find(trial.term, isFailure);
    if (known) return known;
    const { pattern, relatives } = await this.#patternOf(trial);
    relatives.push(...(await this.#alike(trial, this.#crossed(trial))).map(({ term }) => term));
    const related = relatives.values().map((term) => this.find(term, isFailure)).find(Boolean);
    related?.patterns.push(pattern);
    return related ?? this.all[this.all.push({ trial, patterns: [pattern], count: 0 }) - 1];
  }

  /** The term with an argument from another fault's example. Where both rewrites keep theirs, a rule may ask only that it be compound. */
  #crossed(trial: Trial): Expr[] {
    const keeps = ({ term, result }: Trial, i: number) =>
      !isLeaf(term.args[i]) && result !== undefined &&
      subtermsOf(result).some((part) => sameExpr(part, term.args[i]));
    const { term } = trial;
    return this.all.filter((fault) => fault.trial.term.operator === term.operator).flatMap((
      fault,
    ) =>
      fault.trial.term.args.flatMap((arg, i) =>
        keeps(trial, i) && keeps(fault.trial, i) ? [replacedAt(term, [i], arg)] : []
      )
    );
  }

  /** Those of the terms that go wrong as a trial did. */
  async #alike(trial: Trial, terms: Expr[]): Promise<Trial[]> {
    return (await this.subject.try(terms)).filter((other) =>
      isBad(other) && kindOf(other) === kindOf(trial)
    );
  }

  async #shrunk(trial: Trial): Promise<Trial> {
    const { term } = trial;
    const paths = positionsOf(term).filter((path) =>
      path.length > 0 && !isLeaf(subtermAt(term, path))
    );
    const parts = paths.map((path) => subtermAt(term, path));
    const simpler = isSlow(trial) ? [] : await this.#simplerForms(trial, paths, parts);
    const best = lowest(
      await this.#alike(trial, [...parts, ...simpler]),
      (other) => other.term.atoms + literalsIn(other.term).length / 100,
    );
    return best ? await this.#shrunk(best) : trial;
  }

  /** The term with one of its `parts` replaced, with a narrower operator, or with a variable for a literal. */
  async #simplerForms({ term, failure }: Trial, paths: Position[], parts: Expr[]): Promise<Expr[]> {
    // What the optimizer makes of a part may be what its faulty rule really met.
    const results = await this.subject.try(parts);
    // A cut that unlinks two uses of a variable makes another term, which may go wrong by another fault.
    const unlinks = (other: Expr) =>
      variablesIn(other).some((variable) => usesOf(other, variable) < usesOf(term, variable));
    const replaced = paths.flatMap((path, i) => {
      const { sort, args } = parts[i];
      const put = (others: readonly (Expr | undefined)[]) =>
        others.flatMap((other) => other?.sort === sort ? [replacedAt(term, path, other)] : []);
      return [
        ...put([this.#unused(term, sort)]),
        ...put(args).filter((other) => !unlinks(other) || !this.find(other, Boolean(failure))),
        ...put([results[i].result, ...this.probes.literalsOf(sort)]),
      ];
    });
    // A rule may have met a part of an operator, as one comparison is of a "between".
    const narrower = term.args.length < 3 ? [] : term.args.flatMap((_, i) => {
      const args = term.args.toSpliced(i, 1);
      return this.probes.operators.filter((other) => fits(other, args)).map((other) =>
        applied(other, args)
      );
    });
    const literals = literalsIn(term).flatMap((literal) => {
      const variable = this.#unused(term, literal.sort);
      return variable ? [substitute(term, new Map([[literal, variable]]))] : [];
    });
    return [...[...replaced, ...narrower].filter(({ atoms }) => atoms < term.atoms), ...literals];
  }

  #unused(term: Expr, sort: Sort): Variable | undefined {
    return this.probes.variablesOf(sort).find((variable) => !variablesIn(term).includes(variable));
  }

  /** Its `relatives` are the changed terms that go wrong too. */
  async #patternOf(trial: Trial): Promise<{ pattern: Pattern; relatives: Expr[] }> {
    const { term } = trial;
    const relatives: Expr[] = [];
    /** Those among some changes of a part that keep the whole wrong, though they are right by themselves. */
    const keeping = async (path: Position, changes: Expr[]): Promise<Expr[]> => {
      if (isSlow(trial)) return [];
      const alone = path.length > 0
        ? await this.#alike(trial, changes.filter((part) => !isLeaf(part)))
        : [];
      const wholes = changes.filter((part) => alone.every((other) => other.term !== part)).map((
        part,
      ) => replacedAt(term, path, part));
      const wrong = (await this.#alike(trial, wholes)).map((other) => other.term);
      relatives.push(...wrong);
      return wrong.map((whole) => subtermAt(whole, path));
    };
    const patternAt = async (path: Position): Promise<Pattern> => {
      const part = subtermAt(term, path);
      if (isLeaf(part)) {
        const others = isLiteral(part)
          ? this.probes.literalsOf(part.sort).filter((other) => other !== part)
          : [];
        // Equal literals may have to change together.
        const together = isSlow(trial) ? [] : await this.#alike(
          trial,
          others.map((other) => substitute(term, new Map([[part, other]]))),
        );
        return {
          leaf: part,
          varies: isSlow(trial) || together.length > 0 || (await keeping(path, others)).length > 0,
        };
      }
      const { operator, args } = part;
      const siblings = this.subject.domain.operators.filter((other) =>
        other !== operator && other.gives === operator.gives && fits(other, args)
      );
      const operators = [
        operator,
        ...(await keeping(path, siblings.map((other) => applied(other, args)))).map((own) =>
          own.operator!
        ),
      ];
      const swapped = operators.filter((own) => args.length === 2 && fits(own, args.toReversed()))
        .map((own) => applied(own, args.toReversed()));
      const swaps = (await keeping(path, swapped)).length > 0;
      return {
        operators,
        swaps,
        args: await Array.fromAsync(args.keys(), (i) => patternAt([...path, i])),
      };
    };
    return { pattern: await patternAt([]), relatives };
  }
}

function usesOf(term: Expr, variable: Variable): number {
  return subtermsOf(term).filter((part) => part === variable).length;
}

function fitsPattern(pattern: Pattern, term: Expr, bound: Substitution): boolean {
  if ("leaf" in pattern) {
    const { leaf, varies } = pattern;
    if (leaf.kind !== "variable") {
      return varies ? isLiteral(term) && term.sort === leaf.sort : term === leaf;
    }
    return term.sort === leaf.sort && sameExpr(bound.getOrInsert(leaf, term), term);
  }
  if (!term.operator || !pattern.operators.includes(term.operator)) return false;
  return [term.args, ...pattern.swaps ? [term.args.toReversed()] : []].some((args) => {
    const own = new Map(bound);
    if (!pattern.args.every((arg, i) => fitsPattern(arg, args[i], own))) return false;
    for (const [variable, value] of own) bound.set(variable, value);
    return true;
  });
}

/** Such as `(slt|sgt (add ?x ?c1:const) 0)`. */
export function showPattern(whole: Pattern): string {
  let literals = 0;
  const show = (pattern: Pattern): string => {
    if (!("leaf" in pattern)) {
      return `(${pattern.operators.map(({ name }) => name).join("|")} ${
        pattern.args.map(show).join(" ")
      })`;
    }
    return pattern.leaf.kind === "variable"
      ? `?${pattern.leaf.name}`
      : pattern.varies
      ? `?c${++literals}:const`
      : showTerm(pattern.leaf.name);
  };
  return show(whole);
}
