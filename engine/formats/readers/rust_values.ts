/** Follows strings through Rust: `let`, `format!`, `parse`, and the arguments of a function. */

import { flat, type RustToken, showTokens, splitAt } from "./rust_syntax.ts";

/** What each name in scope stands for. */
export type Values = ReadonlyMap<string, RustToken[]>;

/** Methods that hand a string on as it is, or only parse it. */
const PASSING = /^(parse|unwrap|expect|into|clone|to_string|to_owned|as_str|as_ref)$/;
const PARSERS =
  /^((egg::)?(Pattern|Var|PatternAst)(::<.*>)?::(from_str|from)|String::from|Symbol::from)$/;

const LONGEST_STRING = 100_000;

/** The string that an expression comes to, as a token. */
export function stringOf(tokens: readonly RustToken[]): RustToken | undefined {
  const own = bare(tokens);
  return own.length === 1 && own[0].string ? own[0] : undefined;
}

/** An expression without what only borrows, parses, unwraps or groups it. */
export function bare(given: readonly RustToken[]): RustToken[] {
  const tokens = given.filter(({ text }, i) =>
    text !== "&" || given.slice(0, i).some((other) => other.text !== "&")
  );
  const last = tokens.at(-1);
  if (last?.text === "?") return bare(tokens.slice(0, -1));
  if (
    tokens.length === 1 && /^[({]$/.test(last!.text) &&
    !last!.inside!.some(({ text }) => text === ";" || text === ",")
  ) return bare(last!.inside!);
  const dot = tokens.findLastIndex(({ text }) => text === ".");
  if (
    last?.text === "(" && dot > 0 && PASSING.test(tokens[dot + 1].text) &&
    /^(::<.*>)?$/.test(showTokens(tokens.slice(dot + 2, -1)))
  ) return bare(tokens.slice(0, dot));
  return last?.text === "(" && PARSERS.test(showTokens(tokens.slice(0, -1)))
    ? bare(last.inside!)
    : tokens;
}

/** The tokens, with each name that is known to be a string, and each `format!` of such, replaced by that. */
export function withStrings(tokens: readonly RustToken[], outer: Values = new Map()): RustToken[] {
  const values = new Map(outer);
  const out: RustToken[] = [];
  /** Copies the tokens that bind names, which then stand for nothing known. */
  const bind = (from: number, isEnd: (token: RustToken) => boolean): number => {
    const end = tokens.findIndex((token, i) => i > from && isEnd(token));
    const binding = tokens.slice(from, end < 0 ? from + 1 : end);
    for (const { text } of flat(binding)) values.delete(text);
    out.push(...binding);
    return from + binding.length;
  };
  for (let i = 0; i < tokens.length;) {
    const [token, next, third] = tokens.slice(i, i + 3);
    const before = tokens[i - 1]?.text ?? "";
    if (/^(let|const|static)$/.test(token.text) && before !== "'") {
      const [equals, end] = ["=", ";"].map((mark) =>
        tokens.findIndex(({ text }, at) => at > i && text === mark)
      );
      const value = equals > 0 && end > equals
        ? stringOf(withStrings(tokens.slice(equals + 1, end), values))
        : undefined;
      const isPlain = next?.text !== "mut" && /^[:=]$/.test(third?.text ?? "");
      i = bind(i, ({ text }) => text === "=" || text === ";");
      if (!value || !isPlain) continue;
      values.set(next.text, [value]);
      out.push(tokens[equals], value);
      i = end;
    } else if (token.text === "for") i = bind(i, ({ text }) => text === "in" || text === "{");
    else if (token.text === "fn") i = bind(i, ({ text }) => text === "{" || text === ";");
    else if (token.text === "|" && /^(|,|=|move)$/.test(before)) {
      i = bind(i, ({ text }) => text === "|");
    } else {
      const made = next?.text === "!" && third?.inside
        ? formatted(token, withStrings(third.inside, values), values)
        : undefined;
      const isName = !/^(\.|::)$/.test(before) && !/^(\(|::|!|:)$/.test(next?.text ?? "");
      out.push(
        ...made ? [made] : isName && values.get(token.text) ||
          [token.inside ? { ...token, inside: withStrings(token.inside, values) } : token],
      );
      i += made ? 3 : 1;
    }
  }
  return out;
}

/** The result of `format!` or `concat!`. It stands where its first argument does. */
function formatted(macro: RustToken, args: RustToken[], values: Values): RustToken | undefined {
  if (macro.text !== "format" && macro.text !== "concat") return undefined;
  const textOf = (tokens: readonly RustToken[] = []) =>
    stringOf(tokens)?.string?.value ?? /^-?\d+$/.exec(showTokens(tokens))?.[0];
  const parts = splitAt(args, ",");
  const named = new Map([
    ...values,
    ...parts.filter((part) => part[1]?.text === "=").map((part) =>
      [part[0].text, part.slice(2)] as const
    ),
  ]);
  let used = 0;
  const pieces = macro.text === "concat"
    ? parts.map(textOf)
    : textOf(parts[0])?.split(/(\{\{|\}\}|\{[^{}]*\})/).map((piece, i) => {
      if (i % 2 === 0 || piece === "{{" || piece === "}}") return i % 2 === 0 ? piece : piece[0];
      const name = piece.slice(1, -1);
      return textOf(
        name === ""
          ? parts[++used]
          : /^\d+$/.test(name)
          ? parts[Number(name) + 1]
          : named.get(name),
      );
    });
  if (!pieces || pieces.includes(undefined) || pieces.join("").length > LONGEST_STRING) {
    return undefined;
  }
  return {
    text: JSON.stringify(pieces.join("")),
    offset: parts[0][0].offset,
    string: { value: pieces.join("") },
  };
}

export interface RustFunction {
  /** Without `self`. */
  parameters: string[];
  takesString: boolean;
  body: RustToken;
}

/** Each function by its name, unless two have it. */
export function functionsIn(tokens: RustToken[]): Map<string, RustFunction> {
  const found = [tokens, ...flat(tokens).flatMap(({ inside }) => inside ? [inside] : [])].flatMap((
    own,
  ) =>
    own.flatMap(({ text }, i): [string, RustFunction][] => {
      const rest = text === "fn" ? own.slice(i + 2) : [];
      const end = rest.findIndex(({ text }) => text === "{" || text === ";");
      const list = rest.slice(0, end).find(({ text, inside }) =>
        text === "(" && inside!.some((token) => token.text === ":")
      );
      if (!list || rest[end]?.text !== "{") return [];
      const parameters = splitAt(list.inside!, ",").flatMap((part) =>
        part[part.findIndex(({ text }) => text === ":") - 1]?.text ?? []
      );
      return [[own[i + 1].text, {
        parameters,
        takesString: /\b(str|String)\b/.test(showTokens(list.inside!)),
        body: rest[end],
      }]];
    })
  );
  return new Map(
    [...Map.groupBy(found, ([name]) => name).values()].filter(({ length }) => length === 1).flat(),
  );
}
