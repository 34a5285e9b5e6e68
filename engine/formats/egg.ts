/** egg's `rewrite!` and `rw!` macros, wherever they stand in a Rust file. */

import type { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { Reader, type Syntax } from "../terms/syntax.ts";
import { attempt, type Draft, NO_CONDITIONS } from "./draft.ts";

interface RustToken {
  text: string;
  offset: number;
  /** For a string: the length of the quotation marks before and after its contents. */
  quotes?: [number, number];
}

const TOKEN =
  /\s+|\/\/.*|\/\*|r(#*)"[^]*?"\1|"(?:[^"\\]+|\\[^])*"|'(?:[^'\\]|\\.)'|\w+|<=>|=>|[^]/y;
const MACROS = ["rewrite", "rw", "multi_rewrite"];

function* tokensOf(text: string): Generator<RustToken> {
  for (let offset = 0; offset < text.length;) {
    TOKEN.lastIndex = offset;
    const [token, hashes] = TOKEN.exec(text)!;
    if (token === "/*") {
      offset = afterComment(text, offset);
      continue;
    }
    if (hashes !== undefined) {
      yield { text: token, offset, quotes: [hashes.length + 2, hashes.length + 1] };
    } else if (token[0] === '"' && token.length > 1) yield { text: token, offset, quotes: [1, 1] };
    else if (!/^(\s|\/\/)/.test(token)) yield { text: token, offset };
    offset += token.length;
  }
}

/** Rust's block comments nest. */
function afterComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    if ((depth += mark[0] === "/*" ? 1 : -1) === 0) return marks.lastIndex;
  }
  return text.length;
}

export function* parseEgg(source: Source): Generator<Draft | InputError> {
  const tokens = [...tokensOf(source.text)];
  const end: RustToken = { text: "", offset: source.text.length };
  for (const [i, token] of tokens.entries()) {
    if (!MACROS.includes(token.text) || tokens[i + 1]?.text !== "!") continue;
    yield attempt(() => {
      if (token.text === "multi_rewrite") {
        throw source.error(token.offset, "rules with several patterns are not supported");
      }
      let at = i + 2;
      while (at < tokens.length && tokens[at].text !== ";") at++;
      const [lhs = end, arrow = end, rhs = end, next = end] = tokens.slice(at + 1, at + 5);
      const left = pattern(source, lhs);
      if (!/^<?=>$/.test(arrow.text)) throw source.error(arrow.offset, `expected "=>" or "<=>"`);
      const right = pattern(source, rhs);
      if (next.text === "if") throw source.error(next.offset, NO_CONDITIONS);
      if (!/^[)\]}]$/.test(next.text)) throw source.error(next.offset, "expected the macro to end");
      return { offset: token.offset, lhs: left, rhs: right, bidirectional: arrow.text === "<=>" };
    });
  }
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", 0: "\0" };

function pattern(source: Source, { text, offset, quotes }: RustToken): Syntax {
  if (!quotes) {
    throw source.error(offset, "expected a pattern in quotes; Rust code is not supported");
  }
  const contents = text.slice(quotes[0], -quotes[1]);
  const unescaped = text[0] === "r" ? contents : contents.replace(
    /\\(?:u\{([0-9a-f]{1,5})\}|\n\s*|(.))/gi,
    (_, code, char = "") => code ? String.fromCodePoint(parseInt(code, 16)) : ESCAPES[char] ?? char,
  );
  return Reader.embedded(source, offset + quotes[0], unescaped);
}
