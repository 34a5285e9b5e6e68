/** Expands one call of a `macro_rules!`, as the Rust Reference describes under "Macros by example". */

import { afterAngles, indexOf, isWord, type RustToken } from "./rust_syntax.ts";

/** Thrown where it cannot be told what rustc would do. To try the next arm would be a guess. */
export class Unexpandable extends Error {}

/** What a metavariable matched: some tokens, or one of these for each round of a repetition. */
type Binding = { tokens: RustToken[] } | { rounds: Binding[] };
export type Bindings = Map<string, Binding>;

/** One way to match the start of a call: how far it has come, and what it has bound, the latest first. */
interface Attempt {
  at: number;
  bound?: Bound;
}

/** `rounds` has the round of each repetition around the metavariable. Without `tokens`, a repetition starts. */
interface Bound {
  name: string;
  rounds: number[];
  tokens?: RustToken[];
  earlier?: Bound;
}

/** `$( … ) separator *`, and the same with `+` or `?`. `end` is the index after it. */
interface Repetition {
  body: RustToken[];
  separator?: RustToken;
  times: string;
  end: number;
}

/** What the arguments of a call bind in an arm's matcher; undefined if the arm is not for them. */
export function matchArm(matcher: RustToken[], args: RustToken[]): Bindings | undefined {
  const whole = advance(matcher, args, [{ at: 0 }], []).find(({ at }) => at === args.length);
  if (!whole) return undefined;
  const all: Bound[] = [];
  for (let bound = whole.bound; bound; bound = bound.earlier) all.push(bound);
  const bindings: Bindings = new Map();
  for (const { name, rounds, tokens } of all.reverse()) {
    const binding = tokens ? { tokens } : { rounds: [] };
    const roundsOf = (outer?: Binding) => outer && "rounds" in outer ? outer.rounds : [];
    const outer = rounds.slice(0, -1).reduce((own, i) => roundsOf(own)[i], bindings.get(name));
    if (rounds.length === 0) bindings.set(name, binding);
    else roundsOf(outer)[rounds.at(-1)!] = binding;
  }
  return bindings;
}

function repetitionAt(tokens: RustToken[], i: number): Repetition | undefined {
  if (tokens[i].text !== "$" || tokens[i + 1]?.text !== "(") return undefined;
  const isTimes = (token?: RustToken) => /^[*+?]$/.test(token?.text ?? "");
  const separator = isTimes(tokens[i + 2]) ? undefined : tokens[i + 2];
  const end = i + (separator ? 4 : 3);
  if (!isTimes(tokens[end - 1])) throw new Unexpandable("a repetition has no *, + or ?");
  return { body: tokens[i + 1].inside!, separator, times: tokens[end - 1].text, end };
}

function metavariablesOf(tokens: RustToken[]): string[] {
  return tokens.flatMap(({ text, inside }) =>
    inside ? metavariablesOf(inside) : /^\$./.test(text) ? [text] : []
  );
}

/** Carries all attempts through a pattern at once, as rustc does: `$(a)* a b` must leave one `a` over. */
function advance(
  pattern: RustToken[],
  tokens: RustToken[],
  given: Attempt[],
  rounds: number[],
): Attempt[] {
  let attempts = given;
  for (let i = 0; i < pattern.length && attempts.length > 0;) {
    const { text, inside } = pattern[i];
    const repetition = repetitionAt(pattern, i);
    if (repetition) {
      attempts = advanceRepeated(repetition, tokens, attempts, rounds);
      i = repetition.end;
    } else if (/^\$./.test(text) && pattern[i + 1]?.text === ":") {
      const kind = pattern[i + 2]?.text;
      attempts = attempts.flatMap(({ at, bound: earlier }) => {
        const end = fragmentEnd(kind, tokens, at);
        if (end === undefined) return [];
        const taken = asFragment(kind, tokens.slice(at, end));
        return [{ at: end, bound: { name: text, rounds, tokens: taken, earlier } }];
      });
      i += 3;
    } else {
      attempts = attempts.flatMap(({ at, bound }) => {
        if (tokens[at]?.text !== text || tokens[at].fragment) return [];
        const own = tokens[at].inside ?? [];
        return advance(inside ?? [], own, [{ at: 0, bound }], rounds)
          .filter((inner) => inner.at === own.length)
          .map((inner) => ({ at: at + 1, bound: inner.bound }));
      });
      i++;
    }
  }
  return attempts;
}

function advanceRepeated(
  { body, separator, times }: Repetition,
  tokens: RustToken[],
  given: Attempt[],
  rounds: number[],
): Attempt[] {
  const names = metavariablesOf(body);
  let attempts = given.map(({ at, bound }): Attempt => ({
    at,
    bound: names.reduce((earlier, name): Bound => ({ name, rounds, earlier }), bound),
  }));
  // rustc refuses a call that matches in two ways, so one attempt for each place is enough.
  const ends = new Map(times === "+" ? [] : attempts.map((attempt) => [attempt.at, attempt]));
  for (let round = 0; attempts.length > 0 && (times !== "?" || round === 0); round++) {
    const pattern = separator && round > 0 ? [separator, ...body] : body;
    attempts = advance(pattern, tokens, attempts, [...rounds, round])
      .filter((attempt) => !ends.has(attempt.at) && ends.set(attempt.at, attempt));
  }
  return [...ends.values()];
}

