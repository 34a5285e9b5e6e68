/** Puts the definitions of a names file into a term: with `Twice(?x) = (+ ?x ?x)`, `(Twice 3)` becomes `(+ 3 3)`. */

import type { Domain } from "../../language/domain.ts";
import { headOf, type Syntax } from "../../language/terms/syntax.ts";
import { isVariable, type Term, variablesOf } from "../../language/terms/term.ts";
import type { Lookup } from "./definitions.ts";
import { LANE, type Meaning } from "./lines.ts";
import type { Literals } from "./literals.ts";

/** Where a term stands. */
export interface Placing {
  /** Gives a part the marks, such as `:const`, that its variable has in a definition. */
  marked(part: Syntax, marks: string): Syntax;
  /** Whether the term is a side of a rule, which has no guards: there `Always(?x) = true` defines a term. */
  isSide: boolean;
}

interface Rewriting extends Placing {
  domain: Domain;
  lookup: Lookup;
  literals: Literals;
}

/** Outermost first. What comes out of a definition is marked `isOwn`, and is not looked up again. */
export function rewritten(syntax: Syntax, how: Rewriting): Syntax {
  const { offset } = syntax;
  const defined = syntax.isOwn ? undefined : definitionOf(syntax, how);
  if (defined) {
    const fill = (term: Term): Syntax => {
      if (typeof term !== "string") return { offset, isOwn: true, items: term.map(fill) };
      const [name] = term.split(":");
      if (!isVariable(term)) return { offset, isOwn: true, atom: term };
      // The braces keep it apart from a rule's own `?lane`.
      if (name === LANE && !defined.bound.has(name)) {
        return { offset, isOwn: true, atom: "?{lane}" };
      }
      const part = rewritten(defined.bound.get(name)!, how);
      return name === term ? part : how.marked(part, term.slice(name.length));
    };
    return fill(defined.term);
  }
  if ("items" in syntax) {
    return { ...syntax, items: syntax.items.map((item, i) => i > 0 ? rewritten(item, how) : item) };
  }
  const literal = syntax.isOwn ? undefined : how.literals.read(syntax.atom);
  return literal ? { offset, isOwn: true, atom: literal } : syntax;
}

function definitionOf(
  syntax: Syntax,
  { domain, lookup, isSide }: Rewriting,
): { term: Term; bound: Map<string, Syntax> } | undefined {
  // `(Bit 1) = true` defines a literal. `is_cheap(?x) = true` only says that nothing is known, and
  // putting `true` for it would make `(not (is_cheap ?x))` false.
  const isLiteral = (parameters: Term[]) =>
    isSide || (variablesOf(parameters).length === 0 && parameters.some((one) => one !== "_"));
  const isTerm = (meaning: Meaning, parameters?: Term[]): meaning is Meaning =>
    "term" in meaning ||
    ("word" in meaning && meaning.word === "true" && domain.isConstant("true") &&
      parameters !== undefined && isLiteral(parameters));

  const args = "items" in syntax ? syntax.items.slice(1) : undefined;
  const found = lookup(headOf(syntax) ?? "", args, isTerm);
  return found &&
    { term: "term" in found.meaning ? found.meaning.term : "true", bound: found.bound };
}

/** A variable takes the marks. A number takes the sort among them, where literals name theirs. */
export function withMarks(domain: Domain, part: Syntax, marks: string): Syntax {
  if ("items" in part) return part;
  if (isVariable(part.atom)) return { ...part, atom: part.atom + marks };
  const typed = `${marks.split(":").at(-1)}.const ${part.atom}`;
  return domain.isConstant(typed) ? { ...part, atom: typed } : part;
}
