/** Rust as macros see it: trees of tokens. Lezer's grammar of Rust tells strings and comments from the rest. */

import { parser } from "@lezer/rust";
import { inputLimits } from "../../support/limits.ts";
import type { Source } from "../../support/source.ts";

export interface RustToken {
  /** For a group, its opening bracket. */
  text: string;
  offset: number;
  /** What a group has between its brackets. */
  inside?: RustToken[];
  /** What a string stands for, and the offset at which that is written, unless it was put together. */
  string?: { value: string; start?: number };
  /** Which call of a macro wrote this token. Two calls' variables differ, even if spelled alike. */
  expansion?: number;
  /** The kind of fragment, such as `expr`, as which a macro has taken this token. */
  fragment?: string;
  /** Whether a call of a macro under `#[cfg]` wrote this token. */
  isConditional?: boolean;
  /** For the name in a call of a macro that is not expanded: that name, with `use … as` undone. */
  macro?: string;
  /** For the same: whether its path or its `use` leads to egg. Undefined if the file names none. */
  isFromEgg?: boolean;
  /** For the name of one of the file's own macros: why the call is not expanded. */
  fault?: string;
  /** Whether it is the list of rules in one of Enumo's own exports. */
  isOwnTable?: boolean;
}

export type Tokens = readonly RustToken[];

const PLAIN_TOKEN =
  /\d(?:\w|\.\d)*|(?:r#|[$'])?[\p{L}_][\p{L}\p{M}\p{N}_]*|::|[-=]>|&&|\|\||\.\.[.=]?|(?:<<|>>|[-+*/%^&|<>=!])=|<<|>>|\S/gu;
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
      yield { text: match[0].replace(/^r#/, ""), offset: done + match.index };
    }
  }
  for (const { name, from, to } of quotedParts(text)) {
    yield* plainUpTo(from);
    done = to;
    if (name.endsWith("Comment")) continue;
    const token = { text: text.slice(from, to), offset: from };
    yield name === "Char" ? token : { ...token, string: contentsOf(source, token) };
  }
  yield* plainUpTo(text.length);
}

/** The strings, characters and comments of some Rust, in order. */
export function* quotedParts(text: string): Generator<{ name: string; from: number; to: number }> {
  let done = 0;
  for (const cursor = parser.parse(text).cursor(); cursor.next();) {
    const { name, from, to } = cursor;
    if (from < done || !/^(String|RawString|Char|LineComment|BlockComment)$/.test(name)) continue;
    done = to;
    yield { name, from, to };
  }
}