/** A fragment stays one token: `!$test` negates all of `a || b`, and `$e:expr` no longer matches a word. */
function asFragment(kind: string, tokens: RustToken[]): RustToken[] {
  if (/^(tt|ident|lifetime|vis)$/.test(kind)) return tokens;
  if (tokens.length === 1) return [{ ...tokens[0], fragment: kind }];
  return [{ text: "(", offset: tokens[0].offset, inside: tokens, fragment: kind }];
}

const isLiteral = (token?: RustToken) =>
  Boolean(token?.string) || /^(\d|b?'.+'$|true$|false$)/.test(token?.text ?? "");

function fragmentEnd(kind: string, tokens: RustToken[], start: number): number | undefined {
  const first = tokens[start];
  if (kind === "vis") {
    return first?.text !== "pub" ? start : start + (tokens[start + 1]?.text === "(" ? 2 : 1);
  }
  if (!first || (kind !== "tt" && /^([@,;]|=>)$/.test(first.text))) return undefined;
  const one = (fits: boolean) => fits ? start + 1 : undefined;
  switch (kind) {
    case "tt":
      return start + 1;
    case "lifetime":
      return one(/^'\w+$/.test(first.text));
    case "ident":
      return one(isWord(first) && first.text !== "_" && !first.fragment);
    case "block":
      return one(first.text === "{");
    case "literal":
      if (first.text === "-" && isLiteral(tokens[start + 1])) return start + 2;
      if (!first.fragment || !first.inside) return one(isLiteral(first));
      return one(fragmentEnd(kind, first.inside, 0) === first.inside.length);
    case "expr":
    case "expr_2021":
      if (first.fragment === "ty") return undefined;
      return expressionEnd(tokens, start);
    case "path":
    case "ty":
      if (first.fragment === kind) return start + 1;
      if (isLiteral(first)) return undefined;
      return pathEnd(tokens, start);
  }
  throw new Unexpandable(`it takes a fragment of the kind ${kind}`);
}

const KEYWORD =
  /^(_|as|async|break|const|continue|dyn|else|fn|for|if|impl|in|let|loop|match|return|static|unsafe|where|while)$/;
const PREFIX = /^([-!*&]|&&|mut|move|\|\|)$/;
const INFIX = /^([-+*/%^&|<>]|&&|\|\||<<|>>|[<>=!]=|as)$/;

const unknownAt = (token?: RustToken) =>
  new Unexpandable(`it cannot be told where the argument with "${token?.text ?? ""}" ends`);

/** The end of `a::B<C>`. */
function pathEnd(tokens: RustToken[], start: number): number {
  const first = tokens[start];
  if (!isWord(first) || KEYWORD.test(first.text) || first.fragment) throw unknownAt(first);
  const end = afterAngles(tokens, start + 1);
  if (/^[(!+]$/.test(tokens[end]?.text ?? "")) throw unknownAt(first);
  return tokens[end]?.text === "::" ? pathEnd(tokens, end + 1) : end;
}

/** The end of an expression of operators, closures, calls, paths and literals. */
function expressionEnd(tokens: RustToken[], start: number): number {
  for (let at = start;; at++) {
    const text = () => tokens[at]?.text ?? "";
    while (PREFIX.test(text()) || text() === "|") {
      at = text() === "|" ? indexOf(tokens, at + 1, "|") + 1 : at + 1;
    }
    if (
      KEYWORD.test(text()) || !(isWord(tokens[at]) || isLiteral(tokens[at]) || tokens[at]?.inside)
    ) {
      throw unknownAt(tokens[at]);
    }
    for (at++;;) {
      if (/^(::|\.)$/.test(text())) at = Math.max(at + 2, afterAngles(tokens, at + 1));
      else if (text() === "!" && tokens[at + 1]?.inside) at += 2;
      else if (/^[([?]$/.test(text()) && !tokens[at].fragment) at++;
      else if (text() === "{" && isWord(tokens[at - 1])) at++;
      else break;
    }
    if (/^(\.\.=?|[^<>=!]?=)$/.test(text())) throw unknownAt(tokens[at]);
    if (!INFIX.test(text())) return at;
  }
}

/** An arm's body with its metavariables filled in. The body's own tokens are marked with `expansion`. */
export function transcribe(body: RustToken[], bindings: Bindings, expansion: number): RustToken[] {
  const runs: RustToken[][] = [];
  for (let i = 0; i < body.length;) {
    const token = body[i];
    const repetition = repetitionAt(body, i);
    const bound = bindings.get(token.text);
    if (repetition) runs.push(transcribeRepeated(repetition, bindings, expansion));
    else if (bound && "tokens" in bound) runs.push(bound.tokens);
    else {
      const inside = token.inside && transcribe(token.inside, bindings, expansion);
      runs.push([{ ...token, inside, expansion }]);
    }
    i = repetition?.end ?? i + 1;
  }
  return runs.flat();
}

function transcribeRepeated(
  { body, separator }: Repetition,
  bindings: Bindings,
  expansion: number,
): RustToken[] {
  const repeated = metavariablesOf(body).flatMap((name) => {
    const bound = bindings.get(name);
    return bound && "rounds" in bound ? [{ name, rounds: bound.rounds }] : [];
  });
  if (new Set(repeated.map(({ rounds }) => rounds.length)).size !== 1) {
    throw new Unexpandable("the variables of a repetition do not repeat together");
  }
  return repeated[0].rounds.flatMap((_, round) => {
    const own = new Map([
      ...bindings,
      ...repeated.map(({ name, rounds }) => [name, rounds[round]] as const),
    ]);
    return [...separator && round > 0 ? [separator] : [], ...transcribe(body, own, expansion)];
  });
}
