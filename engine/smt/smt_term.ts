/** SMT-LIB terms as trees. Text is read once, where a domain gives it, and printed once, for a solver. */

import { Source } from "../support/source.ts";
import { Reader, termOf } from "../language/terms/syntax.ts";
import { mapAtoms, type Term } from "../language/terms/term.ts";

export type SmtTerm = Term;

/** Declarations and assertions. */
export type Query = readonly SmtTerm[];

export function parseSmt(text: string): SmtTerm {
  return termOf(new Reader(new Source(text), "smtlib").readOnly());
}

export function parseQuery(text: string): Query {
  return new Reader(new Source(text), "smtlib").readAll().map(termOf);
}

export function printSmt(term: SmtTerm): string {
  return typeof term === "string" ? term : `(${term.map(printSmt).join(" ")})`;
}

export function printQuery(query: Query): string {
  return query.map(printSmt).join("\n");
}

const templates = new Map<TemplateStringsArray, SmtTerm>();

/** A term that is written in SMT-LIB's own syntax, around terms or numbers: smt`(not ${formula})`. */
export function smt(texts: TemplateStringsArray, ...parts: (SmtTerm | bigint)[]): SmtTerm {
  const template = templates.getOrInsertComputed(
    texts,
    () => parseSmt(texts.reduce((text, next, i) => `${text}@${i - 1}${next}`)),
  );
  return mapAtoms(template, (atom) => {
    const part = atom.startsWith("@") ? parts[Number(atom.slice(1))] : atom;
    return typeof part === "bigint" ? String(part) : part;
  });
}

/** Whether some application in a term has one of these operators. */
export function applies(term: SmtTerm, ...operators: string[]): boolean {
  return typeof term !== "string" &&
    (operators.includes(term[0] as string) || term.some((item) => applies(item, ...operators)));
}

/** Names for terms, so that one that is used twice is written once. */
export class Bindings {
  readonly #terms: SmtTerm[] = [];

  bind(term: SmtTerm): string {
    this.#terms.push(term);
    return `t${this.#terms.length - 1}`;
  }

  /** A formula over the names so far, with a `let` for each. */
  around(formula: SmtTerm): SmtTerm {
    return this.#terms.reduceRight((body, term, i) => ["let", [[`t${i}`, term]], body], formula);
  }
}
