/** Finds the comments of a rule file, by the tokens of its language: what stands in a string is none. */

import { parser as rust } from "@lezer/rust";
import { visit as visitJson } from "jsonc-parser";
import { type Dialect, Reader } from "../language/terms/syntax.ts";
import type { Source } from "../support/source.ts";
import type { InputFormat } from "./readers/detect.ts";

/** From its opening mark to its end. */
export interface Comment {
  start: number;
  end: number;
}

const DIALECTS = { text: "rules", egglog: "egglog", herbie: "racket" } as const;

export function commentsOf(source: Source, format: InputFormat): Comment[] {
  const comments: Comment[] = [];
  if (format === "egg") {
    rust.parse(source.text).iterate({
      enter({ name, from, to }) {
        if (!name.endsWith("Comment")) return true;
        comments.push({ start: from, end: to });
        return false;
      },
    });
  } else if (format === "json") {
    visitJson(source.text, {
      onComment: (start, length) => void comments.push({ start, end: start + length }),
    });
  } else return [...betweenTokens(source, DIALECTS[format])];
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