function contentsOf(source: Source, { text, offset }: RustToken): RustToken["string"] {
  const [, prefix, hashes, contents] = /^([bc]?r?)(#*)"([^]*)"\2$/.exec(text) ?? [];
  if (contents === undefined) throw source.error(offset, "this string is never closed");
  const value = prefix.endsWith("r") ? contents : contents.replace(
    /\\(?:u\{([\da-fA-F][\da-fA-F_]*)\}|x([\da-fA-F]{2})|\r?\n[ \t\r\n]*|(.))/g,
    (_, wide?: string, byte?: string, char = "") => {
      const digits = (wide ?? byte)?.replaceAll("_", "");
      if (digits === undefined) return ESCAPES[char] ?? char;
      const code = parseInt(digits, 16);
      if (code > 0x10ffff) throw source.error(offset, `\\u{${wide}} is no character`);
      return String.fromCodePoint(code);
    },
  );
  return { value, start: offset + prefix.length + hashes.length + 1 };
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
export function splitAt<T extends RustToken>(tokens: readonly T[], separator: string): T[][] {
  const runs: T[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) runs.push([]);
    else runs.at(-1)!.push(token);
  }
  return runs.at(-1)!.length > 0 ? runs : runs.slice(0, -1);
}

export function flat(tokens: readonly RustToken[]): RustToken[] {
  return tokens.flatMap((token) => [token, ...flat(token.inside ?? [])]);
}

/** These tokens, and the contents of each group among them, however deep. */
export function levelsOf(tokens: readonly RustToken[]): (readonly RustToken[])[] {
  return [tokens, ...flat(tokens).flatMap(({ inside }) => inside ? [inside] : [])];
}

/** Each function that has a body, however deep. */
export function functionsIn(
  tokens: readonly RustToken[],
): { name: string; parameters: RustToken[][]; body: RustToken[] }[] {
  return levelsOf(tokens).flatMap((level) =>
    level.flatMap(({ text }, i) => {
      const body = text === "fn" && level[indexOf(level, i, "{", ";")]?.inside;
      if (!body) return [];
      const parameters = splitAt(level[indexOf(level, i, "(")]?.inside ?? [], ",");
      return [{ name: level[i + 1].text, parameters, body }];
    })
  );
}

/** Whether a token is an identifier or a keyword. */
export function isWord(token: RustToken | undefined): boolean {
  return token !== undefined && /^\$?[\p{L}_][^"']*$/u.test(token.text);
}

/** The identifiers and keywords among some tokens, however deep. */
export function wordsOf(tokens: Tokens): RustToken[] {
  return flat(tokens).filter(isWord);
}

/** The index of the first of some marks from `start` on, or else the end. */
export function indexOf(tokens: readonly RustToken[], start: number, ...marks: string[]): number {
  let at = start;
  while (at < tokens.length && !marks.includes(tokens[at].text)) at++;
  return at;
}

/** The index after the `<…>` that opens at `start`; `start` itself if none does. */
export function afterAngles(tokens: readonly RustToken[], start: number): number {
  let depth = 0;
  for (let at = start; at < tokens.length && tokens[at].text !== ";"; at++) {
    const { text } = tokens[at];
    if (/^<<?$/.test(text)) depth += text.length;
    else if (at === start) break;
    else if (/^>>?$/.test(text)) depth -= text.length;
    if (depth <= 0) return at + 1;
  }
  return start;
}

/** Whether `name!(…)` starts at `at`. `if !(…)` is none. */
export function isMacroCall(tokens: readonly RustToken[], at: number): boolean {
  return tokens[at + 1]?.text === "!" && tokens[at + 2]?.inside !== undefined &&
    isWord(tokens[at]) && !/^(if|while|match|return|break|in|mut)$/.test(tokens[at].text);
}

/** Macros that only report or test. They may hold patterns and values, but make nothing of them. */
export const MESSAGE_MACRO =
  /^(e?print(ln)?|write(ln)?|panic|(debug_)?assert\w*|test_fn\w*|matches|trace|debug|info|warn|error)$/;

/** Whether the group at `at` has the arguments of such a macro. */
export function isMessage(tokens: readonly RustToken[], at: number): boolean {
  return tokens[at - 1]?.text === "!" && MESSAGE_MACRO.test(tokens[at - 2]?.text);
}

/** The words in the attributes of the item whose keyword is at `at`: `cfg` and `test`, for `#[cfg(test)] pub fn`. */
export function attributesOf(tokens: readonly RustToken[], at: number): string[] {
  const words = tokens[at].isConditional ? ["cfg"] : [];
  for (let i = at - 1; i >= 0; i--) {
    const { text, inside, string } = tokens[i];
    const before = tokens[i - 1]?.text;
    if (text === "[" && before === "#") words.push(...flat(inside!).map(({ text }) => text));
    else if (
      !/^(#|pub|const|async|unsafe|extern)$/.test(text) && !(text === "(" && before === "pub") &&
      !(string && before === "extern")
    ) break;
  }
  return words;
}

export interface Import {
  /** `*` for a glob. */
  name: string;
  path: string[];
}

/** What the tokens after `use` import: `a::{b as c, d::*}` gives `c` for `a::b`, and `*` for `a::d`. */
export function importsOf(tree: readonly RustToken[], prefix: string[] = []): Import[] {
  const [written = [], [alias] = []] = splitAt(tree, "as");
  const path = [...prefix, ...written.filter(isWord).map(({ text }) => text)];
  const last = written.at(-1);
  if (last?.inside) return splitAt(last.inside, ",").flatMap((branch) => importsOf(branch, path));
  if (last?.text === "self") path.pop();
  const name = last?.text === "*" ? "*" : alias?.text ?? path.at(-1);
  return name ? [{ name, path }] : [];
}
