/**
 * Rules in a Rust file: egg's macros and `Rewrite::new`, the file's own macros and functions around those,
 * what a names file says builds rules, and tables of strings. Whatever else looks like a rule is named as not judged.
 */

import type { Domain } from "../../language/domain.ts";
import { headOf, type Syntax } from "../../language/terms/syntax.ts";
import { attempt, InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Draft, type Found, type Guard, Notice, notJudged } from "./draft.ts";
import { expandMacro } from "./rust_macros.ts";
import { flat, type RustToken, showTokens, splitAt, tokenTrees } from "./rust_syntax.ts";
import { callOf, RustTerms } from "./rust_terms.ts";
import { bare, functionsIn, type RustFunction, stringOf, withStrings } from "./rust_values.ts";

/** Macros that may well hold patterns, but never make a rule of them; and those that only pass them on. */
const NEVER_RULES =
  /^(e?print(ln)?|write(ln)?|panic|(debug_)?assert\w*|test_fn\w*|matches|trace|debug|info|warn|error)$/;
const CONTAINERS = /^(vec|format|concat)$/;
/** As in rustc. */
const DEEPEST_EXPANSION = 128;
const DEEPEST_CALL = 8;
const MOST_EXPANSIONS = 100_000;

export function* parseEgg(source: Source, _domain: Domain, names: Names): Generator<Found> {
  yield* new RustFile(source, names).rules();
}

const isPattern = ({ string }: RustToken) =>
  /^\s*(\(\s*\S+\s.*\)|\?\w+)\s*$/s.test(string?.value ?? "");
