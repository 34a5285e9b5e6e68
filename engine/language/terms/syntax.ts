/** Reads s-expressions, keeping each part's offset for error messages. */

import { inputLimits } from "../../support/limits.ts";
import { Source } from "../../support/source.ts";
import { type Term, TYPED_LITERAL } from "./term.ts";

/** `isOwn` marks a part that is in the domain's names already, such as the right side of a names line. */
export type Syntax = { offset: number; isOwn?: true } & ({ atom: string } | { items: Syntax[] });

export interface Token {
  kind: "open" | "close" | "arrow" | "atom" | "skip" | "stray" | "end";
  text: string;
  offset: number;
}

/** Pasted text brings no-break and zero-width spaces with it. */
const BLANK = String.raw`\s\x85\u200b-\u200f\u2060`;
/** egglog and Racket take a zero-width space for part of a name. */
const WHITE_SPACE = String.raw`\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;
/** A regular expression's `.` would stop at U+2028, where no comment ends. */
const REST_OF_LINE = String.raw`[^\n]*`;
const STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"`;

const ARROW = "<==?>|==?>|⇝|↭";
const SKIPPED = new RegExp(String.raw`[${BLANK}]+|#\|[^]*?\|#|(?:;|//|#)${REST_OF_LINE}`, "y");
const TOKEN = new RegExp(
  String.raw`([([])|([)\]])|(${ARROW})|("(?:[^"\\\n]|\\.){0,4096}")|` +
    String.raw`((?:(?!${ARROW})[^${BLANK}()[\]";]){1,65536})|[^]`,
  "y",
);

/** Racket has no arrows, escapes with a backslash or bars, and starts much besides comments with `#`. */
const RACKET_SKIPPED = new RegExp(
  String.raw`[${WHITE_SPACE}\ufeff]+|#lang +[\w/+-]+|(?:;|#![ /])${REST_OF_LINE}`,
  "y",
);
const HERE_STRING = String.raw`#<<(?<end>[^\n]*)(?:\n[^\n]*)*?\n\k<end>(?=\n|$)`;
const RACKET_TOKEN = new RegExp(
  String.raw`([([{])|([)\]}])|()()(${STRING}|${HERE_STRING}|` +
    String.raw`(?:\\[^]|\|[^|]*\||[^${WHITE_SPACE}\ufeff()[\]{}";|]){1,65536})|[^]`,
  "y",
);

/** SMT-LIB quotes names between bars, and a string keeps its quotation marks. */
const SMTLIB_SKIPPED = new RegExp(`[${BLANK}]+|;${REST_OF_LINE}`, "y");
const SMTLIB_TOKEN = new RegExp(
  String
    .raw`(\()|(\))|()()("(?:[^"]|""){0,65536}"|\|[^|]{0,65536}\||[^${BLANK}()"|;]{1,65536})|[^]`,
  "y",
);

/** egglog's strings keep their quotation marks, and only `;` starts a comment. */
const EGGLOG_SKIPPED = new RegExp(`[${WHITE_SPACE}]+|;${REST_OF_LINE}`, "y");
const EGGLOG_TOKEN = new RegExp(
  String.raw`(\()|(\))|()()(${STRING}|[^${WHITE_SPACE}()";][^${WHITE_SPACE}();]{0,65536})|[^]`,
  "y",
);

/** egg's patterns have no comments. */
const EGG_SKIPPED = new RegExp(String.raw`[${BLANK}]+`, "y");
const EGG_TOKEN = new RegExp(
  String.raw`(\()|(\))|()("(?:[^"\\\n]|\\.){0,4096}")|([^${BLANK}()"]{1,65536})|[^]`,
  "y",
);

export type Dialect = keyof typeof DIALECTS;

const DIALECTS = {
  egglog: [EGGLOG_SKIPPED, EGGLOG_TOKEN],
  egg: [EGG_SKIPPED, EGG_TOKEN],
  rules: [SKIPPED, TOKEN],
  racket: [RACKET_SKIPPED, RACKET_TOKEN],
  smtlib: [SMTLIB_SKIPPED, SMTLIB_TOKEN],
};

/** A cursor over the tokens of a source. */
export class Reader {
  #token!: Token;
  #next = 0;
  /** Where the last token taken ends. */
  consumed = 0;

  /** In Racket, `#;` comments out the next form instead of the line. */
  constructor(readonly source: Source, private dialect: Dialect = "rules") {
    this.seek(0);
  }

  /** Reads the one term in `text`, a string that stands at `offset` of `outer`. */
  static embedded(outer: Source, offset: number, text: string, dialect?: Dialect): Syntax {
    const inner = new Source(text);
    inner.error = (at, reason) => outer.error(offset + at, reason);
    const shift = (syntax: Syntax): Syntax =>
      "atom" in syntax
        ? { offset: offset + syntax.offset, atom: syntax.atom }
        : { offset: offset + syntax.offset, items: syntax.items.map(shift) };
    return shift(new Reader(inner, dialect).readOnly());
  }

  get token(): Token {
    return this.#token;
  }

  seek(offset: number): void {
    this.#next = offset;
    this.#token = this.#scan();
  }

  take(): Token {
    const token = this.#token;
    this.consumed = this.#next;
    this.#token = this.#scan();
    return token;
  }

