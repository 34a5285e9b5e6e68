/** Just enough of Rust to find rules in: tokens, brackets and strings. */

export interface RustToken {
  text: string;
  offset: number;
  /** For a string: the length of the quotation marks before and after its contents. */
  quotes?: [number, number];
}

const TOKEN =
  /\s+|\/\/.*|\/\*|r(#*)"[^]*?"\1|"[^"\\]*(?:\\[^][^"\\]*)*"|'(?:[^'\\]|\\.)'|-?\d[\w.]*|\$?\w+|::|<=>|=>|[^]/y;

export function* rustTokens(text: string): Generator<RustToken> {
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

/** For each opening bracket, the index of the token that closes it, or the number of tokens. */
export function closers(tokens: readonly RustToken[]): Map<number, number> {
  const [found, open] = [new Map<number, number>(), [] as number[]];
  for (const [i, { text }] of tokens.entries()) {
    if (/^[([{]$/.test(text)) found.set(open[open.push(i) - 1], tokens.length);
    else if (/^[)\]}]$/.test(text) && open.length > 0) found.set(open.pop()!, i);
  }
  return found;
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", 0: "\0" };

/** The text that a string token stands for. */
export function stringOf({ text, quotes }: RustToken): string {
  const contents = text.slice(quotes![0], -quotes![1]);
  return text[0] === "r" ? contents : contents.replace(
    /\\(?:u\{([0-9a-f]{1,5})\}|\n\s*|(.))/gi,
    (_, code, char = "") => code ? String.fromCodePoint(parseInt(code, 16)) : ESCAPES[char] ?? char,
  );
}
