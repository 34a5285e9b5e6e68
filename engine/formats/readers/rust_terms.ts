/** Rust expressions as the parts of a rule: its sides, its guards, and their arguments. */

import { Reader, type Syntax, syntaxOf, termOf } from "../../language/terms/syntax.ts";
import { variableName } from "../../language/terms/term.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Guard, Notice, notJudged } from "./draft.ts";
import { type RustToken, showTokens, splitAt } from "./rust_syntax.ts";
import { bare, type RustFunction, stringOf } from "./rust_values.ts";

/** The name and the arguments of `f(…)`, `a::f(…)`, `self.f(…)`, `S { … }` or a bare path. */
export function callOf(
  tokens: readonly RustToken[],
): { name: string; args: RustToken[][] } | undefined {
  const group = tokens.at(-1)?.inside && tokens.at(-1)!.text !== "[" ? tokens.at(-1) : undefined;
  const path = showTokens(group ? tokens.slice(0, -1) : tokens).replace(/::<.*>/, "");
  if (!/^[\p{L}_][\p{L}\p{N}_]*((::|\.)[\p{L}_][\p{L}\p{N}_]*)*$/u.test(path)) return undefined;
  // A struct's fields count as arguments, in the order in which they are written.
  const args = splitAt(group?.inside ?? [], ",").map((arg) =>
    group!.text === "{" && arg[1]?.text === ":" ? arg.slice(2) : arg
  );
  return { name: path.split(".").at(-1)!, args };
}

export class RustTerms {
  /** Blemishes in the patterns that have been read. */
  readonly warnings: Notice[] = [];

  constructor(
    private source: Source,
    private names: Names,
    private functions: ReadonlyMap<string, RustFunction>,
  ) {}

  /** `place` is where its rule is. */
  side(tokens: readonly RustToken[], place: number): Syntax {
    const own = this.#followed(tokens);
    const [string, call] = [stringOf(own), callOf(own)];
    if (string) return this.pattern(string, place);
    if (call && this.names.defines(call.name)) return this.argument(own, place);
    const advice = call?.args.length
      ? `; if a term says the same, add the line "${call.name}(${
        call.args.map((_, i) => `?${variableName(i)}`).join(", ")
      }) = TERM" to a --names file`
      : "";
    throw notJudged(
      this.source,
      place,
      `a side of it is Rust code, and no pattern in quotes${advice}`,
    );
  }

  /** An expression, without the file's own functions that only parse their one argument. */
  #followed(tokens: readonly RustToken[]): RustToken[] {
    const own = bare(tokens);
    const call = callOf(own);
    const helper = call?.args.length === 1 ? this.functions.get(call.name) : undefined;
    return helper && showTokens(bare(helper.body.inside!)) === helper.parameters[0]
      ? this.#followed(call!.args[0])
      : own;
  }

  pattern({ offset, string }: RustToken, place: number): Syntax {
    const { start, value: text } = string!;
    if (/\?\S*:/.test(text)) throw notJudged(this.source, place, `a variable has ":" in its name`);
    const read = (text: string) => {
      if (start !== undefined) return Reader.embedded(this.source, offset + start, text, "egg");
      const syntax = attempt(() => Reader.embedded(new Source(text), 0, text, "egg"));
      if (syntax instanceof InputError) {
        throw this.source.error(place, `in ${text}: ${syntax.reason}`);
      }
      return syntaxOf(termOf(syntax), place);
    };
    const whole = attempt(() => read(text));
    if (!(whole instanceof InputError)) return whole;
    // egg stops reading at the end of the first term.
    let rest = text.trimEnd();
    for (let tries = 0; tries < 8 && rest.endsWith(")"); tries++) {
      rest = rest.slice(0, -1).trimEnd();
      const shorter = attempt(() => read(rest));
      if (shorter instanceof InputError) continue;
      const at = start === undefined ? place : offset + start + text.indexOf(")", rest.length);
      this.warnings.push(
        new Notice(this.source, at, `this ")" closes nothing; egg ignores it, and so does Enumo`),
      );
      return shorter;
    }
    throw whole;
  }

  /** Calls and paths, joined with `||`, `&&` and `!`, or by functions named `or`, `and` and `not`. */
  guard(given: readonly RustToken[], place: number): Guard {
    const tokens = bare(given);
    const [branches, conjuncts] = ["||", "&&"].map((mark) => splitAt(tokens, mark));
    const each = (parts: RustToken[][]) => parts.map((part) => this.guard(part, place));
    const isClosure = /^(move|\|\|?)$/.test(tokens[0]?.text ?? "|");
    if (branches.length > 1 && !isClosure) return { any: each(branches) };
    if (conjuncts.length > 1 && !isClosure) return { all: each(conjuncts) };
    if (tokens[0]?.text === "!") return { not: this.guard(tokens.slice(1), place) };
    if (tokens.length === 1 && tokens[0].text === "[") {
      return { all: each(splitAt(tokens[0].inside!, ",")) };
    }
    const call = callOf(tokens);
    if (!call) {
      throw notJudged(
        this.source,
        place,
        'only conditions that are calls, such as is_not_zero("?x"), are read',
      );
    }
    const name = call.name.split("::").at(-1)!;
    if (/^(and|or|not)$/.test(name) && !this.names.defines(name) && call.args.length > 0) {
      return name === "and"
        ? { all: each(call.args) }
        : name === "or"
        ? { any: each(call.args) }
        : { not: this.guard(call.args[0], place) };
    }
    const args = call.args.flatMap((arg) => this.#arguments(arg, place));
    if (/(^|::)ConditionEqual::(parse|new)$/.test(call.name) && args.length === 2) {
      return { equal: [args[0], args[1]] };
    }
    return {
      call: this.names.defines(name) || !this.names.defines(call.name) ? name : call.name,
      args,
      offset: tokens[0].offset,
      rust: showTokens(tokens),
    };
  }

  /** A list counts as its items. */
  #arguments(given: readonly RustToken[], place: number): Syntax[] {
    const tokens = bare(given);
    const list = /^(vec!)?[[(]/.test(showTokens(tokens)) && tokens.length <= 3
      ? tokens.at(-1)!.inside
      : undefined;
    return list
      ? splitAt(list, ",").flatMap((item) => this.#arguments(item, place))
      : [this.argument(tokens, place)];
  }

  /** A pattern, a number, or a call. Any other Rust is one atom, which only a line of a names file can match. */
  argument(given: readonly RustToken[], place: number): Syntax {
    const tokens = this.#followed(given);
    const [offset, text, string, call] = [
      tokens[0]?.offset ?? place,
      showTokens(tokens),
      stringOf(tokens),
      callOf(tokens),
    ];
    const pattern = string && attempt(() => this.pattern(string, place));
    if (pattern) {
      return pattern instanceof InputError ? { offset, atom: string.string!.value } : pattern;
    }
    const [, sign, digits] = /^(-?)\(?(\d[\d_]*(?:\.\d+)?)(?:[iuf]\d+|[iu]size)?\)?$/.exec(text) ??
      [];
    if (digits) return { offset, atom: sign + digits.replaceAll("_", "").replace(/\.0+$/, "") };
    if (!call?.args.length) return { offset, atom: text };
    return {
      offset,
      items: [{ offset, atom: call.name }, ...call.args.map((arg) => this.argument(arg, place))],
    };
  }
}
