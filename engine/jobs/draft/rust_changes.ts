/**
 * Finds the code around a folder's `match` that changes its operands or its result. The arm
 * `x(a)? + x(b)?` is no sum with either of these:
 *
 *     let x = |id: &Id| egraph[*id].data.map(|n| n % P);
 *     let r = match node { … }; Some(r % P)
 */

import {
  indexOf,
  isMessage,
  isWord,
  type RustToken,
  showTokens,
  type Tokens,
  wordsOf,
} from "../../formats/readers/rust_syntax.ts";
import { NO_VALUE, WRAPPER } from "./rust_arm.ts";

/** A token of a function's body, with the group that it is in. */
export interface Spot {
  level: readonly RustToken[];
  at: number;
  parent?: Spot;
}

export function spotsIn(level: readonly RustToken[], parent?: Spot): Spot[] {
  return level.flatMap(({ inside = [] }, at) => {
    const spot = { level, at, parent };
    return [spot, ...spotsIn(inside, spot)];
  });
}

/** A function, or a variable with the code that gives its value. */
export interface Definition {
  name: string;
  body: Tokens;
  parameters?: Tokens[];
}

/** An operator, a cast that is of no index, or a method that computes. */
const COMPUTES =
  /[\w)\]?](?<!return|match|mut)([-+*/%&|^]|<<|>>| ?as (?!usize))|(^|[({=])[-!][*a-z_]|\b(rem_euclid|clamp|min|max|abs|pow|unwrap_or|(wrapping|saturating|checked)_\w+)\b/;

/** The `let`s among some spots, or only those that come before `end`. */
export function letsIn(spots: Spot[], end?: Spot): Definition[] {
  return spots.flatMap(({ level, at }) => {
    if (level[at].text !== "let" || /^(if|while)$/.test(level[at - 1]?.text)) return [];
    const body = level.slice(at + 1, indexOf(level, at, ";"));
    if (end && !(level[at + 1 + body.length]?.offset < end.level[end.at].offset)) return [];
    return wordsOf(body.slice(0, indexOf(body, 0, ":", "="))).map(({ text }) => ({
      name: text,
      body,
    }));
  });
}

/** Some code, and that of each definition which it uses, however indirectly. */
function codeBehind(code: string, definitions: Definition[]): string[] {
  const found = new Set([code]);
  for (const text of found) {
    const words: string[] = text.match(/(?<![.\w])\w+/g) ?? [];
    const calls: string[] =
      text.match(/(?<![.\w]|(?<!Self)::)\w+(?=\()|(?<=(map|and_then)\()\w+(?=\))/g) ?? [];
    for (const { name, body, parameters } of definitions) {
      if ((parameters ? calls : words).includes(name)) found.add(showTokens(body));
    }
  }
  return [...found];
}

/** The code behind some values that does more than look them up. */
export function changesIn(code: string, definitions: Definition[]): string[] {
  const withoutParameters = (text: string) => text.replace(/(^|[(=]|, |move)\|[^|]*\|/g, "$1");
  return codeBehind(code, definitions).filter((text) => COMPUTES.test(withoutParameters(text)));
}

/** The code that makes another node of the one to fold, as in `match sorted(node)`. `spot` has the arms. */
export function changesBefore({ level, at }: Spot, definitions: Definition[]): string[] {
  const subject = level.slice(
    level.findLastIndex(({ text }, i) => i < at && text === "match") + 1,
    at,
  );
  return codeBehind(showTokens(subject), definitions)
    .filter((text) => /^mut |(?<![.:\w])[a-z]\w*\(|\.(map|update)_children\(/.test(text));
}

const UNWRAPPING = String
  .raw`(\?|\.(unwrap|clone|cloned|copied|as_ref|ok|into)\(\)|\.expect\("[^"]*"\)|\.map\(${WRAPPER}\))*`;

/** Expressions that have the value `#` as it is. A group that holds the value is `(#)` or `{#}`. */
const KEEPING = [
  String.raw`[*&]?#`,
  String.raw`(${WRAPPER})?\(#\)`,
  // A block, a struct with the value in a field, or a branch.
  String.raw`([\w:]*|(match|if)\b.*)\{#\}(else.*\})?`,
].map((form) => new RegExp(`^${form}${UNWRAPPING}$`, "s"));

/**
 * Each piece of code that may change the value at `spot` before its function returns it. `spots` are all
 * those of the function. `isCall` says that the spot is the arguments of a call that gives the value.
 */
export function* changesOf(spot: Spot, spots: Spot[], isCall = false): Generator<string> {
  const { level, at, parent } = spot;
  if (isInMessage(spot)) return;
  const [start, end] = expressionAround(spot);
  const expression = level.slice(start, end);
  const { text, inside, offset } = level[at];
  const mark = { text: "#", offset };
  const value = inside && !isCall ? { text, offset, inside: [mark] } : mark;
  const code = showTokens(expression.with(at - start, value));
  const plain = isCall ? code.replace(/^(self\.)?[\w:]+#/, "#") : code;
  if (onlyWithholds(expression, at - start)) return;
  if (!KEEPING.some((form) => form.test(plain))) yield code.replace("#", inside ? "…" : text);

  const next = level[start - 1]?.text === "=" ? usesOfAssigned(spot, start - 1, spots) : [parent];
  for (const use of next) if (use) yield* changesOf(use, spots);
}

function isInMessage({ level, at, parent }: Spot): boolean {
  return isMessage(level, at) ||
    (parent !== undefined && isInMessage(parent));
}

/** The start and the end of the statement, arm, argument or field's value that has the spot. */
function expressionAround({ level, at }: Spot): [start: number, end: number] {
  // A block ends a statement or an arm if a word follows it, as in `if … { … } Some(r)`.
  const endsAfter = (i: number) =>
    level[i].text === "{" && isWord(level[i + 1]) && !/^(else|as)$/.test(level[i + 1].text);
  const start = level.findLastIndex(({ text }, i) =>
    i < at && (/^([;,:=]|=>|return)$/.test(text) || endsAfter(i))
  );
  const end = level.findIndex(({ text }, i) => i > at && (/^[;,]$/.test(text) || endsAfter(i - 1)));
  return [start + 1, end < 0 ? level.length : end];
}

/** Whether the value only decides if there is a result, as in `if r > LIMIT { return None }`. */
function onlyWithholds(expression: RustToken[], at: number): boolean {
  const brace = indexOf(expression, 0, "{");
  return expression[0].text === "if" && at < brace &&
    [expression.slice(brace, brace + 1), expression.slice(brace + 2)]
      .some((branch) => NO_VALUE.test(showTokens(branch)));
}

/** The later uses of the variables before the `=` at `equals`. */
function usesOfAssigned({ level, at }: Spot, equals: number, spots: Spot[]): Spot[] {
  const start = level.findLastIndex(({ text }, i) => i < equals && /^([;{]|let)$/.test(text));
  const pattern = level.slice(start + 1, indexOf(level, start + 1, ":", "="));
  const names: string[] = showTokens(pattern).match(/\b(?!mut\b)[a-z_]\w*/g) ?? [];
  const last = spotsIn([level[at]]).at(-1)!;
  return spots.filter(({ level, at }) =>
    level[at].offset > last.level[last.at].offset && names.includes(level[at].text) &&
    !/^(\.|let)$/.test(level[at - 1]?.text) && level[at + 1]?.text !== ":"
  );
}
