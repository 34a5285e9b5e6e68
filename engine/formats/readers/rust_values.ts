/** The Rust expressions whose values are known: strings, integers, `format!` and `concat!` of those, and their parses. */

import { type RustToken, showTokens, splitAt } from "./rust_syntax.ts";

/** Methods that hand a string on as it is, or only parse it. */
const PASSING = /^(parse|unwrap|expect|into|clone|to_string|to_owned|as_str|as_ref)(::<.*>)?$/;
const PARSERS =
  /^(egg::)?((Pattern|Var|PatternAst)(::<.*>)?::(from_str|from)|String::from|Symbol::from)$/;

const LONGEST_STRING = 100_000;

/** The string that an expression comes to, as a token. */
export function stringOf<T extends RustToken>(tokens: readonly T[]): T | undefined {
  const own = bare(tokens);
  return own.length === 1 && own[0].string ? own[0] : undefined;
}

/** The number that an expression comes to: `-(1_000i64)` is `-1000`. */
export function numberOf(tokens: readonly RustToken[]): string | undefined {
  const own = bare(tokens);
  const isNegative = own.length === 2 && own[0].text === "-";
  const digits = /^(\d[\d_]*(?:\.\d+)?)(?:[iuf]\d+|[iu]size)?$/
    .exec(showTokens(isNegative ? bare(own.slice(1)) : own))?.[1];
  return digits &&
    (isNegative ? "-" : "") + digits.replace(/_|\.0+$/g, "").replace(/^0+(?=\d)/, "");
}

/** The items of `[…]` or `vec![…]`. */
export function listOf<T extends RustToken>(tokens: readonly T[]): T[][] | undefined {
  const own = bare(tokens);
  const isList = own.length === 1
    ? own[0].text === "["
    : own.length === 3 && own[0].macro === "vec";
  return isList ? splitAt(own.at(-1)!.inside as T[], ",") : undefined;
}

/** Whether a token is a string that has a pattern variable, as `"(+ ?a 0)"` has. */
export function hasVariable({ string }: RustToken): boolean {
  return /^\s*(\(.*\s)?\?\w/s.test(string?.value ?? "");
}

/** An expression without what only borrows, parses, unwraps or groups it. */
export function bare<T extends RustToken>(given: readonly T[]): T[] {
  let tokens = [...given];
  for (;;) {
    const [first, last] = [tokens[0], tokens.at(-1)];
    const inside = (last?.inside ?? []) as T[];
    const isCall = last?.text === "(";
    if (first?.text === "&") tokens.shift();
    else if (last?.text === "?") tokens.pop();
    else if (
      tokens.length === 1 && /^[({]$/.test(first.text) &&
      (first.fragment || !inside.some(({ text }) => text === ";" || text === ","))
    ) tokens = [...inside];
    else if (isCall && tokens.at(-3)?.text === "." && PASSING.test(tokens.at(-2)!.text)) {
      tokens.length -= 3;
    } else if (isCall && tokens.length === 2 && PARSERS.test(first.text)) tokens = [...inside];
    else return tokens;
  }
}

/**
 * The text that `format!` or `concat!` makes of its arguments. `captured` gives what `{name}` takes
 * from the code around. A placeholder with a format, such as `{:?}`, is not known.
 */
export function formatted(
  macro: string,
  args: RustToken[],
  captured: (name: string) => RustToken[] | undefined,
): string | undefined {
  const textOf = (tokens: readonly RustToken[] = []) =>
    stringOf(tokens)?.string?.value ?? numberOf(tokens)?.match(/^(0|-?[1-9]\d*)$/)?.[0];
  const parts = splitAt(args, ",");
  const [template, ...given] = parts;
  let used = 0;
  const filled = (name: string) => {
    if (/^\d*$/.test(name)) return textOf(given[name === "" ? used++ : Number(name)]);
    const named = given.find(([first, next]) => first?.text === name && next?.text === "=");
    return textOf(named ? named.slice(2) : captured(name));
  };
  // concat! writes 1.0 as it stands, and format! as 1.
  const pieces = macro === "concat"
    ? parts.map((part) => /^[^"]*\./.test(showTokens(part)) ? undefined : textOf(part))
    : textOf(template)?.split(/(\{\{|\}\}|\{[^{}]*\})/).map((piece, i) =>
      i % 2 === 0 ? piece : /^(\{\{|\}\})$/.test(piece) ? piece[0] : filled(piece.slice(1, -1))
    );
  const text = pieces?.includes(undefined) ? undefined : pieces?.join("");
  return text !== undefined && text.length <= LONGEST_STRING ? text : undefined;
}
