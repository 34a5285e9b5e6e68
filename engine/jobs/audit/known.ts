/**
 * The faults that a user knows of, and accepts. Each is a term, a rule or the pattern from a report.
 * It accepts a wrong rewrite, unless it is wrapped as in `(crashes (sqrt -1))`.
 */

import type { Names } from "../../formats/names.ts";
import { readTerm, readTermEntries } from "../../formats/read_terms.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  isLeaf,
  isLiteralVariable,
  substitute,
  type Substitution,
  substitutionOf,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import { mapAtoms, showTerm, type Term } from "../../language/terms/term.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import type { Fault } from "./faults.ts";
import { alternativesOf, fitsPattern, type Pattern } from "./pattern.ts";
import { FAILURES, type FaultKind } from "./subject.ts";
import { hasRange, withRangeInName } from "./terms/ranges.ts";

export interface KnownFault {
  kind: FaultKind;
  term: Expr;
}

/** The entries of a file, each without alternatives and in the domain's names. */
export function readKnown(source: Source, domain: Domain, names?: Names): Term[] {
  const entries = readTermEntries(source).filter(({ term }) => term !== "pattern:");
  return entries.flatMap(({ term: entry, line }) => {
    const [kind, pattern] = unwrapped(entry);
    return alternativesOf(domain, mapAtoms(pattern, withRangeInName)).map((one) => {
      const term = attempt(() => readTerm(new Source(showTerm(one)), domain, names));
      if (term instanceof InputError) {
        throw source.error(line > 1 ? source.lineEnd(line - 1) + 1 : 0, term.reason);
      }
      return kind === "wrong" ? term : [kind, term];
    });
  });
}

export function knownFaults(domain: Domain, entries: readonly Term[]): KnownFault[] {
  const source = new Source(entries.map((entry) => showTerm(asTerm(entry))).join("\n"), "known");
  return readKnown(source, domain).map(unwrapped).flatMap(([kind, pattern]) =>
    domain.resolveAll([pattern]).map(([term]) => ({ kind, term }))
  );
}

function unwrapped(entry: Term): [FaultKind, Term] {
  const kind = typeof entry !== "string" && entry.length === 2 &&
    FAILURES.find((one) => one === entry[0]);
  return kind ? [kind, entry[1]] : ["wrong", entry];
}

/** The entry as a term that can be sent, unless it has a variable for literals. */
export function exampleOf(domain: Domain, { term }: KnownFault): Expr | undefined {
  const variables = variablesIn(term);
  if (variables.some(isLiteralVariable) || isLeaf(term)) return undefined;
  const plain = variables.map(({ name, sort }) => domain.variable(name.replace(/^\?/, ""), sort));
  return substitute(term, substitutionOf(variables, plain));
}

/**
 * Whether the fault that an entry's term shows is the entry's own. Shrinking may cut the term down
 * to a part, but if `(/ x x)` is known and every `(/ x y)` is now wrong, that is a new fault. So is
 * one that no longer needs the entry's range.
 */
export function isNoWiderThan({ trial, patterns }: Fault, { term }: KnownFault): boolean {
  const isRenaming = (pattern: Pattern, part: Expr) => {
    const bound: Substitution = new Map();
    return fitsPattern(pattern, part, bound) && variablesIn(part).length === bound.size &&
      bound.values().every(({ kind }) => kind === "variable");
  };
  return hasRange(term) === hasRange(trial.term) &&
    subtermsOf(term).some((part) => patterns.some((pattern) => isRenaming(pattern, part)));
}
