/** Expands a file's own `macro_rules!`, as the Rust Reference describes under "Macros by example". */

import { type RustToken, splitAt } from "./rust_syntax.ts";

/** What a metavariable matched: some tokens, or one of these for each round of a repetition. */
type Binding = { tokens: RustToken[] } | { rounds: Binding[] };
type Bindings = Map<string, Binding>;

/** `$( … ) separator *`, and the same with `+` or `?`. `end` is the index after it. */
interface Repetition {
  body: RustToken[];
  separator?: RustToken;
  times: string;
  end: number;
}

/** The tokens that may follow an expression or a type in a matcher, and so end one. */
const FOLLOWERS = [",", ";", "=>"];

/** The kinds of fragment whose end we can tell. */
const FRAGMENTS = "tt ident block literal lifetime vis expr expr_2021 path ty".split(" ");

function hasUnknownFragment(pattern: RustToken[]): boolean {
  return pattern.some(({ text, inside }, i) =>
    inside ? hasUnknownFragment(inside) : /^\$\w/.test(text) && pattern[i + 1]?.text === ":" &&
      !FRAGMENTS.includes(pattern[i + 2]?.text)
  );
}

/** The expansion of a call by the first arm that matches; undefined if none does, or if that cannot be told. */
export function expandMacro(definition: RustToken[], args: RustToken[]): RustToken[] | undefined {
  for (const [matcher, arrow, body] of splitAt(definition, ";")) {
    if (!matcher?.inside || arrow?.text !== "=>" || !body?.inside) return undefined;
    if (hasUnknownFragment(matcher.inside)) return undefined;
    const bindings: Bindings = new Map();
    if (match(matcher.inside, args, 0, bindings) === args.length) {
      return transcribe(body.inside, bindings);
    }
  }
}

function repetitionAt(tokens: RustToken[], i: number): Repetition | undefined {
  if (tokens[i].text !== "$" || tokens[i + 1]?.text !== "(") return undefined;
  const separator = /^[*+?]$/.test(tokens[i + 2]?.text ?? "") ? undefined : tokens[i + 2];
  const end = i + (separator ? 4 : 3);
  return { body: tokens[i + 1].inside!, separator, times: tokens[end - 1]?.text ?? "*", end };
}

function metavariablesOf(tokens: RustToken[]): string[] {
  return tokens.flatMap(({ text, inside }) =>
    inside ? metavariablesOf(inside) : /^\$\w/.test(text) ? [text] : []
  );
}

/** Matches from `start` on, and gives the index after what was matched. */
function match(
  pattern: RustToken[],
  tokens: RustToken[],
  start: number,
  bindings: Bindings,
): number | undefined {
  let at = start;
  for (let i = 0; i < pattern.length;) {
    const { text, inside } = pattern[i];
    const repetition = repetitionAt(pattern, i);
    const isFragment = /^\$\w/.test(text) && pattern[i + 1]?.text === ":";
    let end: number | undefined;
    if (repetition) end = matchRepeated(repetition, tokens, at, bindings);
    else if (isFragment) {
      end = fragmentEnd(pattern[i + 2]?.text, tokens, at);
      bindings.set(text, { tokens: tokens.slice(at, end) });
    } else if (tokens[at]?.text === text) {
      const own = tokens[at].inside;
      if (!inside || match(inside, own!, 0, bindings) === own!.length) end = at + 1;
    }
    if (end === undefined) return undefined;
    at = end;
    i = repetition?.end ?? i + (isFragment ? 3 : 1);
  }
  return at;
}

function matchRepeated(
  { body, separator, times }: Repetition,
  tokens: RustToken[],
  start: number,
  bindings: Bindings,
): number | undefined {
  const rounds: Bindings[] = [];
  let at = start;
  while (times !== "?" || rounds.length === 0) {
    const needsSeparator = separator !== undefined && rounds.length > 0;
    if (needsSeparator && tokens[at]?.text !== separator.text) break;
    const own: Bindings = new Map();
    const end = match(body, tokens, needsSeparator ? at + 1 : at, own);
    if (end === undefined || end === at) break;
    rounds.push(own);
    at = end;
  }
  for (const name of metavariablesOf(body)) {
    bindings.set(name, { rounds: rounds.map((round) => round.get(name)!) });
  }
  return times === "+" && rounds.length === 0 ? undefined : at;
}

function fragmentEnd(
  kind: string | undefined,
  tokens: RustToken[],
  start: number,
): number | undefined {
  const first = tokens[start];
  if (kind === "vis") {
    return first?.text !== "pub" ? start : start + (tokens[start + 1]?.text === "(" ? 2 : 1);
  }
  if (!first) return undefined;
  switch (kind) {
    case "lifetime":
      return first.text === "'" ? start + 2 : undefined;
    case "tt":
      return start + 1;
    case "ident":
      return !first.string && /^[\p{L}_]/u.test(first.text) ? start + 1 : undefined;
    case "block":
      return first.text === "{" ? start + 1 : undefined;
    case "literal":
      if (first.text === "-") return start + 2;
      return first.string || /^(\d|'|true$|false$)/.test(first.text) ? start + 1 : undefined;
    case "expr":
    case "expr_2021":
    case "path":
    case "ty": {
      // Two expressions never stand side by side, so an "if" after one starts something else.
      let end = start;
      while (
        end < tokens.length && !FOLLOWERS.includes(tokens[end].text) &&
        !(end > start && tokens[end].text === "if")
      ) end++;
      return end > start ? end : undefined;
    }
  }
}

function transcribe(body: RustToken[], bindings: Bindings): RustToken[] {
  const out: RustToken[] = [];
  for (let i = 0; i < body.length;) {
    const token = body[i];
    const repetition = repetitionAt(body, i);
    const bound = bindings.get(token.text);
    if (repetition) out.push(...transcribeRepeated(repetition, bindings));
    else if (bound && "tokens" in bound) out.push(...bound.tokens);
    else out.push(token.inside ? { ...token, inside: transcribe(token.inside, bindings) } : token);
    i = repetition?.end ?? i + 1;
  }
  return out;
}

function transcribeRepeated({ body, separator }: Repetition, bindings: Bindings): RustToken[] {
  const repeated = metavariablesOf(body).flatMap((name) => {
    const bound = bindings.get(name);
    return bound && "rounds" in bound ? [{ name, rounds: bound.rounds }] : [];
  });
  return (repeated[0]?.rounds ?? []).flatMap((_, round) => {
    const own = new Map([
      ...bindings,
      ...repeated.map(({ name, rounds }) => [name, rounds[round]] as const),
    ]);
    return [...separator && round > 0 ? [separator] : [], ...transcribe(body, own)];
  });
}
