/** Finds the Rust that makes a rule other than it is written: by replacing a side, or by turning a table's rows round. */

import {
  flat,
  indexOf,
  isMessage,
  isWord,
  levelsOf,
  type RustToken,
  showTokens,
  splitAt,
  type Tokens,
} from "./rust_syntax.ts";

const SIDE = /^(searcher|applier)$/;

/** The loop in Enumo's own export, which only holds rules back. */
const OUR_GUARDING =
  /^Rewrite\{name, applier, \.\.\}in&mut rules\{let own=[^;]*;let guards:[^;]*;if!guards\.is_empty\(\)\{\*applier=Arc::new\(Guarded\{marks:self\.clone\(\), guards, applier:applier\.clone\(\)\}\);\}\}$/;

/** The field `searcher` or `applier`, if the braces of a struct's literal or pattern name one. */
export function sideIn(group: RustToken | undefined): string | undefined {
  if (group?.text !== "{") return undefined;
  return splitAt(group.inside!, ",")
    .map((field) => field.find(({ text }) => !/^(ref|mut)$/.test(text))?.text ?? "")
    .find((name) => SIDE.test(name));
}

/**
 * The side of a rule that the code at `at` may replace: `r.applier = …`, `&mut r.applier`, or the
 * pattern `Rewrite { applier, .. }`.
 */
export function replacedSide(tokens: Tokens, at: number, isPattern: boolean): string | undefined {
  const { text } = tokens[at];
  if (SIDE.test(text) && tokens[at - 1]?.text === ".") {
    const start = tokens.findLastIndex(({ text }, i) => i < at && /^[,;=]$/.test(text)) + 1;
    const isBorrowed = /&mut\b|\bref mut\b/.test(showTokens(tokens.slice(start, at)));
    const isAssigned = /^(=|\.clone_from)/.test(showTokens(tokens.slice(at + 1, at + 3))) &&
      !/^=[=>]$/.test(tokens[at + 1].text);
    return isBorrowed || isAssigned ? text : undefined;
  }
  const side = isPattern && /^(?!Self$)\p{Lu}/u.test(text) ? sideIn(tokens[at + 1]) : undefined;
  return side && !OUR_GUARDING.test(showTokens(tokens.slice(at, at + 7))) ? side : undefined;
}

/**
 * The places that take rows `(name, left, right)` apart, and do not just hand `left` and then `right`
 * to one call. `add(name, left, right); add(name, right, left)` makes a rule that no row shows.
 */
export function oddUsesOfRows(code: Tokens): RustToken[] {
  return levelsOf(code).flatMap((level) =>
    level.filter((token, i) => {
      // As in `add(row.0, row.2, row.1)`.
      if (token.text === "(" && /\w\.2\b.*\w\.1\b/.test(showTokens(token.inside!))) return true;
      const isPattern = token.text === "(" && /^(for|let|[|&])$/.test(level[i - 1]?.text) &&
        /^(in|[|=:])$/.test(level[i + 1]?.text);
      const row = isPattern &&
        flat([token]).map(({ inside = [] }) => splitAt(inside, ",")).find(({ length }) =>
          length === 3
        );
      if (!row) return false;
      const sides = row.slice(1).map((cell) => cell.findLast(isWord)?.text ?? "");
      const end = level[i + 1].text === "in" ? indexOf(level, i, "{") + 1 : level.length;
      return !isHandedOn(level.slice(i + 1, end), sides);
    })
  );
}

/** Whether some code uses neither of two variables, or each once, in order and in one call. */
function isHandedOn(code: Tokens, sides: string[]): boolean {
  const usesIn = (tokens: Tokens): string[] =>
    tokens.flatMap(({ text, inside }, i) => {
      if (!inside) return sides.includes(text) ? [text] : [];
      return isMessage(tokens, i) ? [] : usesIn(inside);
    });
  const hasBoth = (tokens: Tokens) => `${usesIn(tokens)}` === `${sides}`;
  return usesIn(code).length === 0 ||
    (hasBoth(code) && flat(code).some(({ text, inside }) => text === "(" && hasBoth(inside!)));
}