  #scan(): Token {
    const { text } = this.source;
    const [skipped, token] = DIALECTS[this.dialect];
    while (this.#next < text.length) {
      if (this.dialect === "racket" && text.startsWith("#;", this.#next)) {
        this.#next += 2;
        return { kind: "skip", text: "#;", offset: this.#next - 2 };
      }
      if (this.dialect === "racket" && text.startsWith("#|", this.#next)) {
        this.#next = endOfBlockComment(this.source, this.#next);
        continue;
      }
      skipped.lastIndex = this.#next;
      if (!skipped.test(text)) break;
      this.#next = skipped.lastIndex;
    }
    const offset = Math.min(this.#next, text.length);
    if (offset === text.length) return { kind: "end", text: "", offset };
    token.lastIndex = offset;
    const [all, open, close, arrow, quoted, atom] = token.exec(text)!;
    this.#next = token.lastIndex;
    if (atom && this.dialect === "racket") {
      return { kind: "atom", text: atom.replace(/\\([^])|\|([^|]*)\|/g, "$1$2"), offset };
    }
    if (atom && this.dialect !== "rules") return { kind: "atom", text: atom, offset };
    if (atom) return { kind: "atom", text: atom.replaceAll("−", "-"), offset };
    if (quoted) return unquote(quoted, offset);
    return { kind: open ? "open" : close ? "close" : arrow ? "arrow" : "stray", text: all, offset };
  }

  /** Passes over forms that `#;` comments out. */
  skipComments(depth = 0): void {
    let pending = 0;
    for (; this.token.kind === "skip"; this.take()) pending++;
    for (; pending > 0; pending--) this.read(depth + 1);
    if (this.#token.kind === "skip") this.skipComments(depth + 1);
  }

  read(depth = 0): Syntax {
    if (depth > inputLimits.depth) {
      const reason = `nested deeper than the limit of ${inputLimits.depth}; --max-depth raises it`;
      throw this.source.error(this.token.offset, reason);
    }
    this.skipComments(depth);
    const { kind, text, offset } = this.take();
    if (kind === "atom") return { offset, atom: text };
    if (kind === "stray") {
      throw this.source.error(offset, "this quotation is not closed or not valid");
    }
    if (kind !== "open") {
      const found = kind === "end" ? "the end" : `"${text}"`;
      throw this.source.error(offset, `expected a term, but found ${found}`);
    }
    const items: Syntax[] = [];
    for (this.skipComments(depth); this.token.kind !== "close"; this.skipComments(depth)) {
      if (this.token.kind === "end" || this.token.kind === "arrow") {
        throw this.source.error(offset, `this "${text}" is never closed`);
      }
      items.push(this.read(depth + 1));
    }
    this.take();
    if (items.length === 0 && this.dialect === "rules") {
      throw this.source.error(offset, "an empty list is not a term");
    }
    const literal = this.dialect === "rules" && items.length === 2 &&
      items.every((item) => "atom" in item) && items.map(headOf).join(" ");
    return literal && TYPED_LITERAL.test(literal) ? { offset, atom: literal } : { offset, items };
  }

  /** Reads one term, and insists that nothing follows. */
  readOnly(): Syntax {
    const syntax = this.read();
    if (this.token.kind === "end") return syntax;
    throw this.source.error(
      this.token.offset,
      `expected one term, but "${this.token.text}" follows`,
    );
  }

  readAll(): Syntax[] {
    const forms: Syntax[] = [];
    for (this.skipComments(); this.token.kind !== "end"; this.skipComments()) {
      forms.push(this.read());
    }
    return forms;
  }
}

/** Racket's block comments nest: `#| a #| b |# c |#` is one. */
function endOfBlockComment(source: Source, start: number): number {
  const marks = /#\||\|#/g;
  marks.lastIndex = start;
  let depth = 0;
  for (const { 0: mark, index } of source.text.matchAll(marks)) {
    depth += mark === "#|" ? 1 : -1;
    if (depth === 0) return index + mark.length;
  }
  throw source.error(start, "this comment is never closed");
}

function unquote(quoted: string, offset: number): Token {
  try {
    return { kind: "atom", text: JSON.parse(quoted), offset };
  } catch {
    return { kind: "stray", text: quoted, offset };
  }
}

/** The atom that a form is, or that it starts with. */
export function headOf(syntax: Syntax | undefined): string | undefined {
  const first = syntax && "items" in syntax ? syntax.items[0] : syntax;
  return first && "atom" in first ? first.atom : undefined;
}

/** The items of a list; an atom has none. */
export function itemsOf(syntax: Syntax | undefined): Syntax[] {
  return syntax && "items" in syntax ? syntax.items : [];
}

/** The syntax of a term that stands nowhere but at `offset`. */
export function syntaxOf(term: Term, offset: number): Syntax {
  return typeof term === "string"
    ? { offset, atom: term }
    : { offset, items: term.map((item) => syntaxOf(item, offset)) };
}

export function termOf(syntax: Syntax): Term {
  return "atom" in syntax ? syntax.atom : syntax.items.map(termOf);
}

/** Reads one s-expression, of no particular domain. */
export function parseTerm(text: string): Term {
  return termOf(new Reader(new Source(text)).readOnly());
}

/** Reads any number of s-expressions. */
export function parseTerms(text: string): Term[] {
  return new Reader(new Source(text)).readAll().map(termOf);
}

/** Text is parsed, and a list is taken as it is. */
export function asTerm(term: Term): Term {
  return typeof term === "string" ? parseTerm(term) : term;
}
