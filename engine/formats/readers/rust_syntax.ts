/** Rust as macros see it: trees of tokens. Lezer's grammar of Rust does the parsing. */

import { parser } from "@lezer/rust";
import { inputLimits } from "../../support/limits.ts";
import type { Source } from "../../support/source.ts";

export interface RustToken {
  /** For a group, its opening bracket. */
  text: string;
  offset: number;
  /** What a group has between its brackets. */
  inside?: RustToken[];
  /** What a string stands for, and how far into the token that starts, unless it was put together. */
  string?: { value: string; start?: number };
}

const PLAIN_TOKEN = /\d(?:\w|\.\d)*|\$?[\p{L}_][\p{L}\p{N}_]*|::|<=>|=>|&&|\|\||\S/gu;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", 0: "\0" };

/** Throws where strings or brackets do not match up, since no rule could then be trusted. */
export function tokenTrees(source: Source): RustToken[] {
  const open: RustToken[] = [{ text: "", offset: 0, inside: [] }];
  for (const token of tokensOf(source)) {
    const group = open.at(-1)!;
    if (/^[)\]}]$/.test(token.text)) {
      if (CLOSERS[group.text] !== token.text) {
        throw source.error(token.offset, `this "${token.text}" closes nothing`);
      }
      open.pop();
      continue;
    }
    group.inside!.push(token);
    if (!Object.hasOwn(CLOSERS, token.text)) continue;
    if (open.length > inputLimits.depth) {
      throw source.error(
        token.offset,
        `nested deeper than the limit of ${inputLimits.depth}; --max-depth raises it`,
      );
    }
    token.inside = [];
    open.push(token);
  }
  const last = open.at(-1)!;
  if (open.length > 1) throw source.error(last.offset, `this "${last.text}" is never closed`);
  return last.inside!;
}

function* tokensOf(source: Source): Generator<RustToken> {
  const { text } = source;
  let done = 0;
  function* plainUpTo(end: number): Generator<RustToken> {
    for (const match of text.slice(done, end).matchAll(PLAIN_TOKEN)) {
      if (match[0] === '"') {
        throw source.error(done + match.index, "cannot read the Rust around this string");
      }
      yield { text: match[0], offset: done + match.index };
    }
  }
  const cursor = parser.parse(text).cursor();
  while (cursor.next()) {
    const { name, from, to } = cursor;
    if (from < done || !/^(String|RawString|Char|LineComment|BlockComment)$/.test(name)) continue;
    yield* plainUpTo(from);
    done = to;
    if (name.endsWith("Comment")) continue;
    const token = { text: text.slice(from, to), offset: from };
    yield name === "Char" ? token : { ...token, string: contentsOf(source, token) };
  }
  yield* plainUpTo(text.length);
}

function contentsOf(source: Source, { text, offset }: RustToken): RustToken["string"] {
  const [, prefix, hashes, contents] = /^([bc]?r?)(#*)"([^]*)"\2$/.exec(text) ?? [];
  if (contents === undefined) throw source.error(offset, "this string is never closed");
  const value = prefix.endsWith("r") ? contents : contents.replace(
    /\\(?:u\{([0-9a-f]{1,5})\}|x([0-7][0-9a-f])|\n\s*|(.))/gi,
    (_, wide, byte, char = "") =>
      wide ?? byte ? String.fromCodePoint(parseInt(wide ?? byte, 16)) : ESCAPES[char] ?? char,
  );
  return { value, start: prefix.length + hashes.length + 1 };
}

/** Rust text for some tokens. */
export function showTokens(tokens: readonly RustToken[]): string {
  return tokens.map(({ text, inside }, i) => {
    const before = tokens[i - 1]?.text ?? "";
    const space = before === "," || (/\w$/.test(before) && /^\w/.test(text)) ? " " : "";
    return space + (inside ? `${text}${showTokens(inside)}${CLOSERS[text]}` : text);
  }).join("");
}

/** The runs of tokens between separators. An empty last one is left out. */
export function splitAt(tokens: readonly RustToken[], separator: string): RustToken[][] {
  const runs: RustToken[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) runs.push([]);
    else runs.at(-1)!.push(token);
  }
  return runs.at(-1)!.length > 0 ? runs : runs.slice(0, -1);
}

export function flat(tokens: readonly RustToken[]): RustToken[] {
  return tokens.flatMap((token) => [token, ...flat(token.inside ?? [])]);
}
