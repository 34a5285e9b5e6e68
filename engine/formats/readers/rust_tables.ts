/**
 * Tables of rules in Rust, and the loops over them. A row is only three strings: it is the loop that
 * says which rules are made of it.
 *
 *     const LAWS: &[Law] = &[("zero", "(+ ?a 0)", "?a")];
 *     for (name, left, right) in LAWS { add(name, left, right); add(name, right, left); }
 */

import {
  indexOf,
  isWord,
  type RustToken,
  showTokens,
  splitAt,
  type Tokens,
} from "./rust_syntax.ts";
import { hasVariable, listOf } from "./rust_values.ts";

/** `for PATTERN in TABLE { BODY }`, or `TABLE.iter().map(|PATTERN| BODY)`. `end` is the index after it. */
export interface RowLoop {
  table: Tokens;
  /** The name for each cell of a row. */
  cells: RustToken[][];
  body: Tokens;
  end: number;
}

const ITERATES = /^(iter|into_iter|copied|cloned)$/;
const TAKES_EACH = /^(map|flat_map|filter_map|for_each)$/;

/** The three cells of `(a, b, c)`, if each is one token that passes a test. */
function cellsOf(tokens: Tokens, test: (cell: RustToken) => unknown): RustToken[][] | undefined {
  const [tuple, ...more] = tokens.filter(({ text }) => text !== "&");
  const cells = tuple?.text === "(" && more.length === 0 ? splitAt(tuple.inside!, ",") : [];
  const fits = cells.length === 3 && cells.every((cell) => cell.length === 1 && test(cell[0]));
  return fits ? cells : undefined;
}

/** The rows of a list, if each is three strings and some string is a pattern. */
export function rowsOf(list: Tokens): RustToken[] | undefined {
  const items = listOf(list) ?? [];
  const isTable = items.every((item) => cellsOf(item, ({ string }) => string)) &&
    items.some((item) => item.at(-1)!.inside!.some(hasVariable));
  return isTable ? items.map((item) => item.at(-1)!) : undefined;
}

/** The loop that starts at `start`, if it takes rows of three cells apart. */
export function rowLoopAt(tokens: Tokens, start: number): RowLoop | undefined {
  if (tokens[start].text === "for") {
    const first = indexOf(tokens, start, "in", "{", ";") + 1;
    const brace = indexOf(tokens, first, "{");
    const cells = cellsOf(tokens.slice(start + 1, first - 1), isWord);
    const dot = Math.min(brace, indexOf(tokens, first, "."));
    return cells && tokens[brace] && afterIterators(tokens, dot) === brace
      ? { table: tokens.slice(first, dot), cells, body: [tokens[brace]], end: brace + 1 }
      : undefined;
  }
  const table = tokens.slice(start, start + (tokens[start].macro ? 3 : 1));
  const dot = afterIterators(tokens, start + table.length);
  if (tokens[dot]?.text !== "." || !TAKES_EACH.test(tokens[dot + 1]?.text)) return undefined;
  const closure = tokens[dot + 2]?.inside ?? [];
  const [open, close] = [indexOf(closure, 0, "|"), indexOf(closure, 2, "|")];
  const cells = /^(move)?$/.test(showTokens(closure.slice(0, open))) &&
    !/^(\.|::)$/.test(tokens[start - 1]?.text) && cellsOf(closure.slice(open + 1, close), isWord);
  return cells ? { table, cells, body: closure.slice(close + 1), end: dot + 3 } : undefined;
}

/** The index after any calls such as `.iter()`. */
function afterIterators(tokens: Tokens, start: number): number {
  const isCall = tokens[start]?.text === "." && ITERATES.test(tokens[start + 1]?.text);
  return isCall ? afterIterators(tokens, start + 3) : start;
}