const hasVariable = ({ string }: RustToken) => /^\s*(\(.*\s)?\?\w/s.test(string?.value ?? "");
const isArrow = (token?: RustToken) => /^<?=>$/.test(token?.text ?? "");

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

  readonly #terms: RustTerms;
  /** The file's functions that it calls with strings to build rules of. */
  readonly #helpers: Map<string, RustFunction>;

  constructor(private source: Source, private names: Names) {
    const written = tokenTrees(source);
    this.#tokens = withStrings(written);
    const all = flat(this.#tokens);
    const functions = functionsIn(this.#tokens);
    this.#terms = new RustTerms(source, names, functions);
    this.#isOurs =
      /type\s+Row\s*=\s*\(\s*(&'static\s+str\s*,?\s*){3}[^]*const\s+RULES\s*:\s*&\[Row\]/.test(
        source.text,
      );
    for (const [i, { text }] of all.entries()) {
      if (all[i + 1]?.text !== "as" || !all[i + 2]) continue;
      if (text === "rewrite") this.#rewrites.add(all[i + 2].text);
      if (text === "multi_rewrite") this.#multiRewrites.add(all[i + 2].text);
    }
    const called = new Set(
      all.filter((_, i) => all[i + 1]?.text === "(" && all[i - 1]?.text !== "fn").map(({ text }) =>
        text
      ),
    );
    this.#helpers = new Map();
    for (let before = -1; before < this.#helpers.size;) {
      before = this.#helpers.size;
      for (const [name, own] of functions) {
        const words = flat(own.body.inside!).map(({ text }) => text);
        const builds = words.some((word, i) =>
          this.#helpers.has(word) || (word === "Rewrite" && words[i + 1] === "::") ||
          (this.#rewrites.has(word) && words[i + 1] === "!")
        );
        if (own.takesString && builds && called.has(name) && !names.defines(name)) {
          this.#helpers.set(name, own);
        }
      }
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
        `this looks like a pattern, but no rule that was read has it; if a function builds one of it, add a line such as "NAME(?name, ?l, ?r) = ?l ==> ?r" to a --names file`,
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
        token.text === "(" && !this.#isOurs && (yield* this.#functionCall(tokens, i, depth))
      ) continue;
      else if (token.text === "{" && this.#helpers.values().some(({ body }) => body === token)) {
        this.#account([token]);
      } else if (token.text === "[") yield* this.#list(token.inside!, depth);
      else if (token.inside) yield* this.#within(token.inside, depth);
    }
  }

  /** Whether the group at `end` is the arguments of a call that builds rules. */
  *#functionCall(tokens: RustToken[], end: number, depth: number): Generator<Found, boolean> {
    const before = showTokens(tokens.slice(Math.max(0, end - 16), end));
    const path = /(?<!fn |\w)\w+(::(<.*?>::)?\w+)*$/.exec(before)?.[0].replace(/::<.*>/, "") ?? "";
    const [group, { offset }] = [tokens[end], tokens[end - 1] ?? tokens[end]];
    const args = splitAt(group.inside!, ",");
    const helper = this.#helpers.get(path.split("::").at(-1)!);
    if (yield* this.#built(path, args, offset)) return true;
    if (/Rewrite::new$/.test(path) && args.length === 3) {
      yield* this.#reading([group], () => this.#constructed(args, offset));
    } else if (
      helper && args.length === helper.parameters.length && depth < DEEPEST_CALL &&
      this.#expansions++ < MOST_EXPANSIONS
    ) {
      this.#account([group]);
      const body = withStrings(
        helper.body.inside!,
        new Map(helper.parameters.map((name, i) => [name, args[i]])),
      );
      const found = [...this.#within(body, depth + 1)];
      // Each call is a rule of its own, and so has its own line.
      yield* found.map((one) =>
        one instanceof Notice
          ? new Notice(this.source, offset, one.reason, one.leftOut)
          : one instanceof InputError
          ? one
          : { ...one, offset }
      );
      if (found.length === 0) {
        yield notJudged(
          this.source,
          offset,
          `this file does not show what ${path} makes of its strings`,
        );
      }
    } else return false;
    return true;
  }

  /** Whether a names file says that this call builds a rule. */
  *#built(name: string, args: RustToken[][], offset: number): Generator<Found, boolean> {
    if (!this.names.defines(name)) return false;
    const given = args.map((arg) => this.#terms.argument(arg, offset));
    const { parts, name: title, bidirectional = false } = this.names.built(name, given) ?? {};
    if (!parts) return false;
    const guardOf = (part: Syntax): Guard =>
      given.includes(part) ? this.#terms.guard(args[given.indexOf(part)], offset) : { holds: part };
    const sideOf = (part: Syntax) =>
      given.includes(part) ? this.#terms.side(args[given.indexOf(part)], offset) : part;
    yield* this.#reading(
      args.flat(),
      () => ({
        offset,
        name: headOf(title),
        lhs: sideOf(parts[0]),
        rhs: sideOf(parts[1]),
        guards: parts.slice(2).map(guardOf),
        bidirectional,
      }),
    );
    return true;
  }

  /** The arguments of `Rewrite::new`, whose applier may be a `ConditionalApplier`. */
  #constructed([name, lhs, applier]: RustToken[][], offset: number): Draft {
    const guards: Guard[] = [];
    for (
      let own = bare(applier);
      callOf(own)?.name.endsWith("ConditionalApplier");
      own = bare(applier)
    ) {
      const field = (wanted: string) =>
        splitAt(own.at(-1)!.inside!, ",").find(([first]) => first.text === wanted)?.slice(2) ?? [];
      guards.push(this.#terms.guard(field("condition"), offset));
      applier = field("applier");
    }
    return {
      offset,
      name: nameOf(name),
      lhs: this.#terms.side(lhs, offset),
      rhs: this.#terms.side(applier, offset),
      guards,
      bidirectional: false,
    };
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
    if (
      yield* this.#built(
        `${text}!`,
        splitAt(
          args.map((token) => /^(;|=>|<=>)$/.test(token.text) ? { ...token, text: "," } : token),
          ",",
        ),
        offset,
      )
    ) return;
    const isLikeEggs = this.names.built(`${text}!`) !== undefined;
    const definition = isEggs || isLikeEggs ? undefined : this.#macros.get(text);
    if (isLikeEggs) this.#uncalled.delete(this.#macros.get(text)!);
    if (definition) {
      this.#uncalled.delete(definition);
      this.#expansions++;
      const isEndless = depth > DEEPEST_EXPANSION || this.#expansions > MOST_EXPANSIONS;
      const expansion = isEndless ? undefined : expandMacro(definition, args);
      const found = expansion ? [...this.#within(withStrings(expansion), depth + 1)] : [];
      yield* found.length > 0 ? found : this.#unknownCall(name, args, depth);
    } else if (isLikeEggs || this.#rewrites.has(text)) {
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
        `this file does not show what ${text}! makes of its patterns; if it is written as egg's is, add the line "${text}! = rewrite!" to a --names file`,
      );
    }
  }

  *#reading(tokens: RustToken[], read: () => Draft): Generator<Found> {
    this.#account(tokens);
    yield attempt(read);
    yield* this.#terms.warnings.splice(0);
  }

  /** `name; "lhs" => "rhs"`, and any number of `if CONDITION`. */
  #rewrite(macro: RustToken, args: RustToken[], isExpanded: boolean): Draft {
    const [name = [], body = [], ...more] = splitAt(args, ";");
    const [sides = [], ...conditions] = splitAt(
      body.at(-1)?.text === "," ? body.slice(0, -1) : body,
      "if",
    );
    const arrow = sides.findIndex(isArrow);
    const offset = isExpanded && sides[0] ? sides[0].offset : macro.offset;
    if (
      arrow < 1 || more.length > 0 ||
      (sides[arrow + 1]?.string && !stringOf(sides.slice(arrow + 1)))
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
      lhs: this.#terms.side(sides.slice(0, arrow), offset),
      rhs: this.#terms.side(sides.slice(arrow + 1), offset),
      guards: conditions.map((tokens) => this.#terms.guard(tokens, offset)),
      bidirectional: sides[arrow].text === "<=>",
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
      lhs: this.#terms.side(lhs, offset),
      rhs: this.#terms.side(rhs, offset),
      guards: pairs(equal).map(([a, b]) => ({
        equal: [this.#terms.side(a ? [a] : [], offset), this.#terms.side(b ? [b] : [], offset)],
      })),
      sorts: Object.fromEntries(pairs(sorts).map((pair) => pair.map(textOf))),
      consts: consts.map(textOf),
      bidirectional: false,
    };
  }
}

/** A string, a name, or `stringify!` of a name. */
function nameOf(tokens: RustToken[]): string | undefined {
  const string = stringOf(tokens);
  if (string) return string.string!.value;
  return /^(?:stringify!\()?(\w+)\)?$/.exec(showTokens(tokens))?.[1];
}
