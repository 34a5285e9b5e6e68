/** Under the names line `0 1 = truth`, `(&& ?p 1)` is `(&& ?p true)`, while `(+ ?a 1)` stays as it is. */

import type { Domain } from "../language/domain.ts";
import { atomsOf, mapAtoms, type Term } from "../language/terms/term.ts";
import { typings } from "../language/typing.ts";
import { attempt, InputError } from "../support/errors.ts";

const TRUTH = new Map([["0", "false"], ["1", "true"]]);

/** `parts` are two sides and then conditions. Undefined if they need no change, or if none would help. */
export function withTruthLiterals(domain: Domain, parts: Term[]): Term[] | undefined {
  const typed = (terms: Term[]) =>
    attempt(() => typings(domain, terms.slice(0, 2), terms.slice(2), 1)[0]);
  if (!(typed(parts) instanceof InputError)) return undefined;
  // Each 0 and 1 becomes a variable. The first typing makes a variable a number wherever it can.
  let count = 0;
  const open = typed(
    parts.map((part) => mapAtoms(part, (atom) => TRUTH.has(atom) ? `?{${count++}}` : atom)),
  );
  if (open instanceof InputError) return undefined;
  const isTruth = new Map(
    atomsOf(open).map((atom) => domain.reading(atom))
      .map(({ name, sorts }) => [name, sorts.length === 1 && sorts[0] === domain.truthSort]),
  );
  count = 0;
  return parts.map((part) =>
    mapAtoms(
      part,
      (atom) => TRUTH.has(atom) && isTruth.get(`?{${count++}}`) ? TRUTH.get(atom)! : atom,
    )
  );
}
