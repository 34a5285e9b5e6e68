/**
 * Terms, patterns and rules as written, with no meaning yet. Text goes in through `syntax.ts`,
 * and comes out through `showTerm`.
 *
 * A term is an s-expression: `(+ ?a 0)` is `["+", "?a", "0"]`. Each string in it is an atom, so that
 * term has three. An atom that starts with `?` is a pattern variable. `rule.ts` pairs two
 * patterns, and gives rules that differ only in their variables' names one key.
 */

export type Term = string | readonly Term[];

export type Metric = "atoms" | "lists" | "depth";

/** The paper's measures of a term: `(+ a b)` has 3 atoms, 1 list and depth 2. */
export const Metric = { Atoms: "atoms", Lists: "lists", Depth: "depth" } as const;

export function measure(metric: Metric, term: Term): number {
  if (typeof term === "string") return metric === "lists" ? 0 : 1;
  let size = 0;
  for (const item of term) {
    size = metric === "depth"
      ? Math.max(size, measure(metric, item))
      : size + measure(metric, item);
  }
  return metric === "atoms" ? size : size + 1;
}

const NEEDS_QUOTES = /^$|^#|^\/\/|=>|[\s\p{C}()[\]";⇝↭−]/u;
/** A literal that names its sort is written as a list, `(i32.const 1)`, and is one atom. */
export const TYPED_LITERAL = /^([a-z]\d+)\.const ([\w.:+-]+)$/;
const shownAtoms = new Map<string, string>();

function showAtom(atom: string): string {
  let text = shownAtoms.get(atom);
  if (text === undefined) {
    if (shownAtoms.size > 10_000) shownAtoms.clear();
    text = TYPED_LITERAL.test(atom)
      ? `(${atom})`
      : NEEDS_QUOTES.test(atom)
      ? JSON.stringify(atom)
      : atom;
    shownAtoms.set(atom, text);
  }
  return text;
}

/** The text of a term. An atom that would not read back as one is put in double quotes. */
export function showTerm(term: Term): string {
  if (typeof term === "string") return showAtom(term);
  let text = "(";
  for (let i = 0; i < term.length; i++) text += i > 0 ? " " + showTerm(term[i]) : showTerm(term[i]);
  return text + ")";
}

export function isVariable(term: Term): term is `?${string}` {
  return typeof term === "string" && term[0] === "?";
}

/** What follows the name of a variable that matches only literals, as in `?c:const`. */
export const CONST = ":const";

/** What follows the name of a variable that matches anything but a literal. */
export const NONCONST = ":nonconst";

/** Whether an atom is marked `:const`. Its sort may follow, as in `?c:const:Int`. */
export function isConstVariable(atom: string): boolean {
  return atom.endsWith(CONST) || atom.includes(`${CONST}:`);
}

export function withoutConst(name: string): string {
  return name.endsWith(CONST) ? name.slice(0, -CONST.length) : name;
}

/** Every atom from left to right, operators and repeats included. */
export function atomsOf(term: Term, atoms: string[] = []): string[] {
  if (typeof term === "string") atoms.push(term);
  else for (const item of term) atomsOf(item, atoms);
  return atoms;
}

/** The pattern variables in order of first use. */
export function variablesOf(term: Term): string[] {
  return [...new Set(atomsOf(term).filter(isVariable))];
}

/** The term and every list or atom inside it. */
export function subterms(term: Term): Term[] {
  return typeof term === "string" ? [term] : [term, ...term.flatMap(subterms)];
}

export function argumentsOf(term: Term): readonly Term[] {
  return typeof term === "string" ? [] : term.slice(1);
}

/**
 * The term and its arguments at any depth, parents first. For `(+ a 1)`, `subterms` also lists `+`,
 * and this does not.
 */
export function operandsWithin(term: Term): Term[] {
  return [term, ...argumentsOf(term).flatMap(operandsWithin)];
}

export function mapAtoms(term: Term, replace: (atom: string) => Term): Term {
  return typeof term === "string" ? replace(term) : term.map((item) => mapAtoms(item, replace));
}

export function sameTerm(a: Term, b: Term): boolean {
  if (typeof a === "string" || typeof b === "string") return a === b;
  return a.length === b.length && a.every((item, i) => sameTerm(item, b[i]));
}

/** Whether `term` is an instance of `pattern`; `bindings` gains the substitution. */
export function matches(pattern: Term, term: Term, bindings = new Map<string, Term>()): boolean {
  if (isVariable(pattern)) {
    if (!bindings.has(pattern)) bindings.set(pattern, term);
    return sameTerm(bindings.get(pattern)!, term);
  }
  if (typeof pattern === "string" || typeof term === "string") return pattern === term;
  return pattern.length === term.length &&
    pattern.every((item, i) => matches(item, term[i], bindings));
}

/** `a`, `b`, … `z`, `v26`, … */
export function variableName(index: number): string {
  return index < 26 ? String.fromCharCode(97 + index) : `v${index}`;
}
