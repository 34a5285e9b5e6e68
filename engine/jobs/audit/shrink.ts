/** Makes the smallest term that goes wrong as a given one did, by asking the optimizer again. */

import {
  applied,
  type Expr,
  fits,
  isLeaf,
  isLiteral,
  leavesOf,
  mapArguments,
  type Position,
  positionsOf,
  replacedAt,
  sameExpr,
  showExpr,
  subtermAt,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import type { Sort } from "../../language/sort.ts";
import { distinctBy, lowest, sortedBy } from "../../support/collections.ts";
import { alike, isAlike, kindOf, type Subject, type Trial } from "./subject.ts";
import { rangedVariablesIn } from "./terms/ranges.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

/** So many smaller terms are tried at once. */
const AT_ONCE = 24;

/** `isOldFault` says whether a term shows a fault that was found before, which shrinking must not slip into. */
export async function shrunk(
  subject: Subject,
  vocabulary: Vocabulary,
  trial: Trial,
  isOldFault: (term: Expr) => boolean,
): Promise<Trial> {
  const { term } = trial;
  const paths = positionsOf(term).filter((path) =>
    path.length > 0 && !isLeaf(subtermAt(term, path))
  );
  const parts = await subject.try(paths.map((path) => subtermAt(term, path)), trial);
  let better = parts.filter((part) => isAlike(trial, part));
  // Each try of a term that hangs takes seconds, so only its parts are tried.
  if (better.length === 0 && kindOf(trial) !== "hangs") {
    // What the optimizer makes of a part may be what its faulty rule really met.
    const met = parts.flatMap(({ result }, i) =>
      result ? [replacedAt(term, paths[i], result)] : []
    );
    const forms = [
      ...met,
      ...simplerForms(vocabulary, trial, paths).filter((one) =>
        !(relinks(term, one) && isOldFault(one))
      ),
    ];
    const wanted = forms.filter((one) => sizeOf(one) < sizeOf(term) && vocabulary.allows(one));
    const untried = sortedBy(distinctBy(wanted, showExpr), sizeOf);
    while (better.length === 0 && untried.length > 0) {
      better = await alike(subject, trial, untried.splice(0, AT_ONCE));
    }
  }
  // A smaller program may fail only with other data. A term that is tried alone gets many sets of data.
  for (
    const form of trial.run && kindOf(trial) !== "hangs"
      ? withoutOneOperator(vocabulary, term, paths)
      : []
  ) {
    if (better.length === 0) better = await alike(subject, trial, [form]);
  }
  const best = lowest(better, (other) => sizeOf(other.term));
  return best ? await shrunk(subject, vocabulary, best, isOldFault) : trial;
}

/**
 * Whether a smaller term uses one of its variables in more or fewer operators than before. It is then
 * another term, and may go wrong by another fault: `(or p (and q (not p)))`, from `(or (and p q) (and q (not p)))`.
 */
function relinks(term: Expr, smaller: Expr): boolean {
  const uses = (whole: Expr, variable: Expr) =>
    subtermsOf(whole).filter(({ args }) => args.includes(variable)).length;
  return variablesIn(smaller).some((variable) =>
    uses(term, variable) > 0 && uses(term, variable) !== uses(smaller, variable)
  );
}

/** From `(distinct (filter p r))`: `(distinct r)`. */
function withoutOneOperator(vocabulary: Vocabulary, term: Expr, paths: Position[]): Expr[] {
  return paths.flatMap((path) => {
    const { sort, args } = subtermAt(term, path);
    return args.filter((arg) => arg.sort === sort).map((arg) => replacedAt(term, path, arg));
  }).filter((form) => vocabulary.allows(form));
}

/** Fewer atoms first; then the more general term, with fewer literals and ranges, and more variables. */
function sizeOf(term: Expr): number {
  const special = leavesOf(term).filter(isLiteral).length + rangedVariablesIn(term).length;
  return term.atoms + special / 100 - variablesIn(term).length / 10_000;
}

/** The term with one of the parts at `paths` cut down, with a narrower operator, or with more general leaves. */
function simplerForms(vocabulary: Vocabulary, { term, run }: Trial, paths: Position[]): Expr[] {
  const unused = (sort: Sort) => vocabulary.unusedIn(term, sort).slice(0, 1);
  const cut = paths.flatMap((path) => {
    const { sort, args } = subtermAt(term, path);
    const others = [...unused(sort), ...args, ...variablesIn(term), ...vocabulary.literalsOf(sort)];
    return others.filter((other) => other.sort === sort).map((other) =>
      replacedAt(term, path, other)
    );
  });
  // A rule may have met a part of an operator, as one comparison is of a "between".
  // In an engine, an operand with a wrong value shows under any operator, so `(= p q)` may become `(not q)`.
  const narrower = term.args.length < (run ? 2 : 3) ? [] : term.args.flatMap((_, i) => {
    const args = term.args.toSpliced(i, 1);
    return vocabulary.operators.filter((other) => fits(other, args))
      .map((other) => applied(other, args));
  });
  const everywhere = distinctBy(subtermsOf(term.args), showExpr).flatMap((part) =>
    unused(part.sort).map((variable) => replacedEverywhere(term, part, variable))
  );
  const inOnePlace = positionsOf(term).filter((path) => isLeaf(subtermAt(term, path)))
    .flatMap((path) =>
      unused(subtermAt(term, path).sort).map((one) => replacedAt(term, path, one))
    );
  return [...cut, ...narrower, ...everywhere, ...inOnePlace];
}

function replacedEverywhere(term: Expr, part: Expr, other: Expr): Expr {
  if (sameExpr(term, part)) return other;
  return mapArguments(term, (arg) => replacedEverywhere(arg, part, other));
}
