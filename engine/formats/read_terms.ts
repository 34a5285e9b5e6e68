/** Checks parsed s-expressions against a domain, and points at what does not belong. */

import type { Domain } from "../language/domain.ts";
import type { Source } from "../support/source.ts";
import { Reader, type Syntax, termOf } from "../terms/syntax.ts";
import { isVariable, showTerm, type Term } from "../terms/term.ts";

export interface TermContext {
  source: Source;
  domain: Domain;
  /** What a name that the domain does not know means: `a`, `?a`, or a mistake. */
  names: "symbol" | "variable" | "error";
  /** The domain's name for an operator or constant of the input. */
  rename?(name: string, arity: number): string;
}

const NAME = /^[\p{L}_][\p{L}\p{N}_'′.-]*$/u;

export function checkTerm(syntax: Syntax, context: TermContext): Term {
  const { source, domain, names, rename = (name) => name } = context;
  const resolve = (name: string, arity: number) => domain.unalias(rename(name, arity), arity);
  if ("atom" in syntax) {
    if (syntax.atom === "?") throw source.error(syntax.offset, `a variable needs a name after "?"`);
    if (isVariable(syntax.atom)) return syntax.atom;
    const atom = resolve(syntax.atom, 0);
    if (domain.isConstant(atom)) return atom;
    if (domain.hasOperator(atom)) throw source.error(syntax.offset, domain.misuse(atom, 0));
    if (NAME.test(atom) && names !== "error") return names === "variable" ? `?${atom}` : atom;
    const hint = NAME.test(atom) ? `; a variable is written ?${atom}` : "";
    throw source.error(syntax.offset, `${showTerm(atom)} is no constant of ${domain.name}${hint}`);
  }
  // Szalinski writes (Scale v s) as (Affine Scale v s).
  const [first, ...rest] = syntax.items;
  const isAffine = first && "atom" in first && first.atom === "Affine" &&
    !domain.hasOperator("Affine");
  const [head, ...args] = isAffine ? rest : syntax.items;
  if (!head || !("atom" in head)) {
    throw source.error(head?.offset ?? syntax.offset, "a list must start with an operator");
  }
  const name = resolve(head.atom, args.length);
  // Herbie and others write a constant as a call: (PI).
  if (args.length === 0 && domain.isConstant(name)) return name;
  if (!domain.operator(name, args.length)) {
    throw source.error(head.offset, domain.misuse(name, args.length));
  }
  return [name, ...args.map((arg) => checkTerm(arg, context))];
}

/** Every term of a source; with a domain, each is checked. */
export function readTerms(source: Source, domain?: Domain): Term[] {
  return new Reader(source).readAll().map((syntax) =>
    domain ? checkTerm(syntax, { source, domain, names: "symbol" }) : termOf(syntax)
  );
}

/** The one term of a source. */
export function readTerm(source: Source, domain: Domain): Term {
  return checkTerm(new Reader(source).readOnly(), { source, domain, names: "symbol" });
}
