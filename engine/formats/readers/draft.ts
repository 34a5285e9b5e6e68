/** What every rule format is parsed into, before its terms are checked against a domain. */

import type { Syntax } from "../../language/terms/syntax.ts";
import { attempt, InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";

/** What must hold for a rule to fire. */
export type Guard = Test | { all: Guard[] } | { any: Guard[] } | { not: Guard };

export type Test =
  | { holds: Syntax }
  | { equal: [Syntax, Syntax] }
  /** A function of the user's, whose meaning they have to give. */
  | { call: string; args: Syntax[]; offset: number; rust?: string };

export interface Draft {
  offset: number;
  name?: string;
  lhs: Syntax;
  rhs: Syntax;
  guards?: Guard[];
  /** Variables with their marks, as in `?x:const` and `?x:i32`. */
  marks?: string[];
  /** The variables that can only be 64-bit integers, whatever the domain's values are. */
  integers?: string[];
  bidirectional?: boolean;
  /** Set if it is no rewrite, but says that the guards imply its left side; or if it has a right side, that the two are equal. */
  isImplication?: boolean;
  /** As its author wrote it, if the sides are not that. */
  written?: string;
  /** More syntax in which to look for an operator that is set aside, such as the facts of an egglog rule. */
  parts?: Syntax[];
  /** Slips that do no harm, such as an extra ")". */
  warnings?: InputError[];
}

/** A rule of which no draft could be made. It can still be accepted by a comment, or set aside. */
export interface Unread {
  /** Where the rule starts. The error may point further in. */
  offset: number;
  /** Whatever of it could be parsed. */
  parts: Syntax[];
  error: InputError;
}

/** The error for a rule whose meaning we do not know. The rule is named and counted, and gets no verdict. */
export class NotJudged extends InputError {}

export function notJudged(source: Source, offset: number, reason: string): NotJudged {
  return new NotJudged(`not judged: ${reason}`, source.place(offset));
}

export function unread(
  source: Source,
  offset: number,
  reason: string,
  parts: Syntax[] = [],
): Unread {
  return { offset, parts, error: notJudged(source, offset, reason) };
}

/** What a reader yields. A bare error is of text that is no rule at all. */
export type Found = Draft | Unread | InputError;

export function isDraft(found: Found): found is Draft {
  return "lhs" in found;
}

/** The draft that `read` makes of the rule at `offset`, or else why it makes none. */
export function attemptRule(offset: number, parts: Syntax[], read: () => Draft): Draft | Unread {
  const draft = attempt(read);
  return draft instanceof InputError ? { offset, parts, error: draft } : { ...draft, parts };
}
