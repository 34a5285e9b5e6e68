/** Reports Rust that gave no rule but may be one, such as a string "(+ ?a 0)" that no rule has. Each counts as not judged. */

import type { Source } from "../../support/source.ts";
import { type Notice, notJudged, type Unread } from "./draft.ts";
import { PLAIN_MACRO } from "./rust_expansion.ts";
import type { Resolved } from "./rust_names.ts";
import { isArrow } from "./rust_rules.ts";
import { flat, type RustToken } from "./rust_syntax.ts";
import { callOf, type RustTerms } from "./rust_terms.ts";
import { bare } from "./rust_values.ts";

const BUILDER_ADVICE =
  `if a function builds one of it, add a line such as "NAME(?name, ?l, ?r) = ?l ==> ?r" to a --names file`;

export const macroAdvice = (name: string) =>
  `if it is written as egg's is, add the line "${name}! = rewrite!" to a --names file`;

const isPattern = ({ string }: RustToken) =>
  /^\s*(\(\s*\S+\s.*\)|\?\w+)\s*$/s.test(string?.value ?? "");
export const hasVariable = ({ string }: RustToken) =>
  /^\s*(\(.*\s)?\?\w/s.test(string?.value ?? "");
/** As in `"(+ ?a 0) => ?a"`, in a text of many such lines, or in a program of egglog. */
const hasRuleText = ({ string }: RustToken) =>
  /\([^\s()]{1,80}\s[^\n]{0,200}?(?<=\s)\?[a-zA-Z_]\w*[\s)]|^\s*\?\w+\s*<?[=-]+>|\((?:(?:bi)?rewrite|rule)\s+\(/
    .test(string?.value ?? "");

export class Suspects {
  /** The strings that look like patterns, and are part of no rule. */
  readonly #strings: Resolved[] = [];

  constructor(private source: Source, private terms: RustTerms) {}

  get count(): number {
    return this.#strings.length;
  }

  /** Notes the strings among some tokens that look like patterns. A variable's value is looked at where it is used. */
  note(tokens: readonly Resolved[]): void {
    const strings = tokens.filter(({ string, defines }) => string && !defines?.isUsed);
    // A term with no variable is most likely a program to optimize, unless another stands beside it.
    const isPair = strings.filter(({ binding, defines }) => !binding && !defines).length > 1;
    const suspects = strings.filter((token) =>
      hasRuleText(token) ||
      (isPattern(token) && token.string!.value.includes("(") && (hasVariable(token) || isPair))
    );
    const isOneRule = strings.length <= 3 &&
      !strings.some(({ string }) => string!.value.includes("=>")) &&
      !tokens.some(({ text }) => text === ";");
    for (const token of isOneRule ? suspects.slice(0, 1) : suspects) {
      this.#strings.push({ ...token, offset: token.string!.start ?? token.offset });
    }
  }

  /** One entry for each line that has a string that was noted. */
  unread(): Unread[] {
    const reason = "this looks like a pattern, but no rule that was read has it";
    const strings = this.#strings.toSorted((a, b) => a.offset - b.offset);
    return [...Map.groupBy(strings, ({ offset }) => this.source.line(offset)).values()].map(
      (line) => {
        const { offset } = line[0];
        // To set aside one string must not hide another on its line.
        const isAlone = line.every((other) => other.offset === offset);
        const parts = isAlone ? this.terms.partsOf(line, offset) : [];
        return {
          offset,
          parts,
          error: notJudged(this.source, offset, `${reason}; ${BUILDER_ADVICE}`),
        };
      },
    );
  }

  /**
   * For an expression that gave no rule where rules stand: `unit("-", 1)`, if `unit` is in another file.
   * `isOne` says that it must be a single rule, and not a list that is judged where it is written.
   */
  inPlaceOfRule(tokens: Resolved[], isOne: boolean): Notice[] {
    const own = bare(tokens);
    const call = callOf(own);
    const hasText = flat(own).some(({ string }) => string && !/^\?\w+$/.test(string.value));
    const isMacro = own.length === 3 && own[0].macro && !PLAIN_MACRO.test(own[0].macro);
    const isCall = call && call.args.length > 0 && !/^(Ok|Err|Some)$/.test(call.name) &&
      (hasText || (isOne && !call.binding.function));
    if (!isMacro && !isCall && !(isOne && hasText && own[0].text === "(")) return [];
    if (own[0].macro === "include") {
      const reason = "an included file is not read; verify it too, and allow this";
      return [notJudged(this.source, own[0].offset, reason)];
    }
    const reason = "this stands where a rule does, and the file does not show what it makes";
    const advice = isMacro ? macroAdvice(own[0].text) : BUILDER_ADVICE;
    return [notJudged(this.source, own[0].offset, `${reason}; ${advice}`)];
  }

  /** For another file's macro. Each two strings with an arrow between them count as a rule; or else the whole call does. */
  inMacro(name: RustToken, args: RustToken[]): Notice[] {
    const all = flat(args);
    const sides = all.filter((token, i) =>
      token.string && isArrow(all[i + 1]) && all[i + 2]?.string &&
      (isPattern(token) || isPattern(all[i + 2]) || all[i - 1]?.text === ";")
    );
    const strings = all.filter(({ string }) => string);
    // As in `add_rule!(rules, (- ?a ?b) => (- ?b ?a))`. Rust's own `?` follows a value, and no name follows it.
    const hasBareVariable = all.some((token, i) =>
      token.text === "?" && all[i + 1]?.offset === token.offset + 1 &&
      /^[a-z]/.test(all[i + 1].text)
    );
    const hasPatterns = (strings.length >= 2 && strings.some(isPattern)) ||
      (hasBareVariable && all.some(isArrow));
    const reason = `this file does not show what ${name.text}! makes of its patterns`;
    return (sides.length > 0 ? sides : hasPatterns ? [name] : [])
      .map(({ offset }) => notJudged(this.source, offset, `${reason}; ${macroAdvice(name.text)}`));
  }
}
