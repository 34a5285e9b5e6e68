/** Finds the comments of a rule file, by the tokens of its language: what stands in a string is none. */

import { visit as visitJson } from "jsonc-parser";
import { type Dialect, Reader } from "../language/terms/syntax.ts";
import type { Source } from "../support/source.ts";
import type { InputFormat } from "./readers/detect.ts";
import { quotedParts } from "./readers/rust_syntax.ts";

/** From its opening mark to its end. */
export interface Comment {
  start: number;
  end: number;
}

const DIALECTS = { text: "rules", egglog: "egglog", herbie: "racket" } as const;

export function commentsOf(source: Source, format: InputFormat): Comment[] {
  if (format === "egg") {
    const comments = quotedParts(source.text).filter(({ name }) => name.endsWith("Comment"));
    return Array.from(comments, ({ from, to }) => ({ start: from, end: to }));
  }
  if (format !== "json") return [...betweenTokens(source, DIALECTS[format])];
  const comments: Comment[] = [];
  visitJson(source.text, {
    onComment: (start, length) => void comments.push({ start, end: start + length }),
  });
  return comments;
}

/** Racket's `#;` counts as a comment of two characters. */
function* betweenTokens(source: Source, dialect: Dialect): Generator<Comment> {
  const reader = new Reader(source, dialect);
  while (true) {
    const { consumed, token: { kind, offset } } = reader;
    const gap = source.text.slice(consumed, offset);
    for (const { index, 0: text } of gap.matchAll(/#\|[^]*\|#|[#;/][^\n]*/g)) {
      yield { start: consumed + index, end: consumed + index + text.length };
    }
    if (kind === "skip") yield { start: offset, end: offset + 2 };
    if (kind === "end") return;
    reader.take();
  }
}
