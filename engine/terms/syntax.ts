/** Reads s-expressions, keeping each part's offset for error messages. */

import { inputLimits } from "../support/limits.ts";
import { Source } from "../support/source.ts";
import type { Term } from "./term.ts";

export type Syntax = { offset: number; atom: string } | { offset: number; items: Syntax[] };

export interface Token {
  kind: "open" | "close" | "arrow" | "atom" | "skip" | "stray" | "end";
  text: string;
  offset: number;
}

const BLANK = String.raw`\s\u200b-\u200f\u2060`;
const ARROW = "<==?>|==?>|⇝|↭";
const SKIPPED = new RegExp(String.raw`[${BLANK}]+|#\|[^]*?\|#|(?:;|//|#).*`, "y");
const TOKEN = new RegExp(
  String.raw`([([])|([)\]])|(${ARROW})|("(?:[^"\\\n]|\\.){0,4096}")|` +
    String.raw`((?:(?!${ARROW})[^${BLANK}()[\]";]){1,65536})|[^]`,
  "y",
);

/** Racket has no arrows, escapes with a backslash, and starts much besides comments with `#`. */
const RACKET_SKIPPED = new RegExp(String.raw`[${BLANK}]+|#\|[^]*?\|#|(?:;|#lang).*`, "y");
const RACKET_TOKEN = new RegExp(
  String.raw`([([{])|([)\]}])|()("(?:[^"\\]|\\[^]){0,4096}")|` +
    String.raw`((?:\\[^]|[^${BLANK}()[\]{}";]){1,65536})|[^]`,
  "y",
);

/** A cursor over the tokens of a source. */
export class Reader {
  #token!: Token;
  #next = 0;
  /** Where the last token taken ends. */
  consumed = 0;

  /** With `racket`, `#;` comments out the next form instead of the line. */
  constructor(readonly source: Source, private racket = false) {
    this.seek(0);
  }

  /** Reads the one term in `text`, a string that stands at `offset` of `outer`. */
  static embedded(outer: Source, offset: number, text: string): Syntax {
    const inner = new Source(text);
    inner.error = (at, reason) => outer.error(offset + at, reason);
    const shift = (syntax: Syntax): Syntax =>
      "atom" in syntax
        ? { offset: offset + syntax.offset, atom: syntax.atom }
        : { offset: offset + syntax.offset, items: syntax.items.map(shift) };
    return shift(new Reader(inner).readOnly());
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
    const [skipped, token] = this.racket ? [RACKET_SKIPPED, RACKET_TOKEN] : [SKIPPED, TOKEN];
    while (this.#next < text.length) {
      if (this.racket && text.startsWith("#;", this.#next)) {
        return { kind: "skip", text: "#;", offset: (this.#next += 2) - 2 };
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
    if (atom && this.racket) return { kind: "atom", text: atom.replace(/\\([^])/g, "$1"), offset };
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
    if (kind === "stray" && this.racket) return { offset, atom: text };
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
    if (items.length === 0 && !this.racket) {
      throw this.source.error(offset, "an empty list is not a term");
    }
    return { offset, items };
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

function unquote(quoted: string, offset: number): Token {
  try {
    return { kind: "atom", text: JSON.parse(quoted), offset };
  } catch {
    return { kind: "stray", text: quoted, offset };
  }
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
