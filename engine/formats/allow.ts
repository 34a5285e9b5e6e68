/**
 * Finds the rule that each `enumo: allow` comment is written on. That is the one rule that starts on
 * the comment's line, or on the next line if the comment stands alone:
 *
 *     // enumo: allow, since our divisors are never 0
 *     rw!("cancel"; "(/ ?a ?a)" => "1"),
 *
 * Where there is any doubt of which rule is meant, the comment accepts none.
 */

import type { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { type Comment, commentsOf } from "./comments.ts";
import type { InputFormat } from "./readers/detect.ts";

const MARK = /\benumo: *allow(?![\w-])/;
const OPENING = /^(?:\/\/+!?|\/\*+|#\||#+|;+)[\s*]*/;
const RULE_TEXT = /==>|<=>|"\s*=>|\w!\s*[([{]|\((?:(?:bi)?rewrite|rule)\s/;

interface Placed {
  line: number;
  column: number;
}

/**
 * The rules that comments accept, and why each of the other comments accepts nothing. Several rules may
 * start at one place, as do those of one call of a helper.
 */
export function bindAllows<R extends Placed>(
  source: Source,
  format: InputFormat,
  rules: readonly R[],
) {
  const allows = { accepted: new Set<R>(), stray: [] as InputError[] };
  if (!MARK.test(source.text)) return allows;
  const comments = commentsOf(source, format);
  const byLine = Map.groupBy(rules, ({ line }) => line);
  for (const [i, { start, end }] of comments.entries()) {
    const mark = source.text.slice(start, end).search(MARK);
    if (mark < 0) continue;
    const neighbours = [comments[i - 1], comments[i + 1]].filter(Boolean);
    const found = rulesUnder(source, comments[i], neighbours, byLine);
    if (typeof found === "string") allows.stray.push(source.error(start + mark, found));
    else for (const rule of found) allows.accepted.add(rule);
  }
  return allows;
}

export function idleAllow(why: string): string {
  return `"enumo: allow" accepts nothing here: ${why}`;
}

/** The rules that a comment is written on, or why there are none. */
function rulesUnder<R extends Placed>(
  source: Source,
  { start, end }: Comment,
  neighbours: Comment[],
  byLine: ReadonlyMap<number, R[]>,
): R[] | string {
  const text = source.text.slice(start, end);
  const [first, last] = [source.place(start), source.place(end - 1)];
  const startsLine = first.text.slice(0, first.column - 1).trim() === "";
  const isAlone = startsLine && last.text.slice(last.column).trim() === "";
  if (RULE_TEXT.test(text)) return "its comment holds a rule of its own";
  if (!isDirective(text, isAlone)) return "write it at the start of its comment";

  const line = isAlone ? last.line + 1 : startsLine ? last.line : first.line;
  const rules = byLine.get(line) ?? [];
  if (rules.length === 0) return `no rule starts on ${isAlone ? "the next" : "this"} line`;
  if (rules.some(({ column }) => column !== rules[0].column)) {
    return `several rules start on line ${line}; give each a line of its own`;
  }
  const offset = source.lineEnd(line) - source.place(source.lineEnd(line)).text.length +
    rules[0].column - 1;
  const isBetween = (other: Comment) => (other.start < start) !== (other.start < offset);
  return neighbours.some(isBetween) ? "another comment stands between it and the rule" : rules;
}

/**
 * Whether a comment says `enumo: allow`, as `// false at 0; enumo: allow` does. One that only speaks of
 * it does not, nor does code that is commented out along with it: `// old_rule(), // enumo: allow`.
 */
function isDirective(comment: string, isAlone: boolean): boolean {
  const before = comment.slice(0, comment.search(MARK)).replace(OPENING, "").trim();
  if (/[()[\]{}"`]/.test(before) || (isAlone && /\/[/*]|#|(^|\s);/.test(before))) return false;
  return before === "" || /[,.;:#/*-]$/.test(before);
}
