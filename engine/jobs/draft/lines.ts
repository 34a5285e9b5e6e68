/** The lines of a draft, and their text. */

import { sameTerm, showTerm, type Term } from "../../language/terms/term.ts";

export interface DraftLine {
  /** A name, or a call such as `(Add ?a ?b)`. */
  pattern: Term;
  /** A term of the domain, or a word such as `const`. Without one, the line is only a suggestion. */
  meaning?: Term;
  /** Where the meaning comes from, and any choice that was made. */
  why: string;
  /** Whether it is about a guard or a table, and so is no other name for an operator. */
  isCondition?: boolean;
  /** Whether to leave the line out if no rule needs it. */
  isOptional?: boolean;
  /** The other side of a choice. */
  otherwise?: { meaning: Term; why: string };
}

export function suggestion(pattern: Term, why = "nothing says what it means"): DraftLine {
  return { pattern, why };
}

/** `(Add ?a ?b) = (+ ?a ?b)` is written `Add = +` if `isSole` says that no other line has that name. */
export function showLine(
  { pattern, meaning, why, otherwise, isCondition }: DraftLine,
  isSole: boolean,
): string[] {
  const comment = why.replace(/\s+/g, " ");
  if (meaning === undefined) return [`# ${showTerm(pattern)} = ?  # ${comment}`];
  if (meaning === "truth") return [`${pattern} = truth  # ${comment}`];
  const isRename = isSole && !isCondition && typeof pattern !== "string" &&
    typeof meaning !== "string" &&
    sameTerm(pattern.slice(1), meaning.slice(1));
  const [left, right] = isRename ? [pattern[0], meaning[0]] : [pattern, meaning];
  return [
    ...sameTerm(pattern, meaning) ? [] : [`${showTerm(left)} = ${showTerm(right)}  # ${comment}`],
    ...otherwise
      ? [`# ${showTerm(pattern)} = ${showTerm(otherwise.meaning)}  # ${otherwise.why}`]
      : [],
  ];
}
