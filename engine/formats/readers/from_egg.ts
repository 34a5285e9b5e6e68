/** Rules in a Rust file: egg's macros, macros that wrap those, and tables of strings. */

import { InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import { Reader, type Syntax } from "../../terms/syntax.ts";
import { attempt, type Draft, type Found, type Guard, Notice } from "./draft.ts";
import { closers, type RustToken, rustTokens, stringOf } from "./rust_tokens.ts";

const REWRITES = ["rewrite", "rw"];
/** Macros that may well hold patterns, but never a rule. */
const NOT_RULES =
  /^(vec|e?print(ln)?|write(ln)?|format|concat|panic|(debug_)?assert\w*|test_fn\w*|matches|trace|debug|info|warn|error)$/;

/** A macro of the user's that makes a rule. It is `plain` if its last two parameters are the sides. */
interface Wrapper {
  plain: boolean;
  bidirectional: boolean;
}

export function* parseEgg(source: Source): Generator<Found> {
  yield* new RustFile(source).rules();
}

class RustFile {
  readonly #tokens: RustToken[];
  readonly #closers: Map<number, number>;
  readonly #notices: Notice[] = [];

  constructor(private source: Source) {
    this.#tokens = [...rustTokens(source.text)];
    this.#closers = closers(this.#tokens);
  }

  #at(i: number): RustToken {
    return this.#tokens[i] ?? { text: "", offset: this.source.text.length };
  }

  /** The indexes of the tokens within the bracket at `open`, with only the start of inner groups. */
  #inside(open: number): number[] {
    const found: number[] = [];
    for (let i = open + 1; i < this.#closers.get(open)!; i = (this.#closers.get(i) ?? i) + 1) {
      found.push(i);
    }
    return found;
  }

  #all(open: number): RustToken[] {
    return this.#tokens.slice(open + 1, this.#closers.get(open));
  }

  *rules(): Generator<Found> {
    const wrappers = this.#wrappers();
    const isOurs = this.#tokens.some(({ text }, i) =>
      text === "Row" && this.#at(i - 1).text === "type"
    );
    for (const [i, { text, offset }] of this.#tokens.entries()) {
      const isCall = this.#at(i + 1).text === "!" && this.#closers.has(i + 2);
      if (isCall && text === "multi_rewrite") {
        yield this.source.error(offset, "rules with several patterns are not supported");
      } else if (isCall && REWRITES.includes(text) && !wrappers.has(text)) {
        // With parameters in it, this is the body of a wrapper, whose calls are read instead.
        if (!this.#all(i + 2).some((token) => /^\$\w/.test(token.text))) {
          yield attempt(() => this.#rewrite(i));
        }
      } else if (
        isCall && (wrappers.has(text) || (!NOT_RULES.test(text) && this.#hasPatterns(i + 2)))
      ) {
        yield attempt(() => this.#wrapped(i, wrappers.get(text)));
      } else if (text === "(" && /^[[,]$/.test(this.#at(i - 1).text) && this.#isRow(i, isOurs)) {
        yield attempt(() => this.#row(i));
      } else if (
        !isOurs && text === "Rewrite" && this.#at(i + 1).text === "::" &&
        this.#at(i + 2).text === "new"
      ) {
        yield new Notice(this.source, offset, "left out: a rule that Rust code builds", true);
      }
      yield* this.#notices.splice(0);
    }
  }

  #wrappers(): Map<string, Wrapper> {
    const wrappers = new Map<string, Wrapper>();
    for (const [i, { text }] of this.#tokens.entries()) {
      if (text !== "macro_rules" || !this.#closers.has(i + 3)) continue;
      const body = this.#all(i + 3).map((token) => token.quotes ? '""' : token.text).join(" ");
      const calls = body.match(/\b(?:rewrite|rw) ! .*?\$\w.*?(?:[)\]}] [,;)\]}]|$)/g) ?? [];
      if (calls.length === 0) continue;
      const parameters = Array.from(body.matchAll(/(\$\w+) : \w/g), ([, name]) => name);
      const uses = [...body.matchAll(/; (\$\w+) (<?=>) (\$\w+) [)\]}]/g)];
      const arms = new Set(
        uses.map(([, lhs, arrow, rhs]) =>
          `${parameters.indexOf(lhs) < parameters.indexOf(rhs)} ${arrow}`
        ),
      );
      const plain = uses.length === body.match(/\b(?:rewrite|rw) !/g)!.length &&
        [...arms].every((arm) => arm.startsWith("true"));
      wrappers.set(this.#at(i + 2).text, {
        plain,
        bidirectional: arms.size === 1 && arms.has("true <=>"),
      });
    }
    return wrappers;
  }

  #strings(open: number): number[] {
    return this.#inside(open).filter((i) => this.#at(i).quotes);
  }

  #hasPatterns(open: number): boolean {
    const strings = this.#strings(open);
    return strings.length >= 2 &&
      strings.some((i) => /^\s*(\(.*\s)?\?\w/s.test(stringOf(this.#at(i))));
  }

  #isRow(open: number, isOurs: boolean): boolean {
    const strings = this.#strings(open);
    return strings.length === 3 && strings[0] === open + 1 && (isOurs || this.#hasPatterns(open));
  }

  #pattern(i: number): Syntax {
    const token = this.#at(i);
    if (!token.quotes) {
      throw this.source.error(
        token.offset,
        "expected a pattern in quotes; Rust code is not supported",
      );
    }
    const [start, text] = [token.offset + token.quotes[0], stringOf(token)];
    const read = (text: string) => Reader.embedded(this.source, start, text);
    const whole = attempt(() => read(text));
    if (!(whole instanceof InputError)) return whole;
    // egg stops reading at the end of the first term.
    for (
      let end = text.trimEnd().length;
      text[end - 1] === ")" && end > text.length - 8;
      end = text.slice(0, end - 1).trimEnd().length
    ) {
      const shorter = attempt(() => read(text.slice(0, end - 1)));
      if (shorter instanceof InputError) continue;
      this.#notices.push(
        new Notice(
          this.source,
          start + end - 1,
          `this ")" closes nothing; egg ignores it, and so does Enumo`,
        ),
      );
      return shorter;
    }
    throw whole;
  }

  #name(i: number): string | undefined {
    const token = this.#at(i);
    return token.quotes ? stringOf(token) : /^\w+$/.test(token.text) ? token.text : undefined;
  }

  #rewrite(start: number): Draft {
    const parts = this.#inside(start + 2);
    const end = this.#closers.get(start + 2)!;
    const semicolon = parts.find((i) => this.#at(i).text === ";") ?? end - 1;
    const lhs = this.#pattern(semicolon + 1);
    const arrow = this.#at(semicolon + 2);
    if (!/^<?=>$/.test(arrow.text)) throw this.source.error(arrow.offset, `expected "=>" or "<=>"`);
    return {
      offset: this.#at(start).offset,
      name: this.#name(start + 3),
      lhs,
      rhs: this.#pattern(semicolon + 3),
      guards: this.#guards(parts.filter((i) => i > semicolon + 3)),
      bidirectional: arrow.text === "<=>",
    };
  }

  #wrapped(start: number, wrapper?: Wrapper): Draft {
    const { text, offset } = this.#at(start);
    const [lhs, rhs] = this.#strings(start + 2).slice(-2);
    if (rhs === undefined || wrapper?.plain === false) {
      throw this.source.error(
        offset,
        `cannot tell what rule ${text}! makes: only a macro that passes two patterns on as they are is read`,
      );
    }
    return {
      offset,
      name: lhs > start + 3 ? this.#name(start + 3) : undefined,
      lhs: this.#pattern(lhs),
      rhs: this.#pattern(rhs),
      guards: this.#guards(this.#inside(start + 2).filter((i) => i > rhs)),
      bidirectional: this.#at(lhs + 1).text === "<=>" || Boolean(wrapper?.bidirectional),
    };
  }

  /** `("name", "lhs", "rhs")`, and in our own tables also lists of conditions and of sorts. */
  #row(open: number): Draft {
    const [name, lhs, rhs] = this.#strings(open);
    const rest = this.#inside(open).filter((i) => i > rhs && !/^[,&]$/.test(this.#at(i).text));
    const [equal = [], sorts = []] = rest.map((list) => {
      const pairs = this.#at(list).text === "["
        ? this.#inside(list).filter((i) => this.#at(i).text !== ",")
        : [list];
      return pairs.map((pair) => {
        if (this.#at(pair).text === "(" && this.#strings(pair).length === 2) {
          return this.#strings(pair);
        }
        throw this.source.error(
          this.#at(pair).offset,
          "expected the row to end; this may be a condition, and is not read",
        );
      });
    });
    return {
      offset: this.#at(open).offset,
      name: this.#name(name),
      lhs: this.#pattern(lhs),
      rhs: this.#pattern(rhs),
      guards: equal.map(([a, b]) => ({ equal: [this.#pattern(a), this.#pattern(b)] })),
      sorts: Object.fromEntries(sorts.map((pair) => pair.map((i) => stringOf(this.#at(i))))),
      bidirectional: false,
    };
  }

  /** Any number of `if CALL`. */
  #guards(parts: number[]): Guard[] {
    const groups: number[][] = [];
    for (const i of parts) {
      const { text, offset } = this.#at(i);
      if (text === "if") groups.push([i]);
      else if (text === "," && i === parts.at(-1)) continue;
      else if (groups.length > 0) groups.at(-1)!.push(i);
      else if (text !== ",") throw this.source.error(offset, "expected the macro to end");
    }
    return groups.map(([word, ...call]) => this.#guard(call, this.#at(call[0] ?? word).offset));
  }

  #guard(call: number[], offset: number): Guard {
    const text = call.map((i) => this.#at(i).text).join("").replace(/::<[^(]*?>(?=::|\(|$)/g, "");
    const [, path, brackets] = /^((?:\w+::)*\w+)(\(?)$/.exec(text) ?? [];
    if (!path) {
      throw this.source.error(
        offset,
        'only a condition that is a call, such as is_not_zero("?x"), is read',
      );
    }
    const start = call.at(-1)!;
    const args: Syntax[] = [];
    for (let i = start + 1; brackets && i < this.#closers.get(start)!; i++) {
      const token = this.#at(i);
      if (token.quotes) args.push(this.#pattern(i));
      else if (/^[!|]$/.test(token.text) && !/^\w/.test(this.#at(i - 1).text)) {
        throw this.source.error(
          token.offset,
          "only patterns, numbers and names are read as a condition's arguments",
        );
      } else if (/^-?\w/.test(token.text) && !/^(\(|::|!)$/.test(this.#at(i + 1).text)) {
        args.push({ offset: token.offset, atom: token.text });
      }
    }
    if (/ConditionEqual::(parse|new)$/.test(path) && args.length === 2) {
      return { equal: [args[0], args[1]] };
    }
    return { call: path.split("::").at(-1)!, args, offset };
  }
}
