/**
 * Rules in a Rust file: egg's macros, the file's own macros around those, and tables of strings.
 * Whatever else looks like a rule is named as not judged.
 */

import { Reader, type Syntax } from "../../language/terms/syntax.ts";
import { attempt, InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import { type Draft, type Found, type Guard, Notice, notJudged } from "./draft.ts";
import { expandMacro } from "./rust_macros.ts";
import { isCallOrPath, type RustToken, showTokens, splitAt, tokenTrees } from "./rust_syntax.ts";

/** Macros that may well hold patterns, but never make a rule of them; and those that only pass them on. */
const NEVER_RULES =
  /^(e?print(ln)?|write(ln)?|panic|(debug_)?assert\w*|test_fn\w*|matches|trace|debug|info|warn|error)$/;
const CONTAINERS = /^(vec|format|concat)$/;
/** As in rustc. */
const DEEPEST_EXPANSION = 128;
const MOST_EXPANSIONS = 100_000;

export function* parseEgg(source: Source): Generator<Found> {
  yield* new RustFile(source).rules();
}

const isPattern = ({ string }: RustToken) =>
  /^\s*(\(\s*\S+\s.*\)|\?\w+)\s*$/s.test(string?.value ?? "");
const hasVariable = ({ string }: RustToken) => /^\s*(\(.*\s)?\?\w/s.test(string?.value ?? "");
const isArrow = (token?: RustToken) => /^<?=>$/.test(token?.text ?? "");
const flat = (tokens: RustToken[]): RustToken[] =>
  tokens.flatMap((token) => [token, ...flat(token.inside ?? [])]);

class RustFile {
  readonly #tokens: RustToken[];
  /** The names of egg's `rewrite!`. */
  readonly #rewrites = new Set(["rewrite", "rw"]);
  readonly #multiRewrites = new Set(["multi_rewrite"]);
  /** The file's own macros, as far as it has been read. */
  readonly #macros = new Map<string, RustToken[]>();
  readonly #uncalled = new Set<RustToken[]>();
  /** Whether Enumo wrote the file, so that its rows may have conditions and sorts. */
  readonly #isOurs: boolean;
  /** The offsets of the strings that are part of something that has been read, or named as not judged. */
  readonly #accounted = new Set<number>();
  #expansions = 0;

  constructor(private source: Source) {
    this.#tokens = tokenTrees(source);
    const all = flat(this.#tokens);
    this.#isOurs =
      /type\s+Row\s*=\s*\(\s*(&'static\s+str\s*,?\s*){3}[^]*const\s+RULES\s*:\s*&\[Row\]/.test(
        source.text,
      );
    for (const [i, { text }] of all.entries()) {
      if (all[i + 1]?.text !== "as" || !all[i + 2]) continue;
      if (text === "rewrite") this.#rewrites.add(all[i + 2].text);
      if (text === "multi_rewrite") this.#multiRewrites.add(all[i + 2].text);
    }
  }

  *rules(): Generator<Found> {
    yield* this.#within(this.#tokens, 0);
    // A macro with no arguments that lists rules is there to be called from another file.
    for (const definition of [...this.#uncalled]) {
      if (this.#uncalled.has(definition)) yield* this.#within(expandMacro(definition, []) ?? [], 1);
    }
    yield* this.#unaccounted(this.#tokens, new Set());
  }

  #account(tokens: RustToken[]): void {
    for (const { offset } of flat(tokens)) this.#accounted.add(offset);
  }

  /** A second, crude look: whatever else looks like a pattern is named, once for each line. */
  *#unaccounted(tokens: RustToken[], lines: Set<number>): Generator<Found> {
    const strings = tokens.filter(({ string }) => string);
    for (const [i, token] of tokens.entries()) {
      const isTest = tokens[i - 1]?.text === "!" && NEVER_RULES.test(tokens[i - 2]?.text ?? "");
      if (token.inside && !isTest) yield* this.#unaccounted(token.inside, lines);
      // One term with no variable is most likely a program to optimize.
      const isSuspect = isPattern(token) && token.string!.value.includes("(") &&
        (hasVariable(token) || strings.length > 1);
      if (
        !isSuspect || this.#accounted.has(token.offset) || lines.has(this.source.line(token.offset))
      ) continue;
      lines.add(this.source.line(token.offset));
      if (tokens !== this.#tokens && !tokens.some(({ text }) => text === ";" || text === "(")) {
        this.#account(strings.slice(0, 3));
      }
      yield notJudged(
        this.source,
        token.offset,
        "this looks like a pattern, but no rule that was read has it",
      );
    }
  }

  *#within(tokens: RustToken[], depth: number): Generator<Found> {
    for (let i = 0; i < tokens.length; i++) {
      const [token, next, third, fourth] = tokens.slice(i, i + 4);
      if (token.text === "macro_rules" && fourth?.inside) {
        this.#macros.set(third.text, fourth.inside);
        this.#uncalled.add(fourth.inside);
        i += 3;
      } else if (
        /^\w+$/.test(token.text) && !/^(if|while|match|return|in)$/.test(token.text) &&
        next?.text === "!" && third?.inside
      ) {
        yield* this.#call(token, third.inside, depth, tokens[i - 2]?.text === "egg");
        i += 2;
      } else if (
        !this.#isOurs && /Rewrite$/.test(token.text) &&
        /^::(<.*>::)?new\(/.test(showTokens(tokens.slice(i + 1, i + 16)))
      ) {
        this.#account(
          tokens.slice(i, tokens.findIndex(({ text }, at) => at > i && text === "new") + 2),
        );
        yield notJudged(this.source, token.offset, "Rust code builds this rule");
      } else if (token.text === "[") yield* this.#list(token.inside!, depth);
      else if (token.inside) yield* this.#within(token.inside, depth);
    }
  }

  *#list(tokens: RustToken[], depth: number): Generator<Found> {
    for (const item of splitAt(tokens, ",")) {
      const strings = item.length === 1 && item[0].text === "("
        ? item[0].inside!.filter(({ string }) => string)
        : [];
      const isRule = strings.length > 2
        ? strings.some(hasVariable)
        : strings.length === 2 && hasVariable(strings[0]);
      const isRow = this.#isOurs ? strings.length === 3 : isRule;
      if (isRow) yield* this.#reading(item, () => this.#row(item[0]));
      else yield* this.#within(item, depth);
    }
  }

  *#call(name: RustToken, args: RustToken[], depth: number, isEggs: boolean): Generator<Found> {
    const { text, offset } = name;
    const definition = isEggs ? undefined : this.#macros.get(text);
    if (definition) {
      this.#uncalled.delete(definition);
      this.#expansions++;
      const isEndless = depth > DEEPEST_EXPANSION || this.#expansions > MOST_EXPANSIONS;
      const expansion = isEndless ? undefined : expandMacro(definition, args);
      const found = expansion ? [...this.#within(expansion, depth + 1)] : [];
      yield* found.length > 0 ? found : this.#unknownCall(name, args, depth);
    } else if (this.#rewrites.has(text)) {
      yield* this.#reading(args, () => this.#rewrite(name, args, depth > 0));
    } else if (this.#multiRewrites.has(text)) {
      this.#account(args);
      yield notJudged(this.source, offset, "it has several patterns");
    } else if (NEVER_RULES.test(text) || CONTAINERS.test(text)) yield* this.#list(args, depth);
    else yield* this.#unknownCall(name, args, depth);
  }

  /** Each two strings with an arrow between them count as a rule; or else the whole call does. */
  *#unknownCall({ text, offset }: RustToken, args: RustToken[], depth: number): Generator<Found> {
    const inner = [...this.#within(args, depth)];
    if (inner.length > 0) return yield* inner;
    const all = flat(args);
    const sides = all.filter((token, i) =>
      token.string && isArrow(all[i + 1]) && all[i + 2]?.string &&
      (isPattern(token) || isPattern(all[i + 2]))
    );
    const strings = all.filter(({ string }) => string);
    const places = sides.length > 0
      ? sides
      : strings.length >= 2 && strings.some(isPattern)
      ? [{ offset }]
      : [];
    if (places.length > 0) this.#account(args);
    for (const place of places) {
      yield notJudged(
        this.source,
        place.offset,
        `this file does not show what ${text}! makes of its patterns`,
      );
    }
  }

  readonly #warnings: Notice[] = [];

  *#reading(tokens: RustToken[], read: () => Draft): Generator<Found> {
    this.#account(tokens);
    yield attempt(read);
    yield* this.#warnings.splice(0);
  }

  #pattern(token: RustToken | undefined, place: number): Syntax {
    if (!token?.string) {
      throw notJudged(this.source, place, "a side of it is Rust code, and no pattern in quotes");
    }
    const [start, text] = [token.offset + token.string.start, token.string.value];
    if (/\?\S*:/.test(text)) throw notJudged(this.source, place, `a variable has ":" in its name`);
    const read = (text: string) => Reader.embedded(this.source, start, text, "egg");
    const whole = attempt(() => read(text));
    if (!(whole instanceof InputError)) return whole;
    // egg stops reading at the end of the first term.
    let rest = text.trimEnd();
    for (let tries = 0; tries < 8 && rest.endsWith(")"); tries++) {
      rest = rest.slice(0, -1).trimEnd();
      const shorter = attempt(() => read(rest));
      if (shorter instanceof InputError) continue;
      this.#warnings.push(
        new Notice(
          this.source,
          start + text.indexOf(")", rest.length),
          `this ")" closes nothing; egg ignores it, and so does Enumo`,
        ),
      );
      return shorter;
    }
    throw whole;
  }

  /** `name; "lhs" => "rhs"`, and any number of `if CONDITION`. */
  #rewrite(macro: RustToken, args: RustToken[], isExpanded: boolean): Draft {
    const [name = [], [lhs, arrow, rhs, ...rest] = [], ...more] = splitAt(args, ";");
    const offset = isExpanded && lhs ? lhs.offset : macro.offset;
    const [extra = [], ...conditions] = splitAt(rest, "if");
    if (
      !isArrow(arrow) || more.length > 0 || (rhs?.string && extra.some(({ text }) => text !== ","))
    ) {
      throw notJudged(
        this.source,
        offset,
        `expected ${macro.text}!(NAME; LEFT => RIGHT if CONDITION)`,
      );
    }
    return {
      offset,
      name: nameOf(name),
      lhs: this.#pattern(lhs, offset),
      rhs: this.#pattern(rhs, offset),
      guards: conditions.map((tokens) =>
        this.#guard(splitAt(tokens, ",").length === 1 ? splitAt(tokens, ",")[0] : tokens, offset)
      ),
      bidirectional: arrow.text === "<=>",
    };
  }

  /** `("name", "lhs", "rhs")`, and in our own tables also lists of conditions, sorts and literal variables. */
  #row({ inside, offset }: RustToken): Draft {
    const [name, lhs, rhs, ...rest] = splitAt(inside!, ",");
    const isPlain = [name, lhs, rhs].every((cell) => cell?.length === 1 && cell[0].string);
    if (!isPlain || isPattern(name[0]) || (rest.length > 0 && !this.#isOurs)) {
      throw notJudged(
        this.source,
        offset,
        `only a row of the form ("name", "left", "right") is read`,
      );
    }
    const [equal = [], sorts = [], consts = []] = rest.map((cell) =>
      flat(cell).filter(({ string }) => string)
    );
    const pairs = (list: RustToken[]) =>
      list.flatMap((token, i) => i % 2 === 0 ? [[token, list[i + 1]]] : []);
    const textOf = (token?: RustToken) => token?.string?.value ?? "";
    return {
      offset,
      name: nameOf(name),
      lhs: this.#pattern(lhs[0], offset),
      rhs: this.#pattern(rhs[0], offset),
      guards: pairs(equal).map(([a, b]) => ({
        equal: [this.#pattern(a, offset), this.#pattern(b, offset)],
      })),
      sorts: Object.fromEntries(pairs(sorts).map((pair) => pair.map(textOf))),
      consts: consts.map(textOf),
      bidirectional: false,
    };
  }

  #guard(tokens: RustToken[], place: number): Guard {
    if (!isCallOrPath(tokens)) {
      throw notJudged(
        this.source,
        place,
        'only a condition that is one call, such as is_not_zero("?x"), is read',
      );
    }
    const list = tokens.at(-1)!.inside;
    const path = showTokens(list ? tokens.slice(0, -1) : tokens).replace(/::<.*>/, "");
    const isEquality = /(^|::)ConditionEqual::(parse|new)$/.test(path);
    const args = splitAt(list ?? [], ",").flatMap((arg) => this.#argument(arg, place));
    if (isEquality && args.length === 2) return { equal: [args[0], args[1]] };
    return {
      call: path.split("::").at(-1)!,
      args,
      offset: tokens[0].offset,
      rust: showTokens(tokens),
    };
  }

  /** A pattern, a number, a name, or a list of those. */
  #argument(tokens: RustToken[], place: number): Syntax[] {
    const [first, ...rest] = tokens;
    const text = showTokens(tokens);
    if (first?.text === "&") return this.#argument(rest, place);
    if (first?.inside && first.text !== "{" && rest.length === 0) {
      return splitAt(first.inside, ",").flatMap((item) => this.#argument(item, place));
    }
    // These only turn a string into a pattern or a variable.
    if (
      first?.string &&
      /^(\.parse(::<[\w:<>, ]+>)?\(\)\.unwrap\(\)|\.into\(\))?$/.test(showTokens(rest))
    ) return [this.#pattern(first, place)];
    const [, sign, digits] = /^(-?)\(?(\d[\d_]*(?:\.\d+)?)(?:[iuf]\d+|[iu]size)?\)?$/.exec(text) ??
      [];
    if (digits) {
      return [{
        offset: first.offset,
        atom: sign + digits.replaceAll("_", "").replace(/\.0+$/, ""),
      }];
    }
    if (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(text)) return [{ offset: first.offset, atom: text }];
    throw notJudged(
      this.source,
      place,
      `only patterns, numbers and names are read as a condition's arguments, and not ${text}`,
    );
  }
}

/** A string, a name, or `stringify!` of a name. */
function nameOf(tokens: RustToken[]): string | undefined {
  if (tokens.length === 1 && tokens[0].string) return tokens[0].string.value;
  return /^(?:stringify!\()?(\w+)\)?$/.exec(showTokens(tokens))?.[1];
}
